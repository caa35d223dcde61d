"""The variables of an instance by name, and the translation of symbols to codes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any, TypeAlias

from tracecomp import InputError
from tracecomp.files import polled
from tracecomp.problem import Expr, NetworkBuilder, Problem
from tracecomp_formats._xcsp.values import Value, quote, value


@dataclass(frozen=True, eq=False)
class Symbolic:
    """A variable with symbols among its values. Its codes are their positions."""

    name: str
    variable: Expr
    code_of: Mapping[Value, int]


Number: TypeAlias = Expr | int
Item: TypeAlias = Number | Symbolic | str
"""What a word stands for. A `str` is a symbol."""


class Network:
    def __init__(self) -> None:
        self.builder = NetworkBuilder()
        self.domains: dict[str, Sequence[Value]] = {}
        """Of every variable, by its name."""
        self.symbols: set[Value] = set()
        self._codes: dict[int, dict[Value, int] | None] = {}  # by the identity of a domain
        self._constrained: dict[str, Expr | Symbolic] = {}

    def declare(self, names: Sequence[str], values: Sequence[Value]) -> None:
        self.builder.declare_all(names, values)
        self.domains.update(zip(polled(names), repeat(values)))
        if names and isinstance(values, tuple) and id(values) not in self._codes:
            self._codes[id(values)] = None
            if any(isinstance(each, str) for each in values):
                self._codes[id(values)] = {each: code for code, each in enumerate(values)}
                self.symbols.update(values)

    def variable(self, name: str) -> Expr | Symbolic:
        """For use in a constraint."""
        if (variable := self._constrained.get(name)) is None:
            if name not in self.domains:
                raise InputError(f"unknown variable {quote(name)}")
            variable = self.builder.variable(name)
            if code_of := self._codes.get(id(self.domains[name])):
                variable = Symbolic(name, variable, code_of)
            self._constrained[name] = variable
        return variable

    def item(self, word: str) -> Item:
        if word not in self.domains:
            if isinstance(constant := value(word), int) or constant in self.symbols:
                return constant
            if word in ("false", "true"):
                return int(word == "true")
        return self.variable(word)

    def comparable(self, items: Sequence[Item]) -> list[Number]:
        """Numbers that are equal exactly when the items are."""
        if not any(isinstance(item, Symbolic | str) for item in items):
            return list(items)  # type: ignore[arg-type]
        number_of: dict[Value, int] = {}
        for item in items:
            if isinstance(item, Expr):
                raise InputError("a symbol cannot be compared with an integer variable")
            for each in item.code_of if isinstance(item, Symbolic) else ():
                number_of.setdefault(each, len(number_of))
        return [
            number_of.setdefault(item, len(number_of))
            if isinstance(item, int | str)
            else self._renumbered(item, number_of)  # type: ignore[arg-type]
            for item in items
        ]

    def problem(self, options: Mapping[str, Any], **notes: Any) -> Problem:
        shown = None
        if options["hide_unconstrained"]:
            shown = list(map(codes, self._constrained.values()))
        elif unconstrained := len(self.domains) - len(self._constrained):
            notes["unconstrained"] = unconstrained
        return self.builder.problem(shown=shown, notes=notes)

    def _renumbered(self, item: Symbolic, number_of: Mapping[Value, int]) -> Expr:
        numbers = [number_of[each] for each in item.code_of]
        if numbers == list(range(len(numbers))):
            return item.variable
        return self.builder.entry(numbers, item.variable)


def codes(variable: Expr | Symbolic) -> Expr:
    return variable.variable if isinstance(variable, Symbolic) else variable


def number(item: Item) -> Number:
    if isinstance(item, Symbolic):
        raise InputError(f"expected an integer, but {quote(item.name)} takes symbols")
    if isinstance(item, str):
        raise InputError(f"expected an integer, not the symbol {quote(item)}")
    return item


def constant(item: Item) -> int:
    if not isinstance(result := number(item), int):
        raise InputError("expected an integer, not a variable")
    return result
