"""What the three dialects share: names, numbers and the grammar of expressions."""

from __future__ import annotations

import math
import struct
from abc import ABC, abstractmethod
from collections import ChainMap
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

from tracecomp import InputError
from tracecomp.files import Source
from tracecomp.problem import Expr, Maximum, Problem
from tracecomp_formats._decimals import exact
from tracecomp_formats._real.algebra import Algebra, enclosure, integer_of
from tracecomp_formats._real.network import Network
from tracecomp_formats._real.tokens import Token, Tokens

SUM, _PRODUCT, _SIGN, _POWER = range(4)
_BINARY = {
    "+": ("add", SUM),
    "-": ("sub", SUM),
    "*": ("mul", _PRODUCT),
    "/": ("truediv", _PRODUCT),
    "^": ("power", _POWER),
    "**": ("power", _POWER),
}
_UNARY = "sqr sqrt exp abs sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
FUNCTIONS = {name: name for name in (*_UNARY.split(), "min", "max", "pow")}
_ARITY = {"pow": 2, "atan2": 2, "chi": 3}

Reading = Generator[int, Expr, Expr]
"""Reads a part of an expression. In place of a recursive call, `inner = yield level` asks for the
next expression whose operators bind at least as tightly as that level."""


@dataclass
class Array:
    indices: Sequence[range]
    cells: Sequence[Expr]
    """Row after row."""


@dataclass
class Function:
    sizes: Sequence[int | None]
    """For each parameter, its number of cells if it is an array."""
    body: Expr


