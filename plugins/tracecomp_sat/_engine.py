"""One compilation, from a task to its trace."""

from __future__ import annotations

from tracecomp.search import Task
from tracecomp.trace import Trace
from tracecomp_sat._contest import contest


def search(task: Task) -> Trace:
    winner = contest(task)
    shown, sources = task.problem.shown_variables, winner.formula.sources()
    return Trace(
        variables=shown if len(sources) == len(shown) else shown.select(sources.tolist()),
        **winner.search.finish(),
        deterministic=True,
        decomposable=True,
        smooth=True,
        read_once=True,
        order=tuple(winner.plan.shown_order.tolist()) if task.discipline.ordered else None,
    )
