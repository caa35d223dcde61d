"""Sets of values, as ranges."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

Ranges: TypeAlias = list[tuple[Any, Any]]
"""Ascending, disjoint, closed ranges of value indices, or of real numbers."""


def intersect_ranges(first: Sequence[tuple[Any, Any]], second: Sequence[tuple[Any, Any]]) -> Ranges:
    """What two sets have in common, in linear time."""
    common = []
    i = j = 0
    while i < len(first) and j < len(second):
        low, high = max(first[i][0], second[j][0]), min(first[i][1], second[j][1])
        if low <= high:
            common.append((low, high))
        if first[i][1] < second[j][1]:
            i += 1
        else:
            j += 1
    return common


def complement(ranges: Ranges, size: int) -> Ranges:
    """The other value indices of a finite domain."""
    lows = [0, *(high + 1 for _, high in ranges)]
    highs = [*(low - 1 for low, _ in ranges), size - 1]
    return [(low, high) for low, high in zip(lows, highs, strict=True) if low <= high]


def unite_ranges(ranges: Iterable[tuple[Any, Any]], step: int = 0) -> Ranges:
    """Merges ranges that overlap, or lie at most `step` apart."""
    merged: Ranges = []
    for low, high in sorted(ranges):
        if merged and low <= merged[-1][1] + step:
            merged[-1] = (merged[-1][0], max(merged[-1][1], high))
        else:
            merged.append((low, high))
    return merged
