"""The four languages hold the right function, in one normal form."""

import pickle
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import tracecomp
from tracecomp import InputError, LimitError, UnsupportedError, testing
from tracecomp.configuration import Configurator
from tracecomp.problem import Table

TARGETS = ("add", "sldd-sum", "sldd-product", "aadd")
KINDS = ("sum", "product")


def compiled(problem, target, engine="bottom-up", order="abcde"):
    options = {"order": list(order[: len(problem.variables)])}
    return tracecomp.compile(problem, engine=engine, target=target, options=options)


@pytest.mark.parametrize("kind", KINDS)
def test_every_conversion_gives_the_diagram_that_compiling_does(functions, contents, kind):
    for seed in range(12):
        problem = functions.random(seed, kind)
        forms = {target: compiled(problem, target) for target in TARGETS}
        graph = tracecomp.compile(problem, target="mddg")
        for target, form in forms.items():
            assert functions.values(form) == functions.tabulated(problem)
            others = [
                compiled(problem, target, "cp"),
                graph.convert(target, list("abcde")),
                compiled(problem, target, order="dbeac").convert(target, list("abcde")),
                form.convert("mddg").convert(target),
                *(other.convert(target) for other in forms.values()),
            ]
            for other in others:
                assert contents(other) == contents(form)
        assert forms["aadd"].nodes == min(form.nodes for form in forms.values())


@pytest.mark.parametrize("kind", KINDS)
def test_one_table_of_the_whole_function_gives_the_same_diagram(functions, contents, kind):
    for seed, target in product(range(8), TARGETS):
        problem = functions.random(seed, kind)
        values = functions.tabulated(problem)
        allowed = Table(tuple(range(5)), np.array(list(values), np.int64).reshape(-1, 5))
        flat = functions.problem(
            problem.variables.sizes.tolist(), [(range(5), values)], kind, [allowed]
        )
        assert contents(compiled(flat, target)) == contents(compiled(problem, target))


def test_networks_with_any_constraints_keep_their_values_through_conversions():
    for seed in range(10):
        problem = testing.random_valued_network(seed, projection=seed % 2 == 1)
        form = tracecomp.compile(problem, engine="bottom-up", target="sldd-sum")
        for target in ("aadd", "add", "sldd-sum"):
            form = form.convert(target, reversed(form.order))
            testing.check_form(form, problem, seed=seed)


def test_the_sizes_that_separate_the_languages(functions):
    costs = functions.problem([2] * 5, [([i], {(1,): 2**i}) for i in range(5)])
    weights = functions.problem([2] * 5, [([i], {(1,): 2**2**i}) for i in range(5)], "product")
    assert [compiled(costs, target).nodes for target in TARGETS] == [64, 6, 32, 6]
    assert [compiled(weights, target).nodes for target in TARGETS] == [64, 32, 6, 6]


@pytest.mark.parametrize("cost", [-7, 2**62, -(10**40), Fraction(1, 3)])
@pytest.mark.parametrize("target", ["add", "sldd-sum", "aadd"])
def test_costs_stay_exact(functions, target, cost):
    problem = functions.problem([2] * 3, [([0, 1], {(1, 1): cost}), ([1, 2], {(1, 1): cost + 1})])
    value = compiled(problem, target).value({"a": 1, "b": 1, "c": 1})
    assert (value, type(value)) == (2 * cost + 1, type(cost))


@pytest.mark.parametrize("source", ["add", "sldd-sum", "aadd"])
def test_a_negative_value_is_no_product(functions, source):
    form = compiled(functions.problem([2, 2], [([0, 1], {(1, 1): -1, (0, 1): 4})]), source)
    with pytest.raises(UnsupportedError, match="negative"):
        form.convert("sldd-product")
    assert form.restrict({"a": 0}).convert("sldd-product").value({"a": 0, "b": 1}) == 4


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("target", TARGETS)
def test_floats_that_differ_by_rounding_share_their_nodes(functions, target, kind):
    first, second = [0.1, 0.7, 1 / 3], [0.2, 1 / 7, 0.9]
    join = float.__add__ if kind == "sum" else float.__mul__
    table = {(i, j): join(x, y) for i, x in enumerate(first) for j, y in enumerate(second)}
    parts = [([v], {(i,): x for i, x in enumerate(row)}) for v, row in enumerate([first, second])]
    whole, apart = (
        compiled(functions.problem([3, 3], factors, kind), target)
        for factors in ([([0, 1], table)], parts)
    )
    assert whole.nodes == apart.nodes
    assert whole.is_equivalent(apart)
    assert functions.values(whole) == pytest.approx(table, rel=1e-11)
    table[1, 1] *= 1 + 1e-9
    assert not whole.is_equivalent(
        compiled(functions.problem([3, 3], [([0, 1], table)], kind), target)
    )


