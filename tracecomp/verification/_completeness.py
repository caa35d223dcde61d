"""The input implies the form: it lacks no solution.

A solution of the input walks down from the root, along every arc of an AND and along the one arc
of a decision whose label it satisfies. The form lacks it only if the walk gets stuck: no label
fits, or an implied literal is false. So each node owes a few small implications, in each context
in which a walk can reach it.

An engine shares a node between contexts that leave the same sub-problem, so the literals that all
its contexts have in common nearly always suffice, and one call to the solver settles them all.
Otherwise the paths to the node are encoded too, and the answer is exact.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from tracecomp.trace import Kind
from tracecomp.verification._circuit import Circuit, Gates
from tracecomp.verification._encoding import Encoding
from tracecomp.verification._graph import Arc
from tracecomp.verification._labels import has_disjoint_labels, hidden_labels
from tracecomp.verification._oracle import Oracle
from tracecomp.verification._report import Refuted


def check_complete(circuit: Circuit, encoding: Encoding) -> None:
    """Open leaves are read as true."""
    _Walk(circuit, encoding).run()


class _Walk:
    def __init__(self, circuit: Circuit, encoding: Encoding) -> None:
        self._circuit, self._encoding = circuit, encoding
        self._graph, self._true = circuit.graph, circuit.logic.true
        self._hidden_labels = {
            node: [circuit.logic.among(circuit.shown[variable], values) for values in arcs]
            for node, (variable, arcs) in hidden_labels(circuit.graph).items()
        }
        self._quick = Oracle(circuit.logic, self._graph.effort, encoding.clauses)
        self._contexts = _Contexts(circuit.root)

    def run(self) -> None:
        for node in self._contexts.top_down():
            self._graph.effort.poll()
            if self._graph.kind[node] in (Kind.TRUE, Kind.OPEN):
                continue
            arcs = self._labelled_arcs(node)
            if arcs is None:
                self._exact.prove_node(node, self._contexts.common(node))
                continue
            for assumed, goals in self._obligations(arcs):
                self._prove(node, assumed, goals)
            for child, atoms in arcs:
                if self._graph.children(child):
                    self._contexts.enter(node, child, atoms)

    def _labelled_arcs(self, node: int) -> list[Arc] | None:
        """The arcs, each led by the atom that sends a walk along it; None if there is no such."""
        arcs = self._circuit.arcs(node)
        if self._graph.kind[node] is Kind.AND or len(arcs) <= 1:
            return [(child, [self._true, *atoms]) for child, atoms in arcs]
        if labels := self._hidden_labels.get(node):
            pairs = zip(arcs, labels, strict=True)
            return [(child, [label, *atoms]) for (child, atoms), label in pairs]
        return arcs if has_disjoint_labels(self._graph, node) else None

    def _obligations(self, arcs: list[Arc]) -> Iterator[tuple[list[int], list[int]]]:
        """What to assume, and what must follow."""
        labels = {atoms[0] for _, atoms in arcs}
        if self._true not in labels and not any(-label in labels for label in labels):
            yield [-label for label in labels], [-self._true]
        implied: dict[int, list[int]] = {}
        for child, (label, *atoms) in arcs:
            if self._graph.kind[child] is Kind.FALSE:
                atoms = [-self._true]
            implied.setdefault(label, []).extend(atoms)
        for label, atoms in implied.items():
            if goals := [atom for atom in atoms if atom not in (self._true, label)]:
                yield [label], goals

    def _prove(self, node: int, assumed: list[int], goals: list[int]) -> None:
        common = self._contexts.common(node)
        if not self._quick.implies(common + assumed, goals):
            self._exact.prove(node, common + assumed, goals)
        elif not common and assumed == [self._true]:
            for goal in goals:
                self._quick.require([goal])
            self._contexts.facts.update(goals)

    @cached_property
    def _exact(self) -> _ExactProver:
        return _ExactProver(self._circuit, self._encoding, self._contexts)


class _Contexts:
    """For each node, the arcs by which walks enter it, and the atoms on all paths to it."""

    def __init__(self, root: int) -> None:
        self.root = root
        self.entries: dict[int, list[Arc]] = {root: []}
        """Here an arc names its parent."""
        self.facts: set[int] = set()
        """Atoms that hold in every solution, and need no assuming."""
        self._common = {root: 0}
        self._bit: dict[int, int] = {}
        self._atom_of_bit = np.zeros(64, np.int32)

    def top_down(self) -> Iterator[int]:
        for node in range(self.root, -1, -1):
            if node in self._common:
                yield node
                del self._common[node]

    def enter(self, parent: int, child: int, atoms: list[int]) -> None:
        atoms = [atom for atom in atoms if atom not in self.facts]
        bits = self._common[parent]
        for atom in atoms:
            bits |= 1 << self._bit_of(atom)
        self._common[child] = self._common.get(child, -1) & bits
        self.entries.setdefault(child, []).append((parent, atoms))

    def common(self, node: int) -> list[int]:
        bits = self._common[node]
        packed = np.frombuffer(bits.to_bytes((bits.bit_length() + 7) // 8, "little"), np.uint8)
        is_set = np.unpackbits(packed, bitorder="little").view(bool)
        atoms: list[int] = self._atom_of_bit[is_set.nonzero()].tolist()
        return atoms

    def _bit_of(self, atom: int) -> int:
        if atom not in self._bit:
            bit = self._bit[atom] = len(self._bit)
            if bit == len(self._atom_of_bit):
                self._atom_of_bit = np.resize(self._atom_of_bit, 2 * bit)
            self._atom_of_bit[bit] = atom
        return self._bit[atom]


class _ExactProver:
    """Assumes that a walk reaches the node, so that any model is a solution that the form lacks."""

    def __init__(self, circuit: Circuit, encoding: Encoding, contexts: _Contexts) -> None:
        self._circuit, self._entries = circuit, contexts.entries
        self._oracle = Oracle(circuit.logic, circuit.graph.effort, encoding.clauses)
        self._gates = Gates(circuit, self._oracle.logic, open_leaf=True)
        self._is_reached = {contexts.root: circuit.logic.true}

    def prove_node(self, node: int, assumed: list[int]) -> None:
        self.prove(node, assumed, [self._gates.node(node)])

    def prove(self, node: int, assumed: list[int], goals: list[int]) -> None:
        if not self._oracle.implies([*assumed, self._reaching(node)], goals):
            raise Refuted(
                f"the form lacks a solution of the input, which fails at node {node}",
                self._circuit.values(self._oracle.model()),
            )

    def _reaching(self, node: int) -> int:
        logic, is_reached = self._oracle.logic, self._is_reached
        undefined, pending = set(), [node]
        while pending:
            above = pending.pop()
            if above not in undefined and above not in is_reached:
                undefined.add(above)
                pending += (parent for parent, _ in self._entries[above])
        for above in sorted(undefined, reverse=True):
            is_reached[above] = logic.any(
                logic.all([is_reached[parent], *atoms]) for parent, atoms in self._entries[above]
            )
        return is_reached[node]
