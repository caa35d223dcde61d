"""Diagrams from engines and from other forms; partial, long and damaged ones."""

import pickle
from dataclasses import replace
from random import Random

import numpy as np
import pytest

import tracecomp
from tracecomp import InputError, LimitError
from tracecomp.problem import AllDifferent, Problem, Variables
from tracecomp.search import Limits, Task
from tracecomp.testing import (
    brute_force,
    check_form,
    check_structure,
    pairs,
    random_cnf,
    random_network,
    trace_solutions,
)
from tracecomp.trace import Kind, Recorder
from tracecomp_diagrams import tracecomp_targets

TARGETS = {target.name: target for target in tracecomp_targets()}
ENGINES = [engine for engine, _ in pairs(target="mdd")]
NETWORK_ENGINES = [engine for engine in ENGINES if engine not in ("sat", "pysat")]
HALVING_ENGINES = [engine for engine in NETWORK_ENGINES if engine != "bottom-up"]


def form_of(trace, target, limits=None):
    """What the target makes of an engine's trace."""
    target = TARGETS[target]
    task = Task(Problem(trace.variables), target.discipline, {}, limits or Limits())
    return target.form(target.reduce(trace, task), target=target)


@pytest.mark.parametrize("engine", HALVING_ENGINES)
def test_a_halved_fsd_counts_after_every_step(kit, engine, tmp_path):
    recurs = 0
    for seed in range(16):
        problem = random_network(seed, projection=seed % 4 == 0)
        form = tracecomp.compile(problem, engine=engine, target="fsd", options={"split": "halve"})
        form.save(tmp_path / "form.tcf")
        form = tracecomp.load(tmp_path / "form.tcf")
        recurs += "read-once" not in form.properties
        kit.check_reduced(form.trace)
        check_form(form, problem, seed=seed)
        solutions, random = brute_force(problem), Random(seed)
        assert form.count() == len(solutions)
        for column, name in enumerate(form.variables[:2] if solutions else ()):
            values = random.choices(problem.shown_variables.values(column), k=3)
            restricted = form.restrict({name: values})
            check_structure(restricted.trace)
            assert restricted.count() == sum(s[column] in values for s in solutions)
            conditioned = restricted.condition({name: values[0]})
            assert conditioned.count() == sum(s[column] == values[0] for s in solutions)
            assert conditioned.target == "fsd"
    assert recurs


@pytest.mark.parametrize(
    ("generate", "engines"), [(random_cnf, ENGINES), (random_network, NETWORK_ENGINES)]
)
def test_every_road_to_an_mdd_gives_the_same_arrays(kit, generate, engines):
    for seed in range(14):
        problem = generate(seed, projection=seed % 3 == 0)
        names = list(problem.shown_variables.names)
        order = Random(seed).sample(names, len(names))
        forms = [
            tracecomp.compile(problem, engine=engine, target="mdd", options={"order": order})
            for engine in engines
        ]
        others = [tracecomp.compile(problem, target=target) for target in ("mddg", "fsd")]
        forms += [other.convert("mdd", order) for other in others]
        assert forms[0].order == tuple(order)
        assert all(kit.arrays_of(form) == kit.arrays_of(forms[0]) for form in forms)
        check_form(others[0].convert("mdd"), problem, seed=seed)
        for target in ("sd", "fsd", "mddg", *["ddnnf"] * (generate is random_cnf)):
            assert forms[0].convert(target).count() == others[0].count()


def test_weights_follow_their_variables(write):
    text = "p cnf 3 1\nc p weight 1 0.25 0\nc p weight 3 0.125 0\n1 3 0\n"
    form = tracecomp.compile(write("a.cnf", text), target="obdd")
    assert form.weighted_count() == 2 * (1 - 0.75 * 0.875)
    assert form.condition([-1]).weighted_count() == 2 * 0.125
    assert (~form).rename({3: "z"}).forget([2]).weighted_count() == 0.75 * 0.875
    assert (tracecomp.compile([[1]], target="obdd") & form).weighted_count() == 2 * 0.25


