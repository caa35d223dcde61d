"""Sums and products. The library rounds a floating-point result to ten decimals."""

from __future__ import annotations

import math
import operator
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from numbers import Integral
from typing import Any

from tracecomp.problem import Expr
from tracecomp_formats._python_constraint.network import Network

_DECIMALS = 10
_ROUNDING_ERROR = 2.0**-52


@dataclass(frozen=True)
class Comparison:
    """A result over `names` stands in `relation` to the variable in `target`, or to `bound`."""

    names: Sequence[Hashable]
    relation: str
    bound: Any = 0
    target: tuple[Hashable, ...] = ()

    def holds(self, result: Any, values: Sequence[Any]) -> bool:
        return bool(
            getattr(operator, self.relation)(result, values[-1] if self.target else self.bound)
        )


def post_sum(network: Network, comparison: Comparison, multipliers: Sequence[Any] | None) -> None:
    # As in the library, a variable without a multiplier is left out.
    terms = list(zip(comparison.names, multipliers or [1] * len(comparison.names), strict=False))
    if _post_scaled_sum(network, comparison, [*terms, *((name, -1) for name in comparison.target)]):
        return

    def holds(*values: Any) -> bool:
        products = (value * factor for value, (_, factor) in zip(values, terms, strict=False))
        return comparison.holds(_rounded(reduce(operator.add, products, 0)), values)

    network.require_call([*(name for name, _ in terms), *comparison.target], holds)


def post_product(network: Network, comparison: Comparison) -> None:
    scope, builder = [*comparison.names, *comparison.target], network.builder
    if all(map(network.is_integer, scope)) and _decimal(comparison.bound) is not None:
        product = builder.apply("mul", *(network.mapped(name, int) for name in comparison.names))
        if comparison.target:
            target = network.mapped(comparison.target[0], int)
            builder.require(builder.apply(comparison.relation, product, target))
        else:
            _compare(network, product, comparison.relation, Fraction(comparison.bound))
        return
    # The library does not round a product that a variable bounds.
    rounds = not comparison.target or comparison.relation == "eq"

    def holds(*values: Any) -> bool:
        product = math.prod(values[: len(comparison.names)])
        return comparison.holds(_rounded(product) if rounds else product, values)

    network.require_call(scope, holds)


def _rounded(number: Any) -> Any:
    return round(number, _DECIMALS) if isinstance(number, float) else number


def _decimal(number: Any) -> Fraction | None:
    """An integer, or the decimal that a finite float prints as."""
    if isinstance(number, Integral):
        return Fraction(int(number))
    if isinstance(number, float) and math.isfinite(number):
        return Fraction(repr(float(number)))
    return None


def _post_scaled_sum(
    network: Network, comparison: Comparison, terms: list[tuple[Hashable, Any]]
) -> bool:
    """Posts the sum in integers, if that provably changes no verdict."""
    bound = _decimal(comparison.bound)
    scaled = [_Scaled.of(network, name, factor) for name, factor in terms]
    known = [term for term in scaled if term is not None]
    if bound is None or len(known) < len(terms):
        return False
    scale = math.lcm(*(term.coefficient.denominator for term in known))
    if any(term.has_floats for term in known) and not _floats_are_exact(known, scale):
        return False
    total = network.builder.weighted_sum(
        [network.mapped(term.name, int if term.unit == 1 else term.in_units) for term in known],
        [int(term.coefficient * scale) for term in known],
    )
    _compare(network, total, comparison.relation, bound * scale)
    return True


@dataclass(frozen=True)
class _Scaled:
    """A term of a sum, as a coefficient times a whole number of the variable's units."""

    name: Hashable
    unit: Fraction
    coefficient: Fraction
    magnitude: Fraction
    has_floats: bool

    @classmethod
    def of(cls, network: Network, name: Hashable, factor: Any) -> _Scaled | None:
        values = network.values(name)
        if isinstance(values, range):
            values = [*values[:1], *values[-1:]]
        multiplier, *numbers = decimals = [_decimal(each) for each in (factor, *values)]
        if multiplier is None or None in decimals:
            return None
        unit = Fraction(1, math.lcm(*(number.denominator for number in numbers if number)))
        largest = max((abs(number) for number in numbers if number), default=Fraction(0))
        has_floats = any(isinstance(each, float) for each in (factor, *values))
        return cls(name, unit, multiplier * unit, abs(multiplier) * largest, has_floats)

    def in_units(self, value: Any) -> int:
        return round(Fraction(value) / self.unit)


def _floats_are_exact(terms: list[_Scaled], scale: int) -> bool:
    """Whether adding in floating point and rounding gives the decimal sum."""
    reach = sum(term.magnitude for term in terms)
    if 10**_DECIMALS % scale or reach * scale >= 10**15:
        return False
    denominators = [part.denominator for t in terms for part in (t.unit, t.coefficient / t.unit)]
    is_binary = all(denominator.bit_count() == 1 for denominator in denominators)
    return is_binary or reach * (len(terms) + 3) * _ROUNDING_ERROR < 10.0**-_DECIMALS


def _compare(network: Network, integer: Expr, relation: str, bound: Fraction) -> None:
    builder = network.builder
    if relation == "eq" and bound.denominator > 1:
        builder.require(0)
    else:
        whole = math.ceil(bound) if relation == "ge" else math.floor(bound)
        builder.require(builder.apply(relation, integer, whole))
