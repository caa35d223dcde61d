"""The search of `cp` under each option and discipline, against brute force."""

import math
import time
from dataclasses import replace
from itertools import combinations, product

import pytest

import tracecomp
from tracecomp.components import Discipline, Heuristic
from tracecomp.problem import AllDifferent, Expr, Predicate, Problem, Sum, Variables
from tracecomp.search import Limits, Task
from tracecomp.testing import (
    brute_force,
    check_structure,
    random_cnf,
    random_network,
    trace_solutions,
)
from tracecomp.trace import Kind
from tracecomp_cp import _engine, _portfolio

DEFAULTS = {"heuristic": "auto", "seed": 0, "split": "enumerate", "drop_entailed": True}
FREE = Discipline(revisit=True)
ORDERED = Discipline(decompose=False, ordered=True)


def problems(count):
    for seed in range(count):
        yield random_network(seed, projection=seed % 2)
        if seed % 4 == 0:
            yield random_cnf(seed, variables=8, parities=True, projection=seed % 8)


def search(problem, discipline=FREE, **options):
    return _engine.search(Task(problem, discipline, DEFAULTS | options))


def check(trace, problem):
    check_structure(trace)
    assert trace_solutions(trace) == brute_force(problem)


def queens(size):
    variables = Variables.of(dict.fromkeys(range(size), range(size)))
    apart = [
        Sum((i, j), (1, -1), "ne", sign * (j - i))
        for i, j in combinations(range(size), 2)
        for sign in (1, -1)
    ]
    return Problem(variables, constraints=(AllDifferent(tuple(range(size))), *apart))


@pytest.mark.parametrize("switches", list(product([True, False], repeat=3)))
def test_ablations(switches):
    options = dict(zip(("cache", "decompose", "drop_entailed"), switches, strict=True))
    for problem in problems(12):
        check(search(problem, **options), problem)


def test_a_satisfied_clause_that_is_not_dropped_differs_from_an_open_one():
    assert (
        tracecomp.compile([[1, 2, 3]], engine="cp", options={"drop_entailed": False}).count() == 7
    )
    for seed in range(40):
        problem = random_cnf(seed, projection=seed % 2)
        check(search(problem, drop_entailed=False), problem)


@pytest.mark.parametrize(
    "discipline", [FREE, Discipline(), Discipline(decompose=False, revisit=True)]
)
def test_halving_revisits_only_where_allowed(discipline):
    has_split = False
    for problem in problems(16):
        trace = search(problem, discipline, split="halve")
        check(trace, problem)
        has_split |= Kind.SPLIT in trace.kind
    assert has_split == discipline.revisit


@pytest.mark.parametrize("heuristic", ["auto", "betweenness", "dom-wdeg", "smallest-domain"])
def test_an_ordered_search_starts_with_the_given_order(heuristic):
    for problem in problems(10):
        names = list(problem.shown_variables.names)[::-1][:2]
        trace = search(problem, ORDERED, order=names, heuristic=heuristic)
        check(trace, problem)
        assert [trace.variables.names[v] for v in trace.order[: len(names)]] == names


def test_an_unshared_search_gives_a_tree():
    trace = search(queens(6), Discipline(share=False))
    inner = [child for child in trace.child.tolist() if trace.kind[child] > Kind.OPEN]
    assert len(inner) == len(set(inner)) > 0


@pytest.mark.parametrize(
    "heuristic",
    [
        *("tree-decomposition", "betweenness", "dom-wdeg", "smallest-domain", "max-hash-use"),
        *(name + kind for name in ("random", "hbw", "hsbw", "mcsinv") for kind in ("", "-dynamic")),
    ],
)
def test_every_heuristic(heuristic):
    for problem in [*problems(6), queens(5)]:
        check(
            tracecomp.compile(problem, engine="cp", options={"heuristic": heuristic}).trace, problem
        )


@pytest.mark.parametrize("discipline", [FREE, ORDERED, Discipline(share=False)])
def test_restarts_and_changes_of_plan(monkeypatch, discipline):
    monkeypatch.setattr(_portfolio, "_FIRST_BUDGET", 8)
    monkeypatch.setattr(_portfolio, "_BUDGET_A_VARIABLE", 0)
    for problem in [*problems(16), queens(5)]:
        check(search(problem, discipline), problem)


