"""Constraints that list what they accept: tables, automata, decision diagrams and functions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from tracecomp._errors import InputError
from tracecomp.problem._builder.lowering import Lowering
from tracecomp.problem._builder.terms import Operand, Term
from tracecomp.problem._constraints import Automaton, Function, Table

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

Transition = tuple[Hashable, int, Hashable]


class Languages(Lowering):
    def table(self, operands: Sequence[Operand], rows: ArrayLike, *, allowed: bool = True) -> None:
        """The operands match a row or, if not `allowed`, none. `Table.ANY` matches any code."""
        matrix = _matrix(rows, len(operands))
        variables = self._indices(operands)
        if not variables:
            self.require((len(matrix) > 0) == allowed)
        elif self._reified is None:
            self._constraints.append(Table(variables, matrix, allowed))
        else:
            self._holds("eq", self._is_listed(variables, matrix), allowed)

    def regular(
        self,
        operands: Sequence[Operand],
        transitions: Iterable[Transition],
        start: Hashable,
        accepting: Iterable[Hashable],
    ) -> None:
        """The operands spell a word of an automaton, which need not be deterministic."""
        number = {start: 0}
        numbered = tuple(
            (number.setdefault(state, len(number)), code, number.setdefault(after, len(number)))
            for state, code, after in transitions
        )
        final = frozenset(number[state] for state in accepting if state in number)
        automaton = Automaton(self._indices(operands), numbered, 0, final)
        if self._reified is None and operands and final and numbered:
            self._constraints.append(automaton)
        else:
            self.require(self._accepts(automaton))

    def mdd(self, operands: Sequence[Operand], transitions: Sequence[Transition]) -> None:
        """The operands label a path from the root of a decision diagram to its terminal."""
        sources = {state for state, _, _ in transitions}
        targets = {state for _, _, state in transitions}
        roots, terminals = sources - targets, targets - sources
        if len(roots) != 1 or len(terminals) != 1:
            raise InputError(
                f"a diagram needs one root and one terminal, not {len(roots)} and {len(terminals)}"
            )
        self.regular(operands, transitions, roots.pop(), terminals)

    def function(self, operands: Sequence[Operand], function: Callable[..., object]) -> None:
        """The function, called with the operands' codes, returns true."""
        variables = self._indices(operands)
        if self._reified is None:
            self._constraints.append(Function(variables, function))
            return
        truth = self._auxiliary(range(2))
        self._constraints.append(
            Function((truth.value, *variables), lambda b, *codes: b == bool(function(*codes)))
        )
        self.require(truth)

    def _indices(self, operands: Iterable[Operand]) -> tuple[int, ...]:
        return tuple([self._variable(operand).value for operand in operands])

    def _is_listed(self, variables: tuple[int, ...], rows: NDArray[np.int64]) -> Term:
        truth = self._auxiliary(range(2))
        scope = (truth.value, *variables)
        if_true = np.vstack([np.insert(rows, 0, 1, axis=1), [0, *[Table.ANY] * len(variables)]])
        self._constraints.append(Table(scope, if_true))
        self._constraints.append(Table(scope, np.insert(rows, 0, 0, axis=1), allowed=False))
        return truth

    def _accepts(self, automaton: Automaton) -> Term:
        """Unrolls the automaton into one condition for each state and position."""
        labels = defaultdict(list)
        for state, code, after in automaton.transitions:
            labels[state, after].append(code)
        reached = {automaton.start: self._constant(1)}
        for index in automaton.variables:
            ways = defaultdict(list)
            for (state, after), codes in labels.items():
                if state in reached:
                    reads = self.among(self._variable_at(index), codes)
                    ways[after].append(self._apply("and", reached[state], reads))
            reached = {state: self._apply("or", *each) for state, each in ways.items()}
        return self._apply("or", *(reached[s] for s in reached if s in automaton.accepting))


def _matrix(rows: ArrayLike, arity: int) -> NDArray[np.int64]:
    try:
        matrix = np.ascontiguousarray(rows, np.int64)
    except OverflowError:
        raise InputError("the values in a table must fit in 64 bits") from None
    except (TypeError, ValueError):
        raise InputError(f"each row of this table must be {arity} integers") from None
    if len(matrix) == 0:
        return matrix.reshape(0, arity)
    if matrix.shape[1:] != (arity,):
        raise InputError(f"each row of this table must be {arity} integers")
    return matrix
