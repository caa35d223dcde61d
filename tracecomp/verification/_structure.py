"""The flags of a trace that need no solver. Sets of variables are the bits of an integer."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from operator import or_

from tracecomp.trace import Kind, Trace
from tracecomp.verification._affine import check_affine_decomposable
from tracecomp.verification._graph import LABELLED, Graph, lowest_bit
from tracecomp.verification._report import Refuted


def check_well_formed(trace: Trace) -> None:
    if fault := replace(trace, smooth=False).fault():
        raise Refuted(fault)


def check_decomposable(graph: Graph) -> None:
    if Kind.PARITY in graph.kinds:
        check_affine_decomposable(graph)
        return

    def scope(node: int, below: dict[int, int]) -> int:
        scopes = _arc_scopes(graph, node, below)
        return _disjoint(graph, node, scopes) if graph.kind[node] is Kind.AND else _union(scopes)

    graph.upward(scope)


def check_smooth(graph: Graph) -> None:
    if Kind.PARITY in graph.kinds:
        raise Refuted("a graph that tests parities cannot be smooth")

    def scope(node: int, below: dict[int, int]) -> int:
        """-1 for a node that false leaves cut off: it fits anywhere."""
        kind = graph.kind[node]
        scopes = _arc_scopes(graph, node, below)
        if kind in (Kind.AND, Kind.TRUE, Kind.OPEN):
            return -1 if -1 in scopes else _disjoint(graph, node, scopes)
        first, *others = set(scopes) - {-1} or {-1}
        if others:
            missing = graph.name(lowest_bit(first ^ others[0]))
            raise Refuted(f"only some arcs of node {node} cover {missing}")
        return first

    if missing := ~graph.upward(scope) & ((1 << len(graph.trace.variables)) - 1):
        raise Refuted(f"the root does not cover {graph.name(lowest_bit(missing))}")


def check_read_once(graph: Graph) -> None:
    def tested(node: int, below: dict[int, int]) -> int:
        later = _union([below[child] for child in graph.children(node)])
        if graph.kind[node] not in LABELLED:
            return later
        variable = graph.subject[node]
        if later >> variable & 1:
            raise Refuted(f"node {node} tests {graph.name(variable)}, and so does a node below it")
        return later | 1 << variable

    graph.upward(tested)


def check_ordered(graph: Graph) -> None:
    order = graph.trace.order or ()
    position = {variable: index for index, variable in enumerate(order)}

    def earliest(node: int, below: dict[int, int]) -> int:
        later = min((below[child] for child in graph.children(node)), default=len(order))
        if graph.kind[node] not in LABELLED:
            return later
        variable = graph.subject[node]
        if later < position[variable]:
            raise Refuted(
                f"node {node} tests {graph.name(variable)} before {graph.name(order[later])}"
            )
        return position[variable]

    graph.upward(earliest)


def _arc_scopes(graph: Graph, node: int, below: dict[int, int]) -> list[int]:
    scopes = []
    for child, literals in graph.final_arcs(node):
        scope = below[child]
        if scope != -1:
            own = [1 << graph.meaning(literal)[0] for literal in literals]
            scope = _disjoint(graph, node, [*own, scope])
        scopes.append(scope)
    return scopes


def _union(scopes: list[int]) -> int:
    return reduce(or_, scopes, 0)


def _disjoint(graph: Graph, node: int, scopes: list[int]) -> int:
    union = 0
    for scope in scopes:
        if shared := union & scope:
            raise Refuted(f"node {node} conjoins parts that share {graph.name(lowest_bit(shared))}")
        union |= scope
    return union