def test_a_dimacs_variable_is_matched_by_name_or_number(write):
    named = tracecomp.compile(write("a.cnf", "c 1 roof\np cnf 2 1\n1 2 0\n"), target="fsd")
    plain = tracecomp.compile([[-1], [3]], target="fsd")
    assert (named & plain).convert("mdd").solution() == {"roof": 0, 2: 1, 3: 1}
    assert (plain & named).convert("mdd").count([-1, 2, 3]) == 1
    assert (plain & named).variables == (1, 2, 3)


def opened(form, seed):
    """The trace of a hand-built form, with some arcs into the true leaf sent to an open one."""
    trace, random = form.trace, Random(seed)
    recorder, copies = Recorder(trace.variables), []
    for node, kind in enumerate(trace.kind.tolist()):
        arcs = [
            (
                Recorder.OPEN if child == 0 and random.random() < 0.4 else copies[child],
                [recorder.set_literal(*trace.meaning(literal)) for literal in literals],
            )
            for child, literals in trace.arcs(node)
        ]
        copies.append(recorder.add(kind, trace.subject[node], arcs) if arcs else kind)
    return recorder.finish(copies[-1])


@pytest.mark.parametrize("target", ["sd", "mdd"])
def test_open_leaves_follow_three_valued_logic(kit, target):
    def tables(form):
        return np.array([kit.table_of(form), kit.table_of(form, open_is_true=True)])

    for seed in range(24):
        a, b = (form_of(opened(kit.diagram(s)[0], s), "sd") for s in (seed, 3 * seed + 100))
        first, second = tables(a), tables(b)
        if target == "mdd":
            a, b = (f.convert("mdd", sorted(f.variables)) for f in (a, b))
        name = a.variables[0]
        axis = 1 + kit.axes([name])[0]
        assert np.array_equal(tables(a & b), first & second)
        assert np.array_equal(tables(a | b), first | second)
        assert np.array_equal(tables(a.forget(name)), first | first.any(axis, keepdims=True))
        assert np.array_equal(tables(a.forall(name)), first & first.all(axis, keepdims=True))
        if "negate" in a.operations:
            assert np.array_equal(tables(~a), ~first[::-1])
        if a.partial and "bounds" in a.operations:
            lower, upper = (len(trace_solutions(a.trace, open_is_true=x)) for x in (False, True))
            assert a.bounds() == (lower, upper)
            for query in (a.count, a.domains, a.is_valid, a.solution):
                with pytest.raises(LimitError, match="bounds"):
                    query()


def equal_halves(count):
    """Each of the first bits implies one of the last, so the mdd has 2**count nodes and more."""
    recorder, node = Recorder(Variables.boolean(2 * count)), Recorder.TRUE
    for bit in reversed(range(count)):
        arcs = [(node, [2 * bit + value, 2 * (count + bit) + value]) for value in (0, 1)]
        node = recorder.add(Kind.DECISION, bit, arcs)
    return recorder.finish(node, deterministic=True, decomposable=True, smooth=True), 2**count


def many_implied():
    """x is halved, and each value of y fixes it and implies 2,000 bits."""
    variables = Variables.of(
        {**dict.fromkeys(range(2000), range(2)), "x": range(8), "y": range(200)}
    )
    recorder, halves = Recorder(variables), []
    for low in range(0, 8, 2):
        fixed = [[4008 + y, 4000 + low + y % 2, *range(0, 4000, 2)] for y in range(200)]
        node = recorder.add(Kind.DECISION, 2001, [(Recorder.TRUE, each) for each in fixed])
        halves.append((node, [recorder.set_literal(2000, [(low, low + 1)])]))
    root = recorder.add(Kind.SPLIT, 2000, halves)
    return recorder.finish(root, deterministic=True, decomposable=True, smooth=True), 800


@pytest.mark.parametrize("target", ["fsd", "mdd"])
def test_a_limit_during_reduction(target):
    trace, count = many_implied() if target == "fsd" else equal_halves(40)
    with pytest.raises(LimitError, match="time limit"):
        form_of(trace, target, Limits(1e-9))
    lower, upper = form_of(trace, target, Limits(1e-9, partial=True)).bounds()
    assert 0 < lower < count < upper


