"""The option `threads`: the same function, and the same graph on every run."""

import math

import pytest

import tracecomp
from tracecomp.testing import check_form, random_cnf
from tracecomp_sat import _attempt


@pytest.fixture(autouse=True)
def eager(monkeypatch):
    """Makes the threads share even small searches."""
    monkeypatch.setattr(_attempt, "_WORK_ALONE", 0)
    monkeypatch.setattr(_attempt, "_SHORTEST_INTERVAL", 1)


def compiled(problem, threads, **arguments):
    return tracecomp.compile(problem, engine="sat", options={"threads": threads}, **arguments)


@pytest.mark.parametrize("target", ["ddnnf", "obdd", "dt", "fsd"])
def test_random_formulas(target):
    for seed in range(30):
        problem = random_cnf(seed, projection=seed % 3 == 0)
        check_form(compiled(problem, 2 + seed % 3, target=target), problem)


def test_later_rounds(impatient):
    for seed in range(20):
        problem = random_cnf(seed, projection=seed % 3 == 0)
        check_form(compiled(problem, 2), problem)


@pytest.mark.parametrize("seed", range(4))
def test_formulas_with_many_conflicts(make, monkeypatch, seed):
    monkeypatch.setattr(_attempt, "_SHORTEST_INTERVAL", 80)
    for problem in make.three_sat(seed, 70, 3.7), make.circuit(seed, 14, 150):
        alone, together = compiled(problem, 1), compiled(problem, 3)
        assert together.count() == alone.count()
        assert together.domains() == alone.domains()
        assert tracecomp.verify(together).proved


def test_the_graph_does_not_depend_on_the_scheduling(make, monkeypatch):
    monkeypatch.setattr(_attempt, "_SHORTEST_INTERVAL", 400)
    alone, first, second = (compiled(make.grid(10), threads) for threads in (1, 2, 2))
    assert first.count() == alone.count()
    assert first.trace.literal.tobytes() != alone.trace.literal.tobytes()
    assert first.trace.literal.tobytes() == second.trace.literal.tobytes()
    assert first.trace.child.tobytes() == second.trace.child.tobytes()


@pytest.mark.parametrize(("pigeons", "holes"), [(26, 26), (15, 14)])
def test_a_limit_stops_every_thread(make, monkeypatch, pigeons, holes):
    monkeypatch.setattr(_attempt, "_SHORTEST_INTERVAL", 400)
    problem = make.pigeons(pigeons, holes)
    with pytest.raises(tracecomp.LimitError, match="time limit"):
        compiled(problem, 3, time_limit=0.3)
    lower, upper = compiled(problem, 3, time_limit=0.3, partial=True).bounds()
    assert lower <= math.perm(holes, pigeons) <= upper
