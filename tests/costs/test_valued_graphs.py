"""Graphs with costs or weights on their arcs, against brute force."""

import math
import pickle
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from random import Random

import numpy as np
import pytest

import tracecomp
from tracecomp import InputError, Model, UnsupportedError
from tracecomp._host import factors
from tracecomp.forms import smoothed
from tracecomp.problem import Factor, Problem, Valuation, Variables
from tracecomp.testing import brute_force_values, check_form, random_valued_network
from tracecomp.trace import ArcValuation, Kind, Recorder

KINDS = pytest.mark.parametrize("kind", ["sum", "product"])


def cases(kind, seeds=30, **options):
    for seed in range(seeds):
        problem = random_valued_network(seed, kind, variables=5, projection=seed % 4 == 3)
        form = tracecomp.compile(problem, options=options)
        yield Random(seed), problem, form, brute_force_values(problem)


def values_of(form):
    ranked = form.best(10**6, maximize=False)
    assert [each.value for each in ranked] == sorted(each.value for each in ranked)
    return {tuple(solution.values()): float(value) for value, solution in ranked}


def approx(values):
    return pytest.approx({key: float(value) for key, value in values.items()})


def chain(length, first, other, kind="product", ceiling=None):
    """Neighbours that are both 0 get the number `first`."""
    row = np.zeros((1, 2), np.int32)
    links = tuple(Factor((v, v + 1), row, [first], other) for v in range(length - 1))
    return Problem(Variables.boolean(length), valuation=Valuation(kind, links, ceiling))


@KINDS
@pytest.mark.parametrize("options", [{}, {"split": "halve"}, {"decompose": False, "cache": False}])
def test_every_solution_has_its_number(kind, options):
    for _, _, form, values in cases(kind, **options):
        assert form.target == "mddg"
        assert values_of(form) == approx(values)


def test_a_wide_sparse_factor_is_not_spelt_out(monkeypatch):
    monkeypatch.setattr(factors, "_MOST_ROWS_SPELT_OUT", 0)
    for _, problem, form, _ in cases("sum"):
        check_form(form, problem)
    wide = Factor(tuple(range(60)), np.ones((1, 60), np.int32), [-5], 2)
    form = tracecomp.compile(Problem(Variables.boolean(60), valuation=Valuation("sum", (wide,))))
    assert [each.value for each in form.best(2)] == [-5, 2]
    assert form.count() == 2**60


def test_exact_counts_and_marginals():
    for _, _, form, values in cases("product"):
        total = sum(values.values())
        assert form.weighted_count(exact=True) == total
        assert form.weighted_count(weights={}) == len(values)
        for column, row in enumerate(form.marginals().values() if values else ()):
            shares = {x: sum(w for s, w in values.items() if s[column] == x) / total for x in row}
            assert row == approx(shares)


@KINDS
def test_transformations_keep_the_numbers(kind):
    for random, _, form, values in cases(kind):
        if not values or not form.variables:
            continue
        column = random.randrange(len(form.variables))
        name, value = form.variables[column], random.choice(list(values))[column]
        agreeing = {s: number for s, number in values.items() if s[column] == value}
        assert values_of(form.restrict({name: value})) == approx(agreeing)
        shortened = {s[:column] + s[column + 1 :]: number for s, number in agreeing.items()}
        assert values_of(form.condition({name: value})) == approx(shortened)
        rest = form.forget(random.sample(form.variables, random.randint(1, len(form.variables))))
        for maximize, extreme in (False, min), (True, max):
            assert math.isclose(rest.optimize(maximize=maximize).value, extreme(values.values()))


@KINDS
def test_files_and_pickles_keep_the_numbers(kind, tmp_path):
    for _, _, form, values in cases(kind, 6):
        form.save(tmp_path / "form.tcf")
        assert values_of(tracecomp.load(tmp_path / "form.tcf")) == approx(values)
        assert values_of(pickle.loads(pickle.dumps(form))) == approx(values)


def test_samples_follow_the_weights():
    form = tracecomp.compile(chain(2, 7, 1))
    drawn = Counter(tuple(each.values()) for each in form.sample(2000, seed=1))
    assert drawn[0, 0] == pytest.approx(1400, abs=100)
    drawn = Counter(tuple(each.values()) for each in form.sample(2000, seed=1, weights={}))
    assert drawn[0, 0] == pytest.approx(500, abs=100)


def test_numbers_beyond_doubles():
    assert tracecomp.compile(chain(3, 2**70 + 1, 2**71, "sum")).optimize().value == 2**71 + 2
    tiny = Fraction(1, 10**200)
    form, scaled = tracecomp.compile(chain(6, 3 * tiny, tiny)), tracecomp.compile(chain(6, 3, 1))
    assert form.weighted_count(exact=True) == scaled.weighted_count() * tiny**5
    assert form.marginals()[2] == approx(scaled.marginals()[2])


