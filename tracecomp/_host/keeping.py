"""The option `keep`, under which an engine may eliminate the variables that it does not list."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import numpy as np

from tracecomp._errors import PluginError
from tracecomp.components import GRAPH_OPERATIONS, Target
from tracecomp.components._declarations import NEED_ALL_VARIABLES
from tracecomp.problem import Problem, Variables
from tracecomp.search import Task
from tracecomp.trace import Trace

Asked = Callable[[Variables], list[Any]]
"""Names the variables that a form's one query will mention, which is the default of `keep`."""


def with_keep(task: Task, target: Target, need: Collection[str], asked: Asked | None) -> Task:
    if "keep" not in task.options:
        return task
    problem, keep = task.problem, task.options["keep"]
    for name in keep or ():
        problem.variables.index_by_text(name)  # refuses a wrong name, even if all are to stay
    if _reads_every_variable(problem, target, need):
        keep = None
    elif keep is None and asked is not None:
        keep = asked(problem.shown_variables)
    return replace(task, options={**task.options, "keep": keep})


def _reads_every_variable(problem: Problem, target: Target, need: Collection[str]) -> bool:
    """Whether a valuation, an operation such as `negate`, or a needed one may read any."""
    has_more_operations = not {*GRAPH_OPERATIONS, "forget"}.issuperset(target.operations)
    is_needed = not NEED_ALL_VARIABLES.isdisjoint(need)
    return problem.valuation is not None or has_more_operations or is_needed


def narrowed(task: Task, trace: Trace, author: str) -> tuple[Task, Trace]:
    """Both without the variables that the engine eliminated, whose names the trace now lists."""
    problem, shown = task.problem, task.problem.shown_variables
    may_eliminate = task.options.get("keep") is not None and isinstance(trace, Trace)
    if not may_eliminate or len(trace.variables) == len(shown):
        return task, trace
    remaining = [shown.index(name) for name in trace.variables.names]
    gone = np.delete(np.arange(len(shown), dtype=np.int32), remaining)
    if task.kept[gone].any():
        raise PluginError(f"{author} eliminated a variable that was to be kept")
    lost = shown.select(gone)
    numbers = [] if lost.numbers is None else lost.numbers.tolist()
    problem = replace(
        problem,
        variables=replace(problem.variables, eliminated=(*dict.fromkeys([*lost.names, *numbers]),)),
        shown=np.flatnonzero(problem.shown_index >= 0)[remaining].astype(np.int32),
    )
    return replace(task, problem=problem), replace(trace, variables=problem.shown_variables)
