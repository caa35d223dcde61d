"""The ways to satisfy a graph, one at a time, for what no SAT solver can compare."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from tracecomp.forms import intersect_ranges
from tracecomp.trace import Kind
from tracecomp.verification._graph import Graph

Choose: TypeAlias = Callable[[int], int]
"""Picks one of so many alternatives."""


class Way(NamedTuple):
    """One arc at each disjunction from the root down, and all the arcs of each AND."""

    ranges: list[list[tuple[Any, Any]]]
    """What it leaves of each variable. That may be nothing, unless the graph focuses."""
    arcs: list[int]
    """Parents first."""


class Ways:
    """Those that end in true leaves alone."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._is_alive: list[bool] = []
        for node, kind in enumerate(graph.kind):
            join = all if kind in (Kind.AND, Kind.TRUE) else any
            self._is_alive.append(join(self._is_alive[child] for child in graph.children(node)))
        trace = graph.trace
        self.domains = [
            graph.meaning(trace.free_literal(v))[1] for v in range(len(trace.variables))
        ]

    def __bool__(self) -> bool:
        return self._is_alive[-1]

    def chosen(self, choose: Choose) -> Way:
        graph, way = self._graph, Way(list(self.domains), [])
        graph.effort.poll()
        pending = [graph.trace.root]
        while pending:
            node = pending.pop()
            numbered = enumerate(graph.arcs(node), int(graph.trace.first_arc[node]))
            arcs = [(index, arc) for index, arc in numbered if self._is_alive[arc[0]]]
            if arcs and graph.kind[node] is not Kind.AND:
                arcs = [arcs[choose(len(arcs))]]
            for index, (child, literals) in arcs:
                way.arcs.append(index)
                pending.append(child)
                for variable, ranges in map(graph.meaning, literals):
                    way.ranges[variable] = intersect_ranges(way.ranges[variable], ranges)
        return way


def every_choice() -> Iterator[Choose]:
    """A `Choose` for each sequence of choices that its caller can make, like an odometer."""
    digits: list[list[int]] = []  # each choice so far, with the number of its alternatives
    while True:
        yield _replaying(digits)
        while digits and digits[-1][0] + 1 == digits[-1][1]:
            digits.pop()
        if not digits:
            return
        digits[-1][0] += 1


def _replaying(digits: list[list[int]]) -> Choose:
    known = iter(list(digits))

    def choose(alternatives: int) -> int:
        if (digit := next(known, None)) is None:
            digits.append(digit := [0, alternatives])
        return digit[0]

    return choose


def is_covered(graph: Graph, point: Sequence[Any]) -> bool:
    """Whether the graph holds at a point, if its open leaves do."""

    def is_met(literal: int) -> bool:
        variable, ranges = graph.meaning(literal)
        return any(low <= point[variable] <= high for low, high in ranges)

    met: dict[int, list[int | None]] = {}
    pending = [graph.trace.root]
    while pending:
        if (node := pending.pop()) not in met:
            met[node] = [
                child if all(map(is_met, own)) else None for child, own in graph.arcs(node)
            ]
            pending += (child for child in met[node] if child is not None)
    holds: dict[int | None, bool] = {None: False}
    for node in sorted(met):
        join = all if graph.kind[node] in (Kind.AND, Kind.TRUE, Kind.OPEN) else any
        holds[node] = join(holds[child] for child in met[node])
    return holds[graph.trace.root]
