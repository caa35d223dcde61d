"""Numbers and conditions that are computed from many operands."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from tracecomp._errors import InputError
from tracecomp.modelling._expression import (
    Expression,
    Operand,
    Sort,
    comparable,
    condition,
    number,
    numbers,
)


def all_of(conditions: Iterable[Expression | bool]) -> Expression:
    """Whether all hold, as they do if there is none."""
    return Expression("and", [condition(each) for each in conditions], Sort.CONDITION)


def any_of(conditions: Iterable[Expression | bool]) -> Expression:
    """Whether at least one holds."""
    return Expression("or", [condition(each) for each in conditions], Sort.CONDITION)


def minimum(operands: Iterable[Operand]) -> Expression:
    """The least of one or more numbers."""
    return _extremum("min", numbers(operands))


def maximum(operands: Iterable[Operand]) -> Expression:
    """The greatest of one or more numbers."""
    return _extremum("max", numbers(operands))


def _extremum(op: str, operands: list[Expression]) -> Expression:
    if not operands:
        raise InputError(f"a {op}imum needs an operand")
    return Expression(op, operands, Sort.NUMBER)


def if_then_else(test: Expression | bool, then: Operand, otherwise: Operand) -> Expression:
    """`then` where the test holds, and `otherwise` where it does not."""
    return Expression("if", [condition(test), number(then), number(otherwise)], Sort.NUMBER)


def count(operands: Iterable[Any], value: Any) -> Expression:
    """How many of the operands equal the value."""
    return Expression(
        lambda builder, terms: builder.count(terms[:-1], terms[-1:]),
        comparable([*operands, value]),
        Sort.NUMBER,
    )


def n_values(operands: Iterable[Any]) -> Expression:
    """How many distinct values the operands take."""
    return Expression(
        lambda builder, terms: builder.n_values(terms), comparable(operands), Sort.NUMBER
    )


def element(array: Iterable[Operand], index: Operand) -> Expression:
    """`array[index]`, which is undefined for an index below 0 or past the end."""
    return Expression(
        lambda builder, terms: builder.entry(terms[:-1], terms[-1]),
        numbers([*array, index]),
        Sort.NUMBER,
    )
