"""Computes the hidden variables that the input defines from the shown ones.

A variable is defined when some constraints leave it at most one value. Giving it that value loses
no solution, and turns "some value fits" into claims that a SAT solver can check.
"""

from __future__ import annotations

from collections import defaultdict, deque
from functools import cached_property

from pysat.solvers import Minisat22

from tracecomp.verification._effort import Effort
from tracecomp.verification._encoding import Encoding, Part
from tracecomp.verification._logic import Gate
from tracecomp.verification._oracle import Oracle

_CONFLICTS_FOR_A_DEFINITION = 100
_MOST_GATES_OF_A_DEFINITION = 200_000


def define_hidden(encoding: Encoding, form: Oracle, effort: Effort) -> set[int]:
    """Adds definitions to the oracle. Returns the atoms, of gates too, that stay undetermined."""
    definer = _Definer(encoding, form, effort)
    undetermined = definer.undetermined
    if undetermined:
        definer.by_clauses()
        definer.by_constraints()
        for (_, inputs), output in encoding.logic.gates.items():
            if not undetermined.isdisjoint(map(abs, inputs)):
                undetermined.add(output)
    return undetermined


class _Definer:
    def __init__(self, encoding: Encoding, form: Oracle, effort: Effort) -> None:
        self._encoding, self._form, self._effort = encoding, form, effort
        self._atoms = encoding.logic.atoms
        self.undetermined = {atom for each in encoding.hidden for atom in self._atoms(each)}

    def by_clauses(self) -> None:
        """Finds gates of any shape, from the inputs of a circuit to its outputs."""
        plain = self._encoding.clauses[: self._encoding.plain]
        clauses = [each for each in plain if len(set(each)) == len(set(map(abs, each)))]
        waiting = [self.undetermined.intersection(map(abs, clause)) for clause in clauses]
        occurrences, ready = defaultdict(list), defaultdict(list)
        for index, atoms in enumerate(waiting):
            for atom in atoms:
                occurrences[atom].append(index)
        fresh = deque(index for index, atoms in enumerate(waiting) if len(atoms) == 1)
        while fresh:
            candidates = {}
            while fresh:
                index = fresh.popleft()
                for atom in waiting[index]:
                    ready[atom].append(clauses[index])
                    candidates[atom] = ready[atom]
            for atom, own in candidates.items():
                self._effort.poll()
                if _forces(own, atom):
                    self._define_atom(atom, own)
                    for index in occurrences[atom]:
                        waiting[index].remove(atom)
                        if len(waiting[index]) == 1:
                            fresh.append(index)

    def by_constraints(self) -> None:
        parts = self._encoding.parts
        waiting = [
            {each for each in part.scope if not self.undetermined.isdisjoint(self._atoms(each))}
            for part in parts
        ]
        occurrences = defaultdict(list)
        for index, variables in enumerate(waiting):
            for variable in variables:
                occurrences[variable].append(index)
        queue = deque(index for index, variables in enumerate(waiting) if len(variables) == 1)
        while queue:
            index = queue.popleft()
            if len(waiting[index]) == 1:
                (variable,) = waiting[index]
                if self._define_variable(variable, parts[index]):
                    for other in occurrences[variable]:
                        waiting[other].remove(variable)
                        if len(waiting[other]) == 1:
                            queue.append(other)

    def _define_atom(self, atom: int, clauses: list[list[int]]) -> None:
        """True exactly when a clause needs it."""
        logic = self._form.logic
        is_needed = logic.any(
            logic.all(-other for other in clause if other != atom)
            for clause in clauses
            if atom in clause
        )
        self._equate({atom: is_needed})

    def _define_variable(self, variable: int, part: Part) -> bool:
        logic, ladder = self._form.logic, self._atoms(variable)
        clauses = [self._encoding.clauses[index] for index in part.clauses]
        gates = self._gates_between(ladder, clauses)
        if len(gates) * len(ladder) > _MOST_GATES_OF_A_DEFINITION:
            return False
        at_least, clashes = [-logic.true], []  # from the highest value down
        for index in range(len(ladder), -1, -1):
            self._effort.poll()
            values = {atom: atom - ladder.start < index for atom in ladder}
            fits = logic.substituted(clauses, gates, values)
            clashes.append(logic.all([fits, at_least[-1]]))
            at_least.append(logic.any([fits, at_least[-1]]))
        if self._form.allows([logic.any(clashes)]):
            return False
        self._equate(dict(zip(ladder, at_least[-2:0:-1], strict=True)))
        return True

    def _equate(self, definitions: dict[int, int]) -> None:
        for atom, definition in definitions.items():
            self._form.require([-atom, definition])
            self._form.require([atom, -definition])
            self.undetermined.remove(atom)

    @cached_property
    def _gate_of(self) -> dict[int, Gate]:
        return {output: gate for gate, output in self._encoding.logic.gates.items()}

    def _gates_between(self, atoms: range, clauses: list[list[int]]) -> list[tuple[Gate, int]]:
        """The gates through which the clauses depend on the atoms, inputs first."""
        cone, pending = set(), [abs(atom) for clause in clauses for atom in clause]
        while pending:
            output = pending.pop()
            if output in self._gate_of and output not in cone:
                cone.add(output)
                pending += map(abs, self._gate_of[output][1])
        dependent, gates = set(atoms), []
        for output in sorted(cone):
            if not dependent.isdisjoint(map(abs, self._gate_of[output][1])):
                dependent.add(output)
                gates.append((self._gate_of[output], output))
        return gates


def _forces(clauses: list[list[int]], atom: int) -> bool:
    """Whether the clauses never leave both values to the atom."""
    number: dict[int, int] = {}  # a small solver starts faster
    for clause in clauses:
        for other in clause:
            if other not in number:
                number[other] = len(number) // 2 + 1
                number[-other] = -number[other]
    with Minisat22() as solver:
        for clause in clauses:
            solver.add_clause([number[other] for other in clause if abs(other) != atom])
        solver.conf_budget(_CONFLICTS_FOR_A_DEFINITION)
        return solver.solve_limited(expect_interrupt=True) is False
