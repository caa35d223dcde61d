"""Checking the traces that plugins return."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from tracecomp._errors import PluginError
from tracecomp.problem import Problem
from tracecomp.search import Task
from tracecomp.trace import Trace


def well_formed(trace: object, author: str) -> Trace:
    if not isinstance(trace, Trace):
        raise PluginError(f"{author} returned no Trace")
    if fault := trace.fault():
        raise PluginError(f"{author} returned a malformed trace: {fault}")
    return trace


def trace_of(problem: Problem, trace: object, author: str) -> Trace:
    """A trace that is well formed, and over the variables that the problem shows."""
    checked = well_formed(trace, author)
    found, shown = checked.variables, problem.shown_variables
    if found is not shown and found.sizes.tolist() != shown.sizes.tolist():
        raise PluginError(f"{author} returned a trace over other variables than the shown ones")
    return checked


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
