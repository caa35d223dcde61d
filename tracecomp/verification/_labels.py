"""Finds, without a solver, the variable that keeps the arcs of a node apart."""

from __future__ import annotations

from bisect import bisect_right
from functools import lru_cache, reduce
from itertools import pairwise
from operator import and_, or_

from tracecomp.problem import Reals
from tracecomp.trace import Kind
from tracecomp.verification._graph import LABELLED, Graph, lowest_bit
from tracecomp.verification._logic import MAX_VALUES
from tracecomp.verification._report import Refuted, Undecided


def has_disjoint_labels(graph: Graph, node: int) -> bool:
    """Intervals of a real variable are closed, so they may share an end."""
    if graph.kind[node] not in LABELLED:
        return graph.kind[node] is Kind.PARITY
    ranges = sorted(each for _, own in graph.arcs(node) for each in graph.meaning(own[0])[1])
    if isinstance(graph.trace.variables.domain(graph.subject[node]), Reals):
        return all(left[1] <= right[0] for left, right in pairwise(ranges))
    return all(left[1] < right[0] for left, right in pairwise(ranges))


def hidden_labels(graph: Graph) -> dict[int, tuple[int, list[list[int]]]]:
    """For the ORs that are decisions in disguise: the variable, and the values of each arc."""
    found: dict[int, tuple[int, list[list[int]]]] = {}
    if Kind.OR not in graph.kinds:
        return found
    exclusions = _Exclusions(graph)

    def excluded(node: int, below: dict[int, int]) -> int:
        arcs = [exclusions.of_arc(own, below[child]) for child, own in graph.arcs(node)]
        if graph.kind[node] is Kind.OR and len(arcs) > 1:
            variable = exclusions.emptied_variable(arcs[0] | arcs[1])
            if variable is not None:
                values = [exclusions.allowed(variable, arc) for arc in arcs]
                if sum(map(len, values)) == len(set().union(*values)):
                    found[node] = variable, values
        return exclusions.of_node(node, arcs)

    graph.upward(excluded)
    return found


def check_splits(graph: Graph) -> None:
    """Counting skips the label of a SPLIT, so the rest of the arc must imply it."""
    exclusions = _Exclusions(graph)

    def excluded(node: int, below: dict[int, int]) -> int:
        arcs = [exclusions.of_arc(own, below[child]) for child, own in graph.final_arcs(node)]
        if graph.kind[node] is Kind.SPLIT:
            for arc, (_, own) in zip(arcs, graph.arcs(node), strict=True):
                if exclusions.of_arc(own[:1], arc) != arc:
                    name = graph.name(graph.subject[node])
                    raise Refuted(f"an arc of node {node} lets {name} leave its label")
        return exclusions.of_node(node, arcs)

    graph.upward(excluded)
    if "real" in graph.trace.variables.kinds:
        raise Undecided("splits of real variables are not checked")


class _Exclusions:
    """The finite values that a node rules out, as bits. A spare bit follows each variable's."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        variables = graph.trace.variables
        if variables.first_value[-1] > MAX_VALUES:
            raise Undecided(f"the domains have more than {MAX_VALUES:,} values together")
        self._sizes: list[int] = variables.sizes.tolist()
        self._first: list[int] = [
            first + index for index, first in enumerate(variables.first_value.tolist())
        ]
        self._starts = int("0" + "".join(f"0{1:0{n}}" if n else "0" for n in self._sizes[::-1]), 2)
        self._spares = int("0" + "".join("1" + "0" * n for n in self._sizes[::-1]), 2)
        self._of_literal = lru_cache(4096)(self._excluded_by)

    def of_arc(self, literals: list[int], child: int) -> int:
        return reduce(or_, map(self._of_literal, literals), child)

    def of_node(self, node: int, arcs: list[int]) -> int:
        if self._graph.kind[node] in (Kind.AND, Kind.TRUE, Kind.OPEN):
            return reduce(or_, arcs, 0)
        return reduce(and_, arcs, -1)

    def emptied_variable(self, excluded: int) -> int | None:
        """A variable with no value left: adding 1 to its bits carries into its spare bit."""
        carries = ((excluded & ~self._spares) + self._starts) & self._spares
        return bisect_right(self._first, lowest_bit(carries)) - 1 if carries else None

    def allowed(self, variable: int, excluded: int) -> list[int]:
        size = self._sizes[variable]
        bits = excluded >> self._first[variable] & ((1 << size) - 1)
        return [index for index in range(size) if not bits >> index & 1]

    def _excluded_by(self, literal: int) -> int:
        variable, ranges = self._graph.meaning(literal)
        if not self._sizes[variable]:
            return 0
        allowed = sum((2 << int(high)) - (1 << int(low)) for low, high in ranges)
        return ((1 << self._sizes[variable]) - 1 - allowed) << self._first[variable]
