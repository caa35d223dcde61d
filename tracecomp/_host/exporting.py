"""From a form to a file."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from tracecomp import _tcf
from tracecomp._errors import InputError
from tracecomp._host.registry import registry
from tracecomp._text import printable
from tracecomp.components import Writer
from tracecomp.components._options import refuse_unknown, settle
from tracecomp.files import Output

if TYPE_CHECKING:
    from tracecomp.forms import Form


def choose_writer(path: str | os.PathLike[str], format: str | None) -> Writer | None:
    """The writer that the format, or else the suffix, names. None stands for our own `.tcf`."""
    suffix = os.path.splitext(path)[1].lower()
    if format is not None:
        return None if format == "tcf" else registry().writers[format]
    if suffix in (_tcf.SUFFIX, ""):
        return None
    writers = list(registry().writers)
    for writer in writers:
        if suffix in writer.suffixes:
            return writer
    known = sorted({_tcf.SUFFIX, *(suffix for writer in writers for suffix in writer.suffixes)})
    raise InputError(f"no writer has this suffix; use one of {', '.join(known)}", os.fspath(path))


def export(
    form: Form, path: str | os.PathLike[str], format: str | None, options: Mapping[str, Any]
) -> None:
    writer = choose_writer(path, format)
    settled = settle(writer.options if writer else (), options)
    refuse_unknown(options, settled, "this output format")
    with Output(path) as output:
        if writer is None:
            _tcf.write(form, output.open())
        else:
            trace = form._solution_trace if writer.solutions_only else form.trace
            writer.write(trace, output, settled)
    if writer and writer.solutions_only and (form.trace.valuation or form._weights or form._costs):
        warnings.warn(
            f"{printable(path)}: this format holds the solutions, but no costs or weights; "
            ".tcf does",
            stacklevel=3,
        )
