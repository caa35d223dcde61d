"""Real expressions in which equal parts are one object, and rational constants are worked out."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from tracecomp import InputError
from tracecomp.files import poll
from tracecomp.problem import Expr, Maximum, NetworkBuilder

TOO_LARGE = f"the model expands to more than {Maximum.OPERATIONS:,} operations"
_MAX_BITS = 20_000
_WORK_BETWEEN_POLLS = 1024
_EXACT: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, name) for name in ("neg", "abs", "sub", "mul", "truediv")},
    "add": lambda *terms: sum(terms),
    "min": lambda *terms: min(terms),
    "max": lambda *terms: max(terms),
    "floor": math.floor,
    "ceil": math.ceil,
}


class Algebra:
    """An infinity is a constant too, but may only be negated or stand as a bound."""

    def __init__(self) -> None:
        self.work = 0
        self._made: dict[tuple[Any, ...], Expr] = {}
        self._varying: set[Expr] = set()
        self._ends: dict[Expr, tuple[Expr, Expr]] = {}

    def spend(self, work: int) -> None:
        self.work += work
        if self.work % _WORK_BETWEEN_POLLS < work:
            poll()
        if self.work > Maximum.OPERATIONS:
            raise InputError(TOO_LARGE)

    def number(self, value: Fraction | float) -> Expr:
        return self._node("constant", (), value if _is_infinite(value) else Fraction(value))

    def variable(self, index: int) -> Expr:
        """A negative index stands for a parameter of a function."""
        node = self._node("variable", (), index)
        self._varying.add(node)
        return node

    def is_constant(self, expression: Expr) -> bool:
        return expression not in self._varying

    def apply(self, op: str, *operands: Expr, value: Any = None) -> Expr:
        self.spend(1)
        if op != "neg" and any(_is_infinite(each.value) for each in operands):
            raise InputError("an infinity can only be a bound")
        if op in _EXACT and all(each.op == "constant" for each in operands):
            numbers = [each.value for each in operands]
            if op == "neg" or (sum(map(_bits, numbers)) < _MAX_BITS and _divides(op, numbers)):
                return self.number(_EXACT[op](*numbers))
        if op in ("neg", "add", "sub", "mul", "truediv") and self._are_intervals(op, operands):
            return self._on_intervals(op, operands)
        return self._node(op, operands, value)

    def power(self, base: Expr, exponent: Expr) -> Expr:
        if (whole := integer_of(exponent)) is None:
            return self.apply("powr", base, exponent)
        if abs(whole) > Maximum.EXPONENT:
            raise InputError(f"an integer exponent may be at most {Maximum.EXPONENT:,}")
        is_rational = isinstance(base.value, Fraction) and (base.value or whole >= 0)
        if is_rational and _bits(base.value) * abs(whole) < _MAX_BITS:
            return self.number(base.value**whole)
        return self.apply("pown", base, value=whole)

    def substitute(self, body: Expr, arguments: Sequence[Expr]) -> Expr:
        """The body of a function, with `arguments[i]` for the variable `~i`."""
        made: list[Expr] = []
        for op, positions, value in body.steps():
            operands = [made[position] for position in positions]
            if op == "variable":
                made.append(arguments[~value] if value < 0 else self.variable(value))
            elif op == "pown":
                made.append(self.power(operands[0], self.number(value)))
            elif op == "powr":
                made.append(self.power(*operands))
            else:
                made.append(self.apply(op, *operands, value=value))
        self.spend(len(made))
        return made[-1]

    def interval(self, low: Expr, high: Expr) -> Expr:
        """As an operand, it is an unknown constant between the two."""
        if not (self.is_constant(low) and self.is_constant(high)):
            raise InputError("the ends of an interval must be constants")
        least, most = enclosure(low)[0], enclosure(high)[1]
        are_rational = low.op == high.op == "constant"
        if (
            least > most
            or least == math.inf
            or most == -math.inf
            or (are_rational and low.value > high.value)
        ):
            raise InputError(f"this interval is reversed or empty: from {least:g} to {most:g}")
        if low is high:
            return low
        node = Expr("interval", value=(least, most))
        self._ends[node] = low, high
        return node

    def ends(self, expression: Expr) -> tuple[Expr, Expr]:
        return self._ends.get(expression, (expression, expression))

    def compare(self, relation: str, left: Expr, right: Expr) -> Expr:
        if relation == "eq" and (left in self._ends or right in self._ends):
            return self.within(left, right) if right in self._ends else self.within(right, left)
        if _is_infinite(right.value) and not _is_infinite(left.value):
            # It holds wherever the other side is defined, or nowhere.
            holds = getattr(operator, relation)(0, right.value)
            nothing = self.apply("mul", self.number(0), left)
            return self.apply("le" if holds else "lt", nothing, self.number(0))
        return self.apply(relation, left, right)

    def within(self, expression: Expr, interval: Expr) -> Expr:
        low, high = self.ends(interval)
        if low is high:
            return self.apply("eq", expression, low)
        bounds = [each for each in (("ge", low), ("le", high)) if not _is_infinite(each[1].value)]
        sides = (
            self.compare(relation, expression, end) for relation, end in bounds or [("le", high)]
        )
        return self.apply("and", *sides)

    def _node(self, op: str, operands: tuple[Expr, ...], value: Any) -> Expr:
        key = (op, operands, value)
        if (node := self._made.get(key)) is None:
            node = self._made[key] = Expr(op, *operands, value=value)
            if not self._varying.isdisjoint(operands):
                self._varying.add(node)
        return node

    def _are_intervals(self, op: str, operands: Sequence[Expr]) -> bool:
        """Whether the result is again an interval, with ends that can be written down."""
        thick = [each for each in operands if each in self._ends]
        if not thick or len(operands) > 2 or not all(map(self.is_constant, operands)):
            return False
        is_bounded = all(math.isfinite(end) for each in thick for end in each.value)
        return is_bounded and not (op == "truediv" and operands[1] in thick)

    def _on_intervals(self, op: str, operands: Sequence[Expr]) -> Expr:
        corners = [self.apply(op, *corner) for corner in product(*map(self.ends, operands))]
        return self.interval(self.apply("min", *corners), self.apply("max", *corners))


def integer_of(expression: Expr) -> int | None:
    is_whole = isinstance(expression.value, Fraction) and expression.value.denominator == 1
    return int(expression.value) if is_whole else None


def as_bound(constant: Expr) -> Expr | float:
    return constant.value if _is_infinite(constant.value) else constant


def enclosure(constant: Expr) -> tuple[float, float]:
    return NetworkBuilder().enclosure(as_bound(constant))


def _is_infinite(value: object) -> bool:
    return isinstance(value, float) and math.isinf(value)


def _bits(number: Fraction) -> int:
    return number.numerator.bit_length() + number.denominator.bit_length()


def _divides(op: str, numbers: Sequence[Fraction]) -> bool:
    return op != "truediv" or numbers[1] != 0
