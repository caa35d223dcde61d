"""From tables of costs to factors, and to constraints against what costs too much."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tracecomp import InputError
from tracecomp.files import polled
from tracecomp.problem import (
    Constraint,
    Expr,
    Factor,
    Maximum,
    Predicate,
    Problem,
    Table,
    Valuation,
    Variables,
)

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Costs(NamedTuple):
    rows: NDArray[Any]
    """Combinations of value indices."""
    amounts: list[Any]
    """The cost of each: an integer, or infinite."""

    def where(self, is_kept: Sequence[bool] | NDArray[np.bool_]) -> Costs:
        return Costs(self.rows[np.asarray(is_kept, bool)], list(compress(self.amounts, is_kept)))

    def repeats(self) -> Iterator[tuple[int, int]]:
        """The position of each row that was listed before, and that of its last listing."""
        if len(self.rows) < 2:
            return iter(())
        order = np.lexsort(self.rows.T) if self.rows.size else np.arange(len(self.rows))
        ordered = self.rows[order]
        is_repeat = (ordered[1:] == ordered[:-1]).all(axis=1)
        return zip(order[1:][is_repeat].tolist(), order[:-1][is_repeat].tolist(), strict=True)

    def distinct(self) -> tuple[Costs, int | None]:
        """Each row once, and the position of the first that is given a second cost."""
        if not (repeats := list(self.repeats())):
            return self, None
        is_first = np.ones(len(self.rows), bool)
        is_first[[later for later, _ in repeats]] = False
        clashes = (one for one, other in repeats if self.amounts[one] != self.amounts[other])
        return self.where(is_first), min(clashes, default=None)


class CostFunctions:
    def __init__(self) -> None:
        self._functions: list[tuple[Sequence[int], Costs, float]] = []
        self.ceiling: float = math.inf
        """A cost of this or more forbids."""

    def __bool__(self) -> bool:
        return bool(self._functions)

    def add(self, scope: Sequence[int], costs: Costs, default: float) -> None:
        """The rows are distinct."""
        self._functions.append((scope, costs, default))

    def add_constant(self, cost: float) -> None:
        self.add((), Costs(np.empty((0, 0), np.int32), []), cost)

    def added_to(self, problem: Problem) -> Problem:
        factors, constraints = [], list(problem.constraints)
        sizes, highest = problem.variables.sizes.tolist(), 0
        for listed_scope, listed, default in polled(self._functions):
            scope, costs = _on_distinct_variables(listed_scope, listed)
            if any(sizes[variable] > Maximum.LISTED for variable in scope):
                raise InputError(
                    f"a variable with costs may have at most {Maximum.LISTED:,} values"
                )
            is_allowed = np.array([amount < self.ceiling for amount in costs.amounts], bool)
            allowed = costs.where(is_allowed)
            is_closed = default >= self.ceiling
            if is_closed or not is_allowed.all():
                rows = allowed.rows if is_closed else costs.rows[~is_allowed]
                constraints.append(table(problem.variables, scope, rows, allowed=is_closed))
            # Where the default is never paid, the least cost makes for the fewest rows.
            is_full = len(costs.rows) == math.prod(sizes[variable] for variable in scope)
            usual = min(allowed.amounts, default=0) if is_closed or is_full else int(default)
            others = allowed.where([amount != usual for amount in allowed.amounts])
            if others.amounts or usual:
                factors.append(Factor(scope, others.rows.astype(np.int32), others.amounts, usual))
                highest += max([usual, *others.amounts])
        ceiling = self.ceiling if highest >= self.ceiling else None
        valuation = Valuation("sum", tuple(factors), ceiling)
        return replace(problem, constraints=tuple(constraints), valuation=valuation)


def table(
    variables: Variables, scope: tuple[int, ...], rows: NDArray[Any], *, allowed: bool = True
) -> Constraint:
    """A constraint from rows of value indices."""
    if not scope:
        return Predicate(Expr.constant(int((len(rows) > 0) == allowed)))
    coded = rows.astype(np.int64, order="C")
    for column, codes in enumerate(map(variables.codes, scope)):
        if isinstance(codes, range):
            coded[:, column] += codes.start
        else:
            coded[:, column] = np.array(codes, np.int64)[coded[:, column]]
    return Table(scope, coded, allowed)


def _on_distinct_variables(scope: Sequence[int], costs: Costs) -> tuple[tuple[int, ...], Costs]:
    first: dict[int, int] = {}
    columns = [first.setdefault(variable, column) for column, variable in enumerate(scope)]
    if len(first) < len(scope):
        rows, amounts = costs.where((costs.rows == costs.rows[:, columns]).all(axis=1))
        costs = Costs(np.ascontiguousarray(rows[:, list(first.values())]), amounts)
    return tuple(first), costs
