"""Affine decision trees: the targets `eadt`, `adt`, `edt` and `dt`."""

from collections.abc import Iterable

from tracecomp.components import (
    GRAPH_OPERATIONS,
    Converter,
    Discipline,
    Option,
    Target,
    deferred,
    hookimpl,
)

_OPERATIONS = (*GRAPH_OPERATIONS, "negate")
_WITHOUT_COMPONENTS = ("implies", "is_equivalent", "conjoin", "disjoin", "forget")
_HARD_WITH_PARITIES = ("weighted_count", "weighted_counts", "gradients", "optimize", "best")

_OPTIONS = (
    Option(
        "affine_width", int, 1, "the most variables in a parity that the search invents", minimum=1
    ),
    Option("filter_depth", int, 5, "how many levels of decisions seek implied parities", minimum=0),
)


def _tree(name: str, help: str, priority: int, *, decompose: bool, parities: bool) -> Target:
    return Target(
        name=name,
        help=help,
        priority=priority,
        options=_OPTIONS,
        discipline=Discipline(decompose=decompose, parities=parities, unlabelled=False),
        accepts={"boolean"},
        operations=_OPERATIONS if decompose else (*_OPERATIONS, *_WITHOUT_COMPONENTS),
        unreliable=_HARD_WITH_PARITIES if parities else (),
        form=deferred("tracecomp_affine._form:TreeForm"),
        reduce=deferred("tracecomp_affine._traces:reduce"),
    )


@hookimpl
def tracecomp_targets() -> Iterable[Target]:
    yield _tree("eadt", "extended affine decision tree", 70, decompose=True, parities=True)
    yield _tree("edt", "decision tree with AND and OR nodes", 68, decompose=True, parities=False)
    yield _tree("adt", "affine decision tree", 66, decompose=False, parities=True)
    yield _tree("dt", "decision tree", 64, decompose=False, parities=False)


@hookimpl
def tracecomp_converters() -> Iterable[Converter]:
    for target, sources in (("eadt", ("adt", "edt", "dt")), ("adt", ("dt",)), ("edt", ("dt",))):
        yield Converter(
            name=f"tree-to-{target}",
            help=f"takes a tree that already is in the language {target} as it is",
            sources=sources,
            target=target,
            convert=deferred("tracecomp_affine._traces:unchanged"),
        )
    yield Converter(
        name="tree-to-ddnnf",
        help="expands the parities of a tree; refused if that would be exponential",
        sources=("eadt", "adt", "edt", "dt"),
        target="ddnnf",
        convert=deferred("tracecomp_affine._traces:to_ddnnf"),
    )