@pytest.mark.parametrize("target", TARGETS)
def test_float_weights_do_not_underflow(functions, target):
    factors = [([i], {(0,): 1e-200, (1,): 2e-200}) for i in range(3)]
    best = compiled(functions.problem([2] * 3, factors, "product"), target).optimize()
    assert best.value * 10**600 == pytest.approx(8)


@pytest.mark.parametrize("target", TARGETS)
def test_a_form_survives_a_file_and_a_pickle(functions, contents, target, tmp_path):
    for kind in KINDS:
        form = compiled(functions.random(3, kind), target)
        form.save(tmp_path / "form.tcf")
        for copy in tracecomp.load(tmp_path / "form.tcf"), pickle.loads(pickle.dumps(form)):
            assert contents(copy) == contents(form)
            assert copy.optimize() == form.optimize()


@pytest.mark.parametrize("target", TARGETS)
def test_weights_of_literals_move_to_the_arcs_once(write, contents, target):
    path = write("a.cnf", "p cnf 2 1\nc p weight 1 0.25 0\nc p weight 2 0.1 0\n1 2 0\n")
    form = tracecomp.compile(path, target=target, options={"order": [1, 2]})
    assert form.value({1: 1, 2: 0}) == Fraction(9, 40)
    assert form.weighted_count(exact=True) == Fraction(13, 40)
    assert form.weighted_count(weights={}) == 3
    assert contents(tracecomp.compile(path).convert(target, [1, 2])) == contents(form)


def test_a_negative_weight_is_refused(write):
    path = write("a.cnf", "p cnf 1 0\nc p weight 1 -1 0\nc p weight -1 1 0\n")
    with pytest.raises(UnsupportedError, match="negative weight"):
        tracecomp.compile(path, target="sldd-product")


@pytest.mark.parametrize("target", TARGETS)
def test_a_ceiling_on_the_total_is_respected(functions, contents, target):
    factors = [([i], {(1,): 3 + i}) for i in range(3)]
    small = functions.problem([2] * 3, factors, ceiling=8)
    assert compiled(small, target).count() == 5
    assert contents(compiled(small, target)) == contents(compiled(small, target, "cp"))
    large = functions.problem([2, 2, 2, 10**6], factors, ceiling=8)
    form = compiled(large, target).condition({"d": 0})
    assert form.optimize(maximize=True).value == 7
    assert form.optimize({"a": 1, "c": 1}) is None
    assert form.value({"a": 1, "b": 0, "c": 1}) is None
    assert form.max_marginal("c") == {0: 7, 1: 5}
    assert len(list(form.solutions_within(at_most=99))) == 5
    assert form.count() == len(list(form.solutions())) == 5


@pytest.mark.parametrize("target", TARGETS)
def test_the_dearest_is_found_below_many_that_reach_the_ceiling(functions, target):
    factors = [([0], {(1,): 3}), ([1], {(1,): 4})]
    form = compiled(functions.problem([2, 2, 10**7], factors, ceiling=7), target)
    assert form.optimize(maximize=True).value == 4


@pytest.mark.parametrize("target", TARGETS)
def test_a_configurator_completes_with_the_greatest_weight(functions, target):
    form = compiled(functions.problem([2], [([0], {(0,): 2, (1,): 3})], "product"), target)
    for configurator in form.configurator(), Configurator(form):
        assert configurator.form is form
        assert configurator.complete() == {"a": 1}


def test_a_partial_search_is_refused(functions):
    with pytest.raises(LimitError):
        tracecomp.compile(functions.random(1), target="aadd", time_limit=1e-9, partial=True)


def test_an_order_names_each_variable_once(functions):
    with pytest.raises(InputError, match="twice"):
        compiled(functions.random(1), "add").convert("aadd", list("aa"))
