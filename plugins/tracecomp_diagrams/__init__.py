"""Set-labelled diagrams (`sd`, `fsd`, `mdd`, `obdd`) and interval automata (`fia`, `ia`)."""

from collections.abc import Iterable

from tracecomp.components import GRAPH_OPERATIONS, Converter, Discipline, Target, deferred, hookimpl

_OPERATIONS = (
    *GRAPH_OPERATIONS,
    *("implies", "is_equivalent", "forget", "forall"),
    *("negate", "conjoin", "disjoin", "disjoin_clause"),
)
_ORDERED_OPERATIONS = (*_OPERATIONS, "relational_product", "rename")
_DIAGRAMS = ("sd", "fsd", "mdd", "obdd")
_GRAPHS = ("ddnnf", "mddg")

_FSD = Target(
    name="fsd",
    help="focusing set-labelled diagram",
    priority=58,
    discipline=Discipline(decompose=False, revisit=True),
    accepts={"boolean", "finite"},
    operations=_OPERATIONS,
    unreliable=("implies", "is_equivalent", "negate", "conjoin", "forall"),
    overlapping=("forget", "disjoin"),
    form=deferred("tracecomp_diagrams._general_form:GeneralForm"),
    reduce=deferred("tracecomp_diagrams._conversions:reduce_to_fsd"),
)
_SD = Target(
    name="sd",
    help="set-labelled diagram; its operations follow the properties that it has",
    priority=60,
    discipline=_FSD.discipline,
    accepts=_FSD.accepts,
    operations=_OPERATIONS,
    unreliable=_FSD.unreliable,
    overlapping=_FSD.overlapping,
    form=_FSD.form,
    reduce=deferred("tracecomp_diagrams._conversions:reduce_to_sd"),
)
_MDD = Target(
    name="mdd",
    help="reduced ordered multi-valued decision diagram",
    priority=54,
    discipline=Discipline(decompose=False, ordered=True),
    accepts={"boolean", "finite"},
    operations=_ORDERED_OPERATIONS,
    form=deferred("tracecomp_diagrams._ordered_form:OrderedForm"),
    reduce=deferred("tracecomp_diagrams._conversions:reduce_to_mdd"),
)
_OBDD = Target(
    name="obdd",
    help="reduced ordered binary decision diagram",
    priority=52,
    discipline=_MDD.discipline,
    accepts={"boolean"},
    operations=_ORDERED_OPERATIONS,
    form=_MDD.form,
    reduce=_MDD.reduce,
)
_IA = Target(
    name="ia",
    help="interval automaton that need not focus, as a conjunction gives",
    priority=10,
    discipline=_FSD.discipline,
    accepts={"boolean", "finite", "real"},
    operations=(
        *("is_model", "classify", "inner", "outer"),
        *("condition", "restrict", "conjoin", "disjoin"),
    ),
    form=deferred("tracecomp_diagrams._automaton_form:AutomatonForm"),
    reduce=deferred("tracecomp_diagrams._automata:reduce_to_ia"),
)
_FIA = Target(
    name="fia",
    help="focusing interval automaton, with inner and boundary boxes",
    priority=80,
    discipline=_IA.discipline,
    accepts=_IA.accepts,
    operations=(
        *_IA.operations,
        *("is_consistent", "entails", "domains", "solution", "boxes", "volume", "sample"),
        *("forget", "count", "solutions"),
    ),
    unreliable=("conjoin", "count", "solutions"),
    overlapping=("forget", "disjoin"),
    form=_IA.form,
    reduce=deferred("tracecomp_diagrams._automata:reduce_to_fia"),
)


@hookimpl
def tracecomp_targets() -> Iterable[Target]:
    return _FSD, _SD, _MDD, _OBDD, _FIA, _IA


@hookimpl
def tracecomp_converters() -> Iterable[Converter]:
    for target in ("mdd", "obdd"):
        yield Converter(
            name=f"to-{target}",
            help="orders a diagram or a decision graph; exponential at worst",
            sources=(*_DIAGRAMS, *_GRAPHS),
            target=target,
            convert=deferred("tracecomp_diagrams._conversions:to_mdd"),
        )
    for target in ("sd", "fsd", "mddg", "ddnnf"):
        yield Converter(
            name=f"diagram-to-{target}",
            help=f"takes a diagram that already is in the language {target} as it is",
            sources=_DIAGRAMS,
            target=target,
            convert=deferred(f"tracecomp_diagrams._conversions:to_{target}"),
        )
    for name, help, sources, target, function in (
        ("graph-to-sd", "passes through mdd", _GRAPHS, "sd", "_conversions:to_mdd"),
        ("graph-to-fsd", "passes through mdd", _GRAPHS, "fsd", "_conversions:to_mdd"),
        ("ddnnf-to-mddg", "keeps the graph", ["ddnnf"], "mddg", "_conversions:same_graph"),
        (
            "mddg-to-ddnnf",
            "keeps a graph on Booleans",
            ["mddg"],
            "ddnnf",
            "_conversions:same_graph",
        ),
        ("fia-to-fsd", "discretises exactly, by meshes", ["fia"], "fsd", "_meshes:discretised"),
        ("ia-to-sd", "discretises exactly, by meshes", ["fia", "ia"], "sd", "_meshes:discretised"),
        ("diagram-to-fia", "turns meshes into intervals", _DIAGRAMS, "fia", "_meshes:to_intervals"),
        (
            "ia-to-fia",
            "takes an automaton that focuses as it is",
            ["ia"],
            "fia",
            "_automata:to_fia",
        ),
    ):
        convert = deferred(f"tracecomp_diagrams.{function}")
        yield Converter(name=name, help=help, sources=sources, target=target, convert=convert)
