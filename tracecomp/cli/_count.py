"""The `count` command, with the counting competition's output."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from tracecomp._errors import InputError
from tracecomp._text import digits
from tracecomp.cli._given import given_option, named_in, parse_given
from tracecomp.cli._printing import json_flag, print_fields, print_json
from tracecomp.cli._request import Request, takes_request
from tracecomp.forms import Form

if TYPE_CHECKING:
    from fractions import Fraction


@click.command()
@takes_request
@given_option
@click.option("--exact", is_flag=True, help="Give a weighted count as an exact fraction.")
@click.option("--competition", is_flag=True, help="Print the counting competition's lines.")
@json_flag
def count(
    request: Request, given: Sequence[str], exact: bool, competition: bool, as_json: bool
) -> None:
    """Count the solutions; with weights, also their total weight."""
    if competition and as_json:
        raise InputError("choose one of --competition and --json")
    form = request.form(asked=lambda variables: named_in(variables, given))
    conditions = parse_given(form, given)
    if competition:
        print(*_competition_lines(form, conditions, exact), sep="\n")
        return
    result = _counts(form, conditions, exact)
    if as_json:
        print_json(result)
    elif len(result) == 1:
        print(result["count"])
    else:
        print_fields({name: value for name, value in result.items() if value is not None})


def _counts(form: Form, given: dict[Any, Any], exact: bool) -> dict[str, str | None]:
    if form.partial:
        lower, upper = form.bounds(given)
        return {"count": None, "lower": digits(lower), "upper": digits(upper)}
    result: dict[str, str | None] = {"count": digits(form.count(given))}
    if form._is_weighted and "weighted_count" in form.operations:
        result["weighted_count"] = _weight_text(form.weighted_count(given, exact=exact), exact)
    return result


def _weight_text(weight: Fraction, exact: bool) -> str:
    return f"{digits(weight.numerator)}/{digits(weight.denominator)}" if exact else str(weight)


def _competition_lines(form: Form, given: dict[Any, Any], exact: bool) -> list[str]:
    is_weighted = form._is_weighted
    task = "p" * bool(form.trace.notes.get("projected")) + "w" * is_weighted + "mc"
    lower, upper = form.bounds(given)
    status = "SATISFIABLE" if lower else "UNKNOWN" if upper else "UNSATISFIABLE"
    lines = [f"s {status}", f"c s type {task}"]
    if form.partial:
        return [*lines, f"c o lower bound {digits(lower)}", f"c o upper bound {digits(upper)}"]
    if not is_weighted:
        return [*lines, _logarithm_line(lower, 1), f"c s exact arb int {digits(lower)}"]
    weight = form.weighted_count(given, exact=exact)
    notation = "arb frac" if exact else "double prec-sci"
    return [
        *lines,
        _logarithm_line(weight.numerator, weight.denominator),
        f"c s exact {notation} {_weight_text(weight, exact)}",
    ]


def _logarithm_line(numerator: int, denominator: int) -> str:
    logarithm = math.log10(abs(numerator)) - math.log10(denominator) if numerator else -math.inf
    return f"c s {'neg' * (numerator < 0)}log10-estimate {logarithm:.15g}"
