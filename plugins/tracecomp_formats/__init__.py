"""Readers of the input formats and of other libraries' models."""

from collections.abc import Iterable

from tracecomp.components import ModelReader, Reader, hookimpl
from tracecomp_formats import _dimacs, _models, _real, _uvl, _valued, _xcsp2, _xcsp3


@hookimpl
def tracecomp_readers() -> Iterable[Reader | ModelReader]:
    yield from _dimacs.READERS
    yield from _models.READERS
    yield from _real.READERS
    yield _uvl.READER
    yield from _valued.READERS
    yield from _xcsp2.READERS
    yield from _xcsp3.READERS
