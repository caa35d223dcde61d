"""Weights as the kernel takes them, and weighted counts to the precision that they need."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from tracecomp._errors import InputError
from tracecomp.forms._answers import Weight, rounded_weight
from tracecomp.forms._ranges import complement
from tracecomp.forms._vocabulary import Excluded, Vocabulary

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from tracecomp.forms._given import Given
    from tracecomp.forms._kernel import ArcWeights, Queries, Weights
    from tracecomp.problem import ValueTable, Variables
    from tracecomp.trace import ArcValuation

_MANTISSA_BITS = 128
# Weights are good to 106 bits, so a count that loses no more than this still has 15 digits.
_BITS_THAT_MAY_CANCEL = 24
_BITS_THAT_MAY_CANCEL_IN_A_SHARE = 50


class Weighting:
    """The weights of the values and, if the valuation lists numbers, of the arcs of one graph."""

    def __init__(self, queries: Queries, variables: Variables, valuation: ArcValuation) -> None:
        self._queries = queries
        self._variables = variables
        self._valuation = valuation
        self._listed = {v: n for v, n in by_literal(variables, valuation.by_value) if n != 1}
        self.is_signed = any(number < 0 for number in self._listed.values())

    @cached_property
    def for_kernel(self) -> tuple[Weights, ArcWeights]:
        """All but the constant."""
        arcs = self._queries.arc_weights(list(map(_split, self._valuation.numbers)))
        return {value: _split(number) for value, number in self._listed.items()}, arcs

    def count(self, given: Given) -> Weight:
        queries, constant = self._queries, self._valuation.constant
        if not self._listed and not self._valuation.numbers and constant == 1:
            return Weight(queries.count(given))
        mantissa, exponent = queries.weighted_count(given, *self.for_kernel)
        if self.is_signed and self._cancels(given, mantissa, exponent, _BITS_THAT_MAY_CANCEL):
            return rounded_weight(*_binary(self.exact_count(given)))
        factor, shift = (1, 0) if constant == 1 else _binary(constant)
        return rounded_weight(mantissa * factor, exponent + shift)

    def marginals(self, given: Given) -> dict[Any, dict[Any, float]]:
        """All are zero if the weighted count is."""
        marginals = self._queries.marginals(given, *self.for_kernel)
        if self.is_signed:
            mantissa, exponent = self._queries.weighted_count(given, *self.for_kernel)
            if self._cancels(given, mantissa, exponent, _BITS_THAT_MAY_CANCEL_IN_A_SHARE):
                self._correct(marginals, given)
        return marginals

    def _correct(self, marginals: dict[Any, dict[Any, float]], given: Given) -> None:
        """By an exact count for each value."""
        if total := self.exact_count(given):
            excluded = Vocabulary(self._variables).exclusions(given)
            for variable, row in enumerate(marginals.values()):
                for index, value in enumerate(row):
                    others = complement([(index, index)], len(row))
                    narrowed = Excluded([*excluded, *((variable, *each) for each in others)])
                    row[value] = float(Weight(self.exact_count(narrowed) / total))

    def _cancels(self, given: Given, mantissa: int, exponent: int, bits: int) -> bool:
        """Whether a count is over `bits` smaller than it would be without the signs."""
        magnitudes = {value: _split(max(n, -n)) for value, n in self._listed.items()}
        bound, bound_exponent = self._queries.weighted_count(given, magnitudes, self.for_kernel[1])
        return bool(bound) and (not mantissa or bound_exponent - exponent > bits)

    def exact_count(self, given: Given | Excluded) -> Fraction:
        """Every solution has one value of each variable, so their denominators factor out."""
        first_value = self._variables.first_value.tolist()
        whole, scales = [1] * first_value[-1], []
        for variable, row in self._valuation.by_value.items():
            fractions = {value: Fraction(number) for value, number in row.items()}
            scales.append(math.lcm(*(fraction.denominator for fraction in fractions.values())))
            begin, end = first_value[variable : variable + 2]
            whole[begin:end] = (int(fractions.get(i, 1) * scales[-1]) for i in range(end - begin))
        numbers = list(map(Fraction, self._valuation.numbers))
        count = Fraction(self._queries.integer_count(given, whole, numbers), math.prod(scales))
        return count * Fraction(self._valuation.constant)


def by_literal(
    variables: Variables, table: ValueTable
) -> Iterator[tuple[int, int | float | Fraction]]:
    for first, row in zip(variables.first_value[list(table)].tolist(), table.values(), strict=True):
        for value, number in row.items():
            yield first + value, number


def product(weights: Iterable[int | float | Fraction]) -> Weight:
    mantissa, exponent = 1, 0
    for factor, shift in map(_binary, weights):
        mantissa *= factor
        excess = max(mantissa.bit_length() - _MANTISSA_BITS, 0)
        mantissa, exponent = mantissa >> excess, exponent + shift + excess
    return rounded_weight(mantissa, exponent)


def weight_rows(variables: Variables, weights: ArrayLike) -> NDArray[np.float64]:
    """A batch of weights, checked, in the shape that it came in."""
    try:
        rows = np.ascontiguousarray(weights, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"the weights must be an array of numbers: {error}") from None
    shapes: list[tuple[int, ...]] = [(int(variables.first_value[-1]),)]
    if len(variables) and (variables.sizes == variables.sizes[0]).all():
        shapes.append((len(variables), int(variables.sizes[0])))
    if rows.shape[1:] not in shapes:
        wanted = " or ".join(f"(rows, {', '.join(map(str, shape))})" for shape in shapes)
        raise InputError(f"the weights must have the shape {wanted}, not {rows.shape}")
    if not np.isfinite(rows).all():
        raise InputError("the weights must be finite")
    return rows


def _binary(number: int | float | Fraction) -> tuple[int, int]:
    """A mantissa of about 128 bits, and its exponent."""
    numerator, denominator = number.as_integer_ratio()
    shift = _MANTISSA_BITS + denominator.bit_length() - numerator.bit_length()
    return (numerator << max(shift, 0)) // (denominator << max(-shift, 0)), -shift


def _split(number: int | float | Fraction) -> float | tuple[float, float, int]:
    if isinstance(number, float) and math.isfinite(number):
        return number
    if isinstance(number, float):
        raise InputError(f"a weight must be a finite number, not {number}")
    mantissa, exponent = _binary(number)
    return float(mantissa), float(mantissa - int(float(mantissa))), exponent