def test_a_small_cache_only_loses_sharing(monkeypatch):
    monkeypatch.setattr(_engine, "_MOST_CACHE_BYTES", 4000)
    assert tracecomp.compile(queens(8), engine="cp").count() == 92


def with_chooser(problem, choose, limits=None, **options):
    heuristic = Heuristic(name="mine", help="", chooser=lambda task: choose)
    task = Task(problem, FREE, DEFAULTS | options, limits or Limits(), heuristic)
    return _engine.search(task)


def test_a_chooser_sees_the_component():
    problem, seen = random_cnf(3), []

    def choose(state):
        assert {abs(each) - 1 for clause in state.clauses for each in clause} == set(
            state.variables
        )
        assert {v for scope in state.scopes for v in scope} == set(state.variables)
        assert len(state.weights) == len(state.scopes) == len(state.clauses)
        assert all(len(state.domain(variable)) == 1 for variable in state.path)
        seen.append(state.new_branches(state.candidates[0]))
        return state.candidates[-1]

    check(with_chooser(problem, choose), problem)
    assert seen and max(seen) <= 2


def test_a_chooser_must_choose_a_candidate():
    with pytest.raises(tracecomp.PluginError, match="mine"):
        with_chooser(queens(5), lambda state: 99)


@pytest.mark.parametrize("split", ["enumerate", "halve"])
def test_a_limit_leaves_the_rest_open(monkeypatch, split):
    networks, network_of = [], _engine.network_of
    monkeypatch.setattr(
        _engine, "network_of", lambda *a: networks.append(network_of(*a)) or networks[-1]
    )
    open_forms = 0
    for number, problem in enumerate([*problems(24), queens(5)]):
        limits, calls = Limits(partial=True), iter(range(number % 3))

        def choose(state, limits=limits, calls=calls):
            if next(calls, None) is None:
                limits.hit = "time"
                while not networks[-1].spend(10_000):
                    time.sleep(0.005)
            return state.candidates[0]

        trace = with_chooser(problem, choose, limits, split=split)
        check_structure(trace)
        upper = replace(trace, kind=trace.kind - (trace.kind == Kind.OPEN))
        assert trace_solutions(trace) <= brute_force(problem) <= trace_solutions(upper)
        open_forms += trace.has_open_leaf
    assert open_forms > 3


def test_a_limit_before_the_search_leaves_everything_open():
    form = tracecomp.compile(queens(5), engine="cp", time_limit=1e-9, partial=True)
    assert form.bounds() == (0, 5**5)


def test_independent_pairs_multiply():
    pairs = tuple(AllDifferent((2 * index, 2 * index + 1)) for index in range(30))
    form = tracecomp.compile(Problem(Variables.boolean(60), constraints=pairs), engine="cp")
    assert form.count() == 2**30
    assert form.nodes <= 32


def test_unused_definitions_cost_nothing():
    variables = Variables.of(
        {**dict.fromkeys("xyz", range(50)), "sum": range(150), "big": range(2)}
    )
    is_big = Expr("gt", Expr.variable(3), Expr.constant(70))
    definitions = (
        Sum((0, 1, 2, 3), (1, 1, 1, -1), "eq", 0),
        Predicate(Expr("eq", Expr.variable(4), is_big)),
    )
    form = tracecomp.compile(Problem(variables, constraints=definitions).project(["x", "y", "z"]))
    assert (form.count(), form.nodes) == (50**3, 2)


def test_a_long_sum_of_products_is_read_from_one_end():
    model = tracecomp.Model()
    left, right = ([model.integer(f"{side}{i}", 0, 1) for i in range(24)] for side in "ab")
    model.add(sum(a * b for a, b in zip(left, right, strict=True)) == 6)
    assert tracecomp.compile(model, engine="cp").count() == math.comb(24, 6) * 3**18


def test_equal_runs_give_equal_graphs():
    first, second = (search(queens(8)) for _ in range(2))
    assert first.literal.tolist() == second.literal.tolist()
    assert first.child.tolist() == second.child.tolist()


def test_the_corpus(corpus, answers):
    for name, row in answers("finite").items():
        if row["count"] and name.startswith(("renault", "config", "xcsp")):
            form = tracecomp.compile(corpus / "finite" / name, engine="cp")
            assert form.count() == int(row["count"]), name
            assert name != "renault/big.xml" or form.nodes <= 2000