class Parser(ABC):
    comment: ClassVar[str]
    functions: ClassVar[Mapping[str, str]]
    """The operator for each name of a function."""
    relations: ClassVar[Mapping[str, str]]
    chains_powers: ClassVar[bool] = False
    has_weak_sign: ClassVar[bool] = False

    def __init__(self, sources: Sequence[Source]) -> None:
        source, *others = sources
        if others:
            raise others[0].error(f"a real model is one file, and {source.name} is that file")
        self.tokens, self.algebra = Tokens(source, self.comment), Algebra()
        self.network = Network(self.tokens, self.algebra)
        self.names: ChainMap[str, Expr | Array | Function] = ChainMap({}, {})
        """The last map is for the dialect's own constants, which a model may hide."""
        self._depth = 0

    def problem(self) -> Problem:
        with self.tokens.blaming():
            self.model()
        return self.network.problem()

    @abstractmethod
    def model(self) -> None: ...

    def define(self, name: Token, meaning: Expr | Array | Function) -> None:
        if name.text in self.names.maps[0]:
            raise self.tokens.error(f"{name.text!r} is declared twice", name)
        self.names[name.text] = meaning

    @contextmanager
    def scope(self) -> Iterator[None]:
        self._descend()
        self.names = self.names.new_child()
        yield
        self.names = self.names.parents
        self._depth -= 1

    def relation(self) -> Expr:
        left = self.expression()
        symbol = self.tokens.expect(*self.relations, "in")
        if symbol == "in":
            return self.algebra.within(left, self.constant())
        return self.algebra.compare(self.relations[symbol], left, self.expression())

    def constant(self) -> Expr:
        start = self.tokens.peek()
        if not self.algebra.is_constant(value := self.expression()):
            raise self.tokens.error("expected a constant, but this depends on a variable", start)
        return value

    def integer(self) -> int:
        start = self.tokens.peek()
        if (value := integer_of(self.expression())) is None:
            raise self.tokens.error("expected a constant integer", start)
        return value

    def precision(self) -> float:
        start = self.tokens.peek()
        if not 0 < (width := enclosure(self.constant())[1]) < math.inf:
            raise self.tokens.error("a precision must be a positive number", start)
        return width

    def ignore_objective(self, keyword: Token) -> None:
        self.expression()
        self.network.notes["objective_ignored"] = True
        self.tokens.warn("the objective is ignored: the form holds every feasible point", keyword)

    def expression(self) -> Expr:
        """Runs the readings on a stack of its own, since Python's is too short."""
        self._descend()
        readings: list[Reading] = [self._climb(SUM)]
        result: Any = None
        while readings:
            try:
                readings.append(self._climb(readings[-1].send(result)))
                result = None
            except StopIteration as finished:
                readings.pop()
                result = finished.value
            if len(readings) > Maximum.NESTING + 1:
                raise InputError(f"an expression may be nested at most {Maximum.NESTING:,} deep")
        self._depth -= 1
        return result  # type: ignore[no-any-return]

    def _climb(self, weakest: int) -> Reading:
        """By precedence climbing. It ends before an operator that binds less than `weakest`."""
        tokens = self.tokens
        if sign := tokens.accept("+", "-"):
            left = yield max(weakest, _SIGN)
            left = self.algebra.apply("neg", left) if sign == "-" else left
        else:
            left = yield from self.operand()
        while (found := _BINARY.get(tokens.peek().text)) and found[1] >= weakest:
            (op, level), _ = found, tokens.take()
            is_signed = tokens.peek().text in ("+", "-")
            right = yield level + (op != "power" or not self.chains_powers)
            self._refuse_ambiguity(op, is_signed)
            is_power = op == "power"
            left = (
                self.algebra.power(left, right) if is_power else self.algebra.apply(op, left, right)
            )
        return left

    def operand(self) -> Reading:
        tokens = self.tokens
        self.algebra.spend(1)
        if tokens.peek().kind == "number":
            return self.algebra.number(_number(tokens.take().text))
        if tokens.peek().kind == "name":
            return (yield from self._named(tokens.take()))
        if tokens.peek().text == "[":
            return self.interval()
        if not tokens.accept("("):
            raise tokens.unexpected("a number, a name or '('")
        inside = yield SUM
        tokens.expect(")")
        return inside

    def interval(self) -> Expr:
        start = self.tokens.peek()
        self.tokens.expect("[")
        low, _, high = self.constant(), self.tokens.expect(","), self.constant()
        self.tokens.expect("]")
        with self.tokens.blaming(start):
            return self.algebra.interval(low, high)

    def element(self, name: Token, array: Array) -> Expr:
        self.tokens.expect("[")
        index = self.integer()
        self.tokens.expect("]")
        return self.cell(name, array, [index])

    def cell(self, name: Token, array: Array, indices: Sequence[int]) -> Expr:
        position = 0
        for index, allowed in zip(indices, array.indices, strict=True):
            if index not in allowed:
                raise self.tokens.error(f"this index lies outside array {name.text!r}", name)
            position = position * len(allowed) + index - allowed.start
        return array.cells[position]

    def built_in(self, op: str, arguments: list[Expr]) -> Expr:
        if op == "sqr":
            return self.algebra.power(arguments[0], self.algebra.number(2))
        return self.algebra.power(*arguments) if op == "pow" else self.algebra.apply(op, *arguments)

    def _named(self, name: Token) -> Reading:
        meaning, tokens = self.names.get(name.text), self.tokens
        if isinstance(meaning, Array):
            return self.element(name, meaning)
        if isinstance(meaning, Function):
            return (yield from self._call(name, meaning))
        if name.text in self.functions and tokens.accept("("):
            op, arguments = self.functions[name.text], []
            for _ in tokens.separated(")"):
                arguments += [(yield SUM)]
            if op not in ("min", "max") and len(arguments) != (arity := _ARITY.get(op, 1)):
                raise tokens.error(
                    f"{name.text} takes {arity}, not {len(arguments)} arguments", name
                )
            return self.built_in(op, arguments)
        if meaning is None:
            kind = "function" if tokens.peek().text == "(" else "name"
            raise tokens.error(f"unknown {kind} {name.text!r:.80}", name)
        return meaning

    def _call(self, name: Token, function: Function) -> Reading:
        cells: list[Expr] = []
        for place, size in enumerate(function.sizes):
            self.tokens.expect("," if place else "(")
            if size is None:
                cells.append((yield SUM))
            elif (
                isinstance(a := self.names.get(self.tokens.name().text), Array)
                and len(a.cells) == size
            ):
                cells += a.cells
            else:
                raise InputError(f"here {name.text} takes the name of an array of {size} elements")
        self.tokens.expect(")")
        return self.algebra.substitute(function.body, cells)

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > (most := Maximum.BLOCK_NESTING):
            raise self.tokens.error(
                f"loops, indices and brackets may be nested at most {most} deep"
            )

    def _refuse_ambiguity(self, op: str, is_signed: bool) -> None:
        """Where the original solver groups otherwise than mathematics does."""
        following = _BINARY.get(self.tokens.peek().text, ("", SUM))[1]
        is_tower = op == "power" and following == _POWER
        is_captured = is_signed and op in ("truediv", "power") and following == _PRODUCT
        if is_tower or (is_captured and self.has_weak_sign):
            raise self.tokens.error("this is ambiguous: write parentheses")


def _number(text: str) -> Fraction | float:
    if text[0] == "#":
        (double,) = struct.unpack(">d", int(text[1:], 16).to_bytes(8))
        if math.isnan(double):
            raise InputError("these bits are not a number")
        return float(double)
    return exact(text)
