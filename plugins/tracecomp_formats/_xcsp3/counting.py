"""Constraints that add up or count."""

from __future__ import annotations

from tracecomp_formats._xcsp.network import constant, number
from tracecomp_formats._xcsp.values import interval
from tracecomp_formats._xcsp3.comparison import comparable, exceptions
from tracecomp_formats._xcsp3.parts import Parts


def sum_(parts: Parts) -> None:
    terms = parts.numbers("list")
    weights = parts.numbers("coeffs") if parts.has("coeffs") else [1] * len(terms)
    parts.condition().require(parts.builder.weighted_sum(terms, weights))


def count(parts: Parts) -> None:
    items, values = comparable(parts, parts.items("list"), parts.items("values"))
    parts.condition().require(parts.builder.count(items, values))


def n_values(parts: Parts) -> None:
    items, exempt = comparable(parts, parts.items("list"), exceptions(parts))
    builder, condition = parts.builder, parts.condition()
    stated = (condition.relation, condition.operand) if items and not exempt else None
    # The extreme numbers are the common ones, and need no counting.
    if stated in (("eq", 1), ("le", 1)):
        builder.all_equal(items)
    elif stated in (("gt", 1), ("ge", 2), ("ne", 1)):
        builder.require(builder.apply("or", *(builder.apply("ne", items[0], x) for x in items[1:])))
    elif stated in (("eq", len(items)), ("ge", len(items))):
        builder.all_different(items)
    else:
        condition.require(builder.n_values(items, map(constant, exempt)))


def cardinality(parts: Parts) -> None:
    items, values = comparable(parts, parts.items("list"), parts.items("values"))
    closed = parts.flag("closed")
    occurrences = [
        interval(word) or number(parts.notation.item(word))
        for word in parts.notation.words(parts.text("occurs"))
    ]
    parts.builder.cardinality(items, values, occurrences, closed=closed)


CONSTRAINTS = {"sum": sum_, "count": count, "nValues": n_values, "cardinality": cardinality}
