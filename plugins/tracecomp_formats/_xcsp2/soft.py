"""Soft relations: tuples with costs."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

import numpy as np

from tracecomp import InputError
from tracecomp.files import polled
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


class _Numbering(dict[str, int]):
    """Gives each word the position of its value in `listed`."""

    def __init__(self) -> None:
        self.listed: dict[Value, int] = {}

    def __missing__(self, word: str) -> int:
        number = self[word] = self.listed.setdefault(value(word), len(self.listed))
        return number


class SoftRelation:
    """In `111:1 2|1 3` a cost holds for the tuples after it, up to the next cost."""

    def __init__(self, element: Element, arity: int) -> None:
        self.default = cost(element["defaultCost"])
        self._element, self._arity = element, arity
        self._at = 0  # how many bars precede the tuple that is being read
        numbering, cells, amounts = _Numbering(), list[int](), []
        try:
            for words, amount in self._tuples():
                cells += map(numbering.__getitem__, words)
                amounts.append(amount)
        except InputError as error:
            raise self._error(error.cause) from None
        self._values = list(numbering.listed)
        self._costs, clash = Costs(np.array(cells, np.int32).reshape(-1, arity), amounts).distinct()
        if clash is not None:
            words, _ = next(islice(self._tuples(), clash, None))
            raise self._error(f"the tuple {' '.join(words)} has two costs")

    def over(self, indices: Sequence[Callable[[Value], int]]) -> Costs:
        """The costs by value indices, without the tuples for which one of those is -1."""
        if len(indices) != self._arity:
            raise InputError(f"{len(indices)} variables do not fit tuples of {self._arity}")
        rows = np.empty_like(self._costs.rows)
        for column, index in enumerate(polled(indices)):
            translation = np.array(list(map(index, self._values)), np.int32)
            rows[:, column] = translation[self._costs.rows[:, column]]
        return Costs(rows, self._costs.amounts).where(rows.min(axis=1) >= 0)

    def _tuples(self) -> Iterator[tuple[list[str], float]]:
        amount = None
        for position, part in enumerate(polled(self._element.text.split("|"))):
            self._at = position
            *prefixes, listed = part.split(":")
            for prefix in prefixes:
                amount = cost(prefix)
            if not (words := listed.split()):
                continue
            if len(words) != self._arity:
                raise InputError(f"a tuple has {len(words)} values, not {self._arity}")
            if amount is None:
                raise InputError("the first tuple needs a cost, as in '5:0 1'")
            yield words, amount

    def _error(self, cause: str) -> InputError:
        *before, part = self._element.text.split("|")[: self._at + 1]
        lines = sum(each.count("\n") for each in (*before, part.removesuffix(part.lstrip())))
        return self._element.source.error(cause, self._element.line + lines)
