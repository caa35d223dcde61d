"""The text inside a constraint: lists in compact form, matrices, conditions and `%` parameters."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, TypeVar

from tracecomp import InputError
from tracecomp.files import polled
from tracecomp.problem import NetworkBuilder
from tracecomp_formats._xcsp.functional import Formula, membership
from tracecomp_formats._xcsp.network import Item, Network, Number, number
from tracecomp_formats._xcsp.values import check_length, integer, interval, quote
from tracecomp_formats._xcsp3.variables import Array

T = TypeVar("T")

_REPEATED = re.compile(r"([-+*0-9][-+.0-9]*)x([0-9]+)")
_CONDITION = re.compile(r"(?s)\s*\(\s*(\w+)\s*,(.*)\)\s*")
_RELATIONS = ("eq", "ne", "lt", "le", "gt", "ge")


@dataclass(frozen=True)
class Condition:
    """`(le,10)`, `(eq,y)`, `(in,2..5)` or `(notin,{1,3})`."""

    network: Network
    relation: str
    operand: Any

    def of(self, left: Number) -> Number:
        builder = self.network.builder
        if self.relation in _RELATIONS:
            return builder.apply(self.relation, left, self.operand)
        if isinstance(self.operand, range):
            inside: Number = builder.among(left, self.operand)
        else:
            inside = membership(self.network, left, self.operand)
        return inside if self.relation == "in" else builder.apply("not", inside)

    def require(self, left: Number) -> None:
        self.network.builder.require(self.of(left))


class Notation:
    def __init__(self, network: Network, arrays: Mapping[str, Array]) -> None:
        self.network = network
        self.builder: NetworkBuilder = network.builder
        self.arguments: Sequence[str] = ()
        """What `%0`, `%1`, ... stand for in the template that is being read."""
        self.rest = 0
        """Where `%...` begins in the arguments."""
        self._arrays = arrays
        self._parsed: dict[Any, Any] = {}

    def once(self, key: Any, parse: Callable[[], T]) -> T:
        """Parses the fixed parts of a template just once."""
        if key not in self._parsed:
            self._parsed[key] = parse()
        return self._parsed[key]  # type: ignore[no-any-return]

    def words(self, text: str) -> list[str]:
        """A list, with `x[]`, `0x3` and parameters written out."""
        words: list[str] = []
        for word in polled(_split(text) if "(" in text or "{" in text else text.split()):
            if word in self.network.domains or word.isdigit():
                words.append(word)
            else:
                words += self._expanded(word)
                check_length(len(words))
        return words

    def word(self, text: str) -> str:
        words = self.words(text)
        if len(words) != 1:
            raise InputError(f"expected one item, not {len(words)}, in {quote(text)}")
        return words[0]

    def item(self, word: str) -> Item:
        if "(" in word:
            return Formula(self.network, word).build(self._meaning)
        return self.network.item(word)

    def items(self, text: str) -> list[Item]:
        """A list in which an interval stands for its integers."""
        items: list[Item] = []
        for word in polled(self.words(text)):
            more = interval(word) or [self.item(word)]
            check_length(len(items) + len(more))
            items += more
        return items

    def require(self, expression: str) -> None:
        parse = partial(Formula, self.network, expression)
        (self.once(expression, parse) if self.arguments else parse()).require(self._meaning)

    def rows(self, text: str) -> list[list[Item]]:
        """A matrix: `(a,b)(c,d)`, or part of an array that spans two axes."""
        if text.lstrip().startswith("("):
            names = [self.words(" ".join(_split(row, ","))) for row in tuples(text)]
        else:
            names = [row for word in text.split() for row in self._array_rows(word)]
        if len({len(row) for row in names}) > 1:
            raise InputError("the rows of a matrix differ in length")
        return [[self.item(word) for word in row] for row in names]

    def condition(self, text: str) -> Condition:
        if text.lstrip().startswith("%"):
            text = self.word(text)
        if not (parts := _CONDITION.fullmatch(text)):
            raise InputError(f"a condition must read (operator,operand), not {quote(text)}")
        relation, operand = parts[1].lower(), self.word(parts[2])
        if relation in _RELATIONS:
            return Condition(self.network, relation, number(self.item(operand)))
        if relation not in ("in", "notin"):
            raise InputError(f"the operator {quote(parts[1])} is not supported in a condition")
        if listed := re.fullmatch(r"(?s)\{(.*)\}|set\((.*)\)", operand):
            members = self.items(" ".join(_split(listed[1] or listed[2] or "", ",")))
            return Condition(self.network, relation, members)
        if (span := interval(operand)) is None:
            raise InputError(f"{relation!r} needs an interval or a set, not {quote(operand)}")
        return Condition(self.network, relation, span)

    def _meaning(self, word: str) -> list[Item]:
        if word[0] == "%":
            return [self.item(each) for each in self._parameter(word)]
        return [self.network.item(word)] if word in self.network.domains else self.items(word)

    def _expanded(self, word: str) -> Sequence[str]:
        if word[0] == "%":
            return self._parameter(word)
        name = word.partition("[")[0]
        if array := self._arrays.get(name):
            cells = array.cells(array.spans(word[len(name) :]))
            if cells == [word]:
                raise InputError(f"{quote(word)} is a hole in its array: it has no domain")
            return [cell for cell in cells if cell in self.network.domains]
        if "x" in word and (repeated := _REPEATED.fullmatch(word)):
            check_length(times := integer(repeated[2]))
            return [repeated[1]] * times
        return [word]

    def _parameter(self, word: str) -> Sequence[str]:
        if word == "%..." and self.arguments:
            return self.arguments[self.rest :]
        position = _position(word)
        if not 0 <= position < len(self.arguments):
            raise InputError(f"there is no argument for {quote(word)}")
        return [self.arguments[position]]

    def _array_rows(self, word: str) -> list[list[str]]:
        name = word.partition("[")[0]
        if name not in self._arrays:
            raise InputError(f"expected a matrix, not {quote(word)}")
        array = self._arrays[name]
        spans = array.spans(brackets := word[len(name) :])
        indices = brackets[1:-1].split("][")
        free = [span for span, i in zip(spans, indices, strict=True) if not i or ".." in i]
        if len(free) > 2:
            free = [span for span in free if len(span) > 1]
        if not 1 <= len(free) <= 2 or not (cells := array.cells(spans)):
            raise InputError(f"{quote(word)} does not span two axes, as a matrix must")
        return [
            cells[start : start + len(free[-1])] for start in range(0, len(cells), len(free[-1]))
        ]


@lru_cache(maxsize=1024)
def _position(parameter: str) -> int:
    return -1 if parameter == "%..." else integer(parameter[1:])


def tuples(text: str) -> list[str]:
    """What is inside each pair of outer parentheses."""
    rows = _split(re.sub(r"\)\s*\(", ") (", text))
    for row in rows:
        if row[0] != "(" or row[-1] != ")":
            raise InputError(f"expected a tuple in parentheses, not {quote(row)}")
    return [row[1:-1] for row in rows]


def _split(text: str, separator: str = r"\s") -> list[str]:
    """Splits at the separators that are outside all parentheses and braces."""
    parts, depth, start = [], 0, 0
    for found in polled(re.finditer(rf"[(){{}}{separator}]", text)):
        depth += (found[0] in "({") - (found[0] in ")}")
        if depth == 0 and found[0] not in ")}":
            parts.append(text[start : found.start()])
            start = found.end()
    if depth:
        raise InputError(f"the parentheses in {quote(text)} do not match")
    return [part for part in (*parts, text[start:]) if part.strip()]
