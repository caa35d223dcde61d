"""Affine decomposability. Sets of variables are the bits of an integer."""

from __future__ import annotations

from collections import defaultdict

from tracecomp.trace import Kind
from tracecomp.verification._graph import Graph, lowest_bit
from tracecomp.verification._report import Refuted, Undecided

_MOST_CONTEXTS = 10_000  # of one node


def check_affine_decomposable(graph: Graph) -> None:
    """The children of an AND or an OR share no variable, and on each path to it, the parities meet
    at most one of them. The literals of an arc are decisions, on variables that do not recur."""
    trace = graph.trace
    sums = [sum(1 << v for v in trace.parity(i)) for i in range(len(trace.first_term) - 1)]
    own = [
        sums[subject] if kind is Kind.PARITY else 0
        for kind, subject in zip(graph.kind, graph.subject, strict=True)
    ]
    scopes: list[int] = []
    parts: dict[int, list[int]] = {}
    for node, kind in enumerate(graph.kind):
        graph.effort.poll()
        arcs = [
            _united(graph, node, [scopes[child], *(1 << graph.meaning(each)[0] for each in labels)])
            for child, labels in graph.arcs(node)
        ]
        if kind in (Kind.AND, Kind.OR):
            parts[node] = arcs
            _united(graph, node, arcs)
        scopes.append(own[node])
        for arc in arcs:
            scopes[node] |= arc

    contexts = defaultdict(set, {trace.root: {0}})  # what the parities of a path have tied
    for node in reversed(range(trace.nodes)):
        graph.effort.poll()
        if len(contexts[node]) > _MOST_CONTEXTS:
            raise Undecided(f"too many paths with different parities reach node {node}")
        for tied in contexts.pop(node):
            met = [graph.name(lowest_bit(tied & p)) for p in parts.get(node, ()) if tied & p]
            if len(met) > 1:
                raise Refuted(f"node {node} separates {met[0]} from {met[1]}, below their parities")
            for child in graph.children(node):
                contexts[child].add((tied | own[node]) & scopes[child])


def _united(graph: Graph, node: int, scopes: list[int]) -> int:
    union = 0
    for scope in scopes:
        if shared := union & scope:
            raise Refuted(f"node {node} joins parts that share {graph.name(lowest_bit(shared))}")
        union |= scope
    return union
