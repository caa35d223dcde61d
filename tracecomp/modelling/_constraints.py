"""Global constraints. Each is a condition, so it may also be negated, implied or counted."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from tracecomp._errors import InputError
from tracecomp.modelling._expression import (
    Build,
    Expression,
    Operand,
    Sort,
    Variable,
    are_integers,
    comparable,
    number,
    numbers,
)
from tracecomp.modelling._functions import all_of, any_of
from tracecomp.problem import Expr, NetworkBuilder, Table

ANY: Any = ...
"""In a row of a table, matches every value."""


def all_different(operands: Iterable[Any]) -> Expression:
    """No two of the operands are equal."""
    return _constraint(lambda builder, terms: builder.all_different(terms), comparable(operands))


def all_equal(operands: Iterable[Any]) -> Expression:
    """The operands have one value."""
    return _constraint(lambda builder, terms: builder.all_equal(terms), comparable(operands))


def table(
    operands: Iterable[Operand], rows: Iterable[Sequence[Any]], *, allowed: bool = True
) -> Expression:
    """The operands match one of the rows or, if not `allowed`, none."""
    columns = _expressions(operands)
    if not are_integers(columns):
        matches = any_of(
            all_of(c == value for c, value in _cells(columns, row) if value is not ANY)
            for row in rows
        )
        return matches if allowed else ~matches
    coded = _coded(columns, rows if isinstance(rows, np.ndarray) else list(rows))
    return _constraint(lambda builder, terms: builder.table(terms, coded, allowed=allowed), columns)


def _coded(columns: list[Expression], rows: Any) -> Any:
    if all(column._sort is not Sort.SYMBOL for column in columns):
        with suppress(ValueError):  # rows of several lengths
            plain = np.array(rows)
            if plain.dtype.kind == "i" and plain.shape[1:] == (len(columns),):
                return plain
    return [
        [Table.ANY if value is ANY else c._code(value) for c, value in _cells(columns, row)]
        for row in rows
    ]


def _cells(columns: list[Expression], row: Sequence[Any]) -> Iterable[tuple[Expression, Any]]:
    if len(row) != len(columns):
        raise InputError(f"the row {row!r:.80} does not have {len(columns)} values")
    return zip(columns, row, strict=True)


def regular(
    operands: Iterable[Operand],
    transitions: Iterable[tuple[Hashable, Any, Hashable]],
    start: Hashable,
    accepting: Iterable[Hashable],
) -> Expression:
    """The operands spell a word of an automaton. A transition is (state, value, next state)."""
    word, moves, final = list(operands), list(transitions), list(accepting)
    if any(len(move) != 3 or isinstance(move[1], Expression) for move in moves):
        raise InputError("a transition is a state, a constant value and the next state")
    length = len(word)
    moves = moves if word else []  # without a variable, symbols have no codes

    def post(builder: NetworkBuilder, terms: list[Expr]) -> None:
        labels = zip(moves, terms[length:], strict=True)
        coded = [(state, label.value, after) for (state, _, after), label in labels]
        builder.regular(terms[:length], coded, start, final)

    return _constraint(post, comparable([*word, *(value for _, value, _ in moves)]))


def function(test: Callable[..., object], operands: Iterable[Operand]) -> Expression:
    """`test`, called with the operands' values, returns true. What it raises reaches the user."""
    if not callable(test):
        raise InputError(f"expected a function, not {test!r:.80}")
    arguments = _expressions(operands)
    decoders = [
        {code: value for value, code in each._code_of.items()} if isinstance(each, Variable) else {}
        for each in arguments
    ]

    def on_codes(*codes: int) -> object:
        return test(*map(dict.get, decoders, codes, codes))

    call = on_codes if any(decoders) else test
    return _constraint(lambda builder, terms: builder.function(terms, call), arguments)


def lexicographic(
    first: Iterable[Operand], second: Iterable[Operand], *, strict: bool = False
) -> Expression:
    """The first list comes before the second or, unless `strict`, equals it."""
    relation = "lt" if strict else "le"
    return _on_lists(lambda builder, *lists: builder.lex(lists, relation), first, second)


def inverse(forward: Iterable[Operand], backward: Iterable[Operand]) -> Expression:
    """`forward[i] == j` exactly when `backward[j] == i`."""
    return _on_lists(NetworkBuilder.channel, forward, backward)


def circuit(successors: Iterable[Operand]) -> Expression:
    """Going from each node `i` to `successors[i]` is one tour of all the nodes."""

    def post(builder: NetworkBuilder, terms: list[Expr]) -> None:
        for node, successor in enumerate(terms if len(terms) > 1 else []):
            builder.require(builder.apply("ne", successor, node))
        builder.circuit(terms)

    return _constraint(post, numbers(successors))


def no_overlap(starts: Iterable[Operand], lengths: Iterable[Operand]) -> Expression:
    """Of any two tasks, one ends by the time that the other starts."""

    def post(builder: NetworkBuilder, starts: list[Expr], lengths: list[Expr]) -> None:
        builder.no_overlap([[start] for start in starts], [[length] for length in lengths])

    return _on_lists(post, starts, lengths)


def cumulative(
    starts: Iterable[Operand],
    lengths: Iterable[Operand],
    heights: Iterable[Operand],
    capacity: Operand,
) -> Expression:
    """At each instant, the heights of the running tasks add up to at most the capacity."""
    return _on_lists(NetworkBuilder.cumulative, starts, lengths, heights, then=[capacity])


def _constraint(post: Build, operands: list[Expression]) -> Expression:
    return Expression(post, operands, Sort.CONSTRAINT)


def _expressions(operands: Iterable[Operand]) -> list[Expression]:
    return [each if isinstance(each, Expression) else number(each) for each in operands]


def _on_lists(
    post: Callable[..., object], *lists: Iterable[Operand], then: Sequence[Operand] = ()
) -> Expression:
    """`post` gets the builder, the lists, which must be of one length, and the further operands."""
    rows = [numbers(each) for each in lists]
    length, count = len(rows[0]), len(rows)
    if any(len(row) != length for row in rows):
        raise InputError(f"the lists differ in length: {[len(row) for row in rows]}")

    def regroup(builder: NetworkBuilder, terms: list[Expr]) -> None:
        groups = [terms[row * length : (row + 1) * length] for row in range(count)]
        post(builder, *groups, *terms[count * length :])

    return _constraint(regroup, [*(each for row in rows for each in row), *numbers(then)])
