"""Expressions over variables, and their exact meaning."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from numbers import Integral
from typing import Any

from tracecomp.problem._real_operators import REAL_ARITY, real_operation


class Expr:
    """An operator on operands. Nodes may be shared, and nested to any depth.

    A truth value is 0 or 1, and any number but 0 counts as true. Dividing by zero is undefined,
    and so is all arithmetic on the result; the nearest comparison or connective around it then
    reads it as false. `if` is undefined only when the branch that it takes is.

    Real arithmetic has constants of any rational type, `pi`, `e`, and these operators:

        truediv                 undefined for a divisor of 0
        pown                    to the integer power `value`; undefined at 0 if that is negative
        powr                    a^b; defined for a > 0, and for a = 0 with b > 0
        sqrt, log               defined from 0 on, and above 0
        asin, acos, atanh       defined on [-1, 1], and within it for atanh
        acosh                   defined from 1 on
        tan                     undefined at its poles
        atan2                   of y and x, in (-pi, pi]; undefined at the origin
        exp, sin, cos, atan, sinh, cosh, tanh, asinh, sign, floor, ceil
        interval                an unknown number between the two doubles of `value`
    """

    __slots__ = ("op", "operands", "value")

    def __init__(self, op: str, *operands: Expr, value: Any = None) -> None:
        if op not in ("variable", "constant"):
            fewest, most = ARITY[op]
            if not fewest <= len(operands) <= most:
                raise ValueError(f"{op!r} cannot take {len(operands)} operands")
        self.op = op
        self.operands = operands
        self.value = value
        """A variable's index, a constant's number, the frozen set that `in` tests, or as above."""

    @classmethod
    def variable(cls, index: int) -> Expr:
        return cls("variable", value=index)

    @classmethod
    def constant(cls, number: Any) -> Expr:
        return cls("constant", value=number)

    def steps(self) -> list[Step]:
        """Each distinct node once, operands first, with the positions of its operands."""
        position: dict[int, int] = {}
        steps: list[Step] = []
        stack = [(self, iter(self.operands))]
        while stack:
            for operand in stack[-1][1]:
                if id(operand) in position:
                    continue
                if operand.operands:
                    stack.append((operand, iter(operand.operands)))
                    break
                position[id(operand)] = len(steps)
                steps.append((operand.op, (), operand.value))
            else:
                node = stack.pop()[0]
                position[id(node)] = len(steps)
                steps.append((node.op, tuple([position[id(o)] for o in node.operands]), node.value))
        return steps


Step = tuple[str, tuple[int, ...], Any]
"""An operator, the positions of the earlier steps that are its operands, and `Expr.value`."""


def evaluate(steps: Sequence[Step], codes: Sequence[Any] | Mapping[int, Any]) -> Any:
    """The value of the last step, or None if it is undefined."""
    results: list[Any] = []
    for op, positions, value in steps:
        operands = [results[position] for position in positions]
        results.append(codes[value] if op == "variable" else operate(op, value, *operands))
    return results[-1]


def operate(op: str, value: Any, *operands: Any) -> Any:
    """The value of a step other than a variable, from those of its operands."""
    if op == "constant":
        return value
    if op == "in":
        return int(operands[0] in value)
    if op == "if":
        return operands[1] if operands[0] else operands[2]
    if op in CONNECTIVES:
        return int(CONNECTIVES[op](*map(bool, operands)))
    if op in COMPARISONS:
        return int(None not in operands and COMPARISONS[op](*operands))
    if None in operands:
        return None
    return ARITHMETIC[op](*operands) if op in ARITHMETIC else real_operation(op, value, *operands)


def is_real(step: Step) -> bool:
    op, _, value = step
    return op in REAL_ARITY or (op == "constant" and not isinstance(value, (int, Integral)))


def _truncated_quotient(a: int, b: int) -> int:
    return -(-a // b) if (a < 0) != (b < 0) else a // b


ARITHMETIC: dict[str, Callable[..., Any]] = {
    "neg": operator.neg,
    "abs": abs,
    "add": lambda *terms: sum(terms),
    "sub": operator.sub,
    "mul": lambda *factors: math.prod(factors),
    "min": lambda *terms: min(terms),
    "max": lambda *terms: max(terms),
    "pow": lambda a, b: a**b if b >= 0 else None,
    # XCSP and CP-SAT round towards zero; Python rounds down.
    "div": lambda a, b: _truncated_quotient(a, b) if b else None,
    "mod": lambda a, b: a - b * _truncated_quotient(a, b) if b else None,
    "floordiv": lambda a, b: a // b if b else None,
    "floormod": lambda a, b: a % b if b else None,
}
COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    name: getattr(operator, name) for name in ("eq", "ne", "lt", "le", "gt", "ge")
}
CONNECTIVES: dict[str, Callable[..., bool]] = {
    "not": operator.not_,
    "and": lambda *truths: all(truths),
    "or": lambda *truths: any(truths),
    "xor": lambda *truths: sum(truths) % 2 == 1,
    "iff": lambda *truths: all(a == b for a, b in pairwise(truths)),
    "imp": operator.le,
}
ARITY: dict[str, tuple[int, float]] = {
    **dict.fromkeys([*ARITHMETIC, *COMPARISONS, "imp"], (2, 2)),
    **dict.fromkeys(["neg", "abs", "not", "in"], (1, 1)),
    **dict.fromkeys(["add", "mul", "min", "max", "and", "or", "xor", "iff"], (1, math.inf)),
    "if": (3, 3),
    **{op: (arity, arity) for op, arity in REAL_ARITY.items()},
}
