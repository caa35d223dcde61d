"""RealPaver 1.x."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from tracecomp import InputError
from tracecomp.files import Source
from tracecomp.problem import Expr, Problem
from tracecomp_formats._real.algebra import integer_of
from tracecomp_formats._real.parser import FUNCTIONS, SUM, Function, Parser, Reading
from tracecomp_formats._real.tokens import Token


def read(sources: Sequence[Source], options: Mapping[str, Any]) -> Problem:
    return _RealPaver(sources).problem()


class _RealPaver(Parser):
    comment = r"#.*"
    functions: ClassVar = {**FUNCTIONS, "log": "log", "sgn": "sign"}
    relations: ClassVar = {"==": "eq", "<=": "le", ">=": "ge"}
    chains_powers = True

    def model(self) -> None:
        pi = self.algebra.apply("pi")
        self.names.maps[-1].update(pi=pi, PI=pi, inf=self.algebra.number(math.inf))
        items = {
            "Constants": lambda: self.define(self._assigned(), self.constant()),
            "Variables": self._variable,
            "Functions": self._function,
            "Constraints": self._constraint,
            "Aliases": lambda: self.define(self._assigned(), self.expression()),
            "Objectives": self._objective,
        }
        while self.tokens.peek().kind != "end":
            item = items[self.tokens.expect(*items)]
            for _ in self.tokens.separated(";"):
                item()

    def operand(self) -> Reading:
        if not self.tokens.accept("|"):
            return (yield from super().operand())
        inside = yield SUM
        self.tokens.expect("|")
        return self.algebra.apply("abs", inside)

    def _assigned(self) -> Token:
        name = self.tokens.name()
        self.tokens.expect("=")
        return name

    def _variable(self) -> None:
        tokens, name = self.tokens, self.tokens.name()
        kind = tokens.accept("real", "integer", "binary")
        if kind == "binary":
            self.define(name, self.network.enumerate(name, list(map(self.algebra.number, (0, 1)))))
            return
        tokens.expect("in")
        if tokens.accept("{"):
            members = [self.constant() for _ in tokens.separated("}")]
            if kind == "integer" and None in map(integer_of, members):
                raise InputError(f"integer variable {name.text!r} has a value that is no integer")
            self.define(name, self.network.enumerate(name, members))
            return
        variable = self.network.declare(
            name.text, name, self.constant(), is_integer=kind == "integer"
        )
        self.define(name, variable)
        if tokens.accept("tol") and (width := self._tolerance()):
            self.network.notes.setdefault("precision", {})[variable.value] = width

    def _tolerance(self) -> float | None:
        tokens, start = self.tokens, self.tokens.peek()
        if not tokens.accept("("):
            width = self.precision()
            tokens.expect("A")
            return width
        is_relative = integer_of(self.constant()) != 0
        tokens.expect(",")
        position = tokens.position
        if is_relative and integer_of(self.constant()) == 0:
            tokens.warn("a relative tolerance is ignored: a precision is an absolute width", start)
            tokens.expect(")")
            return None
        tokens.position = position
        width = self.precision()
        tokens.expect(")")
        return width

    def _function(self) -> None:
        name = self.tokens.name()
        self.tokens.expect("(")
        with self.scope():
            for place, _ in enumerate(self.tokens.separated(")")):
                self.define(self.tokens.name(), self.algebra.variable(~place))
            self.tokens.expect("=")
            function = Function([None] * len(self.names.maps[0]), self.expression())
        self.define(name, function)

    def _objective(self) -> None:
        keyword = self.tokens.peek()
        self.tokens.expect("MIN", "MAX")
        self.ignore_objective(keyword)

    def _constraint(self) -> None:
        condition = self._atom()
        if self.tokens.accept("->"):
            condition = self.algebra.apply("imp", condition, self._atom())
        self.network.require(condition)

    def _atom(self) -> Expr:
        keyword = self.tokens.peek().text
        if keyword not in ("table", "piecewise") or keyword in self.names:
            return self.relation()
        self.tokens.take()
        self.tokens.expect("(")
        with self.scope():
            condition = self._table() if keyword == "table" else self._piecewise()
        self.tokens.expect(")")
        return condition

    def _table(self) -> Expr:
        tokens, algebra = self.tokens, self.algebra
        tokens.expect("{")
        columns = [self.expression() for _ in tokens.separated("}")]
        tokens.expect(",")
        tokens.expect("{")
        cells = [self.constant() for _ in tokens.separated("}")]
        if len(cells) % len(columns):
            raise InputError(f"{len(cells)} values do not fill rows of {len(columns)}")
        rows = (cells[start : start + len(columns)] for start in range(0, len(cells), len(columns)))
        matches = (algebra.apply("and", *map(algebra.within, columns, row)) for row in rows)
        return algebra.apply("or", *matches)

    def _piecewise(self) -> Expr:
        tokens, algebra, pieces = self.tokens, self.algebra, []
        subject = self.expression()
        tokens.expect(",")
        tokens.expect("{")
        for _ in tokens.separated("}"):
            is_in_piece = algebra.within(subject, self.constant())
            tokens.expect(":")
            pieces.append(algebra.apply("and", is_in_piece, self._atom()))
        return algebra.apply("or", *pieces)
