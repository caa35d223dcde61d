"""Running an engine on a task, and checking what it returns."""

from __future__ import annotations

from dataclasses import replace

from tracecomp._errors import Error, PluginError, UnsupportedError
from tracecomp._host.keeping import narrowed
from tracecomp._host.traces import trace_of
from tracecomp.components import Engine
from tracecomp.problem import Function, Problem, Valuation
from tracecomp.search import Task
from tracecomp.trace import Trace


def search(engine: Engine, task: Task) -> tuple[Task, Trace]:
    """The trace, with the task that it answers: that shows fewer variables under `keep`."""
    problem, author = task.problem, f"engine {engine.name!r}"
    if (valuation := problem.valuation) is None:
        return _searched(engine, task)
    _refuse_loose_factors(problem, valuation)
    if "valuation" in engine.accepts:
        _, trace = _searched(engine, task)
    else:
        from tracecomp._host.factors import Lowering

        lowering = Lowering(problem, valuation)
        plain = lowering.task(task)
        trace = lowering.lifted(_searched(engine, plain)[1])
    if trace.valuation is None:
        raise PluginError(f"{author} returned a trace without the valuation")
    table = problem.costs if valuation.kind == "sum" else problem.weights
    return task, replace(trace, valuation=trace.valuation.with_table(problem.shown_part(table)))


def _searched(engine: Engine, task: Task) -> tuple[Task, Trace]:
    author = f"engine {engine.name!r}"
    try:
        trace = engine.search(task)
    except Exception as error:
        # What a user's function raises must reach the user as it is.
        may_be_users = any(isinstance(each, Function) for each in task.problem.constraints)
        if not (may_be_users or isinstance(error, Error)):
            error.add_note(f"in {author}")
        raise
    task, trace = narrowed(task, trace, author)
    return task, trace_of(task.problem, trace, author)


def _refuse_loose_factors(problem: Problem, valuation: Valuation) -> None:
    """A projected solution has one number only if the shown variables decide every factor."""
    if not problem.notes.get("projected"):
        return
    for factor in valuation.factors:
        for variable in factor.variables:
            if problem.shown_index[variable] < 0:
                raise UnsupportedError(
                    f"a cost or a probability depends on {problem.variables.names[variable]!r}, "
                    "which is not shown: show it too, and forget it afterwards"
                )
