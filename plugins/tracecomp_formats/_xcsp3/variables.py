"""Variables and arrays of them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, product

from tracecomp import InputError
from tracecomp.files import polled
from tracecomp.problem import Maximum
from tracecomp_formats._markup import Element
from tracecomp_formats._xcsp.network import Network
from tracecomp_formats._xcsp.values import Value, domain, integer, interval, quote

REMARKS = frozenset({"id", "class", "note", "as"})
"""Attributes that any element may have."""

_IDENTIFIER = re.compile(r"[^\s\d\[\](){},%*+-][^\s\[\](){},%]*")
_BRACKETS = re.compile(r"(?:\[[^\[\]]*\])++")


@dataclass(frozen=True)
class Array:
    name: str
    axes: Sequence[range]

    def spans(self, brackets: str) -> list[range]:
        """The indices along each axis that `[2][0..3][]` selects."""
        parts = _split(brackets)
        if len(parts) != len(self.axes):
            cause = f"{quote(self.name + brackets)} needs {len(self.axes)} pairs of brackets"
            raise InputError(cause)
        spans = []
        for part, axis in zip(parts, self.axes, strict=True):
            span = (interval(part) or range(integer(part), integer(part) + 1)) if part else axis
            if span.start < axis.start or span.stop > axis.stop:
                raise InputError(f"{quote(self.name + brackets)} lies outside the array")
            spans.append(span)
        return spans

    def cells(self, spans: Sequence[range]) -> list[str]:
        """The names, last index fastest, whether or not the cells hold a variable."""
        if not all(spans):
            return []
        indices = [[f"[{index}]" for index in polled(span)] for span in spans]
        return list(map("".join, polled(product([self.name], *indices))))


class Declarations:
    def __init__(self, network: Network) -> None:
        self.arrays: dict[str, Array] = {}
        self._network = network
        self._cells = 0

    def read(self, section: Element) -> None:
        for element in polled(section.elements("var", "array")):
            with element.blamed():
                self._declare(element)

    def _declare(self, element: Element) -> None:
        name, kind = element["id"], element.get("type", "integer")
        if not _IDENTIFIER.fullmatch(name):
            raise InputError(f"{quote(name)} cannot be the id of a variable")
        if name in self.arrays or name in self._network.domains:
            raise InputError(f"{quote(name)} is declared twice")
        if kind not in ("integer", "symbolic"):
            raise InputError(f"variables of type {quote(kind)} are not supported")
        if element.tag == "var":
            element.allow_attributes({"type", *REMARKS})
            self._network.declare([name], _domain(element, kind))
            return
        element.allow_attributes({"type", "size", "startIndex", *REMARKS})
        array = self.arrays[name] = self._array(element)
        cells = array.cells(array.axes)
        if not element.children:
            self._network.declare(cells, _domain(element, kind))
            return
        domain_of = _cell_domains(element, array, kind)
        others = domain_of.get("others")
        for values, run in groupby(polled(cells), lambda cell: domain_of.get(cell, others)):
            if values is not None:  # a cell without a domain is a hole
                self._network.declare(list(run), values)

    def _array(self, element: Element) -> Array:
        sizes = [integer(part) for part in _split(element["size"].replace(" ", ""))]
        if min(sizes) < 0:
            raise InputError(f"the size {quote(element['size'])} is negative")
        self._cells += math.prod(sizes)
        if self._cells > Maximum.ARRAY_CELLS:
            raise InputError(f"the arrays may have at most {Maximum.ARRAY_CELLS:,} cells together")
        first = integer(element.get("startIndex", "0"))
        return Array(element["id"], [range(first, first + size) for size in sizes])


def _split(brackets: str) -> list[str]:
    if not _BRACKETS.fullmatch(brackets):
        raise InputError(f"expected indices in brackets, not {quote(brackets)}")
    return brackets[1:-1].split("][")


def _domain(element: Element, kind: str) -> Sequence[Value]:
    values = domain(element.text)
    if kind == "integer" and not isinstance(values, range):
        for each in values:
            if isinstance(each, str):
                raise InputError(f'{quote(each)} is no integer; symbols need type="symbolic"')
    return values


def _cell_domains(element: Element, array: Array, kind: str) -> dict[str, Sequence[Value]]:
    """By the name of a cell, or by "others"."""
    domain_of: dict[str, Sequence[Value]] = {}
    for child in element.elements("domain"):
        child.allow_attributes({"for", *REMARKS})
        with child.blamed():
            values = _domain(child, kind)
            for word in child["for"].split():
                name = word.partition("[")[0]
                if word != "others" and name != array.name and "as" not in element.attributes:
                    raise InputError(f"{quote(word)} is not in the array {quote(array.name)}")
                cells = [word] if word == "others" else array.cells(array.spans(word[len(name) :]))
                for cell in polled(cells):
                    if domain_of.setdefault(cell, values) is not values:
                        raise InputError(f"{quote(cell)} is given two domains")
    return domain_of
