"""Propositional definitions: atoms for sets of values, and gates. They rule out no assignment."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from functools import reduce
from itertools import accumulate
from typing import Literal, TypeAlias

from tracecomp.problem import Variables
from tracecomp.verification._report import Undecided

MAX_VALUES = 20_000_000

Gate: TypeAlias = tuple[Literal["and", "xor"], tuple[int, ...]]


class Logic:
    """An atom is a literal of the SAT solver.

    A variable with `d` values has `d - 1` atoms, of which the `i`-th says that the index of its
    value is at least `i` (the order encoding). So a Boolean variable is one atom.
    """

    def __init__(self, variables: Variables) -> None:
        if "real" in variables.kinds:
            raise Undecided("a SAT solver cannot reason about real variables")
        self._sizes: list[int] = variables.sizes.tolist()
        if sum(self._sizes) > MAX_VALUES:
            raise Undecided(f"the domains have more than {MAX_VALUES:,} values together")
        self._first = list(accumulate((max(size - 1, 0) for size in self._sizes), initial=1))
        self.true = self._last = self._first[-1]
        self.gates: dict[Gate, int] = {}
        """Inputs come before the gates that read them."""
        self.clauses = [[self.true]]
        if 0 in self._sizes:
            self.clauses.append([-self.true])  # there is no assignment at all
        for variable in range(len(variables)):
            self.clauses += ([-atom, atom - 1] for atom in self.atoms(variable)[1:])

    def fork(self) -> Logic:
        """A copy, so that one solver's definitions do not slow another."""
        twin = copy(self)
        twin.gates, twin.clauses = dict(self.gates), list(self.clauses)
        return twin

    def fresh(self) -> int:
        self._last += 1
        return self._last

    def atoms(self, variable: int) -> range:
        return range(self._first[variable], self._first[variable + 1])

    def of_dimacs(self, literals: Iterable[int]) -> list[int]:
        first = self._first
        return [first[each - 1] if each > 0 else -first[-each - 1] for each in literals]

    def at_least(self, variable: int, index: int) -> int:
        if index <= 0:
            return self.true
        return self._first[variable] + index - 1 if index < self._sizes[variable] else -self.true

    def within(self, variable: int, ranges: Iterable[tuple[float, float]]) -> int:
        """Whether the index of its value lies in one of the closed ranges."""
        return self.any(
            self.all([self.at_least(variable, int(low)), -self.at_least(variable, int(high) + 1)])
            for low, high in ranges
        )

    def among(self, variable: int, indices: Iterable[int]) -> int:
        """The same, from ascending indices."""
        ranges: list[tuple[float, float]] = []
        for index in indices:
            low = ranges.pop()[0] if ranges and ranges[-1][1] == index - 1 else index
            ranges.append((low, index))
        return self.within(variable, ranges)

    def all(self, atoms: Iterable[int]) -> int:
        inputs = set(atoms) - {self.true}
        if -self.true in inputs:
            return -self.true
        if len(inputs) <= 1:
            return inputs.pop() if inputs else self.true
        gate: Gate = ("and", tuple(sorted(inputs)))
        if gate not in self.gates:
            output = self.gates[gate] = self.fresh()
            self.clauses += ([-output, atom] for atom in gate[1])
            self.clauses.append([output, *(-atom for atom in gate[1])])
        return self.gates[gate]

    def any(self, atoms: Iterable[int]) -> int:
        return -self.all(-atom for atom in atoms)

    def odd(self, atoms: Iterable[int]) -> int:
        return reduce(self._xor, sorted(atoms, key=abs), -self.true)

    def substituted(
        self, clauses: list[list[int]], gates: list[tuple[Gate, int]], values: dict[int, bool]
    ) -> int:
        """Whether the clauses hold with these values, which reach them through these gates."""
        image = {atom: self.true if value else -self.true for atom, value in values.items()}

        def substitute(atom: int) -> int:
            return image.get(atom, atom) if atom > 0 else -image.get(-atom, -atom)

        for (kind, inputs), output in gates:
            image[output] = (self.all if kind == "and" else self.odd)(map(substitute, inputs))
        return self.all(self.any(map(substitute, clause)) for clause in clauses)

    def _xor(self, left: int, right: int) -> int:
        for constant, other in ((left, right), (right, left)):
            if abs(constant) == self.true:
                return -other if constant > 0 else other
        a, b = sorted((abs(left), abs(right)))
        gate: Gate = ("xor", (a, b))
        if gate not in self.gates:
            c = self.gates[gate] = self.fresh()
            self.clauses += [[-a, -b, -c], [a, b, -c], [a, -b, c], [-a, b, c]]
        return self.gates[gate] if left * right > 0 else -self.gates[gate]
