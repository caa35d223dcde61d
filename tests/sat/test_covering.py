"""The upper bound that a relaxed formula gives a partial form."""

import pytest

import tracecomp
from tracecomp.components import Discipline
from tracecomp.search import Limits, Task
from tracecomp.testing import brute_force, check_structure, trace_solutions
from tracecomp_sat import _covering, _engine
from tracecomp_sat._preprocessing import prepared


@pytest.fixture
def cut_after_a_cover(monkeypatch):
    """The time limit comes as soon as there is a cover, whatever the clock says."""
    improve = _covering.Cover.improve

    def improve_then_stop(cover, formula, effort):
        improve(cover, formula, effort)
        if cover._trace is not None:
            cover._task.limits.hit = "time"

    monkeypatch.setattr(_covering.Cover, "improve", improve_then_stop)


def test_the_bounds_hold(make, trace_of, monkeypatch):
    monkeypatch.setattr(_covering, "_HARMLESS_BAG", 2)
    for seed in range(25):
        problem, limits = make.three_sat(seed, 12, 1.5), Limits(partial=True)
        options = {"heuristic": "auto", "seed": 0, "threads": 1}
        task = Task(problem, Discipline(), options, limits)
        cover = _covering.Cover(task)
        cover.improve(prepared(task), 300 * seed + 300)
        limits.hit = "time"
        trace = cover.tightened(trace_of(problem, limits=limits))
        check_structure(trace)
        lower, upper = trace_solutions(trace), trace_solutions(trace, open_is_true=True)
        assert lower <= brute_force(problem) <= upper
        assert len(upper) < 2**12


def test_a_search_cut_in_the_first_of_several_rounds_gets_it(make, trace_of, monkeypatch):
    """A new leader has rounds to catch up on, and being closed in one of them is no progress."""
    monkeypatch.setattr(_covering, "_HARMLESS_BAG", 2)
    contest = _engine._contest

    def cover_then_stop(task, cover):
        cover.improve(prepared(task), 100_000)
        task.limits.hit = "time"
        return contest(task, cover)

    monkeypatch.setattr(_engine, "_contest", cover_then_stop)
    trace = trace_of(make.three_sat(0, 12, 1.5), limits=Limits(partial=True))
    assert len(trace_solutions(trace, open_is_true=True)) < 2**11


def test_a_cut_search_gets_it_and_keeps_it_when_saved(
    make, cut_after_a_cover, monkeypatch, tmp_path
):
    monkeypatch.setattr(_engine, "_FIRST_EFFORT", 20_000)
    form = tracecomp.compile(make.three_sat(0, 120, 2.0), engine="sat", partial=True)
    form.save(tmp_path / "partial.tcf")
    lower, upper = tracecomp.load(tmp_path / "partial.tcf").bounds()
    assert (lower, upper) == form.bounds()
    assert 0 < lower < upper < 2**114
    assert not tracecomp.verify(form, budget=10_000).failed
