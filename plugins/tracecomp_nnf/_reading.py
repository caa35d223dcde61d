"""Reads `.nnf` files in the dialects of c2d and d4. Nothing in them is taken on trust."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import tracecomp
from tracecomp.files import Source
from tracecomp.problem import Maximum, Variables
from tracecomp.trace import Trace
from tracecomp_nnf import _kernel


def read(source: Source, options: Mapping[str, Any]) -> Trace:
    stated = options["variables"]
    if stated is not None and stated > Maximum.VARIABLES:
        raise source.error(f"{stated:,} variables are more than the limit of {Maximum.VARIABLES:,}")
    arrays, variables, has_header, stray_line = _kernel.read(source, stated, Maximum.VARIABLES)
    if stated is None and not has_header:
        raise source.error(
            "d4 does not write the number of variables, and counts depend on it: give it as "
            f"variables=N, or as --set variables=N (the highest in this file is {variables})",
            1,
        )
    if stray_line:
        source.warn("the root does not reach this node: is the file cut short?", stray_line)
    trace = Trace(
        variables=Variables.boolean(variables), **arrays, decomposable=True, read_once=True
    )
    is_deterministic = _kernel.is_evidently_deterministic(trace) or _is_proved_deterministic(trace)
    return replace(
        trace,
        deterministic=is_deterministic,
        smooth=replace(trace, smooth=True).fault() is None,
        notes={} if is_deterministic else {"claims_determinism": True},
    )


def _is_proved_deterministic(trace: Trace) -> bool:
    only_that_claim = replace(trace, deterministic=True, decomposable=False, read_once=False)
    return tracecomp.verify(only_that_claim).proved
