"""The form gives each solution the cost or the weight that the input does."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import islice
from random import Random
from typing import Any

from tracecomp.problem import Problem
from tracecomp.trace import ArcValuation
from tracecomp.verification._encoding import Encoding
from tracecomp.verification._graph import Graph
from tracecomp.verification._oracle import Oracle
from tracecomp.verification._report import Refuted, Undecided
from tracecomp.verification._ways import Choose, Way, Ways, every_choice

_WORK = 100_000  # solutions tried, times the variables and factors of each
_FEWEST_TRIED, _MOST_TRIED = 20, 5_000
_TOLERANCE = 1e-9


def check_numbers(
    graph: Graph, problem: Problem, shown: Sequence[int], encoding: Callable[[], Encoding]
) -> None:
    """Proved if the solutions are few enough to try them all. Otherwise a sample may refute it."""
    ways = Ways(graph)
    if not ways:
        return
    comparison = _Comparison(graph, problem, shown, encoding)
    tried = max(_FEWEST_TRIED, min(_WORK // comparison.work, _MOST_TRIED))
    choices = every_choice()
    for choose in islice(choices, tried):
        comparison.check(ways.chosen(choose), choose)
    if next(choices, None) is not None:
        random = Random(0)
        for _ in range(tried):
            comparison.check(ways.chosen(random.randrange), random.randrange)
        raise Undecided(f"they agree on {2 * tried:,} solutions, but there are more")


class _Comparison:
    def __init__(
        self, graph: Graph, problem: Problem, shown: Sequence[int], encoding: Callable[[], Encoding]
    ) -> None:
        trace = graph.trace
        assert trace.valuation is not None
        self._trace, self._valuation = trace, trace.valuation
        self._problem, self._shown = problem, shown
        kind = trace.notes.get("affine_role", trace.valuation.kind)
        self._noun = "weight" if kind == "product" else "cost"
        self._input = ArcValuation(kind).with_table(
            problem.weights if kind == "product" else problem.costs
        )
        self._factors = problem.valuation.factors if problem.valuation else ()
        if problem.valuation is not None and problem.valuation.kind != kind:
            raise Refuted(f"the form has {self._noun}s where the input has none")
        self.work = len(problem.variables) + len(self._factors) + 1
        self._hidden = {v for each in self._factors for v in each.variables}.difference(shown)
        if self._hidden:
            self._oracle = Oracle(encoding().logic, graph.effort, encoding().clauses)
            self.work += len(encoding().clauses) // 20

    def check(self, way: Way, choose: Choose) -> None:
        if not all(way.ranges):
            return
        values = [_chosen_value(ranges, choose) for ranges in way.ranges]
        found, expected = self._of_form(way, values), self._of_input(values)
        if expected is None or _agree(found, expected, self._noun):
            return
        if not self._factors and not self._input.by_value:
            raise Undecided(f"the input, as it was read, has no {self._noun}s")
        raise Refuted(f"a solution has the {self._noun} {found}, and not {expected}", values)

    def _of_form(self, way: Way, values: list[int]) -> Any:
        valuation = self._valuation
        on_arcs = list(map(self._trace.arc_numbers, way.arcs))
        if valuation.kind == "affine":
            value: Any = 0
            for offset, factor in reversed(on_arcs):
                value = offset + factor * value
            return valuation.constant + value
        numbers = [valuation.constant, *(number for each in on_arcs for number in each)]
        return valuation.join(numbers + _listed(valuation, dict(enumerate(values))))

    def _of_input(self, values: list[int]) -> Any:
        """None if they are no solution of the input, which another check reports."""
        known = dict(zip(self._shown, values, strict=True))
        numbers = _listed(self._input, known)
        if self._hidden:
            logic = self._oracle.logic
            if not self._oracle.allows([logic.among(v, [value]) for v, value in known.items()]):
                return None
            model = self._oracle.model()
            known |= {v: len(model.intersection(logic.atoms(v))) for v in self._hidden}
        indices = [known.get(variable, 0) for variable in range(len(self._problem.variables))]
        return self._input.join(numbers + [factor.at(indices) for factor in self._factors])


def _chosen_value(ranges: list[tuple[int, int]], choose: Choose) -> int:
    low, high = ranges[choose(len(ranges))]
    return low + choose(high - low + 1)


def _listed(valuation: ArcValuation, values: dict[int, int]) -> list[Any]:
    rows = valuation.by_value.items()
    return [row[values[v]] for v, row in rows if v in values and values[v] in row]


def _agree(found: Any, expected: Any, noun: str) -> bool:
    if not isinstance(found, float) and not isinstance(expected, float):
        return bool(found == expected)
    # Rounded costs may cancel, and rounded weights may underflow.
    margin = _TOLERANCE if noun == "cost" else 1e-300
    return math.isclose(found, expected, rel_tol=_TOLERANCE, abs_tol=margin)
