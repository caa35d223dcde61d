"""Small forms of every target, with each kind of node, literal, number and note among them."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import tracecomp
from tracecomp.problem import Reals
from tracecomp.trace import Kind, Recorder

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
CLAUSES = "p cnf 8 6\n1 2 3 0\n-1 -2 4 0\n-3 5 0\n2 -4 -5 0\n6 7 0\n-1 -6 -7 0\n"
WEIGHTS = "c 2 two\nc p weight 1 1/3 0\nc p weight 4 0.25 0\nc p weight -4 -2 0\n"
GATES = "p cnf 5 7\nc 3 both\n-3 1 0 -3 2 0 3 -1 -2 0\n4 -2 0 4 -5 0 -4 2 5 0\n-3 -5 0\n"
PARITIES = "p cnf 8 4\nx 1 2 3 0\ne 4 5 | 6 | 1 2 0\n7 8 0\n-4 -6 3 0\n"


def from_text(text, target, **options):
    with TemporaryDirectory() as folder:
        path = Path(folder, "input.cnf")
        path.write_text(text)
        return tracecomp.compile(path, target=target, options=options)


def example(name, target, **options):
    return tracecomp.compile(EXAMPLES / name, target=target, options=options)


def shifts(target, **options):
    model = tracecomp.Model()
    start, end = model.integer("start", range(6)), model.integer("end", [2, 3, 5, 8])
    rest, crew = model.integer("rest", range(-1, 3)), model.symbolic("crew", ["night", "day"])
    model.add(start + 1 < end, (crew == "day") | (start + rest > 3))
    return tracecomp.compile(model, target=target, options=options)


def ring():
    model = tracecomp.Model()
    x, y, wide = model.real("x", -2, 2), model.real("y", 0, 2), model.boolean("wide")
    model.add(x * x + y * y <= 2 + wide, x + y >= 0.25)
    return tracecomp.compile(model, options={"precision": 1.0})


def boxes():
    diagram = tracecomp.Diagram({"x": Reals(0.0, 4.0), "y": Reals(-1.0, 1.0)})
    return diagram.union([{"x": (0, 2), "y": (0, 1)}, ({"x": (1.5, 3), "y": (-1, 0.5)}, False)])


def unfocused():
    diagram = tracecomp.Diagram({"a": range(5), "b": ["left", "right", "back"]})
    again = diagram.node("a", [([0, 3], True), (4, diagram.node("b", [("back", True)]))])
    return diagram.build(diagram.either(diagram.node("a", [((2, 4), again)]), again))


def unfocused_automaton():
    diagram = tracecomp.Diagram({"x": Reals(0.0, 4.0), "y": Reals(-1.0, 1.0)})
    again = diagram.node("x", [((0, 1.5), True), ((2, 4), None)])
    middle = diagram.node("y", [((0, 1), again), ((-1, -0.5), True)])
    return diagram.build(diagram.node("x", [((1, 3), middle), ((3.5, 4), again)]))


def cut_short():
    """What a limit leaves, without a clock: the branch `1 = 1` is open."""
    whole = from_text("p cnf 3 1\n1 2 0\n", "ddnnf")
    recorder = Recorder(whole.trace.variables)
    value, free = recorder.value_literal, recorder.free_literal
    arcs = [
        (Recorder.TRUE, [value(0, 0), value(1, 1), free(2)]),
        (Recorder.OPEN, [value(0, 1), free(1), free(2)]),
    ]
    flags = dict.fromkeys(("deterministic", "decomposable", "smooth", "read_once"), True)
    return whole._derived(recorder.finish(recorder.add(Kind.DECISION, 0, arcs), **flags))


RECIPES = {
    **{
        target: lambda target=target: from_text(CLAUSES, target)
        for target in ("ddnnf", "obdd", "edt", "dt")
    },
    "ddnnf-weighted": lambda: from_text(WEIGHTS + CLAUSES, "ddnnf"),
    "ddnnf-projected": lambda: from_text("c p show 1 3 4 7 8 0\n" + CLAUSES, "ddnnf"),
    "ddnnf-kept": lambda: from_text(GATES, "ddnnf", keep=[1, 5]),
    "ddnnf-partial": cut_short,
    "ddnnf-forgotten": lambda: from_text(CLAUSES, "ddnnf").forget([1, 2]),
    "ddnnf-rough": lambda: from_text(CLAUSES, "edt").convert("ddnnf"),
    "eadt": lambda: from_text(PARITIES, "eadt"),
    "eadt-negated": lambda: ~from_text(PARITIES, "eadt"),
    "adt": lambda: from_text(PARITIES, "adt"),
    "mddg": lambda: shifts("mddg", split="halve"),
    "mddg-priced": lambda: example("van.xml", "mddg"),
    "mddg-bayesian": lambda: example("greenhouse.bif", "mddg"),
    "mdd": lambda: shifts("mdd"),
    "fsd": lambda: shifts("fsd", split="halve"),
    "fsd-meshed": lambda: boxes().convert("fsd"),
    "sd": unfocused,
    "fia": ring,
    "fia-finite": lambda: shifts("fia"),
    "fia-forgotten": lambda: ring().forget(["y"]),
    "ia": unfocused_automaton,
    **{
        target: lambda target=target: example("van.xml", target)
        for target in ("add", "sldd-sum", "aadd")
    },
    "sldd-product": lambda: example("greenhouse.bif", "sldd-product"),
    "aadd-bayesian": lambda: example("greenhouse.bif", "aadd"),
}


@cache
def specimen(name):
    return RECIPES[name]()
