"""Runs the checks that fit a form, and collects their outcomes."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from tracecomp._errors import InputError
from tracecomp._host.reading import Input
from tracecomp.components._options import refuse_unknown
from tracecomp.forms import Form
from tracecomp.problem import Problem, Reals
from tracecomp.search import Limits
from tracecomp.trace import Kind, Trace
from tracecomp.verification import _structure
from tracecomp.verification._circuit import Circuit
from tracecomp.verification._completeness import check_complete
from tracecomp.verification._determinism import check_deterministic
from tracecomp.verification._effort import Effort
from tracecomp.verification._elimination import check_defined, eliminated_from
from tracecomp.verification._encoding import Encoding
from tracecomp.verification._graph import Graph
from tracecomp.verification._labels import check_splits
from tracecomp.verification._matching import match_variables
from tracecomp.verification._numbers import check_numbers
from tracecomp.verification._points import Points
from tracecomp.verification._report import Check, Refuted, Report, Undecided
from tracecomp.verification._soundness import check_sound

_BASE_BUDGET = 200_000_000
_BUDGET_PER_EDGE = 5_000


def verify(
    form: Form | Trace | str | os.PathLike[str],
    *inputs: Any,
    time_limit: float | None = None,
    budget: int | None = None,
    format: str | None = None,
    options: Mapping[str, Any] | None = None,
) -> Report:
    """Proves that a form has the structure that it claims, and the solutions of its input.

    Args:
        form: A form, its trace, or the path of a compiled file.
        inputs: What `compile` was given. With none, only the structure is checked.
        time_limit: Seconds on the clock, after which the remaining checks are left unproved.
        budget: The SAT propagations that each check may take. By default it grows with the form.
        format: The input's format, if its content should not decide.
        options: Settings of the readers.
    """
    if budget is not None and (not isinstance(budget, int) or budget < 1):
        raise InputError(f"the budget must be a positive integer, not {budget!r}")
    limits = Limits(time_limit, partial=True)
    trace, problem = _open(form, inputs, format, options or {})
    run = _Run(trace, Effort(limits, budget or _BASE_BUDGET + _BUDGET_PER_EDGE * trace.edges))
    if run.check("well-formed", partial(_structure.check_well_formed, trace)):
        graph = Graph(trace, run.effort)
        _check_structure(run, graph)
        if problem is not None:
            _check_equivalence(run, graph, problem)
    return Report(tuple(run.checks), run.effort.exhausted)


def _open(
    form: object, inputs: Sequence[Any], format: str | None, options: Mapping[str, Any]
) -> tuple[Trace, Problem | None]:
    compiled = Input([form]) if isinstance(form, str | os.PathLike) else None
    source = Input(inputs, format) if inputs else None
    if compiled and not compiled.is_compiled and source and source.is_compiled:
        raise InputError("give the compiled form first, and then the input that it came from")
    known = [option.name for each in (compiled, source) if each for option in each.options]
    refuse_unknown(options, known, "these files")
    problem = source.problem(options) if source else None
    if compiled:
        form = _load(compiled, problem, options)
    if not isinstance(form, Form | Trace):
        raise InputError(f"expected a form or the path of one, not a {type(form).__qualname__}")
    return form.trace if isinstance(form, Form) else form, problem


def _load(compiled: Input, problem: Problem | None, given: Mapping[str, Any]) -> Form:
    options = {option.name: given.get(option.name) for option in compiled.options}
    if problem is not None and options.get("variables", 0) is None:
        # A file that does not state its number of variables gets the input's.
        with suppress(InputError):
            return compiled.form(options)
        options["variables"] = len(problem.shown_variables)
    return compiled.form(options)


class _Run:
    def __init__(self, trace: Trace, effort: Effort) -> None:
        self._variables = trace.variables
        self.effort = effort
        self.checks: list[Check] = []

    def check(self, name: str, prove: Callable[[], object]) -> bool:
        self.effort.begin_check()
        try:
            prove()
        except Refuted as fault:
            self.checks.append(Check(name, "failed", str(fault), self._assignment(fault.values)))
        except Undecided as obstacle:
            self.checks.append(Check(name, "unproved", str(obstacle)))
        else:
            self.checks.append(Check(name, "proved"))
        return self.checks[-1].status == "proved"

    def _assignment(self, values: list[Any] | None) -> dict[Any, Any] | None:
        if values is None:
            return None
        domains = map(self._variables.domain, range(len(values)))
        return {
            name: value if isinstance(domain, Reals) else domain[value]
            for name, domain, value in zip(self._variables.names, domains, values, strict=True)
        }


def _check_structure(run: _Run, graph: Graph) -> None:
    trace = graph.trace
    # A reader withdraws the flag when it cannot prove what the file's format promises.
    claims_determinism = trace.deterministic or trace.notes.get("claims_determinism", False)
    for name, is_claimed, prove in (
        ("decomposable", trace.decomposable, _structure.check_decomposable),
        ("deterministic", claims_determinism, check_deterministic),
        ("smooth", trace.smooth, _structure.check_smooth),
        ("read-once", trace.read_once, _structure.check_read_once),
        ("ordered", trace.order is not None, _structure.check_ordered),
        ("splits narrow", Kind.SPLIT in graph.kinds, check_splits),
    ):
        if is_claimed:
            run.check(name, partial(prove, graph))


def _check_equivalence(run: _Run, graph: Graph, problem: Problem) -> None:
    if eliminated := eliminated_from(problem, graph.trace.variables):
        remaining = np.setdiff1d(np.flatnonzero(problem.shown_index >= 0), eliminated)
        problem = replace(problem, shown=remaining.astype(np.int32))
    shown = cache(partial(match_variables, graph.trace.variables, problem))
    if not run.check("same variables", shown):
        return
    if eliminated:
        run.check("eliminated are defined", partial(check_defined, problem, eliminated, run.effort))

    @cache
    def encoded() -> tuple[Circuit, Encoding]:
        encoding = Encoding(problem, run.effort)
        return Circuit(graph, encoding.logic, shown()), encoding

    is_partial = Kind.OPEN in graph.kinds
    lower, upper = ("lower bound", "upper bound") if is_partial else ("form", "form")
    if "real" in problem.variables.kinds:
        points = Points(graph, problem, shown())
        run.check(f"{lower} implies input", points.check_sound)
        run.check(f"input implies {upper}", points.check_complete)
        return
    run.check(f"{lower} implies input", lambda: check_sound(*encoded()))
    if problem.valuation is None or problem.valuation.ceiling is None:
        run.check(f"input implies {upper}", lambda: check_complete(*encoded()))
    else:  # the form may rightly lack what costs too much
        cause = "the bound on the total cost is not encoded"
        run.checks.append(Check(f"input implies {upper}", "unproved", cause))
    if graph.trace.valuation is not None and is_partial:
        run.checks.append(Check("same numbers", "unproved", "a partial form lacks some of them"))
    elif graph.trace.valuation is not None:
        compare = partial(check_numbers, graph, problem, shown(), lambda: encoded()[1])
        run.check("same numbers", compare)
