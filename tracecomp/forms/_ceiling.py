"""Taking out of a graph the assignments whose total cost reaches the input's ceiling.

That is as hard as counting the solutions of a knapsack, so it has a budget. Each node is split into
one for each cost that it can have, except where the cost cannot matter to the total.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from tracecomp._errors import LimitError
from tracecomp._polling import polled
from tracecomp.forms._ranges import Ranges, complement, intersect_ranges, unite_ranges
from tracecomp.trace import ArcValuation, Kind, Recorder, Trace

_MOST_STEPS = 1_000_000

_ByCost = dict[int, int]
"""For each cost, the recorded node of the assignments that have it."""


class _Term(NamedTuple):
    """All of its parts and literals at a further `cost`, or else one of its parts."""

    needs_all: bool
    parts: list[int]
    literals: list[int]
    cost: int
    least: int
    most: int


def below_ceiling(trace: Trace) -> Trace:
    """The solutions of a smooth trace whose arcs add up, as a trace without numbers."""
    assert trace.valuation is not None
    recorder = Recorder(trace.variables)
    terms = _Terms(trace, trace.valuation, recorder)
    splitter = _Splitter(terms, recorder, trace.valuation.ceiling)
    root = Recorder.FALSE if terms.root is None else splitter.below_ceiling(terms.root)
    return recorder.finish(root, deterministic=trace.deterministic, decomposable=True, smooth=True)


class _Terms(list[_Term]):
    """A trace with each cost in one place, in whole units. None stands for false."""

    def __init__(self, trace: Trace, valuation: ArcValuation, recorder: Recorder) -> None:
        self._trace, self._by_value, self._recorder = trace, valuation.by_value, recorder
        self._per_one = math.lcm(*(Fraction(n).denominator for n in valuation._all_numbers()))
        self.highest = math.ceil(Fraction(valuation.ceiling) * self._per_one) - 1
        """The greatest total that a solution may have."""
        of_literal = cache(self._of_literal)
        of_node: list[int | None] = []
        for node, kind in polled(enumerate(trace.kind.tolist())):
            arcs = []
            for arc, (child, literals) in enumerate(trace.arcs(node), int(trace.first_arc[node])):
                final = [of_literal(each) for each in literals[kind == Kind.SPLIT :]]
                plain = [each for is_priced, each in final if not is_priced]
                parts = [of_node[child], *(each for is_priced, each in final if is_priced)]
                arcs.append(self._all(parts, plain, trace.arc_numbers(arc)))
            of_node.append(self._all(arcs) if kind in (Kind.AND, Kind.TRUE) else self._any(arcs))
        self.root = self._all([of_node[-1]], [], [valuation.constant])

    def _of_literal(self, literal: int) -> tuple[bool, Any]:
        """A term if its values have costs, and else the literal in the recorder's numbering."""
        variable, ranges = self._trace.meaning(literal)
        row = self._by_value.get(variable)
        if not row:
            return False, self._recorder.set_literal(variable, ranges)
        by_cost: dict[Any, Ranges] = defaultdict(list)
        for value, cost in row.items():
            by_cost[cost].append((value, value))
        listed = unite_ranges(((value, value) for value in row), 1)
        by_cost[0] += complement(listed, int(self._trace.variables.sizes[variable]))
        return True, self._any(
            self._all([], [self._recorder.set_literal(variable, common)], [cost])
            for cost, values in by_cost.items()
            if (common := intersect_ranges(ranges, unite_ranges(values, 1)))
        )

    def _all(
        self, parts: list[int | None], literals: Iterable[int] = (), costs: Iterable[Any] = ()
    ) -> int | None:
        alive = [part for part in parts if part is not None]
        if len(alive) < len(parts):
            return None
        cost = sum(int(Fraction(each) * self._per_one) for each in costs)
        least = cost + sum(self[part].least for part in alive)
        most = cost + sum(self[part].most for part in alive)
        self.append(_Term(True, alive, list(literals), cost, least, most))
        return len(self) - 1

    def _any(self, parts: Iterable[int | None]) -> int | None:
        alive = [part for part in parts if part is not None]
        if len(alive) < 2:
            return alive[0] if alive else None
        least, most = min(self[p].least for p in alive), max(self[p].most for p in alive)
        self.append(_Term(False, alive, [], 0, least, most))
        return len(self) - 1


class _Splitter:
    def __init__(self, terms: _Terms, recorder: Recorder, ceiling: Any) -> None:
        self._terms, self._recorder, self._ceiling = terms, recorder, ceiling
        self._split: dict[int, _ByCost] = {}
        self._steps_left = _MOST_STEPS + 2 * len(terms)

    def below_ceiling(self, root: int) -> int:
        for index, (cheapest, dearest) in sorted(self._surroundings(root).items()):
            term, highest = self._terms[index], self._terms.highest
            split = self._conjunction if term.needs_all else self._disjunction
            self._split[index] = split(term, highest - dearest, highest - cheapest)
        return self._either([[node] for node in self._split[root].values()])

    def _surroundings(self, root: int) -> dict[int, tuple[int, int]]:
        """For each term, the least and the most that the rest of an assignment can cost."""
        around = {root: (0, 0)}
        for index in range(root, -1, -1):
            term = self._terms[index]
            for part in term.parts if index in around else ():
                least, most = around[index]
                if term.needs_all:
                    least += term.least - self._terms[part].least
                    most += term.most - self._terms[part].most
                known = around.get(part, (least, most))
                around[part] = min(least, known[0]), max(most, known[1])
        return around

    def _disjunction(self, term: _Term, safe: int, affordable: int) -> _ByCost:
        cases = ((cost, [node]) for p in term.parts for cost, node in self._split[p].items())
        return self._grouped(cases, min(safe, term.most), affordable)

    def _conjunction(self, term: _Term, safe: int, affordable: int) -> _ByCost:
        own = self._recorder.add(Kind.AND, -1, [(Recorder.TRUE, term.literals)])
        least_left, most_left = term.least - term.cost, term.most - term.cost
        so_far = {term.cost: own} if term.least <= affordable else {}
        for part in term.parts:
            least_left -= self._terms[part].least
            most_left -= self._terms[part].most
            pairs = (
                (a + b, [x, y]) for a, x in so_far.items() for b, y in self._split[part].items()
            )
            so_far = self._grouped(pairs, min(safe, term.most) - most_left, affordable - least_left)
        return so_far

    def _grouped(
        self, cases: Iterable[tuple[int, list[int]]], safe: int, affordable: int
    ) -> _ByCost:
        """Costs up to `safe` never reach the ceiling, so they are as one. Dearer than `affordable`
        always do."""
        groups = defaultdict(list)
        for cost, nodes in polled(cases):
            self._steps_left -= 1
            if self._steps_left < 0:
                raise LimitError(
                    f"too many different costs lie near the input's bound of {self._ceiling} on "
                    "the total: only optimize, best, is_consistent and solution can respect it"
                )
            if cost <= affordable:
                groups[max(cost, safe)].append(nodes)
        return {cost: self._either(group) for cost, group in groups.items()}

    def _either(self, conjunctions: list[list[int]]) -> int:
        add = self._recorder.add
        nodes = [add(Kind.AND, -1, [(node, []) for node in each]) for each in conjunctions]
        return add(Kind.OR, -1, [(node, []) for node in nodes])
