"""The variables that `keep` let a compilation eliminate are functions of those that it left.

This is Padoa's method: two copies of the input that share the form's variables cannot differ.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tracecomp.problem import Problem, Rows, Variables
from tracecomp.verification._effort import Effort
from tracecomp.verification._encoding import Encoding
from tracecomp.verification._oracle import Oracle
from tracecomp.verification._report import Refuted, Undecided


def eliminated_from(problem: Problem, ours: Variables) -> list[int]:
    """The input's shown variables that the form says it lacks."""
    gone, names = set(ours.eliminated), problem.variables.names
    return [v for v in np.flatnonzero(problem.shown_index >= 0).tolist() if names[v] in gone]


def check_defined(problem: Problem, eliminated: Sequence[int], effort: Effort) -> None:
    """`problem` shows the form's variables."""
    if problem.constraints or problem.variables.kinds != {"boolean"}:
        raise Undecided("only clauses and parities are copied")
    count = len(problem.variables)
    shift = np.where(problem.shown_index < 0, count, 0).astype(np.int32)

    def doubled(rows: Rows) -> Rows:
        items = rows.items
        return rows + Rows(rows.first, items + np.sign(items) * shift[np.abs(items) - 1])

    twins = Problem(
        Variables.boolean(2 * count), doubled(problem.clauses), doubled(problem.parities)
    )
    encoding = Encoding(twins, effort)
    oracle = Oracle(encoding.logic, effort, encoding.clauses)
    for variable in eliminated:
        own, twin = encoding.logic.of_dimacs([variable + 1, variable + 1 + count])
        if oracle.allows([own, -twin]):
            name = problem.variables.names[variable]
            raise Refuted(f"{name!r} was eliminated, but the form's variables do not define it")
        oracle.require([-own, twin])
        oracle.require([own, -twin])
