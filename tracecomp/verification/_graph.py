"""A Trace in plain Python, and the one walk that the checks share."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TypeAlias, TypeVar

import numpy as np

from tracecomp.trace import Kind, Trace
from tracecomp.verification._effort import Effort

T = TypeVar("T")
Arc: TypeAlias = tuple[int, list[int]]
"""A child, and literals."""

LABELLED = (Kind.DECISION, Kind.SPLIT)


class Graph:
    def __init__(self, trace: Trace, effort: Effort) -> None:
        self.trace = trace
        self.effort = effort
        kinds = list(Kind)
        self.kind = [kinds[kind] for kind in trace.kind.tolist()]
        self.kinds = frozenset(self.kind)
        self.subject: list[int] = trace.subject.tolist()
        self.meaning = cache(trace.meaning)
        # A memoryview is quicker to index than an array, but takes only the native byte order.
        self._first_arc, self._child, self._first_literal, self._literal = (
            array.view(np.uint32).data
            for array in (trace.first_arc, trace.child, trace.first_literal, trace.literal)
        )
        self._last_parent = {
            child: node for node in range(trace.nodes) for child in self.children(node)
        }

    def children(self, node: int) -> list[int]:
        return self._child[self._first_arc[node] : self._first_arc[node + 1]].tolist()

    def arcs(self, node: int) -> list[Arc]:
        first = self._first_literal
        return [
            (self._child[arc], self._literal[first[arc] : first[arc + 1]].tolist())
            for arc in range(self._first_arc[node], self._first_arc[node + 1])
        ]

    def final_arcs(self, node: int) -> list[Arc]:
        """The arcs without the labels of a SPLIT, which the rest of each arc narrows again."""
        if self.kind[node] is Kind.SPLIT:
            return [(child, literals[1:]) for child, literals in self.arcs(node)]
        return self.arcs(node)

    def upward(self, value_of: Callable[[int, dict[int, T]], T]) -> T:
        """The root's value, where each node's follows from those of its children.

        Values are bit sets, and may be large, so each is dropped after its last use.
        """
        values: dict[int, T] = {}
        for node in range(self.trace.nodes):
            self.effort.poll()
            values[node] = value_of(node, values)
            for child in self.children(node):
                if self._last_parent[child] == node:
                    values.pop(child, None)
        return values[self.trace.root]

    def name(self, variable: int) -> str:
        return f"variable {self.trace.variables.names[variable]!r}"


def lowest_bit(bits: int) -> int:
    return (bits & -bits).bit_length() - 1
