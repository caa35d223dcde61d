"""The children and attributes of one constraint. What its reader does not ask for is refused."""

from __future__ import annotations

from tracecomp import InputError
from tracecomp_formats._markup import Element
from tracecomp_formats._xcsp.network import Item, Number, constant, number
from tracecomp_formats._xcsp.values import integer, quote
from tracecomp_formats._xcsp3.notation import Condition, Notation
from tracecomp_formats._xcsp3.variables import REMARKS

REIFICATIONS = ("reifiedBy", "hreifiedFrom", "hreifiedTo")
_COMMON = REMARKS.union(REIFICATIONS)


class Parts:
    def __init__(self, notation: Notation, element: Element) -> None:
        self.notation = notation
        self.network = notation.network
        self.builder = notation.builder
        self.element = element
        self._unread = list(element.elements()) if element.children else []
        self._is_bare = not element.children  # its text then stands for its main child
        self._last = element
        self._asked: dict[Element, set[str]] = {element: set()}

    def has(self, tag: str) -> bool:
        """Whether such a child is still unread."""
        if self._is_bare:
            return tag in ("list", "function")
        return any(child.tag == tag for child in self._unread)

    def take(self, tag: str) -> Element:
        """The first unread child with this tag."""
        if not self.has(tag):
            self._refuse_unknown_child()
            raise InputError(f"<{self.element.tag}> needs <{tag}>")
        if self._is_bare:
            self._is_bare = False
            return self.element
        self._last = next(child for child in self._unread if child.tag == tag)
        self._unread.remove(self._last)
        self._asked[self._last] = set()
        return self._last

    def text(self, tag: str) -> str:
        return self.take(tag).text

    def items(self, tag: str) -> list[Item]:
        return self.notation.items(self.text(tag))

    def numbers(self, tag: str) -> list[Number]:
        return [number(item) for item in self.items(tag)]

    def constants(self, tag: str) -> list[int]:
        return [constant(item) for item in self.items(tag)]

    def item(self, tag: str) -> Item:
        return self.notation.item(self.notation.word(self.text(tag)))

    def number(self, tag: str) -> Number:
        return number(self.item(tag))

    def matrix(self, tag: str) -> list[list[Number]]:
        return [[number(item) for item in row] for row in self.notation.rows(self.text(tag))]

    def condition(self) -> Condition:
        return self.notation.condition(self.text("condition"))

    def choice(self, attribute: str, *choices: str, own: bool = False) -> str:
        """An attribute of the child taken last, or the constraint's `own`. The first is default."""
        chosen = self._attribute(attribute, choices[0], self.element if own else self._last)
        if chosen not in choices:
            raise InputError(f"{attribute} must be {' or '.join(choices)}, not {quote(chosen)}")
        return chosen

    def flag(self, attribute: str) -> bool:
        return self.choice(attribute, "false", "true") == "true"

    def first_index(self, attribute: str = "startIndex") -> int:
        return integer(self._attribute(attribute, "0", self._last))

    def finish(self) -> None:
        if self._unread:
            raise self._unread[0].unsupported(self.element)
        for element, asked in self._asked.items():
            if element.attributes:
                element.allow_attributes(asked | (_COMMON if element is self.element else REMARKS))

    def _attribute(self, name: str, default: str, element: Element) -> str:
        self._asked[element].add(name)
        return element.get(name, default)

    def _refuse_unknown_child(self) -> None:
        """A part is often missing because another, such as <set>, stands in its place."""
        for child in self._unread:
            if child.tag in ("set", "mset", "matrix", "machines"):
                raise child.unsupported(self.element)
