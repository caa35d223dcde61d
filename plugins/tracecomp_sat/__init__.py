"""The engine `sat`: a traced CDCL search on clauses, in C++."""

from collections.abc import Iterable

from tracecomp.components import (
    CACHE,
    DECOMPOSE,
    HEURISTIC,
    KEEP,
    ORDER,
    SEED,
    SPLIT,
    THREADS,
    Engine,
    deferred,
    hookimpl,
)
from tracecomp.search import with_parities


@hookimpl
def tracecomp_engines() -> Iterable[Engine]:
    engine = Engine(
        name="sat",
        help="conflict learning, components and a cache, guided by a tree decomposition",
        priority=100,
        accepts={"boolean", "clauses", "projection"},
        follows={"undecomposed", "unshared", "read-once", "ordered"},
        # To halve a Boolean is to enumerate it, so both values of `split` give the same search.
        options=(
            HEURISTIC.with_default("auto"),
            SEED,
            ORDER,
            CACHE,
            DECOMPOSE,
            SPLIT,
            KEEP,
            THREADS,
        ),
        heuristics=("auto", "tree-decomposition", "vsads", "random"),
        search=deferred("tracecomp_sat._engine:search"),
    )
    yield with_parities(engine, deferred("tracecomp_sat._solving:solve"))
