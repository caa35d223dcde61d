"""A tighter upper bound for a partial form, from a relaxed formula that can be compiled.

An open leaf allows everything, so a search that was cut short early bounds next to nothing.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from tracecomp.search import Task
from tracecomp.trace import Kind, Trace
from tracecomp_sat._attempt import Attempt
from tracecomp_sat._kernel import Formula
from tracecomp_sat._plans import SHOWN, Planner, may_branch_on_hidden

if TYPE_CHECKING:
    from numpy.typing import NDArray

_HARMLESS_BAG = 8
_MOST_STEPS = 31
_PLANNING_BUDGET = 20_000_000


class Cover:
    """The best relaxation so far, if the task may end with a partial form."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._trace: Trace | None = None

    def improve(self, formula: Formula, effort: int) -> None:
        """Bisects for the slightest relaxation that compiles within the effort."""
        task = self._task
        # Hidden variables would lose their definitions with their clauses.
        is_all_shown = (formula.roles() == SHOWN).all()
        if not (task.limits.partial and may_branch_on_hidden(task) and is_all_shown):
            return
        candidates, best = list(islice(_relaxations(formula, task), _MOST_STEPS)), None
        while candidates and not task.limits.reached():
            middle = len(candidates) // 2
            relaxed = candidates[middle]
            attempt = Attempt(relaxed, Planner(relaxed, task).first(_PLANNING_BUDGET), task)
            attempt.run([effort])
            if attempt.is_done and not task.limits.reached():
                best, candidates = attempt.trace(), candidates[:middle]
            else:
                candidates = candidates[middle + 1 :]
            del attempt  # frees its cache
        if best is not None and (self._trace is None or not task.limits.reached()):
            self._trace = best

    def tightened(self, trace: Trace) -> Trace:
        if self._trace is None or not trace.has_open_leaf:
            return trace
        # Leaders may differ in what they eliminated.
        is_alike = tuple(self._trace.variables.names) == tuple(trace.variables.names)
        return _either(trace, self._trace) if is_alike else trace


def _relaxations(formula: Formula, task: Task) -> Iterator[Formula]:
    """Each lacks the clauses of some more variables: those that crowd the most bags, and that
    have one sign in nearly all their clauses, since little is lost with those."""
    released = 0
    while not task.limits.reached():
        layout = Planner(formula, task).layout(_PLANNING_BUDGET, min_fill=True)
        excess = np.repeat(layout.bag_sizes.astype(float) - _HARMLESS_BAG, layout.bag_sizes)
        crowding = np.bincount(layout.bags, excess.clip(0) ** 2, formula.variables)
        if not crowding.any():
            return
        rarer_sign = formula.occurrences().reshape(-1, 2).min(axis=1)
        chosen = np.argsort(-crowding / (rarer_sign + 4), kind="stable")[: 1 + released // 4]
        released += len(chosen)
        formula = formula.copy()
        formula.relax(chosen.astype(np.uint32))
        yield formula


def _either(found: Trace, cover: Trace) -> Trace:
    """OR(what was found, AND(the cover, an open leaf)): the first is the lower bound as before."""
    closed = np.where(found.kind == Kind.OPEN, Kind.FALSE, found.kind).astype(np.uint8)
    leaf = found.nodes + cover.nodes

    def offsets(
        first: NDArray[np.uint32], second: NDArray[np.uint32], *more: int
    ) -> NDArray[np.uint32]:
        return np.concatenate(
            [first, second[1:] + first[-1], np.array(more, np.uint32) + first[-1] + second[-1]]
        )

    return replace(
        found,
        kind=np.concatenate(
            [closed, cover.kind, np.array([Kind.OPEN, Kind.AND, Kind.OR], np.uint8)]
        ),
        subject=np.concatenate([found.subject, cover.subject, np.full(3, -1, np.int32)]),
        first_arc=offsets(found.first_arc, cover.first_arc, 0, 2, 4),
        child=np.concatenate(
            [
                found.child,
                cover.child + found.nodes,
                np.array([leaf - 1, leaf, found.root, leaf + 1], np.uint32),
            ]
        ),
        first_literal=offsets(found.first_literal, cover.first_literal, 0, 0, 0, 0),
        literal=np.concatenate([found.literal, cover.literal]),
    )
