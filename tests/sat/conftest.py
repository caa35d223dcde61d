from itertools import combinations
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest

from tracecomp.components import Discipline
from tracecomp.problem import Problem, Rows, Variables
from tracecomp.search import Limits, Task
from tracecomp_sat import _attempt, _engine, _plans


def _problem(variables, clauses, shown=None):
    shown = None if shown is None else np.array(sorted(shown), np.int32) - 1
    return Problem(Variables.boolean(variables), Rows.of(clauses), shown=shown)


def _three_sat(seed, variables, ratio):
    random = Random(seed)
    clauses = [
        [random.choice([-1, 1]) * v for v in random.sample(range(1, variables + 1), 3)]
        for _ in range(int(ratio * variables))
    ]
    return _problem(variables, clauses)


def _grid(side):
    """The independent sets of a square grid."""
    cells = range(1, side * side + 1)
    right = [[-cell, -cell - 1] for cell in cells if cell % side]
    return _problem(len(cells), right + [[-cell, -cell - side] for cell in cells[:-side]])


def _pigeons(pigeons, holes):
    """Each pigeon in exactly one hole, and no two in the same."""
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(pigeons)]
    lines = [*rows, *zip(*rows, strict=True)]
    exclusions = [[-a, -b] for line in lines for a, b in combinations(line, 2)]
    return _problem(pigeons * holes, rows + exclusions)


def _circuit(seed, inputs, gates):
    """Random AND and XOR gates, of which the last must be true. The inputs are shown."""
    random = Random(seed)
    clauses = [[inputs + gates]]
    for out in range(inputs + 1, inputs + gates + 1):
        a, b = (random.choice([-1, 1]) * v for v in random.sample(range(1, out)[-2 * inputs :], 2))
        if random.random() < 0.6:
            clauses += [[-out, a], [-out, b], [out, -a, -b]]
        else:
            clauses += [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]]
    return _problem(inputs + gates, clauses, range(1, inputs + 1))


@pytest.fixture(scope="session")
def make():
    """Builders of problems."""
    return SimpleNamespace(
        problem=_problem, three_sat=_three_sat, grid=_grid, pigeons=_pigeons, circuit=_circuit
    )


@pytest.fixture(scope="session")
def trace_of():
    """Runs the engine under any discipline, whether or not a target asks for it."""

    def run(problem, discipline=None, limits=None, **options):
        options = {"heuristic": "auto", "seed": 0, "threads": 1} | options
        return _engine.search(
            Task(problem, discipline or Discipline(), options, limits or Limits())
        )

    return run


@pytest.fixture
def impatient(monkeypatch):
    """Makes small problems go through the rounds that only hard ones reach."""
    monkeypatch.setattr(_engine, "_FIRST_EFFORT", 4)
    monkeypatch.setattr(_engine, "_FIRST_EFFORT_PER_LITERAL", 0)
    monkeypatch.setattr(_attempt, "_OUTLOOK_TO_COMMIT", 100)
    monkeypatch.setattr(_plans, "_NARROW_BAG", -1)