def test_a_long_chain_needs_no_recursion():
    bits = 60_000
    diagram = tracecomp.Diagram({"x": range(4), **dict.fromkeys(range(bits), range(2))})
    node = diagram.node("x", [([0, 2], True)])
    for bit in range(bits):
        node = diagram.node(bit, [(bit % 2, node)])
    form = diagram.build(diagram.node("x", [((0, 2), node)]))
    assert form.properties == {"deterministic", "exclusive", "focusing", "settled"}
    domains = form.domains({"x": (1, 3)})
    assert (domains["x"], domains[0], domains[bits - 1], form.count()) == ([2], [0], [1], 2)
    ordered = form.convert("mdd", form.variables)
    assert ordered.nodes == bits + 2
    assert (ordered | ~ordered).nodes == 1


@pytest.mark.parametrize("engine", HALVING_ENGINES)
@pytest.mark.parametrize("target", ["fsd", "mdd"])
def test_a_partial_search_gives_sound_bounds(engine, target):
    variables = Variables.of(dict.fromkeys(range(30), range(30)))
    problem = Problem(variables, constraints=(AllDifferent(tuple(range(30))),))
    options = {"split": "halve"}
    form = tracecomp.compile(
        problem, engine=engine, target=target, options=options, time_limit=0.1, partial=True
    )
    lower, upper = pickle.loads(pickle.dumps(form)).bounds()
    assert lower <= np.prod(np.arange(1, 31, dtype=object)) <= upper


@pytest.mark.parametrize("target", ["sd", "fsd", "mdd"])
def test_a_file_whose_flags_lie_is_refused(kit, target, tmp_path):
    for seed in range(36):
        form, table = kit.diagram(seed)
        order = tuple(range(len(form.variables)))
        lie = replace(
            form.trace, deterministic=True, decomposable=True, read_once=True, order=order
        )
        TARGETS[target].form(lie, target=TARGETS[target]).save(tmp_path / "lie.tcf")
        try:
            loaded = tracecomp.load(tmp_path / "lie.tcf")
            result = loaded.restrict({}) & loaded
        except InputError as error:
            assert "lie.tcf: the file is damaged" in str(error)
        else:
            assert np.array_equal(kit.table_of(result), table)


def test_a_graph_with_components_is_no_diagram():
    trace = tracecomp.compile([[1, 2], [3, 4]]).trace
    with pytest.raises(InputError, match="does not belong in a diagram"):
        TARGETS["fsd"].form(trace, target=TARGETS["fsd"]).domains()
    assert form_of(trace, "fsd").count() == 9


def test_more_variables_than_a_word_has_bits():
    names = range(150)
    steps = [AllDifferent((name, name + 1)) for name in names[:-1] if name % 10]
    problem = Problem(Variables.of(dict.fromkeys(names, range(4))), constraints=tuple(steps))
    graph = tracecomp.compile(problem)
    halved = tracecomp.compile(problem, target="fsd", options={"split": "halve"})
    assert "read-once" not in halved.properties
    for seed in range(5):
        random = Random(seed)
        term = {
            name: random.sample(range(4), random.choice([1, 2, 3, 3])) for name in names[seed::2]
        }
        for form in (halved, halved.convert("mdd")):
            assert form.domains(term) == form.restrict(term).domains() == graph.domains(term)
            assert form.restrict(term).count() == graph.count(term) > 0


def test_renault(corpus, answers):
    expected = int(answers("finite")["renault/small.xml"]["count"])
    path = corpus / "finite/renault/small.xml"
    graph = tracecomp.compile(path)
    for form in (
        graph.convert("mdd"),
        *(tracecomp.compile(path, target=t) for t in ("mdd", "fsd")),
    ):
        assert form.count() == expected
        assert form.domains() == graph.domains()


@pytest.mark.parametrize("source", ["ddnnf", "mddg"])
@pytest.mark.parametrize("target", ["ddnnf", "mddg", "sd", "fsd"])
def test_a_graph_converts_to_every_language_that_holds_it(source, target):
    for seed in range(8):
        problem = random_cnf(seed)
        converted = tracecomp.compile(problem, target=source).convert(target)
        assert converted.target == target
        check_form(converted, problem)
