"""The form implies the input: it has no solution too many."""

from __future__ import annotations

from collections import defaultdict
from functools import reduce
from operator import and_, or_

from tracecomp.trace import Kind
from tracecomp.verification._circuit import Circuit, Gates
from tracecomp.verification._definitions import define_hidden
from tracecomp.verification._encoding import Encoding
from tracecomp.verification._oracle import Oracle
from tracecomp.verification._projection import check_witnesses, grouped
from tracecomp.verification._report import Refuted

_CLAUSES_IN_A_PASS = 1 << 15


def check_sound(circuit: Circuit, encoding: Encoding) -> None:
    """Open leaves are read as false."""
    doubtful = _not_evidently_entailed(circuit, encoding.clauses)
    if not doubtful:
        return
    form = Oracle(circuit.logic, circuit.graph.effort)
    form.require([Gates(circuit, form.logic, open_leaf=False).node(circuit.root)])
    undetermined = define_hidden(encoding, form, circuit.graph.effort)
    existential = []
    for index in doubtful:
        clause = encoding.clauses[index]
        if not undetermined.isdisjoint(map(abs, clause)):
            existential.append(clause)
        elif form.allows([-atom for atom in clause]):
            raise Refuted(
                f"a solution of the form violates {encoding.describe(index)}",
                circuit.values(form.model()),
            )
        else:
            form.require(clause)
    if existential:
        check_witnesses(circuit, encoding, form, grouped(encoding, existential, undetermined))


def _not_evidently_entailed(circuit: Circuit, clauses: list[list[int]]) -> list[int]:
    doubtful = []
    for start in range(0, len(clauses), _CLAUSES_IN_A_PASS):
        block = clauses[start : start + _CLAUSES_IN_A_PASS]
        missed = f"{~_entailed(circuit, block) & ((1 << len(block)) - 1):b}"[::-1]
        doubtful += [start + index for index, bit in enumerate(missed) if bit == "1"]
    return doubtful


def _entailed(circuit: Circuit, clauses: list[list[int]]) -> int:
    """One bit for each clause. A conjunction entails what some part does, and a disjunction what
    all do. That holds of any graph, and misses nothing in a decomposable Boolean one."""
    satisfied: defaultdict[int, int] = defaultdict(int)
    for index, clause in enumerate(clauses):
        bit = 1 << index
        for atom in clause:
            satisfied[atom] |= bit

    def entailed(node: int, below: dict[int, int]) -> int:
        arcs = [
            reduce(or_, filter(None, map(satisfied.get, atoms)), below[child])
            for child, atoms in circuit.arcs(node)
        ]
        if circuit.graph.kind[node] in (Kind.AND, Kind.TRUE):
            return reduce(or_, arcs, 0)
        return reduce(and_, arcs, -1)

    return circuit.graph.upward(entailed)
