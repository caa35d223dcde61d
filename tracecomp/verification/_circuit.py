"""A form's graph over the atoms of a SAT solver."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tracecomp.trace import Kind
from tracecomp.verification._graph import Arc, Graph
from tracecomp.verification._logic import Logic


class Circuit:
    def __init__(self, graph: Graph, logic: Logic, shown: Sequence[int]) -> None:
        """`shown` gives, for each variable of the form, its index in the logic."""
        self.graph, self.logic, self.shown = graph, logic, shown
        self.root = graph.trace.root
        self._atom: dict[int, int] = {}
        for literal in np.unique(graph.trace.literal).tolist():
            graph.effort.poll()
            variable, ranges = graph.meaning(literal)
            self._atom[literal] = logic.within(shown[variable], ranges)
        self._is_odd = [
            logic.odd(logic.at_least(shown[variable], 1) for variable in graph.trace.parity(index))
            for index in range(len(graph.trace.first_term) - 1)
        ]

    def arcs(self, node: int) -> list[Arc]:
        """With atoms for literals. The arcs of a PARITY get a label, like those of a DECISION."""
        atom = self._atom
        arcs = [(child, [atom[each] for each in own]) for child, own in self.graph.arcs(node)]
        if self.graph.kind[node] is Kind.PARITY:
            is_odd = self._is_odd[self.graph.subject[node]]
            for (_, atoms), label in zip(arcs, (-is_odd, is_odd), strict=True):
                atoms.insert(0, label)
        return arcs

    def values(self, model: set[int]) -> list[int]:
        """The index of the value that a solver's model gives each variable of the form."""
        return [len(model.intersection(self.logic.atoms(variable))) for variable in self.shown]


class Gates:
    """Defines an atom for each node that is asked for (Tseitin's encoding)."""

    def __init__(self, circuit: Circuit, logic: Logic, *, open_leaf: bool) -> None:
        self._circuit, self._logic = circuit, logic
        self._conjunctions = {Kind.AND, Kind.TRUE} | ({Kind.OPEN} if open_leaf else set())
        self._atom: dict[int, int] = {}

    def node(self, node: int) -> int:
        graph = self._circuit.graph
        for below in self._undefined(node):
            graph.effort.poll()
            join = self._logic.all if graph.kind[below] in self._conjunctions else self._logic.any
            self._atom[below] = join([self.arc(arc) for arc in self._circuit.arcs(below)])
        return self._atom[node]

    def arc(self, arc: Arc) -> int:
        child, atoms = arc
        return self._logic.all([*atoms, self._atom.get(child) or self.node(child)])

    def _undefined(self, node: int) -> list[int]:
        found, pending = set(), [node]
        while pending:
            node = pending.pop()
            if node not in found and node not in self._atom:
                found.add(node)
                pending += self._circuit.graph.children(node)
        return sorted(found)
