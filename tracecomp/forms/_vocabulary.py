"""A form's names and values, laid out for the kernel to read."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Integral, Rational, Real
from typing import Any

import numpy as np

from tracecomp._errors import InputError
from tracecomp.forms._given import Given, find_value, resolve_given, unknown_value
from tracecomp.forms._operations import NumberTable
from tracecomp.forms._ranges import complement
from tracecomp.problem import ValueTable, Variables

# Up to this length a range of integers is listed, because a look-up is faster than its arithmetic.
_SHORT_RANGE = 256


class Excluded(list[tuple[int, int, int]]):
    """A `given` that is resolved already: `(variable, low, high)` rules out those value indices."""


class Vocabulary:
    """The tables that only some queries need are made when one first does."""

    def __init__(self, variables: Variables) -> None:
        self.variables = variables
        self.domains = tuple(
            tuple(domain) if isinstance(domain, range) and len(domain) <= _SHORT_RANGE else domain
            for domain in variables.domains
        )
        self.domain_of = np.ascontiguousarray(variables.domain_of, np.int32)
        self.numbers = np.zeros(0, np.int32)
        """The DIMACS numbers, if a search of them is all that it takes to read a literal."""
        numbers = variables.numbers
        is_boolean = variables.domains == (range(2),)
        if is_boolean and numbers is not None and (numbers[:-1] < numbers[1:]).all():
            self.numbers = np.ascontiguousarray(numbers, np.int32)

    @cached_property
    def names(self) -> tuple[Any, ...]:
        return tuple(self.variables.names)

    @cached_property
    def blank(self) -> dict[Any, None]:
        """An answer is faster to copy from this than to grow."""
        return dict.fromkeys(self.names)

    @property
    def variable_indices(self) -> dict[Hashable, int]:
        return self.variables._index_of

    @cached_property
    def value_indices(self) -> tuple[dict[Hashable, int], ...]:
        """For each distinct domain."""
        return tuple(
            {value: index for index, value in enumerate(domain)}
            if isinstance(domain, tuple)
            else {}
            for domain in self.domains
        )

    @cached_property
    def unsorted(self) -> list[Any]:
        """The variables whose values compare, but were not declared in ascending order."""
        is_unsorted = np.array([_can_be_sorted_better(domain) for domain in self.domains], bool)
        return [self.names[each] for each in np.flatnonzero(is_unsorted[self.domain_of])]

    def exclusions(self, given: Given | Excluded) -> Excluded:
        if isinstance(given, Excluded):
            return given
        return Excluded(
            (variable, low, high)
            for variable, ranges in resolve_given(self.variables, given).items()
            for low, high in complement(ranges, int(self.variables.sizes[variable]))
        )

    def assignments(self, given: Given) -> int:
        """How many agree with `given`, whether they are solutions or not."""
        sizes = self.variables.sizes.copy()
        for variable, low, high in self.exclusions(given):
            sizes[variable] -= high - low + 1
        distinct, repeats = np.unique(sizes, return_counts=True)
        return math.prod(int(size) ** int(n) for size, n in zip(distinct, repeats, strict=True))

    def table(self, table: NumberTable, noun: str) -> ValueTable:
        """The user's weights or costs, by indices. `noun` says which they are."""
        if not isinstance(table, Mapping):
            raise InputError(f"{noun}s must be {{variable: {{value: number}}}}, not {table!r:.80}")
        resolved: dict[int, dict[int, int | float | Fraction]] = {}
        for name, row in table.items():
            variable = self.variables.index(name)
            if type(row) is not dict and not isinstance(row, Mapping):
                raise InputError(f"the {noun}s of {name!r} must be {{value: number}}, not {row!r}")
            known = self.value_indices[self.domain_of[variable]]
            numbers = resolved.setdefault(variable, {})
            for value, number in row.items():
                index = known[value] if value in known else self._value_index(variable, value)
                if (plain := _plain(number)) is None:
                    raise InputError(
                        f"{noun} {number!r} of {name!r} = {value!r} is no finite number"
                    )
                numbers[index] = plain
        return resolved

    def _value_index(self, variable: int, value: Hashable) -> int:
        domain = self.variables.values(variable)
        index = find_value(domain, value)
        if index is None:
            raise unknown_value(domain, self.names[variable], value)
        return index


def _can_be_sorted_better(domain: object) -> bool:
    try:
        return isinstance(domain, tuple) and tuple(sorted(domain)) != domain
    except TypeError:
        return False


def _plain(number: Any) -> int | float | Fraction | None:
    """Any finite number as one of Python's own, or None."""
    if type(number) is float:
        return number if math.isfinite(number) else None
    if type(number) is int or isinstance(number, Integral):
        return int(number)
    if isinstance(number, Rational) or (isinstance(number, Decimal) and number.is_finite()):
        return Fraction(number)
    return _plain(float(number)) if isinstance(number, Real) else None
