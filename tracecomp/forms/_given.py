"""From the `given` of a query to sets of values."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set, ValuesView
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np

from tracecomp._errors import InputError, suggest
from tracecomp.forms._ranges import Ranges, complement, intersect_ranges, unite_ranges
from tracecomp.problem import Reals, Variables

Given: TypeAlias = Mapping[Any, Any] | Iterable[int] | None
"""Maps a variable to a value, a set or list of values, or a `(low, high)` range. On a Boolean
form it may be DIMACS literals."""

_COLLECTIONS = (Set, ValuesView, list, range, np.ndarray)


def resolve_given(variables: Variables, given: Given) -> dict[int, Ranges]:
    """What `given` allows of each variable that it names, by the variable's index.

    Conditions on one variable are intersected, so a contradiction leaves an empty list. An unknown
    variable or value raises InputError.
    """
    allowed: dict[int, Ranges] = {}
    for variable, ranges in conditions(variables, given):
        allowed[variable] = (
            intersect_ranges(allowed[variable], ranges) if variable in allowed else ranges
        )
    return allowed


def resolve_point(
    variables: Variables, given: Given, operation: str, alternative: str
) -> dict[int, Ranges]:
    """Like `resolve_given`, for an operation that takes at most one value of each variable."""
    allowed = resolve_given(variables, given)
    for variable, ranges in allowed.items():
        if ranges and ranges[0][0] != ranges[-1][1]:
            raise InputError(
                f"{operation} takes single values, but variable {variables.names[variable]!r} "
                f"has several: use {alternative}"
            )
    return allowed


def resolve_names(variables: Variables, names: Iterable[Hashable]) -> set[int]:
    """The indices of some variables, or of a single one."""
    is_one_name = isinstance(names, str) or not isinstance(names, Iterable)
    return set(map(variables.index, [names] if is_one_name else names))


def deny_clause(variables: Variables, clause: Given) -> dict[int, Ranges]:
    """Like `resolve_given`, the values that meet no condition of a clause."""
    allowed: dict[int, Ranges] = {}
    for variable, ranges in conditions(variables, clause):
        domain = variables.domain(variable)
        others = (
            _gaps(ranges, domain) if isinstance(domain, Reals) else complement(ranges, len(domain))
        )
        allowed[variable] = intersect_ranges(allowed.get(variable, others), others)
    return allowed


def conditions(variables: Variables, given: Given) -> Iterator[tuple[int, Ranges]]:
    """Each entry of `given` on its own."""
    if isinstance(given, Mapping):
        for name, wanted in given.items():
            variable = variables.index(name)
            yield variable, _ranges(variables, variable, wanted)
    elif isinstance(given, Iterable) and not isinstance(given, str | bytes):
        for literal in given:
            yield _dimacs_condition(variables, literal)
    elif given is not None:
        raise InputError(f"given must map variables to values, or list literals, not be {given!r}")


def reusable(given: Given) -> Given:
    """For a query that reads its `given` more than once."""
    return list(given) if isinstance(given, Iterator) else given


def _gaps(ranges: Ranges, domain: Reals) -> Ranges:
    """The doubles outside the ranges. A gap too narrow to hold one keeps its ends."""
    lows = [domain.low, *(math.nextafter(high, math.inf) for _, high in ranges)]
    highs = [*(math.nextafter(low, -math.inf) for low, _ in ranges), domain.high]
    gaps = [(min(gap), max(gap)) for gap in zip(lows, highs, strict=True)]
    if ranges and ranges[-1][1] == domain.high:
        gaps.pop()
    return gaps[1:] if ranges and ranges[0][0] == domain.low else gaps


def _dimacs_condition(variables: Variables, literal: Any) -> tuple[int, Ranges]:
    if not isinstance(literal, Integral) or isinstance(literal, bool) or literal == 0:
        raise InputError(
            f"{literal!r} is no DIMACS literal: list non-zero integers, or map variables to values"
        )
    variable = variables.index(abs(int(literal)))
    domain = variables.domain(variable)
    if isinstance(domain, Reals) or len(domain) != 2 or set(domain) != {0, 1}:
        name = variables.names[variable]
        raise InputError(f"variable {name!r} is not Boolean, so map it to a value")
    value = domain.index(int(int(literal) > 0))
    return variable, [(value, value)]


def _ranges(variables: Variables, variable: int, wanted: Any) -> Ranges:
    domain, name = variables.domain(variable), variables.names[variable]
    if isinstance(domain, Reals):
        items = wanted if isinstance(wanted, _COLLECTIONS) else [wanted]
        return unite_ranges(
            [part for item in items for part in _real_ranges(domain, name, item)], 0
        )
    # A tuple or a frozen set may itself be a value.
    if not isinstance(wanted, _COLLECTIONS) or find_value(domain, wanted) is not None:
        return _finite_ranges(domain, name, wanted)
    return unite_ranges([part for item in wanted for part in _finite_ranges(domain, name, item)], 1)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and value == value


def _is_range(value: Any) -> bool:
    return isinstance(value, tuple) and len(value) == 2 and all(map(_is_number, value))


def _real_ranges(domain: Reals, name: Any, wanted: Any) -> Ranges:
    if not _is_range(wanted) and not _is_number(wanted):
        raise InputError(f"variable {name!r} takes a number or a (low, high) range, not {wanted!r}")
    low, high = wanted if isinstance(wanted, tuple) else (wanted, wanted)
    low, high = float(max(low, domain.low)), float(min(high, domain.high))
    return [(low, high)] if low <= high and low < math.inf and high > -math.inf else []


def _finite_ranges(domain: Sequence[Any], name: Any, wanted: Any) -> Ranges:
    index = find_value(domain, wanted)
    if index is not None:
        return [(index, index)]
    if not _is_range(wanted):
        raise unknown_value(domain, name, wanted)
    low, high = wanted
    if isinstance(domain, range):
        first, last = bisect_left(domain, low), bisect_right(domain, high) - 1
        return [(first, last)] if first <= last else []
    if not all(map(_is_number, domain)):
        raise InputError(f"variable {name!r} is not numeric, so it takes no range {wanted!r}")
    return unite_ranges([(i, i) for i, value in enumerate(domain) if low <= value <= high], 1)


def find_value(domain: Sequence[Any], value: Any) -> int | None:
    """The index of a value, without a scan if the domain is ascending integers."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, np.ndarray):
        return None
    if isinstance(domain, range):
        if type(value) is not int:
            if not _is_number(value) or abs(value) == math.inf or value != int(value):
                return None
            value = int(value)
    elif type(value) is int and len(domain) > 32:
        try:
            index = bisect_left(domain, value)
            if domain[index] == value:
                return index
        except (TypeError, IndexError):
            pass  # not ascending integers after all
    try:
        return domain.index(value)
    except ValueError:
        return None


def unknown_value(domain: Sequence[Any], name: Any, value: Any) -> InputError:
    if isinstance(domain, range) and len(domain) > 20:
        hint = f"; its values are {domain[0]} to {domain[-1]}"
    else:
        hint = suggest(value, domain[:10_000])
    return InputError(f"variable {name!r} has no value {value!r}{hint}")
