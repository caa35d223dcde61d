"""Recommending a value from past sales, by the method of Schmidt's thesis."""

from __future__ import annotations

import math
import os
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from tracecomp._errors import InputError
from tracecomp.configuration._sales import UNKNOWN, Sales, read_sales
from tracecomp.files import Source
from tracecomp.forms import Form, Given, resolve_given
from tracecomp.forms._ranges import Ranges

if TYPE_CHECKING:
    from numpy.typing import NDArray

_USUAL_THRESHOLD = 100


class _Column:
    """What a history records of one variable."""

    def __init__(self, cells: NDArray[np.int32]) -> None:
        seen = np.unique(cells[cells != UNKNOWN])
        self.rows_with = {index: _as_bits(cells == index) for index in seen.tolist()}
        self.codes = np.searchsorted(seen, cells, "right")
        """For each row, the rank of its value from 1, or 0 if that is unknown."""

    def rows_within(self, ranges: Ranges) -> int:
        if len(ranges) == 1 and ranges[0][0] == ranges[0][1]:
            return self.rows_with.get(ranges[0][0], 0)
        rows = 0
        for low, high in ranges:
            for index in range(low, high + 1):
                rows |= self.rows_with.get(index, 0)
        return rows


class History:
    """Past sales of the product that a form describes. It may be shared between threads.

    A set of rows is an integer with a bit for each, so conditioning is one AND.
    """

    def __init__(self, form: Form, sales: Sales, threshold: int | None) -> None:
        """For internal use: see `read`."""
        if threshold is None:
            threshold = min(_USUAL_THRESHOLD, max(math.isqrt(int(sales.counts.sum())), 1))
        if not isinstance(threshold, int) or threshold < 1:
            raise InputError(f"the threshold must be a whole number from 1, not {threshold!r}")
        self._variables = form.trace.variables
        self._threshold = threshold
        # With the largest counts first, the planes of their high bits are short.
        order = np.argsort(-sales.counts, kind="stable")[: np.count_nonzero(sales.counts)]
        counts = sales.counts[order]
        depth = int(counts.max(initial=0)).bit_length()
        self._planes = [_as_bits(counts >> bit & 1 == 1) for bit in range(depth)]
        self._weights = counts.astype(np.float64)
        self._columns = dict(zip(sales.columns, map(_Column, sales.cells[order].T), strict=True))
        self._rankings: dict[int, list[int]] = {}

    @classmethod
    def read(
        cls, path: str | os.PathLike[str], form: Form, *, threshold: int | None = None
    ) -> History:
        """Reads a CSV file. A recommendation rests on `threshold` sales at least, if it can.

        The default is 100, or the square root of all the sales if that is less: a small history
        would otherwise ignore most choices.
        """
        return cls(form, read_sales(Source.open(path), form.trace.variables), threshold)

    def __repr__(self) -> str:
        return f"<history of {self.count():,} sales and {len(self._columns):,} variables>"

    @property
    def variables(self) -> tuple[Any, ...]:
        """Those that it records."""
        return tuple(self._variables.names[variable] for variable in self._columns)

    def count(self, given: Given = None) -> int:
        """The sales known to agree with `given`, as far as it is on recorded variables."""
        rows = (1 << len(self._weights)) - 1
        for variable, ranges in resolve_given(self._variables, given).items():
            if variable in self._columns:
                rows &= self._columns[variable].rows_within(ranges)
        return self._sold(rows)

    def recommend(
        self, variable: Hashable, given: Given = None, *, among: Iterable[Any] | None = None
    ) -> dict[Any, float]:
        """The share of each value among the sales that agree with `given`, the largest first.

        If those are too few, it ignores the conditions on which the variable depends least. Only
        the values `among` count. Without a sale of any of them, their shares are equal.
        """
        target = self._variables.index(variable)
        values = self._variables.values(target)
        offered = {self._variables.names[target]: list(values if among is None else among)}
        ranges = resolve_given(self._variables, offered)[target]
        conditions = resolve_given(self._variables, given)
        sold = {index: 0 for low, high in ranges for index in range(low, high + 1)}
        if column := self._columns.get(target):
            rows = self._like_rows(target, column.rows_within(ranges), conditions)
            for index in sold.keys() & column.rows_with.keys():
                sold[index] = self._sold(rows & column.rows_with[index])
        total = sum(sold.values())
        ranked = sorted(sold, key=sold.__getitem__, reverse=True)
        return {values[i]: sold[i] / total if total else 1 / len(sold) for i in ranked}

    def _like_rows(self, target: int, rows: int, conditions: dict[int, Ranges]) -> int:
        """Restoring variables from the least dependent on is narrowing from the other end."""
        threshold = self._threshold
        for variable in self._ranking(target):
            if variable in conditions:
                narrower = rows & self._columns[variable].rows_within(conditions[variable])
                # Each row is a sale at least, and counting rows is cheaper.
                if narrower.bit_count() < threshold and self._sold(narrower) < threshold:
                    break
                rows = narrower
        return rows

    def _sold(self, rows: int) -> int:
        return sum((rows & plane).bit_count() << bit for bit, plane in enumerate(self._planes))

    def _ranking(self, target: int) -> list[int]:
        """The other variables, from the one on which the target depends most."""
        if target not in self._rankings:
            dependence = {
                other: chi_square(_contingency(self._columns[target], column, self._weights))
                for other, column in self._columns.items()
                if other != target
            }
            self._rankings[target] = sorted(dependence, key=dependence.__getitem__, reverse=True)
        return self._rankings[target]


def chi_square(observed: NDArray[np.float64]) -> float:
    """The statistic of a contingency table, with Yates' correction."""
    expected = np.outer(observed.sum(axis=1), observed.sum(axis=0)) / max(observed.sum(), 1)
    deviation = np.maximum(np.abs(observed - expected) - 0.5, 0)
    return float((deviation[expected > 0] ** 2 / expected[expected > 0]).sum())


def _contingency(
    first: _Column, second: _Column, weights: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The sales of each pair of known values."""
    height, width = len(first.rows_with) + 1, len(second.rows_with) + 1
    table = np.bincount(first.codes * width + second.codes, weights, height * width)
    return table.astype(np.float64).reshape(height, width)[1:, 1:]


def _as_bits(flags: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")
