"""A bound on the total cost that the search has left in the graph, as it does on large inputs."""

from dataclasses import replace
from itertools import count
from math import comb
from random import Random

import numpy as np
import pytest

import tracecomp
from tracecomp import LimitError
from tracecomp.forms import _ceiling
from tracecomp.problem import Factor, Problem, Valuation, Variables, _valuation
from tracecomp.search import Limits
from tracecomp.testing import brute_force_values, check_structure, random_valued_network


@pytest.fixture(autouse=True)
def no_network_is_small(monkeypatch):
    monkeypatch.setattr(_valuation, "_MOST_BITS_UNDER_A_CEILING", -1)


def knapsack(sizes, ceiling):
    taken = np.array([[1]], np.int32)
    items = tuple(Factor((index,), taken, [size], 0) for index, size in enumerate(sizes))
    return Problem(Variables.boolean(len(sizes)), valuation=Valuation("sum", items, ceiling))


def rows(solutions):
    return sorted(tuple(solution.values()) for solution in solutions)


@pytest.mark.parametrize(
    ("target", "options"),
    [("mddg", {}), ("mddg", {"split": "halve"}), ("sldd-sum", {}), ("aadd", {})],
)
def test_every_query_leaves_out_what_costs_too_much(target, options):
    for seed in range(20):
        problem, random = random_valued_network(seed, "sum"), Random(seed)
        costs = brute_force_values(problem)
        ceiling = random.choice([*costs.values(), 10])
        problem = replace(problem, valuation=replace(problem.valuation, ceiling=ceiling))
        below = sorted(solution for solution, cost in costs.items() if cost < ceiling)
        form = tracecomp.compile(problem, target=target, options=options)
        check_structure(form._solution_trace)
        assert (form.count(), rows(form.solutions())) == (len(below), below)
        assert form.is_consistent() == bool(below) == (form.solution() is not None)
        assert set(rows(form.sample(20, seed=0))) <= set(below)
        taken = {name: sorted({s[i] for s in below}) for i, name in enumerate(form.variables)}
        assert form.domains() == form.configurator(costs={}).domains() == taken
        assert rows(each.solution for each in form.best(10**6, costs={})) == below
        for solution in list(costs)[:5]:
            assignment = dict(zip(form.variables, solution, strict=True))
            assert form.is_model(assignment) == (solution in below)
            assert form.condition(assignment).count() == (solution in below)
        if target == "mddg" and form.variables:
            rest = form.forget(form.variables[:1])
            assert rows(rest.solutions()) == sorted({solution[1:] for solution in below})


def test_a_knapsack_is_counted():
    form = tracecomp.compile(knapsack([1] * 100, 40))
    assert form.count() == sum(comb(100, taken) for taken in range(40))
    assert form.entails(dict.fromkeys(range(1, 41), 0))
    assert not form.entails(dict.fromkeys(range(1, 40), 0))


def test_costs_far_from_the_ceiling_are_not_told_apart():
    sizes = [2**power for power in range(60)]
    assert tracecomp.compile(knapsack(sizes, sum(sizes))).count() == 2**60 - 1


def test_too_many_costs_are_refused_and_never_miscounted(monkeypatch):
    monkeypatch.setattr(_ceiling, "_MOST_STEPS", 1000)
    sizes = Random(0).sample(range(10**6, 10**7), 40)
    form = tracecomp.compile(knapsack(sizes, sum(sizes) // 2))
    with pytest.raises(LimitError, match="bound of"):
        form.count()
    assert form.is_consistent({1: 1})
    assert not form.is_model(dict.fromkeys(form.variables, 1))


def test_the_unfolding_obeys_the_limits():
    form = tracecomp.compile(knapsack([1] * 100, 40))
    with pytest.raises(LimitError, match="time limit"), tracecomp.limited(time_limit=1e-9):
        form.count()
    assert form.count() > 0


def test_an_exported_file_has_no_assignment_that_costs_too_much(tmp_path):
    with pytest.warns(UserWarning, match="no costs or weights"):
        tracecomp.compile(knapsack([1] * 30, 2)).save(tmp_path / "a.nnf")
    assert tracecomp.load(tmp_path / "a.nnf").count() == 31


def test_the_bounds_of_a_partial_form_hold(monkeypatch, tmp_path):
    problem = knapsack([1] * 12, 2)
    links = [[-variable, -variable - 1, variable + 2] for variable in range(1, 11)]
    problem = replace(problem, clauses=tracecomp.read(links).clauses)
    polls = count()
    monkeypatch.setattr(Limits, "reached", lambda self, nodes=0: next(polls) > 12)
    form = tracecomp.compile(problem, engine="python-constraint", partial=True)
    lower, upper = form.bounds()
    assert form.partial and lower <= 13 <= upper
    with pytest.raises(LimitError):
        form.save(tmp_path / "a.c")
