"""DIMACS files. The kernel scans the clauses; `annotations` reads the other lines."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from tracecomp.files import Source, polled
from tracecomp.problem import ExtendedClause, Maximum, Problem, Rows, Variables
from tracecomp_formats._dimacs import _kernel
from tracecomp_formats._dimacs.annotations import Annotations


def read(sources: Sequence[Source], options: Mapping[str, Any]) -> Problem:
    """Several files are conjoined: a number means the same variable in each."""
    scans = [_scan(source) for source in sources]
    count = max(scan.variables for scan in scans)
    annotations = Annotations(count)
    clauses = parities = extended = Rows.of()
    for source, scan in zip(sources, scans, strict=True):
        annotations.read(source, scan.annotations)
        clauses += Rows(*scan.take_clauses())
        parities += Rows(*scan.take_parities())
        extended += Rows(*scan.take_extended())
    shown = annotations.shown()
    return Problem(
        Variables.boolean(count, annotations.names()),
        clauses=clauses,
        parities=parities,
        constraints=tuple(map(_extended_clause, polled(extended))),
        shown=shown,
        weights=annotations.weights(),
        notes={} if shown is None else {"projected": True},
    )


def _extended_clause(row: list[int]) -> ExtendedClause:
    """The row has a 0 after each parity."""
    return ExtendedClause(tuple(tuple(run) for is_parity, run in groupby(row, bool) if is_parity))


def _scan(source: Source) -> _kernel.Scan:
    scan = _kernel.scan(source.utf8, Maximum.VARIABLES)
    if scan.fault:
        word = scan.fault_word.decode(errors="replace")
        raise source.error(scan.fault.replace("{}", repr(word)), scan.fault_line)
    if scan.stray_zero_line:
        source.warn("a stray 0 after the declared clauses is ignored", scan.stray_zero_line)
    if scan.found_rows != scan.declared_rows:
        source.warn(
            f"the header declares {scan.declared_rows} clauses, but there are {scan.found_rows}",
            scan.header_line,
        )
    return scan
