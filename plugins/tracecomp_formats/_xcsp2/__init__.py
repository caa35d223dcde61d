"""XCSP 2.0 and 2.1, in the abridged notation."""

from tracecomp.components import Reader, deferred
from tracecomp_formats import _xcsp

READERS = (
    Reader(
        name="xcsp2",
        help="XCSP 2.1: tables, predicates and global constraints",
        suffixes=(".xml", ".xcsp"),
        options=_xcsp.OPTIONS,
        recognises=lambda source: _xcsp.version(source) == 2,
        read=deferred("tracecomp_formats._xcsp2.reader:read"),
    ),
)
