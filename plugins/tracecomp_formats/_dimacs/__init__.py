"""Clauses: from DIMACS files, from PySAT's formulas and from plain lists."""

import re
from collections.abc import Iterator

from tracecomp.components import ModelReader, Option, Reader, deferred

_START = rb"(?:\s*+(?:c|w\s).*+)*+\s*+p\s++cnf\b"


def _is_clauses(model: object) -> bool:
    packages = {base.__module__.partition(".")[0] for base in type(model).__mro__}
    return isinstance(model, list | tuple | Iterator) or bool(packages & {"pysat", "numpy"})


READERS = (
    Reader(
        name="dimacs",
        help="CNF, with x and e lines, names, weights and projection",
        suffixes=(".cnf", ".dimacs", ".xcnf", ".ecnf", ".wcnf"),
        # The comments and weights before the header can be longer than any head.
        recognises=lambda source: bool(re.match(_START, source.utf8)),
        read=deferred("tracecomp_formats._dimacs.reader:read"),
    ),
    ModelReader(
        name="clauses",
        help="a PySAT CNF, or a list of lists of DIMACS literals",
        options=(
            Option("variables", int, None, "how many there are, if not the highest", minimum=0),
        ),
        recognises=_is_clauses,
        read=deferred("tracecomp_formats._dimacs.lists:read"),
    ),
)
