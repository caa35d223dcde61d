"""Valued decision diagrams: the targets `add`, `sldd-sum`, `sldd-product` and `aadd`, and the
engine `bottom-up`."""

from collections.abc import Iterable
from functools import partial

from tracecomp.components import (
    CONSTRAINT_ORDER,
    GRAPH_OPERATIONS,
    HEURISTIC,
    ORDER,
    Converter,
    Discipline,
    Engine,
    Option,
    Target,
    deferred,
    hookimpl,
)

# Schmidt's compilation map: what is polynomial in all four languages, and in some.
_COMMON = (
    *GRAPH_OPERATIONS,
    *("value", "is_equivalent"),
    *("count_optimal", "optimal_solutions", "cut_optimal"),
    *("any_within", "all_within", "solution_within", "solutions_within"),
    *("min_marginal", "max_marginal", "sum_marginal"),
)
_ADDITIVE = ("plus", "sum_out")
_MULTIPLICATIVE = ("times", "multiply_out", "product_marginal")
_ALGEBRAIC = ("cut", "count_within", "minimum", "maximum", "minimize_out", "maximize_out")

_LANGUAGES = (
    ("aadd", 46, "affine algebraic decision diagram", ()),
    ("sldd-sum", 44, "ordered diagram whose arcs add up", ("dominates", *_ADDITIVE)),
    ("sldd-product", 42, "ordered diagram whose arcs multiply", ("dominates", *_MULTIPLICATIVE)),
    (
        "add",
        40,
        "algebraic decision diagram, with a terminal for each number",
        ("dominates", *_ADDITIVE, *_MULTIPLICATIVE, *_ALGEBRAIC),
    ),
)
_NAMES = tuple(name for name, *_ in _LANGUAGES)


@hookimpl
def tracecomp_targets() -> Iterable[Target]:
    for name, priority, description, operations in _LANGUAGES:
        yield Target(
            name=name,
            help=description,
            priority=priority,
            discipline=Discipline(decompose=False, ordered=True),
            accepts={"boolean", "finite"},
            valuations={"sum", "product"},
            operations=(*_COMMON, *operations),
            form=deferred("tracecomp_valued._form:ValuedForm"),
            reduce=partial(deferred("tracecomp_valued._conversions:reduce"), name),
        )


@hookimpl
def tracecomp_converters() -> Iterable[Converter]:
    for name in _NAMES:
        yield Converter(
            name=f"to-{name}",
            help="orders and normalises a graph with its costs or weights; exponential at worst",
            sources=(*_NAMES, "mddg", "ddnnf", "mdd", "obdd"),
            target=name,
            convert=partial(deferred("tracecomp_valued._conversions:convert"), name),
        )
    yield Converter(
        name="valued-to-mddg",
        help="takes a valued diagram as a graph whose arcs add up or multiply",
        sources=_NAMES,
        target="mddg",
        convert=deferred("tracecomp_valued._conversions:to_mddg"),
    )


@hookimpl
def tracecomp_engines() -> Iterable[Engine]:
    yield Engine(
        name="bottom-up",
        help="no search: adds one constraint or table of numbers at a time to an ordered diagram",
        priority=10,
        accepts={
            *("boolean", "finite", "clauses", "parities"),
            *("constraints", "projection", "valuation"),
        },
        follows={"undecomposed", "read-once", "ordered"},
        options=(
            HEURISTIC.with_default("mcs-auto"),
            ORDER,
            CONSTRAINT_ORDER.with_default("top-down"),
            Option("hard_first", bool, True, "add all constraints before any costs or weights"),
        ),
        search=deferred("tracecomp_valued._bottom_up:search"),
    )
