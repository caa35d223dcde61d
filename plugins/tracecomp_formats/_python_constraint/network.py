"""The network being built, addressed by the user's names and values."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

from tracecomp import InputError
from tracecomp.problem import Expr, NetworkBuilder, Variables


class Network:
    def __init__(self, domains: Mapping[Hashable, Sequence[Any]]) -> None:
        for name, values in domains.items():
            _check_hashable(name, values)
        self.domains = domains
        self.builder = NetworkBuilder()
        self.variables = Variables.of(domains)
        self.terms = {name: self.builder.declare(name, self.values(name)) for name in domains}

    def values(self, name: Hashable) -> Sequence[Any]:
        return self.variables.values(self.variables.index(name))

    def codes(self, name: Hashable) -> Sequence[int]:
        return self.variables.codes(self.variables.index(name))

    def is_integer(self, name: Hashable) -> bool:
        """Whether arithmetic on its values is Python's on integers, as it is on `bool`."""
        values = self.values(name)
        return isinstance(values, range) or all(type(value) in (int, bool) for value in values)

    def mapped(self, name: Hashable, number_of: Callable[[Any], int]) -> Expr:
        """An integer that depends on the variable's value."""
        if number_of is int and self.values(name) is self.codes(name):
            return self.terms[name]
        numbers, codes = list(map(number_of, self.values(name))), self.codes(name)
        if numbers == list(codes):
            return self.terms[name]
        if isinstance(codes, range):
            return self.builder.entry(numbers, self.terms[name], first=codes.start)
        tests = [self.builder.apply("eq", self.terms[name], code) for code in codes]
        return self.builder.weighted_sum(tests, numbers)

    def passes(self, name: Hashable, test: Callable[[Any], object]) -> Expr:
        """Whether the variable's value passes the test."""
        pairs = zip(self.codes(name), self.values(name), strict=True)
        return self.builder.among(self.terms[name], [code for code, value in pairs if test(value)])

    def comparable(self, names: Sequence[Hashable]) -> list[Expr]:
        """Integers that are equal exactly when the variables' values are."""
        if all(map(self.is_integer, names)):
            return [self.mapped(name, int) for name in names]
        numbers: dict[Any, int] = {}
        return [self.mapped(name, lambda v: numbers.setdefault(v, len(numbers))) for name in names]

    def require_call(self, names: Sequence[Hashable], function: Callable[..., object]) -> None:
        """The function, called with the variables' values, returns true."""
        terms = [self.terms[name] for name in names]
        columns = [(self.values(name), self.codes(name)) for name in names]
        if all(values is codes for values, codes in columns):
            self.builder.function(terms, function)
            return
        decoders = [dict(zip(codes, values, strict=True)) for values, codes in columns]
        self.builder.function(
            terms, lambda *codes: function(*map(dict.__getitem__, decoders, codes))
        )


def _check_hashable(name: Hashable, values: Sequence[Any]) -> None:
    try:
        hash(tuple(values))
    except TypeError as error:
        raise InputError(f"the values of variable {name!r} must be hashable: {error}") from None
