"""Interval bounds on integer arithmetic."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from typing import Any

from tracecomp._errors import InputError
from tracecomp._maximum import Maximum

Bounds = tuple[float, float]
"""Exact integers, or infinities."""

LARGEST = 2**60
"""Beyond it a bound counts as infinite, which leaves room for sums in 64 bits."""


def bounds_of(op: str, operands: Sequence[Bounds]) -> Bounds:
    """Holds every value that the operator gives where it is defined."""
    return widened(*_RULES[op](*operands))


def widened(low: float, high: float) -> Bounds:
    return (
        -math.inf if low < -LARGEST else min(low, LARGEST),
        math.inf if high > LARGEST else max(high, -LARGEST),
    )


def may_be_undefined(op: str, operands: Sequence[Bounds]) -> bool:
    if op in ("div", "mod", "floordiv", "floormod"):
        return operands[1][0] <= 0 <= operands[1][1]
    return op == "pow" and operands[1][0] < 0


def _magnitude(a: Bounds) -> float:
    return max(-a[0], a[1])


def _signed(magnitude: float, *sources: Bounds) -> Bounds:
    return (-magnitude if any(low < 0 for low, _ in sources) else 0, magnitude)


def _product(a: Bounds, b: Bounds) -> Bounds:
    corners = [x * y if x and y else 0 for x in a for y in b]
    return widened(min(corners), max(corners))


def _quotient(a: Bounds, b: Bounds) -> Bounds:
    if a[0] >= 0 and b[0] > 0 and math.isfinite(a[1] + b[1]):
        return a[0] // b[1], a[1] // b[0]
    return _signed(_magnitude(a), a, b)


def _power(base: Bounds, exponent: Bounds) -> Bounds:
    magnitude = _magnitude(base)
    if magnitude <= 1 or exponent[1] <= 0:
        return _signed(1, base)
    bits = math.log2(min(magnitude, LARGEST)) * exponent[1]
    if bits > Maximum.EXPONENT:
        raise InputError(f"a power may have at most {Maximum.EXPONENT:,} bits")
    return _signed(magnitude ** exponent[1] if bits < 64 else math.inf, base)


def _truth(sure: bool, impossible: bool) -> Bounds:
    return int(sure), int(not impossible)


def _equal(a: Bounds, b: Bounds) -> Bounds:
    return _truth(a[0] == a[1] == b[0] == b[1], a[1] < b[0] or b[1] < a[0])


def _unequal(a: Bounds, b: Bounds) -> Bounds:
    low, high = _equal(a, b)
    return 1 - high, 1 - low


_RULES: dict[str, Any] = {
    "neg": lambda a: (-a[1], -a[0]),
    "abs": lambda a: (max(0, a[0], -a[1]), _magnitude(a)),
    "add": lambda *terms: tuple(map(sum, zip(*terms, strict=True))),
    "sub": lambda a, b: (a[0] - b[1], a[1] - b[0]),
    "mul": lambda *factors: reduce(_product, factors),
    "min": lambda *terms: (min(a[0] for a in terms), min(a[1] for a in terms)),
    "max": lambda *terms: (max(a[0] for a in terms), max(a[1] for a in terms)),
    "pow": _power,
    "div": _quotient,
    "floordiv": _quotient,
    "mod": lambda a, b: _signed(min(_magnitude(a), max(_magnitude(b) - 1, 0)), a),
    "floormod": lambda a, b: (min(0, b[0] + 1), max(0, b[1] - 1)),
    "if": lambda _, a, b: (min(a[0], b[0]), max(a[1], b[1])),
    "eq": _equal,
    "ne": _unequal,
    "lt": lambda a, b: _truth(a[1] < b[0], a[0] >= b[1]),
    "le": lambda a, b: _truth(a[1] <= b[0], a[0] > b[1]),
    "gt": lambda a, b: _truth(a[0] > b[1], a[1] <= b[0]),
    "ge": lambda a, b: _truth(a[0] >= b[1], a[1] < b[0]),
    **dict.fromkeys(["in", "not", "and", "or", "xor", "iff", "imp"], lambda *_: (0, 1)),
}
INTEGER_OPERATORS = frozenset(_RULES)
