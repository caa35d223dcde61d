"""Handing a Problem to the kernel: which propagator each constraint gets."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from itertools import product
from typing import Any

import numpy as np

from tracecomp.problem import (
    AllDifferent,
    Automaton,
    Constraint,
    Element,
    Predicate,
    Sum,
    Table,
)
from tracecomp.search import Task
from tracecomp_cp._kernel import Network, Program, Relation

Scope = Sequence[int]
Test = Callable[[Sequence[int]], bool]
Step = tuple[str, tuple[int, ...], Any]

# The kernel computes in 64 bits. What could pass this magnitude is left to Python's integers.
_HUGE = 2**60
_MOST_PAIRS = 1 << 20
_MOST_TUPLES = 1 << 16
_MOST_CALLS = 1 << 12
_STEPS_FOR_ALL_TABULATION = 100_000_000
_STEPS_FOR_A_CALL = 100
_STEPS_BETWEEN_POLLS = 4096


def network_of(task: Task, tests: list[Test]) -> Network:
    """At a limit some constraints are missing, and the search then leaves everything open.

    The network borrows the functions that it calls. They are added to `tests`, which must last.
    """
    poster = _Poster(task, tests)
    problem, network = task.problem, poster.network
    if problem.variables.sizes.all():
        network.add_clauses(problem.clauses.first, problem.clauses.items)
        network.add_parities(problem.parities.first, problem.parities.items)
        for constraint in problem.constraints:
            if network.spend(_STEPS_BETWEEN_POLLS):
                break
            poster.post(constraint)
        poster.post_sums()
    return network


class _Poster:
    def __init__(self, task: Task, tests: list[Test]) -> None:
        self._tests = tests
        variables = task.problem.variables
        self._domain_of: list[int] = variables.domain_of.tolist()
        self._sizes: list[int] = variables.sizes.tolist()
        self._domains: list[Sequence[int]] = [()] * len(variables.domains)
        for domain, variable in zip(
            *np.unique(variables.domain_of, return_index=True), strict=True
        ):
            self._domains[domain] = variables.codes(variable)
        self._has_huge_codes = any(_magnitude(codes) >= _HUGE for codes in self._domains)
        self._relations: dict[Hashable, Relation] = {}
        self._sums: dict[tuple[Scope, Sequence[int]], tuple[int, int]] = {}
        self._steps_left = _STEPS_FOR_ALL_TABULATION
        self.network = Network(
            [_listed(codes) for codes in self._domains],
            variables.domain_of,
            task.problem.shown_index,
            task.limits,
        )

    def post(self, constraint: Constraint) -> None:
        is_huge = self._has_huge_codes and any(
            _magnitude(self._codes(variable)) >= _HUGE for variable in constraint.scope
        )
        if is_huge or not self._post_natively(constraint):
            self._post_function(constraint)

    def _post_natively(self, constraint: Constraint) -> bool:
        match constraint:
            case Predicate():
                return self._post_steps(constraint.steps)
            case Sum():
                return self._post_sum(constraint)
            case Table():
                self._post_table(constraint)
            case AllDifferent():
                self._post_all_different(constraint)
            case Element() if abs(constraint.first) < _HUGE:
                self._post_element(constraint)
            case Automaton() if constraint.variables:
                transitions = [t for t in constraint.transitions if abs(t[1]) < _HUGE]
                self.network.add_automaton(
                    constraint.variables, transitions, constraint.start, list(constraint.accepting)
                )
            case _:
                return False
        return True

    def _codes(self, variable: int) -> Sequence[int]:
        return self._domains[self._domain_of[variable]]

    def _domains_of(self, scope: Scope) -> tuple[int, ...]:
        return tuple([self._domain_of[variable] for variable in scope])

    def _may_tabulate(self, scope: Scope, most_tuples: int, steps_a_tuple: int) -> bool:
        tuples = math.prod([self._sizes[variable] for variable in scope])
        if tuples > most_tuples or tuples * steps_a_tuple > self._steps_left:
            return False
        self._steps_left -= tuples * steps_a_tuple
        return True

    def _post_rows(self, scope: Scope, rows: Sequence[Sequence[int]], allowed: bool = True) -> None:
        cells = np.array(rows, np.int64).reshape(len(rows), len(scope))
        self.network.add_relation(scope, self.network.relation_of_rows(scope, cells, allowed))

    def _post_table(self, table: Table) -> None:
        scope = table.variables
        repeats = len(set(scope)) < len(scope) and scope
        key = id(table.rows), table.allowed, self._domains_of(scope), repeats
        if key not in self._relations:
            cells = np.ascontiguousarray(table.rows, np.int64).reshape(len(table.rows), len(scope))
            self._relations[key] = self.network.relation_of_rows(scope, cells, table.allowed)
        self.network.add_relation(scope, self._relations[key])

    def _post_all_different(self, constraint: AllDifferent) -> None:
        exempt = [code for code in constraint.exempt if abs(code) < _HUGE]
        for variable, count in Counter(constraint.variables).items():
            if count > 1:
                self._post_rows([variable], [[code] for code in exempt])
        self.network.add_all_different(constraint.scope, exempt)

    def _post_element(self, element: Element) -> None:
        if any(self._sizes[variable] > 1 for variable in element.array):
            self.network.add_element(element.array, element.index, element.result, element.first)
        else:
            codes = [self._codes(variable)[0] for variable in element.array]
            self._post_rows([element.index, element.result], list(enumerate(codes, element.first)))

    def _post_sum(self, total: Sum) -> bool:
        merged = dict.fromkeys(total.variables, 0)
        for variable, coefficient in zip(total.variables, total.coefficients, strict=True):
            merged[variable] += coefficient
        terms = {variable: factor for variable, factor in merged.items() if factor}
        reach = sum(abs(c) * max(_magnitude(self._codes(v)), 1) for v, c in terms.items())
        if max(reach, abs(total.constant)) >= _HUGE:
            return False
        # Bounds miss the holes that a short equation makes.
        if 0 < len(terms) <= 3 and total.relation == "eq":
            scope, steps = _localised(_steps_of_equation(terms, total.constant))
            if self._post_tabulated(scope, steps):
                return True
        low, high = _range_of(total.relation, total.constant)
        if total.relation == "ne":
            self.network.add_sum(list(terms), list(terms.values()), low, high, True)
        else:
            key = tuple(terms), tuple(terms.values())
            known_low, known_high = self._sums.get(key, (low, high))
            self._sums[key] = max(low, known_low), min(high, known_high)
        return True

    def post_sums(self) -> None:
        """They come last, so that a lower and an upper bound on one sum are one propagator."""
        for (scope, coefficients), (low, high) in self._sums.items():
            self.network.add_sum(scope, coefficients, low, high, False)

    def _post_steps(self, steps: Sequence[Step]) -> bool:
        scope, local_steps = _localised(steps)
        if self._post_tabulated(scope, local_steps):
            return True
        program = self._program(scope, local_steps)
        if program is not None:
            self.network.add_predicate(scope, program)
        return program is not None

    def _post_tabulated(self, scope: Scope, steps: tuple[Step, ...]) -> bool:
        key = steps, self._domains_of(scope)
        if key not in self._relations:
            most_tuples = _MOST_PAIRS if len(scope) == 2 else _MOST_TUPLES
            program = self._program(scope, steps)
            if program is None or not self._may_tabulate(scope, most_tuples, len(steps)):
                return False
            self._relations[key] = self.network.relation_of_program(scope, program)
        self.network.add_relation(scope, self._relations[key])
        return True

    def _program(self, scope: Scope, steps: Sequence[Step]) -> Program | None:
        """None if 64-bit integers may not hold every step."""
        program = Program()
        for op, operands, value in steps:
            numbers = sorted(value) if op == "in" else [] if value is None else [value]
            if not all(isinstance(number, int) and abs(number) < _HUGE for number in numbers):
                return None
            program.add_step(op, operands, list(map(int, numbers)))
        return program if self.network.is_safe(scope, program) else None

    def _post_function(self, constraint: Constraint) -> None:
        scope = constraint.scope
        domains = [self._codes(variable) for variable in scope]

        def test(values: Sequence[int]) -> bool:
            codes = [domain[value] for domain, value in zip(domains, values, strict=True)]
            return bool(constraint.holds(dict(zip(scope, codes, strict=True))))

        if not self._may_tabulate(scope, _MOST_CALLS, _STEPS_FOR_A_CALL):
            self._tests.append(test)
            self.network.add_function(scope, test)
            return
        rows: dict[bool, list[list[int]]] = {False: [], True: []}
        known = [_kernel_codes(domain) for domain in domains]
        for values in product(*(range(len(domain)) for domain in domains)):
            if self.network.spend(_STEPS_BETWEEN_POLLS):
                return
            rows[test(values)].append([codes[v] for codes, v in zip(known, values, strict=True)])
        allowed = len(rows[True]) <= len(rows[False])
        self._post_rows(scope, rows[allowed], allowed)


def _magnitude(codes: Sequence[int]) -> int:
    return max(-codes[0], codes[-1]) if codes else 0


def _kernel_codes(codes: Sequence[int]) -> Sequence[int]:
    """Indices stand in for codes that are too large."""
    return codes if _magnitude(codes) < _HUGE else range(len(codes))


def _listed(codes: Sequence[int]) -> tuple[int, int, Sequence[int]]:
    codes = _kernel_codes(codes)
    if not codes or codes[-1] - codes[0] == len(codes) - 1:
        return codes[0] if codes else 0, len(codes), ()
    return 0, len(codes), tuple(codes)


def _localised(steps: Sequence[Step]) -> tuple[list[int], tuple[Step, ...]]:
    """The variables, and the steps with positions among those. Like expressions become equal."""
    position: dict[int, int] = {}
    local = [
        ("variable", (), position.setdefault(step[2], len(position)))
        if step[0] == "variable"
        else step
        for step in steps
    ]
    return list(position), tuple(local)


def _steps_of_equation(terms: dict[int, int], constant: int) -> list[Step]:
    steps: list[Step] = []
    for variable, coefficient in terms.items():
        factors = len(steps), len(steps) + 1
        steps += [("variable", (), variable), ("constant", (), coefficient), ("mul", factors, None)]
    total = len(steps)
    steps.append(("add", tuple(range(2, total, 3)), None))
    return [*steps, ("constant", (), constant), ("eq", (total, total + 1), None)]


def _range_of(relation: str, constant: int) -> tuple[int, int]:
    ranges = {
        "lt": (-_HUGE, constant - 1),
        "le": (-_HUGE, constant),
        "gt": (constant + 1, _HUGE),
        "ge": (constant, _HUGE),
    }
    return ranges.get(relation, (constant, constant))
