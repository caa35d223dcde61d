"""XCSP3-core, with reification and the logical meta-constraints."""

from tracecomp.components import Option, Reader, deferred
from tracecomp_formats import _xcsp

READERS = (
    Reader(
        name="xcsp3",
        help="XCSP3-core, with reification and logical meta-constraints",
        suffixes=(".xml", ".xcsp3"),
        options=(
            *_xcsp.OPTIONS,
            Option("objective", bool, False, "compile the objective as the cost"),
        ),
        recognises=lambda source: _xcsp.version(source) == 3,
        read=deferred("tracecomp_formats._xcsp3.reader:read"),
    ),
)
