"""Checking the traces that plugins return."""

from __future__ import annotations

from tracecomp._errors import PluginError
from tracecomp.problem import Problem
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
