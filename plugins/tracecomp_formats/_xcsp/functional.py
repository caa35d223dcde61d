"""The functional notation, as in `eq(add(x,y),z)`."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import combinations, pairwise

from tracecomp import InputError
from tracecomp.files import polled
from tracecomp.problem import Maximum, Reals
from tracecomp_formats._xcsp.network import Item, Network, Number, Symbolic, number
from tracecomp_formats._xcsp.values import check_length, integer, quote, value

_TOKEN = re.compile(r"([^\s(),]++)\s*+(\()?|([(),])")
_ARITY: dict[str, tuple[int, float]] = {
    **dict.fromkeys(["neg", "abs", "sqr", "not"], (1, 1)),
    **dict.fromkeys(["sub", "div", "mod", "pow", "dist", "imp", "in", "notin"], (2, 2)),
    **dict.fromkeys(["add", "mul", "min", "max", "and", "or", "xor"], (1, math.inf)),
    **dict.fromkeys(["eq", "ne", "lt", "le", "gt", "ge", "iff"], (2, math.inf)),
    "if": (3, 3),
    "set": (0, math.inf),
}
_CLOSE = ")"
_ANY_NUMBER = Reals(-math.inf, math.inf)

Meaning = Callable[[str], Sequence[Item]]
"""What a word stands for: perhaps several operands, as `x[]` does."""

_Argument = Item | list[Item]
"""A list is a `set(...)`."""


class Formula:
    """An expression that is parsed once, and built for each meaning of its words."""

    def __init__(self, network: Network, text: str) -> None:
        self._network = network
        self._is_reused = False
        self._tokens: list[tuple[str, bool]] = []  # words and `)`, and whether a word is called
        depth, awaits_operand = 0, True
        for token in polled(_TOKEN.finditer(text)):
            word, opens, mark = token.groups("")
            if mark == _CLOSE and self._tokens[-1:] == [("set", True)]:
                awaits_operand = False
            if bool(word) != awaits_operand or mark == "(" or (mark and depth == 0):
                raise InputError(f"unexpected {quote(word or mark)} in {quote(text)}")
            if opens and word not in _ARITY:
                raise InputError(f"the operator {quote(word)} is not supported")
            depth += bool(opens) - (mark == _CLOSE)
            if depth > Maximum.NESTING:
                raise InputError(f"an expression may be nested at most {Maximum.NESTING:,} deep")
            awaits_operand = bool(opens) or mark == ","
            if mark != ",":
                self._tokens.append((word or mark, bool(opens)))
        if depth or awaits_operand:
            raise InputError(f"the expression {quote(text)} is incomplete")

    def build(self, meaning: Meaning) -> Item:
        return self._build(self._network, meaning)

    def require(self, meaning: Meaning) -> None:
        """From its second use on, it is a pattern of the builder, where each word is a number."""
        if self._is_reused:
            items = [meaning(word) for word in self._words]
            operands = [each[0] for each in items if len(each) == 1]
            if len(operands) == len(items) and {Symbolic, str}.isdisjoint(map(type, operands)):
                self._pattern(operands)  # type: ignore[arg-type]
                return
        self._is_reused = True
        self._network.builder.require(number(self.build(meaning)))

    @cached_property
    def _words(self) -> list[str]:
        leaves = (word for word, is_called in self._tokens if not is_called and word != _CLOSE)
        return [word for word in dict.fromkeys(leaves) if isinstance(value(word), str)]

    @cached_property
    def _pattern(self) -> Callable[[Sequence[Number]], None]:
        # Real variables stand in for the words, because a builder assumes nothing about those.
        scratch = Network()
        holes = {word: scratch.builder.declare(word, _ANY_NUMBER) for word in self._words}
        condition = self._build(scratch, lambda word: [holes.get(word) or integer(word)])
        return self._network.builder.pattern(scratch.builder.apply("and", number(condition)))

    def _build(self, network: Network, meaning: Meaning) -> Item:
        calls: list[tuple[str, list[_Argument]]] = []
        arguments: list[_Argument] = []
        for word, is_called in self._tokens:
            if is_called:
                calls.append((word, arguments))
                arguments = []
            elif word == _CLOSE:
                op, outer = calls.pop()
                outer.append(_call(network, op, arguments))
                arguments = outer
            else:
                arguments += meaning(word)
        if len(arguments) != 1:
            raise InputError(f"expected one expression, not {len(arguments)}")
        return _items(arguments)[0]


def membership(network: Network, item: Item, members: Sequence[Item]) -> Number:
    operand, *values = network.comparable([item, *members])
    if all(isinstance(each, int) for each in values):
        return network.builder.among(operand, values)  # type: ignore[arg-type]
    return network.builder.count([operand], values)


def _call(network: Network, op: str, arguments: list[_Argument]) -> _Argument:
    fewest, most = _ARITY[op]
    if not fewest <= len(arguments) <= most:
        raise InputError(f"{op!r} cannot take {len(arguments)} operands")
    apply = network.builder.apply
    if op in ("in", "notin"):
        if not isinstance(arguments[1], list):
            raise InputError(f"the second operand of {op!r} must be a set(...)")
        found = membership(network, _items(arguments[:1])[0], arguments[1])
        return found if op == "in" else apply("not", found)
    items = _items(arguments)
    if op == "set":
        return items
    operands = network.comparable(items) if op in ("eq", "ne") else list(map(number, items))
    if op == "sqr":
        return apply("mul", operands[0], operands[0])
    if op == "dist":
        return apply("abs", apply("sub", *operands))
    if len(operands) > 2 and op in ("eq", "ne", "lt", "le", "gt", "ge"):
        if op == "ne":
            check_length(math.comb(len(operands), 2))
        pairs = combinations(operands, 2) if op == "ne" else pairwise(operands)
        return apply("and", *(apply(op, *pair) for pair in pairs))
    return apply(op, *operands)


def _items(arguments: list[_Argument]) -> list[Item]:
    if list in map(type, arguments):
        raise InputError("a set(...) may only be the second operand of 'in' or 'notin'")
    return arguments  # type: ignore[return-value]
