"""No assignment satisfies two arcs of one disjunction."""

from __future__ import annotations

from tracecomp.trace import Kind
from tracecomp.verification._circuit import Circuit, Gates
from tracecomp.verification._graph import LABELLED, Graph
from tracecomp.verification._labels import has_disjoint_labels, hidden_labels
from tracecomp.verification._logic import Logic
from tracecomp.verification._oracle import Oracle
from tracecomp.verification._report import Refuted


def check_deterministic(graph: Graph) -> None:
    evident = hidden_labels(graph)
    doubtful = [
        node
        for node, kind in enumerate(graph.kind)
        if kind in (Kind.OR, *LABELLED)
        and len(graph.children(node)) > 1
        and node not in evident
        and not has_disjoint_labels(graph, node)
    ]
    if doubtful:
        _prove_arcs_disjoint(graph, doubtful)


def _prove_arcs_disjoint(graph: Graph, nodes: list[int]) -> None:
    variables = graph.trace.variables
    circuit = Circuit(graph, Logic(variables), range(len(variables)))
    oracle = Oracle(circuit.logic, graph.effort)
    gates = Gates(circuit, oracle.logic, open_leaf=False)
    for node in nodes:
        earlier, *others = map(gates.arc, circuit.arcs(node))
        for arc in others:
            if oracle.allows([earlier, arc]):
                raise Refuted(
                    f"an assignment satisfies two arcs of node {node}",
                    circuit.values(oracle.model()),
                )
            oracle.require([-earlier, -arc])  # a lemma for the nodes above
            earlier = oracle.logic.any([earlier, arc])
