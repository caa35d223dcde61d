"""Minibex, the language of Ibex: scalars and arrays of them, without vector algebra."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, ClassVar

from tracecomp import InputError
from tracecomp.files import Source
from tracecomp.problem import Expr, Maximum, Problem
from tracecomp_formats._real.algebra import TOO_LARGE
from tracecomp_formats._real.derivatives import derivative
from tracecomp_formats._real.parser import FUNCTIONS, SUM, Array, Function, Parser, Reading
from tracecomp_formats._real.tokens import Token

_ALSO = ("sign", "floor", "ceil", "atan2", "chi", "inf", "mid", "sup")
_SECTIONS = ("function", "variables", "minimize", "constraints", "")


def read(sources: Sequence[Source], options: Mapping[str, Any]) -> Problem:
    return _Minibex(sources).problem()


class _Minibex(Parser):
    comment = r"//.*|/\*(?s:.*?)\*/"
    functions: ClassVar = {**FUNCTIONS, "ln": "log", **{name: name for name in _ALSO}}
    relations: ClassVar = {"=": "eq", "<=": "le", ">=": "ge", "<": "lt", ">": "gt"}
    has_weak_sign = True

    def model(self) -> None:
        tokens = self.tokens
        self.names.maps[-1].update(pi=self.algebra.apply("pi"), oo=self.algebra.number(math.inf))
        if self._keyword("constants"):
            while not self._is_at(*_SECTIONS):
                self._constant()
        self._functions()
        self._keyword("variables", required=True)
        while not self._is_at(*_SECTIONS):
            self._variable()
        self._functions()
        if keyword := self._keyword("minimize"):
            self.ignore_objective(keyword)
            tokens.accept(";")
        if self._keyword("constraints"):
            self._block()
        else:
            self._keyword("end")
        tokens.accept(";")
        if tokens.peek().kind != "end":
            raise tokens.unexpected("the end of the file")

    def operand(self) -> Reading:
        tokens, word = self.tokens, self.tokens.peek().text
        if word in ("sum", "diff") and word not in self.names and tokens.peek(1).text == "(":
            tokens.position += 2
            return self._sum() if word == "sum" else self._derivative()
        if tokens.accept("("):
            value = yield SUM
            if tokens.peek().text == "," or (tokens.peek().text == ";" and self._closes_soon()):
                raise self._vector_algebra("a vector in an expression")
            tokens.expect(")")
        else:
            value = yield from super().operand()
        if tokens.peek().text == "'":
            raise self._vector_algebra("a transposition")
        return value

    def element(self, name: Token, array: Array) -> Expr:
        """`x(i)` counts from 1, and `x[i]` from 0."""
        tokens = self.tokens
        indices: list[int] = []
        while len(indices) < len(array.indices) and (bracket := tokens.accept("(", "[")):
            for _ in tokens.separated(")" if bracket == "(" else "]"):
                if tokens.peek().text != ":":
                    indices.append(self.integer() + (bracket == "["))
                if tokens.peek().text == ":":
                    raise self._vector_algebra("a slice")
        if len(indices) > len(array.indices):
            raise tokens.error(f"array {name.text!r} has too many indices here", name)
        if len(indices) == len(array.indices):
            return self.cell(name, array, indices)
        if len(array.cells) > 1:
            raise self._vector_algebra(f"array {name.text!r} as a whole", name)
        return array.cells[0]

    def built_in(self, op: str, arguments: list[Expr]) -> Expr:
        apply, number = self.algebra.apply, self.algebra.number
        if op == "chi":
            test, *branches = arguments
            chosen = apply("if", apply("le", test, number(0)), *branches)
            return apply("add", chosen, apply("mul", number(0), test))  # undefined where it is
        if op not in ("inf", "mid", "sup"):
            return super().built_in(op, arguments)
        low, high = self.algebra.ends(arguments[0])
        if op == "mid":
            return apply("truediv", apply("add", low, high), number(2))
        return low if op == "inf" else high

    def _is_at(self, *keywords: str) -> bool:
        text = self.tokens.peek().text
        return text.lower() in keywords and text in (text.lower(), text.upper(), text.title())

    def _keyword(self, keyword: str, *, required: bool = False) -> Token | None:
        if self._is_at(keyword):
            return self.tokens.take()
        if required:
            raise self.tokens.unexpected(repr(keyword))
        return None

    def _vector_algebra(self, what: str, token: Token | None = None) -> InputError:
        return self.tokens.error(f"vector algebra is not supported: {what}", token)

    def _closes_soon(self) -> bool:
        """Whether a `;` in parentheses parts the cells of a vector, or a `)` is missing."""
        ahead = depth = 1
        while depth and (text := self.tokens.peek(ahead).text) not in (*self.relations, ""):
            depth += (text == "(") - (text == ")")
            ahead += 1
        return depth == 0

    def _dimensions(self) -> list[range]:
        dimensions: list[range] = []
        while len(dimensions) < 2 and self.tokens.accept("["):
            if not 0 < (size := self.integer()) <= Maximum.OPERATIONS:
                raise InputError(f"an array may have from 1 to {Maximum.OPERATIONS:,} elements")
            dimensions.append(range(1, size + 1))
            self.tokens.expect("]")
        self.algebra.spend(10 * math.prod(map(len, dimensions)))
        return dimensions

    def _values(self, dimensions: Sequence[range]) -> list[Expr]:
        """One constant for every cell, or a list of them, row after row."""
        size = math.prod(map(len, dimensions))
        values = self._listed(len(dimensions)) if size > 1 else [self.constant()]
        if len(values) not in (1, size):
            raise InputError(f"expected {size} values, not {len(values)}")
        return values * (size // len(values))

    def _listed(self, depth: int) -> list[Expr]:
        tokens, start = self.tokens, self.tokens.position
        if depth == 0 or not tokens.accept("("):
            return [self.constant()]
        rows = [self._listed(depth - 1)]
        separator = tokens.peek().text
        while separator in (",", ";") and tokens.accept(separator):
            rows.append(self._listed(depth - 1))
        if len(rows) == 1 and len(rows[0]) == 1:  # parentheses of an expression
            tokens.position = start
            return [self.constant()]
        tokens.expect(")")
        if len(set(map(len, rows))) > 1:
            raise InputError("the rows of this matrix differ in length")
        return [
            cell for row in (zip(*rows, strict=True) if separator == "," else rows) for cell in row
        ]

    def _constant(self) -> None:
        name, dimensions = self.tokens.name(), self._dimensions()
        self.tokens.expect("=", "in")
        cells = self._values(dimensions)
        self.define(name, Array(dimensions, cells) if dimensions else cells[0])
        self.tokens.expect(";")

    def _variable(self) -> None:
        name, dimensions, number = self.tokens.name(), self._dimensions(), self.algebra.number
        names = [f"{name.text}({','.join(map(str, each))})" for each in product(*dimensions)]
        if self.tokens.accept("in"):
            domains = self._values(dimensions)
        else:
            domains = [self.algebra.interval(number(-math.inf), number(math.inf))] * len(names)
        pairs = zip(names if dimensions else [name.text], domains, strict=True)
        cells = [self.network.declare(each, name, domain) for each, domain in pairs]
        self.define(name, Array(dimensions, cells) if dimensions else cells[0])
        self.tokens.expect(";", ",")

    def _functions(self) -> None:
        while self._keyword("function"):
            name = self.tokens.name()
            with self.scope():
                sizes = self._parameters()
                while not self._keyword("return"):
                    self._temporary()
                    self.tokens.expect(";")
                function = Function(sizes, self.expression())
            self.tokens.accept(";")
            self._keyword("end", required=True)
            self.define(name, function)

    def _parameters(self) -> list[int | None]:
        sizes: list[int | None] = []
        self.tokens.expect("(")
        used = 0
        for _ in self.tokens.separated(")"):
            name, dimensions = self.tokens.name(), self._dimensions()
            size = math.prod(map(len, dimensions))
            cells = [self.algebra.variable(~place) for place in range(used, used + size)]
            self.define(name, Array(dimensions, cells) if dimensions else cells[0])
            sizes.append(size if dimensions else None)
            used += size
        return sizes

    def _temporary(self) -> None:
        name = self.tokens.name()
        self.tokens.expect("=")
        self.define(name, self.expression())

    def _block(self) -> None:
        tokens = self.tokens
        while not self._keyword("end"):
            if tokens.peek().kind == "end":
                raise tokens.unexpected("'end'")
            if self._keyword("for"):
                for _ in self._repeat(";", ("for", "end")):
                    self._block()
                tokens.accept(";")
            else:
                self._constraint()
                if not self._is_at("end"):
                    tokens.expect(";")

    def _constraint(self) -> None:
        tokens, first = self.tokens, self.tokens.peek()
        is_new = first.kind == "name" and first.text not in self.names
        if is_new and tokens.peek(1).text == "=":
            self._temporary()
        elif is_new and tokens.accept("integer"):
            tokens.expect("(")
            self.network.require_integer(self.expression())
            tokens.expect(")")
        else:
            self.network.require(self.relation())

    def _repeat(self, separator: str, brackets: tuple[str, str]) -> Iterator[None]:
        """Reads `i=a:b`. Then, for each value, yields at the start of the body."""
        tokens, counter = self.tokens, self.tokens.name()
        tokens.expect("=")
        first, _, last = self.integer(), tokens.expect(":"), self.integer()
        tokens.expect(separator)
        start = tokens.position
        for value in range(first, last + 1):
            tokens.position, before = start, self.algebra.work
            self.algebra.spend(3)
            with self.scope():
                self.define(counter, self.algebra.number(value))
                yield
            if (
                value == first
                and (self.algebra.work - before) * (last - first) > Maximum.OPERATIONS
            ):
                raise tokens.error(TOO_LARGE, counter)
        depth = int(first > last)
        while depth and tokens.peek().kind != "end":
            depth += self._is_at(brackets[0]) - self._is_at(brackets[1])
            self.algebra.spend(1)
            tokens.take()

    def _sum(self) -> Expr:
        terms = []
        for _ in self._repeat(",", ("(", ")")):
            terms.append(self.expression())
            self.tokens.expect(")")
        return self.algebra.apply("add", *terms) if terms else self.algebra.number(0)

    def _derivative(self) -> Expr:
        function, _, variable = self.expression(), self.tokens.expect(","), self.expression()
        if self.tokens.peek().text == ",":
            raise self._vector_algebra("a gradient")
        if variable.op != "variable":
            raise InputError("diff takes an expression and a variable")
        self.tokens.expect(")")
        return derivative(self.algebra, function, variable.value)
