"""Writes `.nnf` files. Variable `i` of the file is the form's `i`-th, counting from 1."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from tracecomp import UnsupportedError
from tracecomp.files import Output, printable
from tracecomp.forms import smoothed
from tracecomp.trace import Kind, Trace
from tracecomp_nnf import _kernel


def write(trace: Trace, output: Output, options: Mapping[str, Any]) -> None:
    if obstacle := _obstacle(trace):
        raise UnsupportedError(f".nnf cannot hold {obstacle}; save this form as .tcf")
    _warn_of_new_numbers(trace, output)
    _warn_of_eliminated(trace, output)
    if options["dialect"] == "d4":
        header, body = _kernel.write_d4(trace)
    else:
        # Readers of this dialect, ddnnife among them, count as if the file were smooth.
        header, body = _kernel.write_c2d(smoothed(trace))
    file = output.open()
    file.write(header)
    file.write(body.data)


def _obstacle(trace: Trace) -> str | None:
    if others := trace.variables.kinds - {"boolean"}:
        return f"{min(others)} variables, only Boolean ones"
    if trace.has_open_leaf:
        return "the open leaves of a partial form"
    if (trace.kind == Kind.PARITY.value).any():
        return "decisions on parities"
    if not trace.decomposable:
        return "a graph that is not decomposable"
    return None


def _warn_of_new_numbers(trace: Trace, output: Output) -> None:
    """The format has no hidden variables: a gap in the numbers would double the count."""
    numbers = trace.variables.numbers
    if numbers is None:
        return
    moved = np.flatnonzero(numbers != np.arange(1, len(numbers) + 1))
    if len(moved):
        warnings.warn(
            f"{printable(output.path)}: the variables are renumbered from 1 to {len(numbers)}, "
            f"in their order, so variable {numbers[moved[0]]} is {moved[0] + 1} there",
            stacklevel=2,
        )


def _warn_of_eliminated(trace: Trace, output: Output) -> None:
    """A reader who goes by the input's variables would take the missing ones for free."""
    if trace.variables.eliminated:
        warnings.warn(
            f"{printable(output.path)}: the file has only the {len(trace.variables)} variables "
            "that 'keep' left, and does not record that others were eliminated",
            stacklevel=2,
        )
