"""Partial forms, limits, and inputs of a size where quadratic work would show."""

import pytest

import tracecomp
from tracecomp.components import Discipline
from tracecomp.search import Limits
from tracecomp.testing import brute_force, check_structure, random_cnf, trace_solutions


class Countdown(Limits):
    """Reached from a given poll on, whatever the clock says."""

    def __init__(self, polls):
        super().__init__(partial=True)
        self.polls = polls

    def reached(self, nodes=0):
        self.polls -= 1
        return self.polls < 0


@pytest.mark.parametrize("ordered", [False, True])
def test_a_limit_at_any_stage_gives_sound_bounds(trace_of, impatient, ordered):
    open_traces = 0
    for seed in range(16):
        problem = random_cnf(seed, projection=seed % 2 == 1)
        solutions = brute_force(problem)
        for polls in (0, 1, 2, 4, 7, 11, 18, 30):
            trace = trace_of(problem, Discipline(ordered=ordered), Countdown(polls))
            check_structure(trace)
            assert trace_solutions(trace) <= solutions <= trace_solutions(trace, open_is_true=True)
            open_traces += trace.has_open_leaf
    assert open_traces > 10


def test_a_search_that_is_cut_short_keeps_what_it_found(make):
    form = tracecomp.compile(make.pigeons(26, 26), engine="sat", time_limit=0.5, partial=True)
    lower, upper = form.bounds()
    assert form.partial
    assert lower <= 403291461126605635584000000 <= upper


def test_a_limit_inside_a_sat_call(make):
    hopeless = make.pigeons(17, 16)
    with pytest.raises(tracecomp.LimitError, match="time limit"):
        tracecomp.compile(hopeless, engine="sat", time_limit=0.1)
    form = tracecomp.compile(hopeless, engine="sat", time_limit=0.1, partial=True)
    assert form.partial
    assert form.bounds()[0] == 0


def test_the_memory_limit(make):
    with pytest.raises(tracecomp.LimitError, match="memory limit"):
        tracecomp.compile(make.three_sat(0, 200, 1.5), engine="sat", memory_limit="8M")


def test_a_long_chain_of_implications(make):
    size = 50_000
    form = tracecomp.compile(
        make.problem(size, [[-v, v + 1] for v in range(1, size)]), engine="sat"
    )
    assert form.count() == size + 1
    assert len(form.trace.literal) < 60 * size


def test_a_long_clause(make):
    size = 20_000
    form = tracecomp.compile(make.problem(size, [range(1, size + 1)]), engine="sat")
    assert form.count() == 2**size - 1
    assert form.count([-v for v in range(3, size + 1)]) == 3
    assert len(form.trace.literal) < 60 * size


def test_many_independent_variables(make):
    pairs = [[v, v + 1] for v in range(1, 40_000, 2)]
    form = tracecomp.compile(make.problem(200_000, pairs), engine="sat")
    assert form.count() == 3**20_000 * 2**160_000


def test_one_long_parity(write):
    size = 10_000
    path = write("parity.cnf", f"p cnf {size} 1\nx {' '.join(map(str, range(1, size + 1)))} 0\n")
    assert tracecomp.compile(path).count() == 2 ** (size - 1)


def test_a_large_alternative_group(write):
    features = "".join(f"\t\t\tf{index}\n" for index in range(3000))
    path = write("group.uvl", f"features\n\troot\n\t\talternative\n{features}")
    form = tracecomp.compile(path)
    assert form.count() == 3000
    assert form.edges < 30_000
