"""What a small problem or trace means, found by trying every assignment."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from tracecomp._errors import LimitError
from tracecomp.problem import Problem, Variables
from tracecomp.trace import Kind, Trace

if TYPE_CHECKING:
    from numpy.typing import NDArray

_MOST_ASSIGNMENTS = 1 << 22

Solution = tuple[Any, ...]
"""The values of the shown variables, in their order."""


def brute_force(problem: Problem) -> set[Solution]:
    """The solutions of a finite problem, projected on its shown variables."""
    return _named(
        problem.shown_variables, _satisfying(problem)[:, problem.shown_index >= 0].tolist()
    )


def brute_force_values(problem: Problem) -> dict[Solution, Any]:
    """The cost or the weight of each solution under the valuation, whatever its ceiling."""
    if problem.valuation is None:
        raise ValueError("the problem has no valuation")
    shown = np.flatnonzero(problem.shown_index >= 0).tolist()
    return {
        tuple(problem.variables.values(v)[point[v]] for v in shown): problem.valuation.at(point)
        for point in _satisfying(problem).tolist()
    }


def _satisfying(problem: Problem) -> NDArray[Any]:
    variables = problem.variables
    points = _assignments(variables)
    for clause in problem.clauses:
        points = points[_true_literals(points, clause) > 0]
    for parity in problem.parities:
        points = points[_true_literals(points, parity) % 2 == 1]
    codes = [variables.codes(variable) for variable in range(len(variables))]

    def satisfies(point: list[int]) -> bool:
        coded = [options[index] for options, index in zip(codes, point, strict=True)]
        return all(constraint.holds(coded) for constraint in problem.constraints)

    if problem.constraints:
        points = points[np.array([satisfies(point) for point in points.tolist()], bool)]
    return points


def trace_solutions(trace: Trace, *, open_is_true: bool = False) -> set[Solution]:
    """The assignments that satisfy a trace over finite variables."""
    tables = TruthTables(trace, open_is_true)
    return _named(trace.variables, tables.points[tables.of_node[-1]].tolist())


class TruthTables:
    """Which assignments satisfy each node and each arc."""

    def __init__(self, trace: Trace, open_is_true: bool) -> None:
        self.trace = trace
        self.points = _assignments(trace.variables)
        self.of_node: list[NDArray[np.bool_]] = []
        self._of_literal: dict[int, NDArray[np.bool_]] = {}
        for node, kind in enumerate(trace.kind.tolist()):
            if kind == Kind.AND:
                table = np.logical_and.reduce(self.of_arcs(node))
            elif kind > Kind.AND:
                table = np.logical_or.reduce(self.of_arcs(node))
            else:
                is_true = kind == Kind.TRUE or (kind == Kind.OPEN and open_is_true)
                table = np.full(len(self.points), is_true)
            self.of_node.append(table)

    def of_arcs(self, node: int) -> list[NDArray[np.bool_]]:
        tables = [self.of_arc(child, literals) for child, literals in self.trace.arcs(node)]
        if self.trace.kind[node] != Kind.PARITY:
            return tables
        sums = self.points[:, self.trace.parity(self.trace.subject[node])].sum(axis=1)
        return [table & (sums % 2 == parity) for parity, table in enumerate(tables)]

    def of_arc(self, child: int, literals: Iterable[int]) -> NDArray[np.bool_]:
        table = self.of_node[child]
        for literal in literals:
            table = table & self.of_literal(literal)
        return table

    def of_literal(self, literal: int) -> NDArray[np.bool_]:
        if literal not in self._of_literal:
            variable, ranges = self.trace.meaning(literal)
            column = self.points[:, variable]
            table = np.zeros(len(column), bool)
            for low, high in ranges:
                table |= (low <= column) & (column <= high)
            self._of_literal[literal] = table
        return self._of_literal[literal]


def _assignments(variables: Variables) -> NDArray[np.int64]:
    """A row of value indices for each assignment."""
    if math.prod(variables.sizes.tolist()) > _MOST_ASSIGNMENTS:
        raise LimitError(f"brute force tries at most {_MOST_ASSIGNMENTS:,} assignments")
    rows = list(product(*map(range, variables.sizes.tolist())))
    return np.array(rows, np.int64).reshape(len(rows), len(variables))


def _true_literals(points: NDArray[np.int64], literals: list[int]) -> NDArray[np.int64]:
    count = np.zeros(len(points), np.int64)
    for literal in literals:
        count += points[:, abs(literal) - 1] == (literal > 0)
    return count


def _named(variables: Variables, points: list[list[int]]) -> set[Solution]:
    domains = [variables.values(variable) for variable in range(len(variables))]
    return {
        tuple(values[index] for values, index in zip(domains, point, strict=True))
        for point in points
    }