def test_explicit_costs_replace_the_inputs():
    form = tracecomp.compile(chain(2, -9, 4, "sum"))
    assert form.optimize(costs={1: {0: 1}, 2: {0: 1}}) == (0, {1: 1, 2: 1})


def test_a_small_network_holds_its_ceiling():
    for random, problem, _, values in cases("sum"):
        ceiling = random.choice([*values.values(), 10])
        bounded = replace(problem, valuation=replace(problem.valuation, ceiling=ceiling))
        below = {solution: cost for solution, cost in values.items() if cost < ceiling}
        form = tracecomp.compile(bounded)
        assert (form.count(), values_of(form)) == (len(below), below)


def test_verify_does_not_miss_what_the_ceiling_rules_out():
    problem = chain(3, 0, 1, "sum", ceiling=2)
    assert not tracecomp.verify(tracecomp.compile(problem), problem).failed


def test_a_large_network_holds_its_ceiling():
    form = tracecomp.compile(chain(30, 0, 1, "sum", ceiling=2))
    assert [each.value for each in form.best(9)] == [0, 1, 1]
    assert form.optimize({7: 1}) is None
    assert form.count() == len(list(form.solutions())) == 3
    with pytest.raises(tracecomp.LimitError, match="bound of 2"):
        form.optimize(maximize=True)
    assert tracecomp.compile(chain(30, 1, 0, "sum", ceiling=29)).optimize(maximize=True).value == 28
    assert tracecomp.compile(chain(30, 0, 1, "sum", ceiling=30)).count() == 2**30


def test_what_would_lose_the_numbers_is_refused_or_announced(tmp_path):
    problem = chain(3, 1, 2, "sum")
    with pytest.raises(UnsupportedError, match="'mdd' cannot hold the input's costs"):
        tracecomp.compile(problem, target="mdd")
    with pytest.raises(UnsupportedError, match="not shown"):
        tracecomp.compile(problem.project([1]))
    form = tracecomp.compile(problem)
    with pytest.raises(UnsupportedError, match="cannot hold"):
        form.convert("mdd")
    for name in "form.nnf", "form.c":
        with pytest.warns(UserWarning, match="no costs"):
            form.save(tmp_path / name)


def test_a_partial_form_still_has_bounds():
    form = tracecomp.compile(chain(3000, 1, 2, "sum"), time_limit=1e-6, partial=True)
    lower, upper = form.bounds()
    assert lower <= 2**3000 <= upper


def test_recorded_numbers_are_smoothed_checked_and_drawn(tmp_path):
    recorder = Recorder(Variables.of({"x": [0, 1], "y": [0, 1]}))
    recorder.add(Kind.AND, -1, [(Recorder.TRUE, [])], [[recorder.number(99)]])  # is not reached
    arcs = [(Recorder.TRUE, [recorder.value_literal(0, value)]) for value in (0, 1)]
    root = recorder.add(Kind.DECISION, 0, arcs, [[], [recorder.number(2), recorder.number(5)]])
    valuation = ArcValuation("sum", constant=10, by_value={1: {1: 3}})
    trace = smoothed(recorder.finish(root, valuation, deterministic=True, decomposable=True))
    assert [trace.arc_numbers(arc) for arc in range(2)] == [[], [2, 5]]
    assert trace.fault() is None
    assert "lacks" in replace(trace, valuation=valuation).fault()
    assert "finite" in replace(trace, valuation=replace(trace.valuation, constant=math.inf)).fault()
    tracecomp.compile(chain(1, 0, 0))._derived(trace).save(tmp_path / "form.dot")
    drawn = (tmp_path / "form.dot").read_text()
    assert all(text in drawn for text in ["(+10)", "+7", "+3 if y = 1"])


def test_model_tables():
    model = Model()
    rain, wet = model.boolean("rain"), model.symbolic("grass", ["dry", "wet"])
    model.weigh(rain, {1: Fraction(1, 5)}, default=Fraction(4, 5))
    table = {(0, "dry"): Fraction(3, 4), (0, "wet"): Fraction(1, 4), (1, "wet"): 1}
    model.weigh([rain, wet], table, default=0)
    form = tracecomp.compile(model)
    assert (form.count(), form.weighted_count({"grass": "wet"}, exact=True)) == (3, Fraction(2, 5))
    assert form.marginals({"grass": "wet"})["rain"] == approx({0: 0.5, 1: 0.5})
    with pytest.raises(InputError, match="probability zero"):
        form.marginals({"rain": 1, "grass": "dry"})
    for call, cause in [
        (lambda: model.cost([rain, wet], {}), "all costs or all weights"),
        (lambda: model.weigh([rain, rain], {}), "twice"),
        (lambda: model.weigh([rain, wet], {0: 1}), "tuple of 2"),
        (lambda: model.weigh([rain, wet], {(0, "wett"): 1}), "no value 'wett'"),
        (lambda: model.weigh([rain, wet], {(0, "wet"): -1}), "negative"),
    ]:
        with pytest.raises(InputError, match=cause):
            call()
