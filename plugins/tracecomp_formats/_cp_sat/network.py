"""The network being built, addressed by the references of a CpModelProto."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

from tracecomp import InputError
from tracecomp.problem import Expr, Maximum, NetworkBuilder


class Interval(NamedTuple):
    start: Expr
    size: Expr
    is_present: Expr


class Network:
    def __init__(self, proto: Any) -> None:
        self.builder = NetworkBuilder()
        self._proto = proto
        self._terms: list[Expr] = []
        uses = Counter(variable.name for variable in proto.variables)
        for index, variable in enumerate(proto.variables):
            name = variable.name
            if not name or uses[name] > 1:
                name += f"#{index}"
                while name in uses:
                    name += "#"
            values = _values(name, variable.domain)
            if not variable.name and len(values) == 1:  # how the library stores a constant
                self._terms.append(self.builder.apply("add", values[0]))
            else:
                self._terms.append(self.builder.declare(name, values))

    def holds(self, op: str, *operands: Expr | int) -> None:
        self.builder.require(self.builder.apply(op, *operands))

    def integers(self, references: Iterable[int]) -> list[Expr]:
        """A negative reference `r` stands for minus the variable `~r`."""
        return [self._signed("neg", reference) for reference in references]

    def literals(self, references: Sequence[int]) -> list[Expr]:
        """A negative reference `r` stands for the negation of the variable `~r`."""
        literals = [self._signed("not", reference) for reference in references]
        for reference in references:
            variable = self._proto.variables[max(reference, ~reference)]
            if not all(0 <= end <= 1 for end in variable.domain):
                raise InputError(f"variable {variable.name!r} is a literal, but is not Boolean")
        return literals

    def weighted_sum(self, linear: Any) -> Expr:
        return self.builder.weighted_sum(self.integers(linear.vars), linear.coeffs)

    def expression(self, linear: Any) -> Expr:
        return self.builder.apply("add", self.weighted_sum(linear), linear.offset)

    def expressions(self, linears: Iterable[Any]) -> list[Expr]:
        return [self.expression(linear) for linear in linears]

    def intervals(self, numbers: Iterable[int]) -> list[Interval]:
        return [self._interval(number) for number in numbers]

    def _interval(self, number: int) -> Interval:
        constraints = self._proto.constraints
        if not 0 <= number < len(constraints) or not constraints[number].HasField("interval"):
            raise InputError(f"constraint {number} is no interval of this model")
        interval = constraints[number].interval
        is_present = self.builder.apply(
            "and", *self.literals(constraints[number].enforcement_literal)
        )
        return Interval(self.expression(interval.start), self.expression(interval.size), is_present)

    def _signed(self, opposite: str, reference: int) -> Expr:
        index = max(reference, ~reference)
        if index >= len(self._terms):
            raise InputError(f"variable {index} is not in this model")
        term = self._terms[index]
        return term if reference >= 0 else self.builder.apply(opposite, term)


def ranges_of(domain: Sequence[int]) -> list[range]:
    """A domain lists the two ends of each of its intervals, ascending."""
    if len(domain) % 2:
        raise InputError("a domain must have two ends for each interval")
    return [range(low, high + 1) for low, high in zip(domain[::2], domain[1::2], strict=True)]


def size_of(ranges: Iterable[range]) -> int:
    return sum(max(each.stop - each.start, 0) for each in ranges)  # too large for len()


def _values(name: str, domain: Sequence[int]) -> Sequence[int]:
    ranges = ranges_of(domain)
    if (size := size_of(ranges)) > Maximum.DOMAIN_SIZE:
        raise InputError(
            f"variable {name!r} has {size:,} values, but the limit is {Maximum.DOMAIN_SIZE:,}"
        )
    return ranges[0] if len(ranges) == 1 else list(chain(*ranges))
