"""Decomposable decision graphs: the targets `ddnnf` and `mddg`, and `.nnf` files."""

import re
from collections.abc import Iterable

from tracecomp.components import (
    GRAPH_OPERATIONS,
    Discipline,
    FormReader,
    Option,
    Target,
    Writer,
    deferred,
    hookimpl,
)

_OPERATIONS = (*GRAPH_OPERATIONS, "forget")


@hookimpl
def tracecomp_targets() -> Iterable[Target]:
    yield Target(
        name="ddnnf",
        help="deterministic decomposable negation normal form",
        priority=100,
        discipline=Discipline(),
        accepts={"boolean"},
        operations=_OPERATIONS,
        overlapping=("forget",),
        form=deferred("tracecomp.forms:GraphForm"),
    )
    yield Target(
        name="mddg",
        help="multi-valued decomposable decision graph",
        priority=90,
        discipline=Discipline(revisit=True),
        accepts={"boolean", "finite"},
        valuations={"sum", "product"},
        operations=_OPERATIONS,
        overlapping=("forget",),
        form=deferred("tracecomp.forms:GraphForm"),
    )


@hookimpl
def tracecomp_readers() -> Iterable[FormReader]:
    start = rb"(?:\s*+c.*+)*+\s*+(?:nnf[ \t]+\d|[oatf][ \t]+\d+[ \t]+0\b)"
    yield FormReader(
        name="nnf",
        help="a d-DNNF in the dialect of c2d or of d4",
        suffixes=(".nnf",),
        options=(Option("variables", int, None, "how many there are; d4 omits it", minimum=0),),
        recognises=lambda source: bool(re.match(start, source.utf8)),
        target="ddnnf",
        read=deferred("tracecomp_nnf._reading:read"),
    )


@hookimpl
def tracecomp_writers() -> Iterable[Writer]:
    yield Writer(
        name="nnf",
        help="a Boolean d-DNNF, for other tools",
        suffixes=(".nnf",),
        options=(Option("dialect", str, "c2d", "whose layout to follow", choices=("c2d", "d4")),),
        write=deferred("tracecomp_nnf._writing:write"),
        solutions_only=True,
    )
