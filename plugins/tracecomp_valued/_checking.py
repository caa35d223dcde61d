"""Whether a trace from a file is a diagram of the language that the file names."""

from __future__ import annotations

import numpy as np

from tracecomp.trace import Kind, Trace
from tracecomp_valued._conversions import role_of
from tracecomp_valued._languages import ADD, Language


def diagram_fault(trace: Trace, language: Language) -> str | None:
    """Of a trace whose flags have been tested."""
    if trace.order is None or not (trace.deterministic and trace.decomposable):
        return "its flags are not those of an ordered diagram"
    return _shape_fault(trace, language) or _numbers_fault(trace, language)


def _shape_fault(trace: Trace, language: Language) -> str | None:
    """Decisions with one label on each arc and, in an `add`, an AND for each terminal."""
    kinds = [Kind.FALSE if trace.kind[-1] == Kind.FALSE else Kind.TRUE, Kind.DECISION]
    if not np.isin(trace.kind, [*kinds, Kind.AND] if language is ADD else kinds).all():
        return "it has a node of a kind that its language lacks"
    arcs = np.diff(trace.first_arc)
    is_decided = np.repeat(trace.kind == Kind.DECISION.value, arcs)
    if (np.diff(trace.first_literal) != is_decided).any():
        return "an arc has other literals than a label"
    leads_on = trace.kind[trace.child[~is_decided]] != Kind.TRUE.value
    if leads_on.any() or (arcs[trace.kind == Kind.AND.value] != 1).any():
        return "a terminal has more than a number"
    if (np.diff(trace.first_range) == 0).any() or (trace.edges and not trace.variables.sizes.all()):
        return "a label is empty"
    return None


def _numbers_fault(trace: Trace, language: Language) -> str | None:
    valuation = trace.valuation
    assert valuation is not None
    is_affine = valuation.kind == "affine"
    if valuation.by_value or is_affine == (role_of(trace) in language.roles):
        return "its numbers are not of the kind that its language has"
    counts = np.diff(trace.first_number)
    if (
        (len(trace.number) != 2 * trace.edges or (counts != 2).any())
        if is_affine
        else (counts > 1).any()
    ):
        return "an arc has too few or too many numbers"
    if is_affine and any(valuation.numbers[f] < 0 for f in np.unique(trace.number[1::2]).tolist()):
        return "an arc has a negative factor"
    return None
