"""Weights and costs as rows of integers, which load without making a Python object for each."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from tracecomp.problem import ValueTable, Variables

Number: TypeAlias = int | float | Fraction

# A row is a variable, a value, a numerator and a denominator. These denominators mark other types.
_INTEGER, _FLOAT = 0, -1


def packed(table: ValueTable | None) -> NDArray[np.int64] | None:
    """The rows, or None if there is no table or one of its numbers needs more than 64 bits."""
    if table is None:
        return None
    rows = [
        (v, value, *_parts(number)) for v, row in table.items() for value, number in row.items()
    ]
    try:
        return np.array(rows, np.int64).reshape(-1)
    except OverflowError:
        return None


class PackedTable(Mapping[int, Mapping[int, Number]]):
    """Checked at once, and unpacked when it is first read. Malformed rows raise ValueError."""

    def __init__(self, rows: NDArray[np.int64], variables: Variables) -> None:
        self._rows = rows.reshape(-1, 4)
        variable, value, numerator, denominator = self._rows.T
        if not (
            ((variable >= 0) & (variable < len(variables))).all()
            and ((value >= 0) & (value < variables.sizes[variable]) & (denominator >= _FLOAT)).all()
            and np.isfinite(numerator[denominator == _FLOAT].view(np.float64)).all()
        ):
            raise ValueError("a weight or a cost is malformed")

    @cached_property
    def _table(self) -> dict[int, dict[int, Number]]:
        table: dict[int, dict[int, Number]] = {}
        for variable, value, numerator, denominator in self._rows.tolist():
            table.setdefault(variable, {})[value] = _number(numerator, denominator)
        return table

    def __getitem__(self, variable: int) -> Mapping[int, Number]:
        return self._table[variable]

    def __iter__(self) -> Iterator[int]:
        return iter(self._table)

    def __len__(self) -> int:
        return len(self._table)


def _parts(number: Number) -> tuple[int, int]:
    if isinstance(number, Fraction):
        return number.numerator, number.denominator
    if isinstance(number, float | np.floating):
        return struct.unpack("<q", struct.pack("<d", number))[0], _FLOAT
    return number, _INTEGER


def _number(numerator: int, denominator: int) -> Number:
    if denominator == _FLOAT:
        return float(struct.unpack("<d", struct.pack("<q", numerator))[0])
    return numerator if denominator == _INTEGER else Fraction(numerator, denominator)
