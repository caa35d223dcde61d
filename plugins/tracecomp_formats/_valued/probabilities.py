"""What the formats of Bayesian and Markov networks share: exact numbers, and checked tables."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from itertools import compress
from typing import Any

import numpy as np

from tracecomp import InputError
from tracecomp.files import polled
from tracecomp.problem import (
    Constraint,
    Factor,
    Maximum,
    Problem,
    Valuation,
    Variables,
)
from tracecomp_formats._decimals import exact
from tracecomp_formats._valued.costs import table

_TOLERANCE = 1e-4  # files round their probabilities
_NUMBER = re.compile(r"\+?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")


@lru_cache(maxsize=1024)
def probability(word: str) -> Fraction:
    if not _NUMBER.fullmatch(word):
        raise InputError(f"expected a number that is not negative, but found {word[:40]!r}")
    return exact(word)


def _rounded(number: Fraction) -> float:
    try:
        return min(number.numerator / number.denominator, 1e9)  # so that sums fit a float too
    except OverflowError:
        return 1e9


class Network:
    """Variables by name, with their outcomes in the order of the file."""

    def __init__(self) -> None:
        self.outcomes: dict[Hashable, Sequence[Any]] = {}
        self._tables: list[tuple[list[Hashable], Sequence[Fraction]]] = []
        self._parents: dict[Hashable, Sequence[Hashable]] = {}

    def declare(self, name: Hashable, outcomes: Sequence[Any]) -> None:
        """Outcomes that are all written as plain integers become integers."""
        if name in self.outcomes:
            raise InputError(f"variable {name!r} is declared twice")
        if not outcomes or (isinstance(outcomes, list) and len(set(outcomes)) < len(outcomes)):
            raise InputError(f"variable {name!r} needs outcomes, all different")
        if isinstance(outcomes, list) and all(
            re.fullmatch(r"0|-?[1-9][0-9]{0,17}", o) for o in outcomes
        ):
            outcomes = list(map(int, outcomes))
        self.outcomes[name] = outcomes

    def shape(self, scope: Sequence[Hashable]) -> list[int]:
        for name in scope:
            if name not in self.outcomes:
                raise InputError(f"unknown variable {name!r}")
        if len(set(scope)) < len(scope):
            raise InputError("a table has a variable twice")
        shape = [len(self.outcomes[name]) for name in scope]
        if math.prod(shape) > Maximum.LISTED:
            raise InputError(f"a table may have at most {Maximum.LISTED:,} entries")
        return shape

    def add_table(self, scope: Sequence[Hashable], entries: Sequence[Fraction]) -> None:
        """The last variable varies fastest."""
        if len(entries) != (size := math.prod(self.shape(scope))):
            raise InputError(f"this table needs {size} entries, and has {len(entries)}")
        self._tables.append((list(scope), entries))

    def add_conditional(
        self, scope: Sequence[Hashable], entries: Sequence[Fraction], warn: Callable[[str], None]
    ) -> None:
        """The distribution of the last variable, given the others."""
        self.add_table(scope, entries)
        *parents, child = scope
        if child in self._parents:
            raise InputError(f"variable {child!r} has two tables")
        self._parents[child] = parents
        floats = np.fromiter(map(_rounded, polled(entries)), float)
        sums = floats.reshape(-1, len(self.outcomes[child])).sum(axis=1)
        if abs((worst := sums[np.abs(sums - 1).argmax()]) - 1) > _TOLERANCE:
            warn(f"a row of the table of {child!r} sums to {worst:.6g}; it is used as it is")

    def check_bayesian(self) -> None:
        if not self.outcomes:
            raise InputError("the network has no variables")
        for name in self.outcomes:
            if name not in self._parents:
                raise InputError(f"variable {name!r} has no table of probabilities")
        try:
            TopologicalSorter(self._parents).prepare()
        except CycleError as error:
            cycle = " -> ".join(map(str, error.args[1][:10]))
            raise InputError(f"the network has a cycle: {cycle}") from None

    def problem(self) -> Problem:
        """What has probability zero is no solution."""
        variables = Variables.of(self.outcomes)
        factors: list[Factor] = []
        constraints: list[Constraint] = []
        for names, entries in polled(self._tables):
            scope = tuple(map(variables.index, names))
            rows = self._rows(variables, names)
            possible = np.fromiter(map(bool, polled(entries)), bool)
            factors.append(Factor(scope, rows[possible], list(compress(entries, possible)), 1))
            if not possible.all():
                constraints.append(table(variables, scope, rows[possible]))
        valuation = Valuation("product", tuple(factors))
        return Problem(variables, constraints=tuple(constraints), valuation=valuation)

    def _rows(self, variables: Variables, names: list[Hashable]) -> Any:
        """The value indices of each entry. Integer outcomes are sorted in a domain."""
        shape = self.shape(names)
        rows = np.indices(shape, np.int32).reshape(len(shape), math.prod(shape)).T.copy()
        for column, name in enumerate(names):
            if isinstance(self.outcomes[name], range):
                continue
            place = {value: i for i, value in enumerate(variables.values(variables.index(name)))}
            rows[:, column] = np.array([place[o] for o in self.outcomes[name]])[rows[:, column]]
        return rows


def child_last(entries: Sequence[Fraction], outcomes: int) -> list[Fraction]:
    """Reorders a table in which the child varies slowest."""
    if len(entries) % outcomes:
        return list(entries)  # its length is refused later
    step = len(entries) // outcomes
    return [entry for start in range(step) for entry in entries[start::step]]
