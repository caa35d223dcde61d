"""Real variables, whose domains are doubles although their bounds may be any constants."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import Any

from tracecomp._errors import InputError
from tracecomp.problem._builder.enclosure import enclose, rounded_down, rounded_up
from tracecomp.problem._builder.lowering import Lowering
from tracecomp.problem._builder.terms import Operand
from tracecomp.problem._expression import Expr
from tracecomp.problem._variables import Reals


class RealVariables(Lowering):
    def declare_real(self, name: Hashable, low: Operand, high: Operand) -> Expr:
        """A real variable between two constants, which may be infinite.

        A bound that is no double is rounded outward, and required as a constraint too.
        """
        below, above = self.enclosure(low), self.enclosure(high)
        if below[0] > above[1] or below[0] == math.inf or above[1] == -math.inf:
            raise InputError(
                f"the domain of variable {name!r} is reversed or empty: "
                f"from {below[0]:g} to {above[1]:g}"
            )
        variable = self.declare(name, Reals(below[0], above[1]))
        for relation, bound, (least, most) in (("ge", low, below), ("le", high, above)):
            if least != most:
                self._holds(relation, variable, bound)
        return variable

    def enclosure(self, constant: Operand) -> tuple[float, float]:
        """Two doubles around a constant, equal if it is one."""
        if isinstance(constant, float):
            return constant, constant
        term = self._term(constant)
        if term.op == "constant" and (double := _as_double(term.value)) is not None:
            return double, double
        low, high = enclose(term)
        return rounded_down(low), rounded_up(high)


def _as_double(number: Any) -> float | None:
    """Most bounds are doubles, and need no arithmetic on fractions. None if this one may not be."""
    if isinstance(number, float):
        return number if math.isfinite(number) else None
    numerator, denominator = number.as_integer_ratio()
    is_exact = max(abs(numerator), denominator) <= 2**53 and denominator.bit_count() == 1
    return numerator / denominator if is_exact else None
