"""The driver against brute force, under every discipline and with solvers of every strength."""

import itertools
from dataclasses import replace
from random import Random

import pytest

from tracecomp import PluginError, testing
from tracecomp.components import Discipline, Heuristic
from tracecomp.problem import AllDifferent, Automaton, Problem, Rows, Sum, Variables
from tracecomp.search import Limits, Solver, Task, wrapped_engine
from tracecomp.trace import Kind


class Idle(Solver):
    """Prunes nothing."""

    def __init__(self, task):
        self.decisions = []

    def decide(self, variable, values):
        self.decisions.append((variable, values))

    def propagate(self):
        return True

    def domains(self, variables):
        return {}

    def undo(self):
        self.decisions.pop()


class Omniscient(Idle):
    """Prunes all that it may, across components, as a solver that has learnt everything would.

    It admits no failure, and without solutions it prunes at random.
    """

    def __init__(self, task):
        super().__init__(task)
        variables = task.problem.variables
        self.sizes = variables.sizes.tolist()
        self.random = Random(0)
        self.solutions = [
            [variables.values(variable).index(value) for variable, value in enumerate(solution)]
            for solution in testing.brute_force(replace(task.problem, shown=None))
        ]

    def domains(self, variables):
        left = [s for s in self.solutions if all(s[v] in values for v, values in self.decisions)]
        if not left:
            return {v: [self.random.randrange(self.sizes[v])] for v in variables if v % 3 == 0}
        return {v: {solution[v] for solution in left} for v in range(len(self.sizes))}


class StopsAfter(Limits):
    def __init__(self, polls):
        super().__init__(partial=True)
        self.polls = polls

    def reached(self, nodes=0):
        self.polls -= 1
        self.hit = "time" if self.polls < 0 else None
        return self.polls < 0


def search(problem, solver=Idle, discipline=None, limits=None, heuristic=None, **options):
    engine = wrapped_engine(name="test", help="", solver=solver)
    task = Task(problem, discipline or Discipline(), options, limits or Limits(), heuristic)
    return engine.search(task)


def problems(seeds):
    for seed in seeds:
        yield testing.random_cnf(seed, variables=9, projection=seed % 3 == 0)
        yield testing.random_network(seed, variables=6, projection=seed % 3 == 1)


def check(trace, problem):
    testing.check_structure(trace)
    assert testing.trace_solutions(trace) == testing.brute_force(problem)


@pytest.mark.parametrize("solver", [Idle, Omniscient])
def test_any_strength_of_propagation(solver):
    for problem in problems(range(70)):
        check(search(problem, solver), problem)


@pytest.mark.parametrize("off", ["cache", "decompose", "drop_entailed"])
def test_ablations(off):
    for problem in problems(range(25)):
        check(search(problem, **{off: False}), problem)


@pytest.mark.parametrize("split", ["enumerate", "halve"])
@pytest.mark.parametrize("demands", list(itertools.product([False, True], repeat=4)))
def test_disciplines(demands, split):
    decompose, share, revisit, ordered = demands
    discipline = Discipline(decompose=decompose, share=share, revisit=revisit, ordered=ordered)
    first = 5 * sum(demand << bit for bit, demand in enumerate(demands))
    for problem in problems(range(first, first + 5)):
        trace = search(problem, discipline=discipline, split=split)
        check(trace, problem)
        assert trace.read_once or (revisit and split == "halve")
        assert (trace.order is not None) == ordered
        assert decompose or not (trace.kind[:-1] == Kind.AND).any()
        inner = [child for child in trace.child.tolist() if trace.kind[child] > Kind.OPEN]
        assert share or len(set(inner)) == len(inner)


@pytest.mark.parametrize("split", ["enumerate", "halve"])
def test_a_partial_trace_encloses_the_solutions(split):
    cut_short = 0
    for number, problem in enumerate(problems(range(45))):
        limits = StopsAfter(3 * len(problem.constraints) + number % 9)
        trace = search(problem, Idle, Discipline(revisit=True), limits, split=split)
        testing.check_structure(trace)
        inner = testing.trace_solutions(trace)
        outer = testing.trace_solutions(trace, open_is_true=True)
        assert inner <= testing.brute_force(problem) <= outer
        cut_short += trace.has_open_leaf
    assert cut_short > 15


def test_order_is_a_prefix_of_the_full_order():
    problem = Problem(Variables.boolean(5), Rows.of([[1, 2, 3], [-3, 4, 5]]))
    trace = search(problem, discipline=Discipline(decompose=False, ordered=True), order=[5, 2])
    assert trace.order[:2] == (4, 1)
    assert trace.subject[trace.root] == 4
    check(trace, problem)


def test_the_search_keeps_its_own_stack():
    length = 3000
    problem = Problem(Variables.boolean(length), Rows.of([[-v, v + 1] for v in range(1, length)]))

    class Chain(Idle):
        def domains(self, variables):
            variable, (value,) = self.decisions[-1] if self.decisions else (0, [0])
            return list(range(variable + 1, length + 1)) if value else []

    trace = search(problem, Chain, order=range(1, length + 1))
    assert (trace.kind == Kind.DECISION).sum() == length - 1


@pytest.mark.parametrize(
    ("constraint", "most_nodes"),
    [
        (Sum(tuple(range(20)), (1,) * 20, "eq", 20), 20 * 21),
        (
            Automaton(
                tuple(range(20)),
                tuple((state, code, (state + code) % 4) for state in range(4) for code in range(3)),
                0,
                frozenset({0}),
            ),
            20 * 4 + 1,
        ),
    ],
)
def test_keys_summarise_the_fixed_variables(constraint, most_nodes):
    variables = Variables.of(dict.fromkeys(range(20), range(3)))
    assert search(Problem(variables, constraints=(constraint,))).nodes <= most_nodes


def test_dropping_an_entailed_constraint_frees_its_variables():
    variables = Variables.of({"a": [1, 2], "b": [3, 4], "c": [5, 6]})
    problem = Problem(variables, constraints=(AllDifferent((0, 1, 2)),))
    assert not (search(problem).kind == Kind.DECISION).any()
    assert (search(problem, drop_entailed=False).kind == Kind.DECISION).sum() == 3


def test_a_chooser_sees_the_component():
    seen = []

    def choose(state):
        assert {variable for scope in state.scopes for variable in scope} == set(state.variables)
        assert all(len(state.domain(variable)) > 1 for variable in state.variables)
        assert len(state.weights) == len(state.scopes)
        assert set(state.path).isdisjoint(state.variables)
        seen.append(max(state.weights))
        return min(state.candidates, key=state.new_branches)

    heuristic = Heuristic(name="probe", help="", chooser=lambda task: choose)
    for problem in problems(range(25)):
        check(search(problem, heuristic=heuristic), problem)
    assert min(seen) == 1 < max(seen)


def test_a_chooser_must_choose_a_candidate():
    heuristic = Heuristic(name="stray", help="", chooser=lambda task: lambda state: 2)
    with pytest.raises(PluginError, match="'stray' chose 2"):
        search(Problem(Variables.boolean(3), Rows.of([[1, 2]])), heuristic=heuristic)
