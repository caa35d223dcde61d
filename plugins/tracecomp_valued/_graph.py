"""A diagram of any of the four languages as plain lists, with an affine function on each arc."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TypeAlias

from tracecomp import InputError
from tracecomp.files import polled
from tracecomp.problem import Variables
from tracecomp.trace import Kind, Trace
from tracecomp_valued._numbers import Arithmetic, Number, exact

LEAF = -1

Edge: TypeAlias = tuple[int, Number, Number]
"""`(node, q, f)` is the function `q + f * node`, with `f >= 0`. Into the leaf, `f` is 0."""
Arc: TypeAlias = tuple[int, int, Edge]
"""The value indices from low to high, and where they lead."""
Ranges: TypeAlias = list[tuple[int, int]]


@dataclass(frozen=True)
class Graph:
    """Children come first. The lists end with an entry for the leaf, which `LEAF` indexes."""

    variables: Variables
    order: tuple[int, ...]
    arithmetic: Arithmetic
    root: Edge | None
    subject: list[int]
    arcs: list[list[Arc]]
    """In ascending order. A node without any is a dead end."""
    narrowed: Mapping[int, Ranges] = field(default_factory=dict)
    """What is left of some domains, on the paths that skip those variables too."""

    @classmethod
    def of(cls, trace: Trace) -> Graph:
        """Reads a trace that this plugin wrote."""
        valuation = trace.valuation
        if valuation is None or trace.order is None or len(trace.literal) > trace.edges:
            raise InputError("this trace is no valued diagram")
        pairs, children = _pairs(trace), trace.child.data
        literals, first_literal = trace.literal.data, trace.first_literal.data
        ranges = {literal: trace.meaning(literal)[1] for literal in set(literals)}
        is_product = valuation.kind == "product"
        ends: dict[int, Number] = {}  # the leaf and the terminals, with their numbers

        def edge(child: int, q: Number, f: Number) -> Edge:
            return (LEAF, q + f * ends[child], 0) if child in ends else (child, q, f)

        arcs: list[list[Arc]] = []
        spans = polled(pairwise(trace.first_arc.data))
        for node, (kind, (begin, end)) in enumerate(zip(trace.kind.data, spans, strict=True)):
            arcs.append([])
            if kind == Kind.TRUE:
                ends[node] = int(is_product)
            elif kind == Kind.AND:
                ends[node] = edge(children[begin], *pairs[begin])[1]
            else:
                for arc in range(begin, end):
                    to = edge(children[arc], *pairs[arc])
                    label = ranges[literals[first_literal[arc]]]
                    arcs[-1] += [(int(low), int(high), to) for low, high in label]
                arcs[-1].sort()
        constant = exact(valuation.constant)
        root = edge(trace.root, 0, constant) if is_product else edge(trace.root, constant, 1)
        return cls(
            trace.variables,
            trace.order,
            Arithmetic.of([valuation.constant, *valuation.numbers]),
            None if trace.kind[-1] == Kind.FALSE else root,
            [*trace.subject.tolist(), -1],
            [*arcs, []],
        )

    def domain(self, variable: int) -> Ranges:
        if variable in self.narrowed:
            return self.narrowed[variable]
        return [(0, int(self.variables.sizes[variable]) - 1)]

    def sizes(self) -> list[int]:
        sizes: list[int] = self.variables.sizes.tolist()
        for variable, ranges in self.narrowed.items():
            sizes[variable] = sum(high - low + 1 for low, high in ranges)
        return sizes

    def assignments(self) -> int:
        return math.prod(self.sizes())

    def within(self, allowed: Mapping[int, Ranges]) -> Graph:
        """The function on these values only. They must lie in what is left of the domains."""
        if not all(allowed.values()):
            return replace(self, root=None)
        arcs = [
            _clipped(row, allowed[variable]) if variable in allowed else row
            for variable, row in zip(self.subject, self.arcs, strict=True)
        ]
        return replace(self, arcs=arcs, narrowed={**self.narrowed, **allowed})

    def filtered(self, keeps: Callable[[int, Edge], bool]) -> Graph:
        """With only the arcs for which `keeps(node, edge)` holds."""
        arcs = [[arc for arc in row if keeps(node, arc[2])] for node, row in enumerate(self.arcs)]
        return replace(self, arcs=arcs)


def _clipped(arcs: list[Arc], ranges: Ranges) -> list[Arc]:
    return [
        (max(low, first), min(high, last), edge)
        for low, high, edge in arcs
        for first, last in ranges
        if low <= last and first <= high
    ]


def _pairs(trace: Trace) -> list[tuple[Number, Number]]:
    """The `(q, f)` of each arc."""
    assert trace.valuation is not None
    table = list(map(exact, polled(trace.valuation.numbers)))
    indices = trace.number.data
    if trace.valuation.kind == "affine":
        return [
            (table[q], table[f]) for q, f in polled(zip(indices[::2], indices[1::2], strict=True))
        ]
    plain = [(number, 1) if trace.valuation.kind == "sum" else (0, number) for number in table]
    spans = polled(pairwise(trace.first_number.data or [0] * (trace.edges + 1)))
    return [plain[indices[begin]] if begin < end else (0, 1) for begin, end in spans]
