"""The questions about values: optima, thresholds and marginals."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from numbers import Rational, Real
from operator import getitem
from typing import Any, Self

from tracecomp import InputError, LimitError, UnsupportedError
from tracecomp.forms import Given, GraphForm, NumberTable, Optimum, resolve_given
from tracecomp_valued._base import ValuedGraph
from tracecomp_valued._graph import LEAF, Edge, Graph
from tracecomp_valued._languages import ADD
from tracecomp_valued._numbers import Number, exact
from tracecomp_valued._passes import (
    Extremes,
    assignments,
    indices,
    product_of_values,
    sum_of_values,
)


class ValuedQueries(ValuedGraph):
    def value(self, assignment: Given) -> Any:
        """The cost or the weight of one value for every variable; None if that is forbidden."""
        graph = self._graph
        allowed = resolve_given(graph.variables, assignment)
        for variable, name in enumerate(self.variables):
            ranges = allowed.get(variable)
            if not ranges or ranges[0][0] != ranges[-1][1]:
                raise InputError(f"the assignment must give variable {name!r} one value")
        edge = graph.root
        while edge is not None and edge[0] != LEAF:
            node, q, f = edge
            index = allowed[graph.subject[node]][0][0]
            taken = (to for low, high, to in graph.arcs[node] if low <= index <= high)
            edge = next(((child, q + f * a, f * b) for child, a, b in taken), None)
        return None if edge is None or self._is_too_dear(edge[1]) else self._shown(edge[1])

    # Optimal solutions. The sense defaults to that of `optimize`.

    def optimize(
        self, given: Given = None, *, costs: NumberTable | None = None, maximize: bool | None = None
    ) -> Optimum | None:
        if costs is not None or not self._has_own_objective:
            return GraphForm.optimize(self._linear, given, costs=costs, maximize=maximize)
        if not self._is_affine:
            given = list(given) if isinstance(given, Iterator) else given
            # The host gives up on the dearest below a ceiling; the expansion to an `add` does not.
            with suppress(LimitError):
                return super().optimize(given, maximize=maximize)
        graph, value = self._optimal(given, maximize)
        if value is None:
            return None
        return Optimum(self._shown(value), next(self._named(assignments(graph, lambda _: True))))

    def cut_optimal(self, given: Given = None, *, maximize: bool | None = None) -> Self:
        """The form that allows only the best solutions that agree with `given`."""
        return self._with(self._optimal(given, maximize)[0])

    def count_optimal(self, given: Given = None, *, maximize: bool | None = None) -> int:
        return self.cut_optimal(given, maximize=maximize).count()

    def optimal_solutions(
        self, given: Given = None, *, maximize: bool | None = None
    ) -> Iterator[dict[Any, Any]]:
        return self.cut_optimal(given, maximize=maximize).solutions()

    # Thresholds. Both are inclusive, and equal ones ask for one exact value.

    def all_within(self, given: Given = None, *, at_least: Any = None, at_most: Any = None) -> bool:
        """Whether every solution has a value within the thresholds."""
        graph, is_within = self._under(self._capped, given), self._test(at_least, at_most)
        ends = (Extremes(graph, pick).value for pick in (min, max))
        return all(end is None or is_within(end) for end in ends)

    def any_within(self, given: Given = None, *, at_least: Any = None, at_most: Any = None) -> bool:
        return self.solution_within(given, at_least=at_least, at_most=at_most) is not None

    def solution_within(
        self, given: Given = None, *, at_least: Any = None, at_most: Any = None
    ) -> dict[Any, Any] | None:
        return next(self.solutions_within(given, at_least=at_least, at_most=at_most), None)

    def solutions_within(
        self, given: Given = None, *, at_least: Any = None, at_most: Any = None
    ) -> Iterator[dict[Any, Any]]:
        """Each solution within the thresholds once, lazily. Only an `add` takes two."""
        if self._language is ADD:
            return self.cut(at_least=at_least, at_most=at_most).solutions(given)
        if at_least is not None and at_most is not None:
            raise UnsupportedError(
                f"this {self.target} form takes one threshold at a time; targets that take two: add"
            )
        is_within = self._test(at_least, at_most)
        graph = self._under(self._graph if at_least is None else self._capped, given)
        extremes = Extremes(graph, min if at_least is None else max)

        def is_promising(prefix: Edge) -> bool:
            best = extremes.along(prefix)
            return best is not None and is_within(best) and not self._is_too_dear(best)

        return self._named(assignments(graph, is_promising))

    def cut(self, *, at_least: Any = None, at_most: Any = None) -> Self:
        """The form that allows only the solutions within the thresholds."""
        self._require("cut")
        is_within = self._test(at_least, at_most)

        def keeps(node: int, edge: Edge) -> bool:
            return edge[0] != LEAF or is_within(edge[1])

        graph = self._graph.filtered(keeps)
        return self._with(
            graph if graph.root and keeps(0, graph.root) else replace(graph, root=None)
        )

    def count_within(
        self, given: Given = None, *, at_least: Any = None, at_most: Any = None
    ) -> int:
        self._require("count_within")
        return self.cut(at_least=at_least, at_most=at_most).count(given)

    # Marginalisation. Each value of the variable that some solution takes gets a number.

    def min_marginal(self, variable: Hashable, given: Given = None) -> dict[Any, Any]:
        """The least value of the solutions, for each value of a variable."""

        def least(graph: Graph) -> Number | None:
            value = Extremes(graph, min).value
            return None if value is None or self._is_too_dear(value) else value

        return self._marginal(self._under(self._graph, given), variable, least)

    def max_marginal(self, variable: Hashable, given: Given = None) -> dict[Any, Any]:
        """The greatest value of the solutions, for each value of a variable."""
        graph = self._under(self._capped, given)
        return self._marginal(graph, variable, lambda part: Extremes(part, max).value)

    def sum_marginal(self, variable: Hashable, given: Given = None) -> dict[Any, Any]:
        """The sum of the values of the solutions, for each value of a variable."""
        return self._marginal(self._under(self._capped, given), variable, sum_of_values)

    def product_marginal(self, variable: Hashable, given: Given = None) -> dict[Any, Any]:
        """The product of the values of the solutions, for each value of a variable."""
        self._require("product_marginal")
        return self._marginal(self._under(self._capped, given), variable, product_of_values)

    @property
    def _has_own_objective(self) -> bool:
        """Whether `optimize` ranks by this function, as opposed to costs beside its weights."""
        return self._costs is None and not self.trace.notes.get("objective_ignored")

    def _optimal(self, given: Given, maximize: bool | None) -> tuple[Graph, Number | None]:
        if self.trace.notes.get("objective_ignored"):
            raise InputError("the input's objective was not compiled: set the option 'objective'")
        if maximize is None:
            maximize = self._role == "product" or bool(self.trace.notes.get("maximize"))
        graph = self._under(self._capped if maximize else self._graph, given)
        extremes = Extremes(graph, max if maximize else min)
        if extremes.value is None or self._is_too_dear(extremes.value):
            return replace(graph, root=None), None
        return extremes.cut(), extremes.value

    def _named(self, rows: Iterator[tuple[int, ...]]) -> Iterator[dict[Any, Any]]:
        domains = list(map(self.trace.variables.values, range(len(self.variables))))
        for row in rows:
            yield dict(zip(self.variables, map(getitem, domains, row), strict=True))

    def _marginal(
        self, graph: Graph, name: Hashable, total: Callable[[Graph], Number | None]
    ) -> dict[Any, Any]:
        variable = graph.variables.index(name)
        values = graph.variables.values(variable)
        totals = {
            values[index]: total(graph.within({variable: [(index, index)]}))
            for index in indices(graph.domain(variable))
        }
        return {value: self._shown(each) for value, each in totals.items() if each is not None}

    def _shown(self, number: Number) -> Any:
        return self._graph.arithmetic.shown(number)

    def _is_too_dear(self, value: Number) -> bool:
        ceiling = self._ceiling
        return ceiling is not None and self._graph.arithmetic.difference(value, exact(ceiling)) >= 0

    def _test(self, at_least: Any, at_most: Any) -> Callable[[Number], bool]:
        low, high = _threshold(at_least, -math.inf), _threshold(at_most, math.inf)
        difference = self._graph.arithmetic.difference

        def is_near(value: Number, threshold: Any) -> bool:
            return not isinstance(threshold, float) and not difference(value, threshold)

        return lambda x: (low <= x or is_near(x, low)) and (x <= high or is_near(x, high))


def _threshold(number: Any, default: float) -> Number | float:
    """A float only if it is infinite."""
    if number is None:
        return default
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if not isinstance(number, Real) or math.isnan(number):
        raise InputError(f"a threshold must be a number, not {number!r}")
    return float(number) if math.isinf(number) else exact(float(number))
