"""Removing variables from a trace without losing the costs or weights of their values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from tracecomp.forms import _kernel
from tracecomp.forms._smoothing import smoothed
from tracecomp.forms._vocabulary import Vocabulary

if TYPE_CHECKING:
    from tracecomp.forms._given import Given
    from tracecomp.trace import Trace


def absorbed(trace: Trace, kept: Sequence[int]) -> Trace:
    """The trace without some variables that the `kept` ones determine."""
    if len(kept) == len(trace.variables):
        return trace
    trace = smoothed(trace)
    return rewritten(trace, _kernel.Queries(trace, Vocabulary(trace.variables)), None, kept)


def rewritten(trace: Trace, queries: _kernel.Queries, given: Given, kept: Sequence[int]) -> Trace:
    """The trace narrowed by `given`, over the `kept` variables alone.

    The numbers of the other variables' values move to the arcs, which takes a smooth trace.
    """
    new_index = {old: new for new, old in enumerate(kept)}
    changes: dict[str, Any] = {"variables": trace.variables.select(kept)}
    moved: dict[int, int] = {}
    if (valuation := trace.valuation) is not None:
        numbers, by_value = list(valuation.numbers), {}
        for variable, row in valuation.by_value.items():
            if variable in new_index:
                by_value[new_index[variable]] = row
                continue
            first = int(trace.variables.first_value[variable])
            for value, number in row.items():
                if number != valuation.neutral:
                    moved[first + value] = len(numbers)
                    numbers.append(number)
        changes["valuation"] = replace(valuation, numbers=numbers, by_value=by_value)
    if trace.order is not None:
        changes["order"] = tuple(new_index[old] for old in trace.order if old in new_index)
    return replace(trace, **queries.rewrite(given, np.array(kept, np.int32), moved), **changes)
