"""What a plugin declares. Declarations are cheap: `deferred` keeps the code unloaded until used."""

from tracecomp.components._declarations import (
    GRAPH_OPERATIONS,
    Converter,
    Engine,
    FormReader,
    Heuristic,
    ModelReader,
    Reader,
    Target,
    Writer,
    deferred,
)
from tracecomp.components._discipline import Discipline
from tracecomp.components._options import (
    CACHE,
    CONSTRAINT_ORDER,
    DECOMPOSE,
    DROP_ENTAILED,
    HEURISTIC,
    KEEP,
    ORDER,
    SEED,
    SPLIT,
    THREADS,
    Option,
)
from tracecomp.hookspecs import hookimpl

__all__ = [
    "CACHE",
    "CONSTRAINT_ORDER",
    "DECOMPOSE",
    "DROP_ENTAILED",
    "GRAPH_OPERATIONS",
    "HEURISTIC",
    "KEEP",
    "ORDER",
    "SEED",
    "SPLIT",
    "THREADS",
    "Converter",
    "Discipline",
    "Engine",
    "FormReader",
    "Heuristic",
    "ModelReader",
    "Option",
    "Reader",
    "Target",
    "Writer",
    "deferred",
    "hookimpl",
]
