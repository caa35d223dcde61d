"""Costs and probabilities for engines that know only constraints.

Each factor becomes a table with one more variable, whose values stand for the factor's distinct
numbers. The others determine it, so the solutions stay the same, and propagation fixes it as soon
as the factor is constant. After the search its literals become the numbers on the arcs.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from tracecomp._polling import polled
from tracecomp.forms._rewriting import absorbed
from tracecomp.problem import Constraint, Factor, Problem, Sum, Table, Valuation, Variables
from tracecomp.problem._variables import finite_domain
from tracecomp.trace import ArcValuation, Trace

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from tracecomp.search import Task

_MOST_ROWS_SPELT_OUT = 1 << 14


class Lowering:
    """A valued problem as a plain one, and the way back for its trace."""

    def __init__(self, problem: Problem, valuation: Valuation) -> None:
        self._source = problem
        self._valuation = ArcValuation(valuation.kind, ceiling=valuation.ceiling)
        self._domains: list[range | tuple[Any, ...]] = []
        self._numbers: list[Sequence[Any]] = []
        self._constraints: list[Constraint] = []
        self._holds_ceiling = _can_hold_ceiling(problem, valuation)
        self._by_value: dict[int, dict[int, Any]] = {}
        for factor in polled(_merged(valuation.factors, self._valuation.join)):
            self._add(factor)
        if self._holds_ceiling:
            self._add_ceiling()

    def task(self, task: Task) -> Task:
        source, added = self._source, self._added
        shown = source.shown if source.shown is None else np.append(source.shown, added)
        problem = replace(
            source,
            variables=self._variables(),
            constraints=(*source.constraints, *self._constraints),
            shown=None if shown is None else shown.astype(np.int32),
            valuation=None,
        )
        return replace(task, problem=problem, last=added)

    def lifted(self, trace: Trace) -> Trace:
        shown = self._source.shown_variables
        added = {len(shown) + i: dict(enumerate(each)) for i, each in enumerate(self._numbers)}
        by_value = {} if trace.has_open_leaf else self._by_value | added
        valued = replace(trace, valuation=replace(self._valuation, by_value=by_value))
        return replace(absorbed(valued, range(len(shown))), variables=shown)

    @property
    def _added(self) -> range:
        first = len(self._source.variables)
        return range(first, first + len(self._domains))

    def _variables(self) -> Variables:
        old = self._source.variables
        domains = {domain: index for index, domain in enumerate(dict.fromkeys(self._domains))}
        domain_of = [len(old.domains) + domains[domain] for domain in self._domains]
        return Variables(
            (*old.names, *(("factor", variable) for variable in self._added)),
            (*old.domains, *domains),
            np.append(old.domain_of, domain_of).astype(np.int32),
            None if old.numbers is None else np.append(old.numbers, self._spare(old.numbers)),
        )

    def _spare(self, numbers: NDArray[np.int32]) -> NDArray[np.int32]:
        first = int(numbers.max(initial=0)) + 1
        return np.arange(first, first + len(self._domains), dtype=np.int32)

    def _add(self, factor: Factor) -> None:
        valuation = self._valuation
        sizes = self._source.variables.sizes[list(factor.variables)].tolist()
        is_full = len(factor.rows) == math.prod(sizes)
        distinct = dict.fromkeys([*factor.numbers, *([] if is_full else [factor.default])])
        if valuation.kind == "product":
            distinct.pop(0, None)  # a constraint rules those rows out
        shown = self._source.shown_index[factor.variables[0]] if len(sizes) == 1 else -1
        if len(distinct) < 2:
            self._valuation = replace(
                valuation, constant=valuation.join([valuation.constant, *distinct])
            )
        elif shown >= 0 and not self._holds_ceiling:
            unlisted = () if factor.default == valuation.neutral else range(sizes[0])
            row = dict.fromkeys(polled(unlisted), factor.default)
            row.update(zip(factor.rows[:, 0].tolist(), factor.numbers, strict=True))
            self._by_value[int(shown)] = {
                v: n for v, n in polled(row.items()) if n != valuation.neutral
            }
        else:
            self._add_table(factor, sizes, list(distinct), is_full)

    def _add_table(
        self, factor: Factor, sizes: list[int], numbers: list[Any], is_full: bool
    ) -> None:
        domain = finite_domain(numbers if self._holds_ceiling else range(len(numbers)))
        numbers = list(domain) if self._holds_ceiling else numbers
        index = {number: position for position, number in enumerate(numbers)}
        rows, chosen = factor.rows, np.array([index.get(n, -1) for n in factor.numbers], np.int64)
        if not is_full and factor.default in index:
            rows = np.concatenate([rows, _complement(rows, sizes)])
            chosen = np.append(chosen, np.full(len(rows) - len(chosen), index[factor.default]))
        codes = [*map(self._source.variables.codes, factor.variables), domain]
        indices = np.column_stack([rows, chosen])[chosen >= 0]
        cells = [
            np.array([*each, Table.ANY], np.int64)[column]
            for each, column in zip(codes, indices.T, strict=True)
        ]
        scope = (*factor.variables, self._added.stop)
        self._constraints.append(Table(scope, np.column_stack(cells)))
        self._domains.append(domain)
        self._numbers.append(numbers)

    def _add_ceiling(self) -> None:
        room = self._valuation.ceiling - self._valuation.constant
        self._constraints.append(Sum(tuple(self._added), (1,) * len(self._added), "lt", room))
        self._valuation = replace(self._valuation, ceiling=None)


def _can_hold_ceiling(problem: Problem, valuation: Valuation) -> bool:
    numbers = (n for factor in valuation.factors for n in (*factor.numbers, factor.default))
    return valuation.compiles_ceiling(problem.shown_variables) and all(
        type(number) is int and abs(number) < 2**53
        for number in chain([valuation.ceiling], numbers)
    )


def _merged(factors: Iterable[Factor], join: Callable[[Iterable[Any]], Any]) -> Iterator[Factor]:
    """One factor for each set of variables."""
    groups: dict[tuple[int, ...], list[Factor]] = {}
    for factor in factors:
        groups.setdefault(tuple(sorted(factor.variables)), []).append(factor)
    for scope, group in groups.items():
        if len(group) == 1:
            yield group[0]
            continue
        tables = [
            dict(
                zip(map(tuple, f.rows[:, np.argsort(f.variables)].tolist()), f.numbers, strict=True)
            )
            for f in group
        ]
        defaults = [factor.default for factor in group]
        rows = list(dict.fromkeys(row for table in tables for row in table))
        numbers = [
            join(t.get(row, d) for t, d in zip(tables, defaults, strict=True)) for row in rows
        ]
        cells = np.array(rows, np.int32).reshape(len(rows), len(scope))
        yield Factor(scope, cells, numbers, join(defaults))


def _complement(rows: NDArray[np.int32], sizes: list[int]) -> NDArray[Any]:
    """Disjoint rows for all other combinations. If those are many, -1 stands for any value."""
    if math.prod(sizes) <= max(_MOST_ROWS_SPELT_OUT, 4 * len(rows)):
        is_other = np.ones(sizes, bool)
        is_other[tuple(rows.T)] = False
        return np.argwhere(is_other)
    parts = []
    for column, size in enumerate(sizes):
        prefixes, group = np.unique(rows[:, :column], axis=0, return_inverse=True)
        is_other = np.ones((len(prefixes), size), bool)
        is_other[group.reshape(-1), rows[:, column]] = False
        prefix, value = np.nonzero(is_other)
        rest = np.full((len(value), len(sizes) - column - 1), -1)
        parts.append(np.column_stack([prefixes[prefix], value, rest]))
    return np.concatenate(parts)
