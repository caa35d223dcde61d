"""An input as clauses over atoms. No engine sees this encoding, so it shares no fault with one."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, reduce
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from tracecomp.problem import (
    AllDifferent,
    Automaton,
    Constraint,
    Element,
    ExtendedClause,
    Predicate,
    Problem,
    Sum,
    Table,
)
from tracecomp.problem._expression import COMPARISONS, evaluate
from tracecomp.verification._effort import Effort
from tracecomp.verification._logic import Logic
from tracecomp.verification._report import Undecided

MAX_CASES = 2_000_000
_ASSOCIATIVE = ("add", "mul", "min", "max", "and", "or", "xor")

Cases: TypeAlias = dict[Any, int]
"""For each value that a term may have, the atom that says that it does."""


class Part(NamedTuple):
    """A parity or a constraint of the input."""

    name: str
    scope: Sequence[int]
    clauses: range
    """Their indices."""


class Encoding:
    def __init__(self, problem: Problem, effort: Effort) -> None:
        self.logic = logic = Logic(problem.variables)
        self.hidden: list[int] = (problem.shown_index < 0).nonzero()[0].tolist()
        self.clauses = [logic.of_dimacs(clause) for clause in problem.clauses]
        self.plain = len(self.clauses)
        """How many of the clauses, at the front, are the input's own."""
        self.parts: list[Part] = []
        for number, row in enumerate(problem.parities, 1):
            scope = [abs(literal) - 1 for literal in row]
            self._add(f"parity {number}", scope, [[logic.odd(logic.of_dimacs(row))]])
        encoder = _Encoder(problem, logic, effort)
        for number, constraint in enumerate(problem.constraints, 1):
            effort.poll()
            name = f"constraint {number} ({type(constraint).__name__})"
            try:
                self._add(name, constraint.scope, encoder.clauses(constraint))
            except _TooLarge:
                raise Undecided(f"{name} has more than {MAX_CASES:,} cases to encode") from None

    def describe(self, index: int) -> str:
        if index < self.plain:
            return f"clause {index + 1}"
        return next(part.name for part in self.parts if index in part.clauses)

    def _add(self, name: str, scope: Sequence[int], clauses: Iterable[list[int]]) -> None:
        start = len(self.clauses)
        self.clauses += clauses
        self.parts.append(Part(name, scope, range(start, len(self.clauses))))


class _TooLarge(Exception):
    pass


