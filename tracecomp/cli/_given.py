"""`--given` and `--cost`: conditions on variables, as text."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import click

from tracecomp._errors import InputError
from tracecomp.forms import Form, resolve_given
from tracecomp.forms._ranges import Ranges, complement, intersect_ranges
from tracecomp.problem import Domain, Reals, Variables

given_option = click.option(
    "-g",
    "--given",
    multiple=True,
    metavar="CONDITION",
    help="x=2, x=1,3,5, x=0.5..2, x!=4, or DIMACS literals such as 3,-7. May be repeated.",
)


def parse_given(form: Form, texts: Sequence[str]) -> dict[Any, Any]:
    """The `given` of a query. Conditions on one variable must all hold."""
    variables = form.trace.variables
    allowed: dict[int, Ranges] = {}
    for text in texts:
        for variable, ranges in _conditions(variables, text).items():
            allowed[variable] = intersect_ranges(allowed.get(variable, ranges), ranges)
    return {
        variables.names[variable]: _wanted(variables.domain(variable), ranges)
        for variable, ranges in allowed.items()
    }


def named_in(variables: Variables, texts: Sequence[str]) -> list[Any]:
    return [variables.names[each] for text in texts for each in _conditions(variables, text)]


def parse_costs(form: Form, texts: Sequence[str]) -> dict[Any, dict[Any, int | float]]:
    """The `costs` of a query, from conditions that end in `:COST`. Costs on one value add up."""
    variables = form.trace.variables
    costs: dict[Any, dict[Any, int | float]] = {}
    for text in texts:
        condition, colon, word = text.rpartition(":")
        cost = _numeric(word)
        if not colon or not isinstance(cost, int | float):
            raise InputError(f"--cost takes VARIABLE=VALUE:COST, not {text!r}")
        for variable, ranges in _conditions(variables, condition).items():
            row = costs.setdefault(variables.names[variable], {})
            for value in _values(variables.values(variable), ranges):
                row[value] = row.get(value, 0) + cost
    return costs


def _conditions(variables: Variables, text: str) -> dict[int, Ranges]:
    if re.fullmatch(r"\s*[-+]?[0-9]{1,18}([\s,]+[-+]?[0-9]{1,18})*\s*", text):
        return resolve_given(variables, map(int, text.replace(",", " ").split()))
    variable, is_negated, listed = _split(variables, text)
    name, domain = variables.names[variable], variables.domain(variable)
    # A value may hold a comma itself, so the whole text is tried first.
    known = {} if isinstance(domain, Reals | range) else {str(value): value for value in domain}
    words = [listed] if listed in known else [word.strip() for word in listed.split(",")]
    if any(word not in known and re.match(r"[^=]+=.", word) for word in words[1:]):
        raise InputError(f"{text!r} holds several conditions: repeat the flag for each")
    items = [known[word] if word in known else _numeric(word) for word in words]
    ranges = resolve_given(variables, {name: items})[variable]
    if not is_negated:
        return {variable: ranges}
    if isinstance(domain, Reals):
        raise InputError(f"variable {name!r} is real: give the ranges that it may take, not !=")
    return {variable: complement(ranges, len(domain))}


def _split(variables: Variables, text: str) -> tuple[int, bool, str]:
    """The variable, whether the sign is `!=`, and the values. A name may hold `=` itself."""
    faults = []
    for sign in re.finditer(r"!?=", text):
        try:
            variable = variables.index_by_text(text[: sign.start()].strip())
        except InputError as fault:
            faults.append(fault)
        else:
            return variable, sign[0] == "!=", text[sign.end() :].strip()
    raise faults[0] if faults else InputError(f"--given takes VARIABLE=VALUE, not {text!r}")


def _numeric(word: str) -> Any:
    """The number or the range that a word spells, or else the word, which will be refused."""
    low, dots, high = word.partition("..")
    with suppress(ValueError):
        return (_number(low or "-inf"), _number(high or "inf")) if dots else _number(word)
    return word


def _number(word: str) -> int | float:
    try:
        return int(word)
    except ValueError:
        return float(word)


def _wanted(domain: Domain, ranges: Ranges) -> list[Any]:
    if isinstance(domain, Reals):
        return ranges
    if isinstance(domain, range):
        return [(domain[low], domain[high]) for low, high in ranges]
    return _values(domain, ranges)


def _values(domain: Sequence[Any], ranges: Ranges) -> list[Any]:
    return [value for low, high in ranges for value in domain[low : high + 1]]
