"""Soft relations: tuples with costs."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from tracecomp import InputError
from tracecomp_formats._markup import Element
from tracecomp_formats._valued.costs import Costs
from tracecomp_formats._xcsp.values import Value, integer, value

_INFINITE = 2**63 - 1


def cost(word: str) -> float:
    """An integer, or infinity. Files write the largest 64-bit integer for that."""
    word = word.strip()
    if word.isascii() and word.isdigit():
        amount = int(word.lstrip("0")[:20] or "0")  # twenty digits are infinite already
        return amount if amount < _INFINITE else math.inf
    return math.inf if word in ("infinity", "+infinity") else integer(word)


class SoftRelation:
    """In `111:1 2|1 3` a cost holds for the tuples after it, up to the next cost."""

    def __init__(self, element: Element, arity: int) -> None:
        self.default = cost(element["defaultCost"])
        self._arity = arity
        self._costs: dict[tuple[Value, ...], float] = {}
        current, line = None, element.line
        for part in element.text.split("|"):
            *prefixes, listed = part.split(":")
            try:
                for prefix in prefixes:
                    current = cost(prefix)
                if words := listed.split():
                    self._add(tuple(map(value, words)), current)
            except InputError as error:
                blank = part[: len(part) - len(part.lstrip())]
                raise element.source.error(error.cause, line + blank.count("\n")) from None
            line += part.count("\n")

    def over(self, indices: Sequence[Mapping[Value, int]]) -> Costs:
        """The costs by value indices, without the tuples that are outside the domains."""
        if len(indices) != self._arity:
            raise InputError(f"{len(indices)} variables do not fit tuples of {self._arity}")
        rows = (
            (tuple(index.get(each, -1) for index, each in zip(indices, row, strict=True)), amount)
            for row, amount in self._costs.items()
        )
        return {row: amount for row, amount in rows if -1 not in row}

    def _add(self, row: tuple[Value, ...], amount: float | None) -> None:
        if len(row) != self._arity:
            raise InputError(f"a tuple has {len(row)} values, not {self._arity}")
        if amount is None:
            raise InputError("the first tuple needs a cost, as in '5:0 1'")
        if self._costs.setdefault(row, amount) != amount:
            raise InputError(f"the tuple {' '.join(map(str, row))} has two costs")
