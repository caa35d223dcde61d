"""RealPaver 0.4."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, ClassVar

from tracecomp import InputError
from tracecomp.files import Source
from tracecomp.problem import Expr, Problem
from tracecomp_formats._real.algebra import enclosure
from tracecomp_formats._real.parser import FUNCTIONS, Array, Parser

_HALVES_OF_PI = {
    "pi_2": 1,
    "2_pi": 4,
    "3_pi": 6,
    "4_pi": 8,
    **{f"{halves}_pi_2": halves for halves in (3, 5, 7)},
}


def read(sources: Sequence[Source], options: Mapping[str, Any]) -> Problem:
    return _OldRealPaver(sources).problem()


class _OldRealPaver(Parser):
    comment = r"/\*(?s:.*?)\*/"
    functions: ClassVar = {**FUNCTIONS, "log": "log"}
    relations: ClassVar = {"=": "eq", "<=": "le", ">=": "ge"}

    def model(self) -> None:
        self._define_constants()
        items: dict[str, Callable[[], None]] = {
            **dict.fromkeys(["constant", "constants"], self._constant),
            **dict.fromkeys(["variable", "variables", "domains"], self._variable),
            **dict.fromkeys(["constraint", "constraints"], self._constraint),
            **dict.fromkeys(["branch", "bisection"], lambda: self._option(sets_precision=True)),
            **dict.fromkeys(["consistency", "output", "time"], self._option),
        }
        while self.tokens.peek().kind != "end":
            if (section := self.tokens.peek().text.lower()) not in items:
                raise self.tokens.unexpected("a section, such as Variables or Constraints")
            if section != "time":  # which is the key of its own option
                self.tokens.take()
            for _ in self.tokens.separated(";"):
                items[section]()

    def _define_constants(self) -> None:
        apply, number = self.algebra.apply, self.algebra.number
        pi, built_in = apply("pi"), self.names.maps[-1]
        for name, halves in _HALVES_OF_PI.items():
            built_in[f"@{name}"] = apply("mul", number(Fraction(halves, 2)), pi)
        built_in["@inv_pi"] = apply("truediv", number(1), pi)
        built_in.update({"@pi": pi, "@e": apply("e"), "oo": number(math.inf)})
        built_in.update({f"@{op}2": apply(op, number(2)) for op in ("log", "sqrt")})

    def _constant(self) -> None:
        name = self.tokens.name()
        self.tokens.expect("=", "in")
        self.define(name, self.constant())

    def _variable(self) -> None:
        tokens, network = self.tokens, self.network
        is_integer = tokens.peek(1).text != "in" and tokens.accept("int", "real") == "int"
        is_hidden, name, indices = tokens.accept("$"), tokens.name(), None
        if tokens.accept("["):
            first, _, last = self.integer(), tokens.expect(".."), self.integer()
            tokens.expect("]")
            if last < first:
                raise InputError(f"the indices of array {name.text!r} are reversed")
            self.algebra.spend(10 * (last - first))
            indices = range(first, last + 1)
        tokens.expect("in")
        domain, excluded = self._bracketed()
        names = [name.text] if indices is None else [f"{name.text}[{i}]" for i in indices]
        cells = [network.declare(each, name, domain, is_integer=is_integer) for each in names]
        for cell in cells:
            network.hidden.update([cell.value] if is_hidden else [])
            for relation, end in excluded:
                network.require(self.algebra.apply(relation, cell, end))
        self.define(name, cells[0] if indices is None else Array([indices], cells))

    def _bracketed(self) -> tuple[Expr, list[tuple[str, Expr]]]:
        """A closed interval, and the strict comparisons that its reversed brackets stand for."""
        tokens, start = self.tokens, self.tokens.peek()
        opening, low, _ = tokens.expect("[", "]"), self._bound(), tokens.expect(",")
        high, closing = self._bound(), tokens.expect("]", "[")
        strict = [("gt", low)] * (opening == "]") + [("lt", high)] * (closing == "[")
        with tokens.blaming(start):
            closed = self.algebra.interval(low, high)
        return closed, [each for each in strict if each[1].value not in (math.inf, -math.inf)]

    def _bound(self) -> Expr:
        step = None if self.tokens.peek().text in self.names else self.tokens.accept("pred", "succ")
        bound = self.constant()
        if step is None:
            return bound
        low, high = enclosure(bound)
        end, direction = (low, -math.inf) if step == "pred" else (high, math.inf)
        return self.algebra.number(math.nextafter(end, direction))

    def _constraint(self) -> None:
        tokens, algebra = self.tokens, self.algebra
        if tokens.peek().text.startswith("_") and tokens.peek(1).text == ":":
            tokens.position += 2
        left = self.expression()
        symbol = tokens.expect(*self.relations, "in")
        if symbol != "in":
            self.network.require(algebra.compare(self.relations[symbol], left, self.expression()))
            return
        is_bracketed = tokens.peek().text in ("[", "]")
        closed, excluded = self._bracketed() if is_bracketed else (self.constant(), [])
        self.network.require(algebra.within(left, closed))
        for relation, end in excluded:
            self.network.require(algebra.apply(relation, left, end))

    def _option(self, *, sets_precision: bool = False) -> None:
        """All but the precision steer the original solver, and do not change the solutions."""
        tokens = self.tokens
        if tokens.peek().text.lower() == "precision" and sets_precision:
            tokens.take()
            tokens.expect("=")
            self.network.notes["precision"] = self.precision()
            return
        while tokens.peek().text not in (",", ";", ""):
            if tokens.peek().text.lower() in ("variables", "constraints", "constants"):
                raise tokens.unexpected("';'")
            tokens.take()
