"""Narrows the range of an integer variable, which models often declare as huge or unbounded."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence

from tracecomp import InputError
from tracecomp.problem import Expr, Predicate
from tracecomp_formats._real.algebra import enclosure

Bounds = tuple[float, float]

_MOST_STEPS = 500
_SIGNS = {"le": [1], "lt": [1], "ge": [-1], "gt": [-1], "eq": [1, -1]}


def shaved(variable: int, box: Mapping[int, Bounds], conditions: Sequence[Predicate]) -> Bounds:
    """Bounds on the variable outside which some comparison fails, wherever the others lie."""
    tests, steps = [], 0
    for each in conditions:
        if each.expression.op in _SIGNS and variable in each.scope:
            steps += len(each.steps)
            tests += [each] * (steps <= _MOST_STEPS)
    low, high = _stated(variable, box[variable], tests)
    if not 0 <= high - low < 2**53:
        return low, high
    values = range(math.ceil(low), math.floor(high) + 1)

    def fails(first: int, last: int) -> bool:
        return any(_is_refuted(test, {**box, variable: (first, last)}) for test in tests)

    # Bisection needs no monotonicity here: it ends at a value that it has tested.
    values = values[: bisect_left(values, True, key=lambda value: fails(value, values[-1]))]
    values = values[bisect_left(values, True, key=lambda value: not fails(values[0], value)) :]
    return values.start, values.stop - 1


def _stated(variable: int, bounds: Bounds, tests: Sequence[Predicate]) -> Bounds:
    """From comparisons of the variable itself with a number."""
    low, high = bounds
    for test in tests:
        for side, (own, other) in (
            (1, test.expression.operands),
            (-1, test.expression.operands[::-1]),
        ):
            if own.op == "variable" and own.value == variable and other.op == "constant":
                signs = [side * sign for sign in _SIGNS[test.expression.op]]
                high = min(high, enclosure(other)[1]) if 1 in signs else high
                low = max(low, enclosure(other)[0]) if -1 in signs else low
    return low, high


def _is_refuted(test: Predicate, box: Mapping[int, Bounds]) -> bool:
    made: list[Expr] = []
    for op, positions, value in test.steps:
        if op == "variable":
            made.append(Expr("interval", value=box[value]))
        else:
            made.append(Expr(op, *(made[position] for position in positions), value=value))
    try:
        low, high = enclosure(Expr("sub", *made[-1].operands))
    except InputError:  # unbounded, or undefined somewhere
        return False
    return any((low if sign > 0 else -high) > 0 for sign in _SIGNS[test.expression.op])
