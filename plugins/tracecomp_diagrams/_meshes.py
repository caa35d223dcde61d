"""Between interval automata and set-labelled diagrams, exactly.

The ends of the labels on a real variable cut its domain into a mesh of single points and open
intervals, none of which any label parts. A cell is a value of the finite variable: `(a, a)` for a
point and `(a, b)` for an interval. So an answer of the diagram reads as a box.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from tracecomp import UnsupportedError
from tracecomp.files import poll
from tracecomp.problem import Domain, Reals, Variables
from tracecomp.trace import Trace
from tracecomp_diagrams._automata import finished, refuse_order
from tracecomp_diagrams._conversions import to_sd
from tracecomp_diagrams._diagram_form import MESHED
from tracecomp_diagrams._scopes import Scope
from tracecomp_diagrams._stores import FALSE, OPEN, Reducer

if TYPE_CHECKING:
    from numpy.typing import NDArray


def discretised(trace: Trace, order: Sequence[int] | None) -> Trace:
    sets = _Sets(trace)
    domains = _domains(trace.variables)
    meshed = [variable for variable, domain in enumerate(domains) if isinstance(domain, Reals)]
    for variable, domain in enumerate(domains):
        poll()
        if isinstance(domain, Reals):
            own = sets.owner == variable
            ends = np.concatenate([sets.low[own], sets.high[own], [domain.low, domain.high]])
            cells = _cells(np.unique(ends).tolist())
            lows, highs = np.array(cells).T
            sets.low[own] = lows.searchsorted(sets.low[own])
            sets.high[own] = highs.searchsorted(sets.high[own], "right") - 1
            domains[variable] = tuple(cells)
    relabelled = sets.trace(domains)
    reducer = _reducer(relabelled)
    names = tuple(trace.variables.names[variable] for variable in meshed)
    result, _ = reducer.trace(reducer.add(relabelled), disjoint=trace.deterministic and not meshed)
    return to_sd(replace(result, notes={**trace.notes, MESHED: names}), order)


def to_intervals(trace: Trace, order: Sequence[int] | None) -> Trace:
    """Labels are closed, so a run of cells with an open end keeps that end as boundary."""
    refuse_order(order)
    closed, within = _Sets(trace), _Sets(trace)
    domains = _domains(trace.variables)
    meshed = trace.notes.get(MESHED, ())
    for variable, name in enumerate(trace.variables.names):
        if name in meshed:
            lows, highs = np.array(trace.variables.values(variable), np.float64).T
            own = closed.owner == variable
            first, last = closed.low[own].astype(np.intp), closed.high[own].astype(np.intp)
            closed.low[own], closed.high[own] = lows[first], highs[last]
            within.low[own] = _stepped(lows, highs)[first]
            within.high[own] = _stepped(highs, lows)[last]
            domains[variable] = Reals(float(lows[0]), float(highs[-1]))
    proved = within.trace(domains)
    reducer = _reducer(proved)
    root = reducer.add(proved)
    is_closed = np.array_equal([closed.low, closed.high], [within.low, within.high])
    if not is_closed:
        closure = reducer.substitute(reducer.add(closed.trace(domains)), FALSE, OPEN, OPEN)
        root = reducer.either([root, closure])
    result, is_focusing = finished(reducer, root, disjoint=trace.deterministic and is_closed)
    if not is_focusing:
        raise UnsupportedError("this diagram does not focus: convert it to 'mdd' first")
    notes = {key: note for key, note in trace.notes.items() if key != MESHED}
    if trace.has_open_leaf and MESHED not in trace.notes:
        notes["cut_short"] = True
    return replace(result, notes=notes)


class _Sets:
    """The literals of a trace, all but the free ones as sets, whose ranges may be rewritten."""

    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        first_value, first_free = trace.variables.first_value, trace.free_literal(0)
        first_set = trace.free_literal(len(trace.variables))
        used, self._position = np.unique(trace.literal, return_inverse=True)
        values, sets = used[used < first_free], used[used >= first_set] - first_set
        self._free = used[len(values) : len(used) - len(sets)] - first_free
        self._values = len(values)
        of_value = first_value.searchsorted(values, "right") - 1
        self._variable = np.concatenate([of_value, trace.set_variable[sets]]).astype(np.int32)
        counts = np.diff(trace.first_range)[sets].astype(np.intp)
        shifts = trace.first_range[sets] - (counts.cumsum() - counts)
        ranges = np.arange(counts.sum()) + np.repeat(shifts, counts)
        self._counts = np.concatenate([np.ones(len(values), np.intp), counts])
        self.owner = np.repeat(self._variable, self._counts)
        indices = (values - first_value[of_value]).astype(np.float64)
        self.low = np.concatenate([indices, trace.range_low[ranges]])
        self.high = np.concatenate([indices, trace.range_high[ranges]])

    def trace(self, domains: Sequence[Domain]) -> Trace:
        old = self._trace.variables
        variables = replace(old, domains=tuple(domains), domain_of=np.arange(len(old), dtype="i4"))
        first_free = int(variables.first_value[-1])
        sets = first_free + len(old) + np.arange(len(self._variable))
        literals = np.insert(sets, self._values, self._free + first_free)
        return replace(
            self._trace,
            variables=variables,
            literal=literals.astype(np.uint32)[self._position],
            set_variable=self._variable,
            first_range=np.append(0, self._counts.cumsum()).astype(np.uint32),
            range_low=self.low.copy(),
            range_high=self.high.copy(),
        )


def _domains(variables: Variables) -> list[Domain]:
    return list(map(variables.domain, range(len(variables))))


def _reducer(trace: Trace) -> Reducer:
    return Reducer(Scope.same(trace.variables), trace.order or range(len(trace.variables)))


def _cells(ends: list[float]) -> list[tuple[float, float]]:
    points = [(end, end) for end in ends if math.isfinite(end)]
    return sorted([*points, *pairwise(ends)])


def _stepped(ends: NDArray[np.float64], others: NDArray[np.float64]) -> NDArray[np.float64]:
    """The double nearest to an end of each cell that lies in the cell."""
    return np.where(np.isinf(ends), ends, np.nextafter(ends, others))
