"""From tables of costs to factors, and to constraints against what costs too much."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from tracecomp.problem import Constraint, Expr, Factor, Predicate, Problem, Table, Valuation

Costs = Mapping[tuple[int, ...], float]
"""By rows of value indices. A cost is an integer, or infinite."""


class CostFunctions:
    def __init__(self) -> None:
        self._functions: list[tuple[Sequence[int], Costs, float]] = []
        self.ceiling: float = math.inf
        """A cost of this or more forbids."""

    def __bool__(self) -> bool:
        return bool(self._functions)

    def add(self, scope: Sequence[int], costs: Costs, default: float) -> None:
        self._functions.append((scope, costs, default))

    def added_to(self, problem: Problem) -> Problem:
        factors, constraints = [], list(problem.constraints)
        sizes, highest = problem.variables.sizes.tolist(), 0
        for listed_scope, listed, default in self._functions:
            scope, costs = _without_repeats(listed_scope, listed)
            allowed = {row: int(cost) for row, cost in costs.items() if cost < self.ceiling}
            is_closed = default >= self.ceiling
            if is_closed or len(allowed) < len(costs):
                rows = list(allowed) if is_closed else [row for row in costs if row not in allowed]
                constraints.append(_table(problem, scope, rows, allowed=is_closed))
            # Where the default is never paid, the least cost makes for the fewest rows.
            is_full = len(costs) == math.prod(sizes[variable] for variable in scope)
            usual = min(allowed.values(), default=0) if is_closed or is_full else int(default)
            others = {row: cost for row, cost in allowed.items() if cost != usual}
            if others or usual:
                indices = np.array(list(others), np.int32).reshape(len(others), len(scope))
                factors.append(Factor(scope, indices, list(others.values()), usual))
                highest += max([usual, *others.values()])
        ceiling = self.ceiling if highest >= self.ceiling else None
        valuation = Valuation("sum", tuple(factors), ceiling)
        return replace(problem, constraints=tuple(constraints), valuation=valuation)


def _without_repeats(scope: Sequence[int], costs: Costs) -> tuple[tuple[int, ...], Costs]:
    distinct = tuple(dict.fromkeys(scope))
    if len(distinct) == len(scope):
        return distinct, costs
    first = [scope.index(variable) for variable in scope]
    return distinct, {
        tuple(row[scope.index(variable)] for variable in distinct): cost
        for row, cost in costs.items()
        if all(row[place] == value for place, value in zip(first, row, strict=True))
    }


def _table(
    problem: Problem, scope: tuple[int, ...], rows: list[tuple[int, ...]], *, allowed: bool
) -> Constraint:
    if not scope:  # a constant that is too high
        return Predicate(Expr.constant(int(bool(rows) == allowed)))
    codes = [problem.variables.codes(variable) for variable in scope]
    coded = [[of[index] for of, index in zip(codes, row, strict=True)] for row in rows]
    return Table(scope, np.array(coded, np.int64).reshape(len(rows), len(scope)), allowed)
