"""Real variables as cells of a grid, so that ordered diagrams can stand for them soundly."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tracecomp._host.building import reduced_form
from tracecomp._host.registry import registry
from tracecomp.forms import Form
from tracecomp.forms._ranges import Ranges, unite_ranges
from tracecomp.problem import Domain, Reals
from tracecomp.trace import Kind, Recorder, Trace

Cuts = Sequence[float]
"""Ascending, from one end of a domain to the other. A cell is closed, from one cut to the next."""
Relabelling = tuple[Domain, Callable[[float, float], tuple[float, float]]]
"""A variable's new domain, and what a range of the old one becomes."""


@dataclass(frozen=True)
class Grid:
    cuts: Mapping[Any, Cuts]

    def touching(self, form: Form, order: Sequence[Any]) -> Form:
        """The `mdd` of the cells in which the form may have a solution."""
        changes = {name: _touching(cuts) for name, cuts in self.cuts.items()}
        return _ordered(_relabelled(form.trace, changes, Recorder.TRUE), order)

    def within(self, form: Form, order: Sequence[Any]) -> Form:
        """The `mdd` of the cells whose every point is a proved solution."""
        # Boxes do not follow the grid. On a mesh of all their bounds they are exact, and a cell is
        # covered if no piece of it is missing.
        trace, meshes = form.trace, {}
        for name in self.cuts.keys() & set(form.variables):
            bounds = bounds_in_use(trace, trace.variables.index(name))
            meshes[name] = sorted({*self.cuts[name], *bounds})
        pieces = _relabelled(
            trace, {n: _within(mesh) for n, mesh in meshes.items()}, Recorder.FALSE
        )
        missing = ~_ordered(pieces, order)
        changes = {name: _enclosing(mesh, self.cuts[name]) for name, mesh in meshes.items()}
        return ~_ordered(_relabelled(missing.trace, changes, Recorder.FALSE), order)

    def real_form(self, form: Form) -> Form:
        """An `mdd` over cells as an interval automaton over the numbers in them."""
        changes = {name: _numbers(cuts) for name, cuts in self.cuts.items()}
        return reduced_form(_relabelled(form.trace, changes, Recorder.FALSE), "fia")

    def real_values(self, values: Mapping[Any, Any]) -> dict[Any, Any]:
        return {
            name: tuple(self.cuts[name][value : value + 2]) if name in self.cuts else value
            for name, value in values.items()
        }


def bounds_in_use(trace: Trace, variable: int) -> list[float]:
    """The ends of the ranges that the trace has on a real variable, ascending."""
    is_its = np.repeat(trace.set_variable == variable, np.diff(trace.first_range))
    bounds: list[float] = np.union1d(trace.range_low[is_its], trace.range_high[is_its]).tolist()
    return bounds


def _touching(cuts: Cuts) -> Relabelling:
    last = len(cuts) - 2
    return range(last + 1), lambda low, high: (
        max(bisect_left(cuts, low) - 1, 0),
        min(bisect_right(cuts, high) - 1, last),
    )


def _within(cuts: Cuts) -> Relabelling:
    cells = range(len(cuts) - 1)
    return cells, lambda low, high: (bisect_left(cuts, low), bisect_right(cuts, high) - 2)


def _enclosing(mesh: Cuts, cuts: Cuts) -> Relabelling:
    cell_of = [bisect_right(cuts, start) - 1 for start in mesh[:-1]]
    return range(len(cuts) - 1), lambda low, high: (cell_of[int(low)], cell_of[int(high)])


def _numbers(cuts: Cuts) -> Relabelling:
    return Reals(cuts[0], cuts[-1]), lambda low, high: (cuts[int(low)], cuts[int(high) + 1])


def _relabelled(trace: Trace, changes: Mapping[Any, Relabelling], open_leaf: int) -> Trace:
    """The same graph with other labels. It claims no property, since labels may now overlap."""
    old = trace.variables
    domains = [changes[n][0] if n in changes else old.domain(v) for v, n in enumerate(old.names)]
    indices = np.arange(len(old), dtype=np.int32)
    recorder = Recorder(replace(old, domains=tuple(domains), domain_of=indices))

    def new_literal(literal: int) -> int:
        variable, ranges = trace.meaning(literal)
        if change := changes.get(old.names[variable]):
            images: Ranges = [
                (low, high) for low, high in (change[1](*r) for r in ranges) if low <= high
            ]
            ranges = unite_ranges(images, 0 if isinstance(change[0], Reals) else 1)
        return recorder.set_literal(variable, ranges)

    renamed = {literal: new_literal(literal) for literal in np.unique(trace.literal).tolist()}
    leaves = {Kind.FALSE: Recorder.FALSE, Kind.TRUE: Recorder.TRUE, Kind.OPEN: open_leaf}
    nodes: list[int] = []
    for node, (kind, subject) in enumerate(
        zip(trace.kind.tolist(), trace.subject.tolist(), strict=True)
    ):
        arcs = [
            (nodes[child], [renamed[x] for x in literals]) for child, literals in trace.arcs(node)
        ]
        kind = Kind.DECISION if kind == Kind.SPLIT else kind
        nodes.append(recorder.add(kind, subject, arcs) if arcs else leaves[kind])
    return recorder.finish(nodes[-1])


def _ordered(trace: Trace, order: Sequence[Any]) -> Form:
    target = registry().targets["sd"]
    names = set(trace.variables.names)
    return target.form(trace, target=target).convert("mdd", [n for n in order if n in names])
