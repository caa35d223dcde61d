"""Turns propositional formulas and cardinalities into clauses.

A formula is multiplied out while that stays small, so most models need no auxiliary variable.
Otherwise a part gets one, which is equivalent to it and so does not change the count.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations

from tracecomp.files import poll

_MOST_CLAUSES_OF_A_PRODUCT = 256
_MOST_REPEATED_LITERALS = 20_000
_SHORT_CLAUSE = 8
_MOST_LITERALS_OF_A_CARDINALITY = 100_000
_HUGE = 10**9


class Formula:
    """A term is the number of a feature or, above those, of a conjunction; `-` negates it."""

    def __init__(self, features: int) -> None:
        self.features = self.variables = features
        self._operands: dict[int, tuple[int, int]] = {}
        self._conjunction_of: dict[tuple[int, int], int] = {}
        self._size: dict[int, int] = {}  # in clauses, multiplied out; 1 if not listed
        self._variable_of: dict[int, int] = {}
        self._pending: list[tuple[tuple[int, ...], list[int]]] = []  # literals, or terms
        self._clauses: dict[tuple[int, ...], None] = {}

    def both(self, left: int, right: int) -> int:
        if (left, right) not in self._conjunction_of:
            term = self.features + len(self._operands) + 1
            self._conjunction_of[left, right], self._operands[term] = term, (left, right)
            self._size[term] = min(self._size_of(left) + self._size_of(right), _HUGE)
            self._size[-term] = min(self._size_of(-left) * self._size_of(-right), _HUGE)
        return self._conjunction_of[left, right]

    def either(self, left: int, right: int) -> int:
        return -self.both(-left, -right)

    def implication(self, left: int, right: int) -> int:
        return self.either(-left, right)

    def equivalence(self, left: int, right: int) -> int:
        return self.both(self.implication(left, right), self.implication(right, left))

    def require_any(self, *terms: int) -> None:
        self._pending.append(((), list(terms)))

    def require_at_least(self, count: int, literals: Sequence[int], *unless: int) -> None:
        if count <= 0:
            return
        width = max(len(literals) - count + 1, 0)
        if count == 1 or math.comb(len(literals), width) * width <= _MOST_LITERALS_OF_A_CARDINALITY:
            self._clauses.update(
                dict.fromkeys((*unless, *some) for some in combinations(literals, width))
            )
        else:
            self.require_any(*unless, self._counter(count, literals))

    def clauses(self) -> list[tuple[int, ...]]:
        self._pending.reverse()
        while self._pending:
            poll()
            self._expand(*self._pending.pop())
        return list(self._clauses)

    def _counter(self, count: int, literals: Sequence[int]) -> int:
        """A sequential counter: `reached[k]` says that at least `k` of those so far are true."""
        reached: dict[int, int] = {}
        for seen, literal in enumerate(literals, 1):
            poll()
            before, reached = reached, {}
            for k in range(max(1, count - len(literals) + seen), min(count, seen) + 1):
                term = literal if k == 1 else self.both(before[k - 1], literal)
                reached[k] = self.either(before[k], term) if k < seen else term
                self._named(reached[k])
        return reached[count]

    def _size_of(self, term: int) -> int:
        return self._size.get(term, 1)

    def _is_literal(self, term: int) -> bool:
        return abs(term) <= self.features or abs(term) in self._variable_of

    def _named(self, term: int) -> int:
        """The literal that stands for a term."""
        if not self._is_literal(term):
            self.variables += 1
            self._variable_of[abs(term)] = variable = self.variables
            left, right = self._operands[abs(term)]
            self._pending += [((-variable,), [left]), ((-variable,), [right])]
            self._pending.append(((variable,), [-left, -right]))
            del self._size[term], self._size[-term]
        variable = self._variable_of.get(abs(term), abs(term))
        return variable if term > 0 else -variable

    def _expand(self, known: tuple[int, ...], terms: list[int]) -> None:
        """One step towards the clauses of a disjunction."""
        literals, conjunctions = dict.fromkeys(known), []
        for term in self._flattened(terms, -1):
            if self._is_literal(term):
                literals[self._named(term)] = None
            else:
                conjunctions.append(term)
        if any(-literal in literals for literal in literals):
            return
        kept = self._affordable(conjunctions, len(literals))
        literals.update((self._named(term), None) for term in conjunctions if term not in kept)
        if kept:
            clause, largest = tuple(literals), kept.pop()
            parts = self._flattened(list(self._operands[largest]), 1)
            self._pending += ((clause, [*kept, part]) for part in reversed(parts))
        else:
            self._clauses[tuple(literals)] = None

    def _affordable(self, conjunctions: list[int], literals: int) -> list[int]:
        """Those to multiply out, the largest last. The others are named."""
        ranked = sorted(conjunctions, key=self._size_of)
        if len(ranked) > _SHORT_CLAUSE:
            return []
        if math.prod(map(self._size_of, ranked)) > _MOST_CLAUSES_OF_A_PRODUCT:
            ranked = ranked[-1:]
        size = math.prod(map(self._size_of, ranked))
        is_costly = literals > _SHORT_CLAUSE and literals * size > _MOST_REPEATED_LITERALS
        return [] if is_costly else ranked

    def _flattened(self, terms: list[int], sign: int) -> list[int]:
        """The operands of nested conjunctions (sign 1) or disjunctions (sign -1)."""
        flat: dict[int, None] = {}
        stack = terms[::-1]
        while stack:
            term = stack.pop()
            if term * sign < 0 or self._is_literal(term):
                flat[term] = None
            else:
                left, right = self._operands[abs(term)]
                stack += (sign * right, sign * left)
        return list(flat)
