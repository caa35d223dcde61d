"""Each solution of a projected form extends to the hidden variables that nothing defines.

Witnesses are collected until every solution has one: counter-example guided refinement, as in
solvers for quantified formulas.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from tracecomp.verification._circuit import Circuit
from tracecomp.verification._encoding import Encoding
from tracecomp.verification._logic import Gate
from tracecomp.verification._oracle import Oracle
from tracecomp.verification._report import Refuted

_COST_OF_A_GATE = 50  # in propagations


@dataclass
class Group:
    """Clauses that undetermined atoms tie together. Each group has witnesses of its own."""

    clauses: list[list[int]] = field(default_factory=list)
    atoms: list[int] = field(default_factory=list)
    gates: list[tuple[Gate, int]] = field(default_factory=list)


def check_witnesses(
    circuit: Circuit, encoding: Encoding, form: Oracle, groups: list[Group]
) -> None:
    """The models of `form` are the solutions of the form."""
    effort = circuit.graph.effort
    whole = Oracle(circuit.logic, effort, encoding.clauses)
    shown = [atom for variable in circuit.shown for atom in circuit.logic.atoms(variable)]
    for group in groups:
        is_uncovered = form.logic.fresh()
        while form.allows([is_uncovered]):
            model = form.model()
            if not whole.allows([atom if atom in model else -atom for atom in shown]):
                raise Refuted(
                    "no values of the hidden variables extend a solution of the form",
                    circuit.values(model),
                )
            witness = whole.model()
            values = {atom: atom in witness for atom in group.atoms}
            is_covered = form.logic.substituted(group.clauses, group.gates, values)
            form.require([-is_uncovered, -is_covered])
            effort.spend(_COST_OF_A_GATE * (len(group.clauses) + len(group.gates)))
        form.require([-is_uncovered])


def grouped(encoding: Encoding, clauses: list[list[int]], undetermined: set[int]) -> list[Group]:
    """The connected components, by union-find. Each clause has an undetermined atom."""
    leader = {atom: atom for atom in undetermined}

    def tie(atoms: Iterable[int]) -> int:
        roots = []
        for atom in undetermined.intersection(map(abs, atoms)):
            while leader[atom] != atom:
                leader[atom] = leader[leader[atom]]
                atom = leader[atom]
            roots.append(atom)
        leader.update(dict.fromkeys(roots, first := min(roots, default=0)))
        return first

    gates = [(gate, output) for gate, output in encoding.logic.gates.items() if output in leader]
    ladders = map(encoding.logic.atoms, encoding.hidden)
    for atoms in (*clauses, *ladders, *([output, *gate[1]] for gate, output in gates)):
        tie(atoms)
    groups: defaultdict[int, Group] = defaultdict(Group)
    for clause in clauses:
        groups[tie(clause)].clauses.append(clause)
    for gate, output in gates:
        groups[tie([output])].gates.append((gate, output))
    for atom in undetermined.difference(output for _, output in gates):
        groups[tie([atom])].atoms.append(atom)
    return [group for group in groups.values() if group.clauses]
