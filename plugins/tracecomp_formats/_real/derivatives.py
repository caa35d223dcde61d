"""Symbolic differentiation, for Minibex's `diff`."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from tracecomp import InputError
from tracecomp.problem import Expr
from tracecomp_formats._real.algebra import Algebra


def derivative(algebra: Algebra, function: Expr, variable: int) -> Expr:
    """By the chain rule, from the leaves up. None stands for a slope of zero."""
    nodes: list[Expr] = []
    slopes: list[Expr | None] = []
    for op, positions, value in function.steps():
        operands = [nodes[position] for position in positions]
        if op == "variable":
            nodes.append(algebra.variable(value))
            slopes.append(algebra.number(1) if value == variable else None)
            continue
        nodes.append(algebra.apply(op, *operands, value=value))
        terms = [
            algebra.apply("mul", _partial(algebra, op, operands, value, place), slope)
            for place, position in enumerate(positions)
            if (slope := slopes[position]) is not None
        ]
        slopes.append(algebra.apply("add", *terms) if terms else None)
    return slopes[-1] or algebra.number(0)


def _partial(algebra: Algebra, op: str, operands: Sequence[Expr], value: int, place: int) -> Expr:
    """The derivative of an operator by one of its operands."""
    apply, one = algebra.apply, algebra.number(1)
    a, b = operands[0], operands[-1]

    def power(base: Expr, exponent: Fraction | int) -> Expr:
        return algebra.power(base, algebra.number(exponent))

    def squares(op: str, first: Expr, second: Expr) -> Expr:
        return apply(op, power(first, 2), power(second, 2))

    def inverse_root(radicand: Expr) -> Expr:
        return power(apply("sqrt", radicand), -1)

    rules = {
        "add": lambda: one,
        "neg": lambda: algebra.number(-1),
        "sub": lambda: algebra.number(-1 if place else 1),
        "mul": lambda: a if place else b,
        "truediv": lambda: apply("mul", apply("neg", a), power(b, -2)) if place else power(b, -1),
        "pown": lambda: apply("mul", algebra.number(value), power(a, value - 1 if value else 0)),
        "powr": lambda: apply(
            "mul", apply(op, a, b), apply("log", a) if place else apply("truediv", b, a)
        ),
        "atan2": lambda: apply("truediv", apply("neg", a) if place else b, squares("add", a, b)),
        "abs": lambda: apply("sign", a),
        "sqrt": lambda: apply("truediv", inverse_root(a), algebra.number(2)),
        "exp": lambda: apply("exp", a),
        "log": lambda: power(a, -1),
        "sin": lambda: apply("cos", a),
        "cos": lambda: apply("neg", apply("sin", a)),
        "tan": lambda: power(apply("cos", a), -2),
        "asin": lambda: inverse_root(squares("sub", one, a)),
        "acos": lambda: apply("neg", inverse_root(squares("sub", one, a))),
        "atan": lambda: power(squares("add", one, a), -1),
        "sinh": lambda: apply("cosh", a),
        "cosh": lambda: apply("sinh", a),
        "tanh": lambda: power(apply("cosh", a), -2),
        "asinh": lambda: inverse_root(squares("add", one, a)),
        "acosh": lambda: inverse_root(squares("sub", a, one)),
        "atanh": lambda: power(squares("sub", one, a), -1),
    }
    if op not in rules:
        raise InputError(
            "diff does not take min, max, chi, sign, floor or ceil, which have corners"
        )
    return rules[op]()
