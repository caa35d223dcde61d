"""From a trace that no search recorded to a form."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tracecomp._host.registry import registry
from tracecomp.problem import Problem
from tracecomp.search import Task

if TYPE_CHECKING:
    from tracecomp.forms import Form
    from tracecomp.trace import Trace


def reduced_form(trace: Trace, name: str) -> Form:
    target = registry().targets[name]
    if target.reduce is not None:
        trace = target.reduce(trace, Task(Problem(trace.variables), target.discipline, {}))
    return target.form(trace, target=target)