class _Encoder:
    def __init__(self, problem: Problem, logic: Logic, effort: Effort) -> None:
        self._variables, self._logic, self._effort = problem.variables, logic, effort
        self._of_variable: dict[int, Cases] = {}

    def clauses(self, constraint: Constraint) -> Iterable[list[int]]:
        match constraint:
            case AllDifferent():
                return self._all_different(constraint)
            case Element():
                return self._element(constraint)
            case ExtendedClause():
                logic = self._logic
                return [[logic.odd(logic.of_dimacs(each)) for each in constraint.parities]]
            case Table():
                matches = self._table(constraint)
                return [[matches if constraint.allowed else -matches]]
            case Sum():
                return [[self._sum(constraint)]]
            case Automaton():
                return [[self._automaton(constraint)]]
            case Predicate():
                return [[self._predicate(constraint)]]
        return [[self._tabulated(constraint)]]

    def _codes(self, variable: int) -> Cases:
        if variable not in self._of_variable:
            codes = self._variables.codes(variable)
            self._of_variable[variable] = {
                codes[index]: self._logic.among(variable, [index])
                for (index,) in self._product([range(len(codes))])
            }
        return self._of_variable[variable]

    def _product(self, factors: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
        if math.prod(map(len, factors)) > MAX_CASES:
            raise _TooLarge
        for point in product(*factors):
            self._effort.poll()
            yield point

    def _apply(self, function: Callable[..., Any], *operands: Cases) -> Cases:
        ways = defaultdict(list)
        for values in self._product(operands):
            atoms = (cases[value] for cases, value in zip(operands, values, strict=True))
            ways[function(*values)].append(self._logic.all(atoms))
        return {value: self._logic.any(atoms) for value, atoms in ways.items()}

    def _all_different(self, constraint: AllDifferent) -> Iterator[list[int]]:
        is_taken: Cases = {}
        for variable in constraint.variables:
            for code, atom in self._codes(variable).items():
                if code in is_taken and code not in constraint.exempt:
                    yield [-is_taken[code], -atom]
                    atom = self._logic.any([is_taken[code], atom])
                is_taken[code] = atom

    def _element(self, constraint: Element) -> Iterator[list[int]]:
        result = self._codes(constraint.result)
        for index, is_chosen in self._codes(constraint.index).items():
            if 0 <= index - constraint.first < len(constraint.array):
                entry = self._codes(constraint.array[index - constraint.first])
                for code, atom in entry.items():
                    yield [-is_chosen, -atom, result.get(code, -self._logic.true)]
            else:
                yield [-is_chosen]

    def _table(self, table: Table) -> int:
        columns = [self._codes(each) | {Table.ANY: self._logic.true} for each in table.variables]
        return self._rows(columns, map(tuple, table.rows.tolist()))

    def _tabulated(self, constraint: Constraint) -> int:
        scope = constraint.scope
        columns = [self._codes(variable) for variable in scope]
        points = self._product(columns)
        return self._rows(
            columns, (row for row in points if constraint.holds(dict(zip(scope, row, strict=True))))
        )

    def _rows(self, columns: list[Cases], rows: Iterable[tuple[int, ...]]) -> int:
        """A trie of the rows, from its leaves. Equal gates are shared, so it comes out reduced."""
        logic = self._logic
        below = dict.fromkeys(rows, logic.true)
        for column in reversed(columns):
            branches: defaultdict[tuple[int, ...], dict[int, list[int]]] = defaultdict(dict)
            for prefix, rest in below.items():
                if prefix[-1] in column:
                    branches[prefix[:-1]].setdefault(rest, []).append(column[prefix[-1]])
            below = {}
            for prefix, arcs in branches.items():
                self._effort.poll()
                below[prefix] = logic.any(
                    logic.all([logic.any(labels), rest]) for rest, labels in arcs.items()
                )
        return below.get((), -logic.true)

    def _sum(self, constraint: Sum) -> int:
        total = {0: self._logic.true}
        for coefficient, variable in zip(
            constraint.coefficients, constraint.variables, strict=True
        ):
            total = self._apply(partial(_add_term, coefficient), total, self._codes(variable))
        compare = COMPARISONS[constraint.relation]
        return self._logic.any(
            atom for value, atom in total.items() if compare(value, constraint.constant)
        )

    def _automaton(self, automaton: Automaton) -> int:
        logic = self._logic
        is_reached = {automaton.start: logic.true}
        for variable in automaton.variables:
            self._effort.poll()
            codes, ways = self._codes(variable), defaultdict(list)
            for state, code, successor in automaton.transitions:
                if state in is_reached and code in codes:
                    ways[successor].append(logic.all([is_reached[state], codes[code]]))
            is_reached = {state: logic.any(atoms) for state, atoms in ways.items()}
        return logic.any(is_reached[state] for state in automaton.accepting & is_reached.keys())

    def _predicate(self, predicate: Predicate) -> int:
        terms: list[Cases] = []
        for op, positions, value in predicate.steps:
            operands = [terms[position] for position in positions]
            apply = partial(self._apply, partial(_operate, op, value))
            if op == "variable":
                terms.append(self._codes(value))
            elif op in _ASSOCIATIVE and len(operands) > 2:
                terms.append(reduce(apply, operands))
            else:
                terms.append(apply(*operands))
        return self._logic.any(atom for value, atom in terms[-1].items() if value)


def _add_term(coefficient: int, total: int, code: int) -> int:
    return total + coefficient * code


def _operate(op: str, value: Any, *operands: Any) -> Any:
    constants = [("constant", (), operand) for operand in operands]
    return evaluate([*constants, (op, tuple(range(len(operands))), value)], ())
