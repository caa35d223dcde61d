"""Constraints that connect positions with values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from tracecomp import InputError
from tracecomp_formats._xcsp.network import Number
from tracecomp_formats._xcsp3.notation import Condition
from tracecomp_formats._xcsp3.parts import Parts

_RANKS = ("any", "first", "last")


def extremum(op: str, parts: Parts) -> None:
    items, first, best = _with_extremum(op, parts)
    has_index = parts.has("index")
    if has_index:
        index = Condition(parts.network, "eq", parts.number("index"))
        _locate(parts, _equal_to(parts, items, best), first, parts.choice("rank", *_RANKS), index)
    if parts.has("condition") or not has_index:
        parts.condition().require(best)


def extremum_position(op: str, parts: Parts) -> None:
    items, first, best = _with_extremum(op, parts)
    rank = parts.choice("rank", *_RANKS, own=True)
    _locate(parts, _equal_to(parts, items, best), first, rank, parts.condition())


def element(parts: Parts) -> None:
    builder = parts.builder
    index: Number | None = None
    rank = "any"
    if parts.has("matrix"):
        (items, index), first = _flattened(parts), 0
    else:
        items, first = parts.numbers("list"), parts.first_index()
        if parts.has("index"):
            index, rank = parts.number("index"), parts.choice("rank", *_RANKS)
    if parts.has("condition"):
        wanted = parts.condition()
    else:
        wanted = Condition(parts.network, "eq", parts.number("value"))
    if index is None:
        builder.require(builder.apply("or", *map(wanted.of, items)))
    elif rank != "any":
        at_index = Condition(parts.network, "eq", index)
        _locate(parts, [wanted.of(item) for item in items], first, rank, at_index)
    elif wanted.relation == "eq":
        builder.element(items, index, wanted.operand, first=first)
    else:
        wanted.require(builder.entry(items, index, first=first))


def channel(parts: Parts) -> None:
    builder = parts.builder
    forward, first = parts.numbers("list"), parts.first_index()
    if parts.has("value"):
        value = parts.number("value")
        builder.require(builder.among(value, range(first, first + len(forward))))
        for index, flag in enumerate(_equal_to(parts, forward, 1), first):
            builder.require(builder.apply("iff", flag, builder.apply("eq", value, index)))
    elif parts.has("list"):
        builder.channel(forward, parts.numbers("list"), firsts=(first, parts.first_index()))
    else:
        builder.channel(forward, forward, firsts=(first, first))


def circuit(parts: Parts) -> None:
    builder = parts.builder
    size = builder.circuit(parts.numbers("list"), first=parts.first_index())
    builder.require(builder.apply("gt", size, 1))
    if parts.has("size"):
        builder.require(builder.apply("eq", size, parts.number("size")))


def _with_extremum(op: str, parts: Parts) -> tuple[list[Number], int, Number]:
    if not (items := parts.numbers("list")):
        raise InputError(f"there is no {op}imum of an empty list")
    return items, parts.first_index(), parts.builder.apply(op, *items)


def _equal_to(parts: Parts, items: Sequence[Number], value: Number) -> list[Number]:
    return [parts.builder.apply("eq", item, value) for item in items]


def _locate(parts: Parts, truths: list[Number], first: int, rank: str, wanted: Condition) -> None:
    """The position of the first, the last or any true item meets the condition."""
    builder = parts.builder
    if rank != "any":
        wanted.require(builder.position(truths, first=first, last_one=rank == "last"))
    elif wanted.relation == "eq":
        builder.element(truths, wanted.operand, 1, first=first)
    else:
        ways = (builder.apply("and", t, wanted.of(index)) for index, t in enumerate(truths, first))
        builder.require(builder.apply("or", *ways))


def _flattened(parts: Parts) -> tuple[list[Number], Number]:
    """The cells of the matrix in one list, and the index into it."""
    builder, rows = parts.builder, parts.matrix("matrix")
    top, left = parts.first_index("startRowIndex"), parts.first_index("startColIndex")
    indices = parts.numbers("index")
    if len(indices) != 2 or not rows:
        raise InputError("an element of a matrix needs some rows and two indices")
    width = len(rows[0])
    builder.require(builder.among(indices[0], range(top, top + len(rows))))
    builder.require(builder.among(indices[1], range(left, left + width)))
    index = builder.weighted_sum([*indices, top * width + left], [width, 1, -1])
    return [cell for row in rows for cell in row], index


CONSTRAINTS: dict[str, Callable[[Parts], None]] = {
    "minimum": partial(extremum, "min"),
    "maximum": partial(extremum, "max"),
    "minimumArg": partial(extremum_position, "min"),
    "maximumArg": partial(extremum_position, "max"),
    "element": element,
    "channel": channel,
    "circuit": circuit,
}
