"""Queries that take one pass over a graph, in any of the four languages."""

from __future__ import annotations

import heapq
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import TypeAlias

from tracecomp import LimitError
from tracecomp.files import poll
from tracecomp_valued._graph import LEAF, Edge, Graph, Ranges
from tracecomp_valued._numbers import Number, Role, quotient
from tracecomp_valued._transformations import Operands, unit

Pick: TypeAlias = Callable[[Iterable[Number]], Number]
"""`min` or `max`."""

_MOST_BITS_IN_A_PRODUCT = 1 << 22


class Extremes:
    """The least or the greatest value below each node."""

    def __init__(self, graph: Graph, pick: Pick) -> None:
        self._graph = graph
        self._below: list[Number | None] = [None] * (len(graph.arcs) - 1) + [0]
        below = self._below
        for node, arcs in enumerate(graph.arcs):
            values = [q + f * b for _, _, (to, q, f) in arcs if (b := below[to]) is not None]
            if values:
                below[node] = pick(values)
        self.value = graph.root and self.along(graph.root)

    def along(self, edge: Edge) -> Number | None:
        node, q, f = edge
        below = self._below[node]
        return None if below is None else q + f * below

    def cut(self) -> Graph:
        """Only the assignments that reach the extreme."""

        def keeps(node: int, edge: Edge) -> bool:
            value, best = self.along(edge), self._below[node]
            if value is None or best is None:
                return False
            return not self._graph.arithmetic.difference(value, best)

        return self._graph.filtered(keeps)


def assignments(graph: Graph, is_promising: Callable[[Edge], bool]) -> Iterator[tuple[int, ...]]:
    """The value indices of the paths on which every prefix, as an edge, passes a test."""
    path: list[tuple[int, Ranges]] = []
    stack = [(0, (-1, []), graph.root)] if graph.root else []  # type: ignore[var-annotated]
    while stack:
        depth, step, edge = stack.pop()
        if not is_promising(edge):
            continue
        path[depth:] = [step]
        node, q, f = edge
        stack += [
            (depth + 1, (graph.subject[node], [(low, high)]), (child, q + f * a, f * b))
            for low, high, (child, a, b) in reversed(graph.arcs[node])
        ]
        if node == LEAF:
            chosen = dict(path)
            domains = (chosen.get(v) or graph.domain(v) for v in range(len(graph.variables)))
            yield from product(*map(indices, domains))


def indices(ranges: Ranges) -> list[int]:
    return [index for low, high in ranges for index in range(low, high + 1)]


def _counts(graph: Graph) -> list[int]:
    """For each node, how many assignments of all the variables it allows."""
    sizes, counts = graph.sizes(), [0] * (len(graph.arcs) - 1) + [graph.assignments()]
    for node, arcs in enumerate(graph.arcs):
        if arcs:
            total = sum((high - low + 1) * counts[edge[0]] for low, high, edge in arcs)
            counts[node] = total // sizes[graph.subject[node]]
    return counts


def sum_of_values(graph: Graph) -> Number | None:
    """Over the solutions; None if there is none."""
    if graph.root is None:
        return None
    sizes, counts = graph.sizes(), _counts(graph)
    sums: list[Number] = [0] * len(counts)

    def along(node: int, q: Number, f: Number) -> Number:
        return q * counts[node] + f * sums[node]

    for node, arcs in enumerate(graph.arcs):
        if arcs:
            total = sum((high - low + 1) * along(*edge) for low, high, edge in arcs)
            sums[node] = quotient(total, sizes[graph.subject[node]])
    return along(*graph.root) if counts[graph.root[0]] else None


def product_of_values(graph: Graph) -> Number | None:
    """For a graph whose arcs multiply: each number counts once for each solution on its arc."""
    if graph.root is None or not (counts := _counts(graph))[graph.root[0]]:
        return None
    sizes, through = graph.sizes(), [0] * len(counts)
    root, q, f = graph.root
    through[root] = counts[root]
    exponents = Counter({q + f: counts[root]})
    for node in range(root, -1, -1):
        for low, high, (child, q, f) in graph.arcs[node] if through[node] else ():
            share = through[node] * (high - low + 1) * counts[child]
            share //= counts[node] * sizes[graph.subject[node]]
            through[child] += share
            exponents[q + f] += share
    if exponents[0]:
        return 0
    bits = sum(
        n * (abs(x.numerator) * x.denominator - 1).bit_length() for x, n in exponents.items()
    )
    if bits > _MOST_BITS_IN_A_PRODUCT:
        raise LimitError("the product over so many solutions has too many digits", "memory")
    return math.prod(number**n for number, n in exponents.items())


def dominates(operands: Operands, role: Role, *, multiplies: bool) -> bool:
    """Whether the first is nowhere less than the second. Forbidden is dearest, and lightest.

    A shortest path through the pairs of nodes: it keeps the prefix with the least difference
    or, where the arcs multiply, the least ratio.
    """
    numbers = max((graph.arithmetic for graph in operands.graphs), key=lambda n: not n.is_exact)
    worst: dict[tuple[int, int], tuple[Number, Number]] = {}
    waiting: list[tuple[float, tuple[int, int]]] = []

    def meet(a: Edge | None, b: Edge | None, left: Number, right: Number) -> bool:
        if a is None or b is None:
            return (a if role == "sum" else b) is None
        if multiplies:
            left, right = left * (a[1] + a[2]), right * (b[1] + b[2])
        else:
            left, right = left + a[1], right + b[1]
        pair = a[0], b[0]
        if pair == (LEAF, LEAF):
            return numbers.difference(left, right) >= 0
        if pair not in worst:
            heapq.heappush(waiting, (min(operands.level(0, a), operands.level(1, b)), pair))
        x, y = worst.setdefault(pair, (left, right))
        if (right and (not y or left * y < x * right)) if multiplies else left - right < x - y:
            worst[pair] = left, right
        return True

    first, second = operands.graphs
    if not meet(first.root, second.root, int(multiplies), int(multiplies)):
        return False
    while waiting:
        poll()
        _, pair = heapq.heappop(waiting)
        a, b = (unit(node) if multiplies else (node, 0, int(node != LEAF)) for node in pair)
        if not all(meet(x, y, *worst[pair]) for _, _, x, y in operands.branches(a, b)[1]):
            return False
    return True
