"""Names, projection and weights, which DIMACS files keep in comments and in `w` lines."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from tracecomp import InputError
from tracecomp.files import Source, polled

if TYPE_CHECKING:
    from fractions import Fraction

    from numpy.typing import NDArray

    from tracecomp.problem import ValueTable

_NAME = re.compile(r"""c\s+([0-9]{1,10})\s+(?:"([^"]+)"|'([^']+)'|(\S+))""")
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_DECIMAL = r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
_NUMBER = re.compile(_DECIMAL)


class Annotations:
    def __init__(self, variables: int) -> None:
        self._variables = variables
        self._names: set[tuple[int, str]] = set()
        self._shown: set[int] | None = None
        self._weights: dict[int, Fraction] = {}  # by literal
        self._notation: str | None = None
        self._is_weighted = False
        self._numbers: dict[str, Fraction] = {}

    def read(self, source: Source, lines: Iterable[tuple[int, str]]) -> None:
        for number, line in polled(lines):
            try:
                self._read_line(line.strip())
            except InputError as error:
                raise source.error(error.cause, number) from None

    def names(self) -> dict[int, str]:
        """The names that belong to one variable, of the variables that have one name."""
        numbers = Counter(number for number, _ in self._names)
        names = Counter(name for _, name in self._names)
        return {n: name for n, name in self._names if numbers[n] == 1 and names[name] == 1}

    def shown(self) -> NDArray[np.int32] | None:
        return None if self._shown is None else np.array(sorted(self._shown), np.int32) - 1

    def weights(self) -> ValueTable | None:
        if self._notation is None:
            return {} if self._is_weighted else None
        weights, table = self._weights, {}
        if self._notation == "w":
            half = self._number("0.5")
            table = dict.fromkeys(range(self._variables), {0: half, 1: half})  # noqa: RUF024
        for variable in polled(sorted(set(map(abs, weights)))):
            true = weights[variable] if variable in weights else 1 - weights[-variable]
            false = weights[-variable] if -variable in weights else 1 - true
            table[variable - 1] = {0: false, 1: true}
        return table

    def _read_line(self, line: str) -> None:
        match line.split():
            case ["w", *words]:
                self._read_cachet_weight(words)
            case ["c", "p", "weight", *words]:
                self._read_weight(words)
            case ["c", "p", "show", *words]:
                self._read_shown(words)
            case ["c", "ind", *words] if words and _INTEGER.fullmatch(words[0]):
                self._read_shown(words)
            case ["c", "t", "wmc" | "pwmc" | "wpmc"]:
                self._is_weighted = True
            case _ if named := _NAME.fullmatch(line):
                number, name = int(named[1]), named[2] or named[3] or named[4]
                if 1 <= number <= self._variables and not _NUMBER.fullmatch(name):
                    self._names.add((number, name))

    def _read_shown(self, words: list[str]) -> None:
        if self._shown is None:
            self._shown = set()
        self._shown.update(map(self._variable, words[:-1] if words[-1:] == ["0"] else words))

    def _read_weight(self, words: list[str]) -> None:
        if len(words) < 2 or words[2:] not in ([], ["0"]):
            raise InputError("a weight line reads 'c p weight LITERAL WEIGHT 0'")
        self._weigh("c p weight", self._literal(words[0]), self._number(words[1]))

    def _read_cachet_weight(self, words: list[str]) -> None:
        if len(words) != 2 or words[0].startswith("-"):
            raise InputError(
                "a w line reads 'w VARIABLE PROBABILITY'; "
                "the weight of a literal is written 'c p weight LITERAL WEIGHT 0'"
            )
        variable, weight = self._variable(words[0]), self._number(words[1])
        for literal in (variable, -variable) if weight == -1 else (variable,):
            self._weigh("w", literal, -weight if weight == -1 else weight)

    def _weigh(self, notation: str, literal: int, weight: Fraction) -> None:
        if self._notation not in (None, notation):
            raise InputError("'w' and 'c p weight' lines cannot mix: their default weights differ")
        self._notation = notation
        if self._weights.setdefault(literal, weight) != weight:
            raise InputError(f"literal {literal} has another weight already")

    def _literal(self, word: str) -> int:
        if not _INTEGER.fullmatch(word) or int(word) == 0:
            raise InputError(f"{word[:40]!r} is no literal")
        if abs(int(word)) > self._variables:
            raise InputError(f"variable {abs(int(word))} is above the {self._variables} declared")
        return int(word)

    def _variable(self, word: str) -> int:
        if (literal := self._literal(word)) < 0:
            raise InputError(f"{word!r} is no variable")
        return literal

    def _number(self, word: str) -> Fraction:
        if word not in self._numbers:
            self._numbers[word] = _exact(word)
        return self._numbers[word]


def _exact(word: str) -> Fraction:
    from tracecomp_formats._decimals import exact  # most files have no weights

    parts = [_NUMBER.fullmatch(part) for part in word.split("/", 1)]
    numbers = []
    for part in parts:
        if part is None:
            raise InputError(f"{word[:40]!r} is no weight: write it as 0.25, 2.5e-1 or 1/4")
        numbers.append(exact(part[0]))
    if numbers[1:] == [0]:
        raise InputError(f"the weight {word!r} divides by zero")
    return numbers[0] / numbers[1] if len(numbers) == 2 else numbers[0]
