"""Whether a trace from a file is a tree of the language that the file names."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from tracecomp.components import Discipline
from tracecomp.trace import Kind, Trace
from tracecomp_affine import _kernel
from tracecomp_affine._traces import has


def tree_fault(trace: Trace, discipline: Discipline) -> str | None:
    """Of a trace whose flags have been tested."""
    if not trace.decomposable or trace.smooth or trace.deterministic == has(trace, Kind.OR):
        return "its flags are not those of a tree"
    if fault := _shape_fault(trace, discipline):
        return fault
    if has(trace, Kind.OR):
        # The children of a tree's OR share no variable either.
        kind = np.where(trace.kind == Kind.OR.value, Kind.AND.value, trace.kind).astype(np.uint8)
        if fault := replace(trace, kind=kind, deterministic=True).false_claim():
            return fault
    if discipline.decompose and has(trace, Kind.PARITY):
        node = _kernel.Tree(trace, ()).find_tied_children()
        return None if node is None else f"node {node} separates variables that parities tie"
    return None


def _shape_fault(trace: Trace, discipline: Discipline) -> str | None:
    foreign = [Kind.SPLIT]
    foreign += [] if discipline.parities else [Kind.PARITY]
    foreign += [] if discipline.decompose else [Kind.AND, Kind.OR]
    for kind in foreign:
        if has(trace, kind):
            return f"its language has no {kind.name} nodes"
    if (trace.literal >= trace.free_literal(0)).any():
        return "a literal is not a single value"
    arcs = np.diff(trace.first_arc)
    parent = np.repeat(trace.kind, arcs)
    has_literals = np.diff(trace.first_literal) > 0
    if (has_literals & ((parent == Kind.AND.value) | (parent == Kind.OR.value))).any():
        return "an arc of an AND or an OR has literals"
    # Negation would revive a node without solutions, of which no flag promises anything.
    is_dead = trace.kind[trace.child] == Kind.FALSE.value
    even = trace.first_arc[:-1][trace.kind == Kind.PARITY.value]
    is_misplaced = is_dead & (has_literals | (parent != Kind.PARITY.value))
    if is_misplaced.any() or (is_dead[even] & is_dead[even + 1]).any():
        return "a false leaf is out of place"
    return None
