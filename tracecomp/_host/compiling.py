"""One compilation: read, pair, search, reduce."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from tracecomp._errors import LimitError
from tracecomp._host.keeping import Asked, with_keep
from tracecomp._host.needs import choose_by_need
from tracecomp._host.pairing import choose_pair, make_task
from tracecomp._host.reading import Input
from tracecomp._host.registration import register_listed
from tracecomp._host.registry import registry
from tracecomp._host.searching import search
from tracecomp._host.settings import Settings
from tracecomp._host.traces import trace_of
from tracecomp.components import Option
from tracecomp.components._options import refuse_unknown
from tracecomp.forms import Form
from tracecomp.problem import Problem
from tracecomp.search import Limits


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
        with settings.located():
            problem = opened.problem(settings.options)
        # A partial search goes on past a limit, to close its branches.
        with settings.located(), nullcontext() if limits.partial else limits._enforced():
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
        problem, engine, target = choose_by_need(registry(), problem, target, settings)
    task = make_task(registry(), problem, engine, target, settings.options, limits)
    refuse_unknown(
        settings.options,
        [*task.options, *(option.name for option in reader_options)],
        f"engine {engine.name!r} and target {target.name!r}",
    )
    limits.reached()
    joins_traces = task.options.get("threads", 1) != 1
    with limits._leaving_room(to_reduce=target.reduce is not None or joins_traces):
        task, trace = search(engine, with_keep(task, target, settings.need, asked))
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
