"""One compilation: read, pair, search, reduce."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from tracecomp._errors import Error, LimitError, PluginError, UnsupportedError
from tracecomp._host.needs import offering, reason
from tracecomp._host.pairing import (
    choose_constraint_order,
    choose_heuristic,
    choose_pair,
    reachable_targets,
)
from tracecomp._host.reading import Input
from tracecomp._host.registration import register_listed
from tracecomp._host.registry import registry
from tracecomp._host.settings import Settings
from tracecomp._host.traces import narrowed, trace_of
from tracecomp.components import Engine, Option, Target
from tracecomp.components._options import refuse_unknown, settle
from tracecomp.forms import Form
from tracecomp.problem import Function, Problem, Valuation, Variables
from tracecomp.search import Limits, Task
from tracecomp.trace import Trace

Asked = Callable[[Variables], list[Any]]
"""Names the variables that a form's one query will mention, which is the default of `keep`."""


def compile(
    *inputs: Any,
    engine: str | None = None,
    target: str | None = None,
    options: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    partial: bool | None = None,
    format: str | None = None,
    need: Collection[str] | None = None,
    plugins: Sequence[str] | None = None,
    config: str | os.PathLike[str] | None = None,
) -> Form:
    """Compiles one or more paths, a Problem, or a library's model object.

    Args:
        engine: The search to run. By default, the fastest that takes the input.
        target: The language to compile to. By default, the most compact for the input.
        options: Settings of the reader, the engine, the target and the heuristic.
        time_limit: Seconds on the clock, reading included.
        memory_limit: How far the process may grow, in bytes or as text such as "4G".
        partial: At a limit, return a form with open leaves instead of raising LimitError.
        format: The input's format, if its content should not decide.
        need: Operations that the form must offer. The most compact target with them is chosen.
        plugins: Modules, or `.py` files, to register first.
        config: A TOML file with these arguments as keys. Arguments override it.
    """
    settings = Settings.of(
        config,
        engine=engine,
        target=target,
        options=options,
        time_limit=time_limit,
        memory_limit=memory_limit,
        partial=partial,
        format=format,
        need=need,
        plugins=plugins,
    )
    register_listed(settings.plugins)
    limits = Limits(settings.time_limit, settings.memory_limit, partial=settings.partial)
    return compile_input(Input(inputs, settings.format, limits), settings, limits)


def compile_input(
    opened: Input, settings: Settings, limits: Limits, asked: Asked | None = None
) -> Form:
    try:
        problem = opened.problem(settings.options)
        # A partial search goes on past a limit, to close its branches.
        with nullcontext() if limits.partial else limits._enforced():
            return _compiled(problem, opened.options, settings, limits, asked)
    except MemoryError:
        raise LimitError("the machine has no memory left", "memory") from None


def _compiled(
    problem: Problem,
    reader_options: Sequence[Option],
    settings: Settings,
    limits: Limits,
    asked: Asked | None,
) -> Form:
    engine, target = choose_pair(registry(), problem, settings.engine, settings.target)
    if settings.need:
        problem, engine, target = _by_need(problem, target, settings)
    task = _task(problem, engine, target, settings.options, limits)
    refuse_unknown(
        settings.options,
        [*task.options, *(option.name for option in reader_options)],
        f"engine {engine.name!r} and target {target.name!r}",
    )
    limits.reached()
    task, trace = _search(engine, _with_keep(task, asked))
    problem = task.problem
    if target.reduce is not None:
        trace = target.reduce(trace, task)  # frees the search's trace before the check
        trace = trace_of(problem, trace, f"target {target.name!r}")
    kind = problem.valuation and problem.valuation.kind
    return target.form(
        replace(trace, notes={**problem.notes, **trace.notes}),
        target=target,
        engine=engine.name,
        weights=None if kind == "product" else problem.shown_part(problem.weights),
        costs=None if kind == "sum" else problem.shown_part(problem.costs),
    )


def _with_keep(task: Task, asked: Asked | None) -> Task:
    if "keep" not in task.options:
        return task
    keep = task.options["keep"]
    if task.problem.valuation is not None:  # its factors read the variables
        keep = None
    elif keep is None and asked is not None:
        keep = asked(task.problem.shown_variables)
    return replace(task, options={**task.options, "keep": keep})


def _search(engine: Engine, task: Task) -> tuple[Task, Trace]:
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


def _by_need(
    problem: Problem, default: Target, settings: Settings
) -> tuple[Problem, Engine, Target]:
    """The pair for the needed operations. The reason for it goes into the problem's notes."""
    named = settings.target is not None
    among = [default] if named else reachable_targets(registry(), problem, settings.engine)
    target = offering(registry(), settings.need, among)[0]
    if not named:
        problem = replace(
            problem, notes={**problem.notes, "why": reason(target, settings.need, among)}
        )
    return problem, *choose_pair(registry(), problem, settings.engine, target.name)


def _task(
    problem: Problem, engine: Engine, target: Target, given: Mapping[str, Any], limits: Limits
) -> Task:
    options = settle([*target.options, *engine.options], given)
    heuristic = choose_heuristic(registry(), engine, target, options.get("heuristic"))
    if heuristic is not None:
        options = settle(heuristic.options, given) | options
    schedule = choose_constraint_order(registry(), options.get("constraint_order"))
    return Task(
        problem, target.discipline, options, limits, heuristic, constraint_heuristic=schedule
    )
