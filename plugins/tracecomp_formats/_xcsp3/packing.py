"""Constraints of scheduling and packing."""

from __future__ import annotations

from tracecomp import InputError
from tracecomp_formats._xcsp.network import Number, number
from tracecomp_formats._xcsp3.notation import Condition, tuples
from tracecomp_formats._xcsp3.parts import Parts


def no_overlap(parts: Parts) -> None:
    builder, notation = parts.builder, parts.notation
    texts = parts.text("origins"), parts.text("lengths")
    if any(text.lstrip().startswith("(") for text in texts) or _are_matrices(*texts):
        boxes = [notation.rows(text) for text in texts]
    else:
        boxes = [[[item] for item in notation.items(text)] for text in texts]
    origins, lengths = ([[number(item) for item in box] for box in each] for each in boxes)
    present = None
    if parts.choice("zeroIgnored", "true", "false", own=True) == "true":
        present = [builder.apply("and", *box) for box in lengths]
    builder.no_overlap(origins, lengths, present)


def cumulative(parts: Parts) -> None:
    builder = parts.builder
    origins, lengths = parts.numbers("origins"), parts.numbers("lengths")
    heights, condition = parts.numbers("heights"), parts.condition()
    if condition.relation in ("le", "lt"):
        capacity = builder.apply("add", condition.operand, -int(condition.relation == "lt"))
        builder.cumulative(origins, lengths, heights, capacity)
    else:
        for load in builder.loads(origins, lengths, heights):
            condition.require(load)
    if parts.has("ends"):
        if len(ends := parts.numbers("ends")) != len(origins):
            raise InputError(f"{len(origins)} origins do not fit {len(ends)} ends")
        for origin, length, end in zip(origins, lengths, ends, strict=True):
            builder.require(builder.apply("eq", builder.apply("add", origin, length), end))


def bin_packing(parts: Parts) -> None:
    builder = parts.builder
    items, sizes = parts.numbers("list"), parts.numbers("sizes")
    if parts.has("condition"):
        _limit_used_bins(parts, items, sizes, parts.condition())
        return
    if parts.has("conditions"):
        conditions = [parts.notation.condition(f"({c})") for c in tuples(parts.text("conditions"))]
    else:
        tag, relation = ("loads", "eq") if parts.has("loads") else ("limits", "le")
        conditions = [Condition(parts.network, relation, each) for each in parts.numbers(tag)]
    bins = range(parts.first_index(), parts.first_index() + len(conditions))
    for condition, load in zip(conditions, builder.bin_loads(items, sizes, bins), strict=True):
        condition.require(load)


def knapsack(parts: Parts) -> None:
    builder, items = parts.builder, parts.numbers("list")
    if parts.has("limit"):
        on_weight = Condition(parts.network, "le", parts.number("limit"))
    else:
        on_weight = parts.condition()
    on_weight.require(builder.weighted_sum(items, parts.numbers("weights")))
    parts.condition().require(builder.weighted_sum(items, parts.numbers("profits")))


def _are_matrices(origins: str, lengths: str) -> bool:
    """Whether both are one word that spans two axes of an array."""
    return all(
        len(text.split()) == 1 and text.count("[]") + text.count("..") >= 2 and "%" not in text
        for text in (origins, lengths)
    )


def _limit_used_bins(
    parts: Parts, items: list[Number], sizes: list[Number], condition: Condition
) -> None:
    builder = parts.builder
    bins = builder.possible_values(items)
    if_empty = condition.of(0)
    for each, load in zip(bins, builder.bin_loads(items, sizes, bins), strict=True):
        is_empty = builder.apply("eq", builder.count(items, [each]), 0)
        excused = builder.apply("and", is_empty, builder.apply("not", if_empty))
        builder.require(builder.apply("or", condition.of(load), excused))


CONSTRAINTS = {
    "noOverlap": no_overlap,
    "cumulative": cumulative,
    "binPacking": bin_packing,
    "knapsack": knapsack,
}
