"""Constraints that compare the items of a list, or whole lists."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from tracecomp import InputError
from tracecomp_formats._xcsp.network import Item, Number, constant
from tracecomp_formats._xcsp3.parts import Parts

_CASES = {
    "increasing": "le",
    "strictlyIncreasing": "lt",
    "decreasing": "ge",
    "strictlyDecreasing": "gt",
}


def all_different(parts: Parts) -> None:
    if parts.has("matrix"):
        matrix = parts.notation.rows(parts.text("matrix"))
        *rows, exempt = comparable(parts, *matrix, exceptions(parts))
        for line in (*rows, *zip(*rows, strict=True)):
            parts.builder.all_different(line, map(constant, exempt))
        return
    lists = _lists(parts)
    if len(lists) == 1:
        items, exempt = comparable(parts, lists[0], exceptions(parts))
        parts.builder.all_different(items, map(constant, exempt))
        return
    excused = parts.notation.rows(parts.text("except")) if parts.has("except") else []
    rows = comparable(parts, *lists, *excused)
    tuples = [[constant(each) for each in row] for row in rows[len(lists) :]]
    parts.builder.all_different_lists(rows[: len(lists)], tuples)


def all_equal(parts: Parts) -> None:
    lists = _lists(parts)
    if len(lists) == 1:
        items, exempt = comparable(parts, lists[0], exceptions(parts))
        parts.builder.all_equal(items, map(constant, exempt))
        return
    if len({len(each) for each in lists}) > 1:
        raise InputError("the lists differ in length")
    for column in zip(*comparable(parts, *lists), strict=True):
        parts.builder.all_equal(column)


def ordered(parts: Parts) -> None:
    items = parts.numbers("list")
    gaps = parts.numbers("lengths") if parts.has("lengths") else None
    parts.builder.ordered(items, _order(parts), gaps)


def lex(parts: Parts) -> None:
    order = _order(parts)
    if parts.has("matrix"):
        rows = parts.matrix("matrix")
        parts.builder.lex(list(zip(*rows, strict=True)), order)
    else:
        rows = [parts.numbers("list"), parts.numbers("list")]
        while parts.has("list"):
            rows.append(parts.numbers("list"))
    parts.builder.lex(rows, order)


def precedence(parts: Parts) -> None:
    items = parts.numbers("list")
    values = parts.constants("values") if parts.has("values") else None
    parts.builder.precedence(items, values, covered=parts.flag("covered"))


def comparable(parts: Parts, *lists: Sequence[Item]) -> list[list[Number]]:
    """`Network.comparable`, over several lists at once."""
    numbers = iter(parts.network.comparable([item for each in lists for item in each]))
    return [list(islice(numbers, len(each))) for each in lists]


def exceptions(parts: Parts) -> list[Item]:
    return parts.items("except") if parts.has("except") else []


def _lists(parts: Parts) -> list[list[Item]]:
    lists = [parts.items("list")]
    while parts.has("list"):
        lists.append(parts.items("list"))
    return lists


def _order(parts: Parts) -> str:
    if "case" in parts.element.attributes:
        return _CASES[parts.choice("case", *_CASES, own=True)]
    return parts.notation.word(parts.text("operator")).lower()


CONSTRAINTS = {
    "allDifferent": all_different,
    "allEqual": all_equal,
    "ordered": ordered,
    "lex": lex,
    "precedence": precedence,
}
