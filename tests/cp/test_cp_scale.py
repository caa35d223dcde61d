"""The shortcuts of `cp` for wide tables, short equations and long clauses."""

import math
from itertools import product
from random import Random

import numpy as np
import pytest

import tracecomp
from tracecomp.problem import AllDifferent, Problem, Sum, Table, Variables
from tracecomp.testing import brute_force, trace_solutions


def network(domains, *constraints):
    return Problem(Variables.of(dict(enumerate(domains))), constraints=constraints)


@pytest.mark.parametrize("order", [[], [2, 1, 0], [1, 0, 2]])
@pytest.mark.parametrize("sizes", [(30, 400, 400), (400, 30, 50_000), (9000, 20_000, 50_000)])
def test_a_table_with_wide_columns(sizes, order):
    generator = np.random.default_rng(sum(sizes))
    # Few of the values occur, so that each is in several rows.
    pools = [generator.integers(0, size, 300) for size in sizes]
    rows = np.column_stack([generator.choice(pool, 30_000) for pool in pools])
    others = [*rows[::2, :2], *rows[:200, 1::-1] % sizes[:2]]
    problem = network(
        map(range, sizes),
        Table((0, 1, 2), rows),
        Table((1, 2, 0), rows[::3][:, [1, 2, 0]], allowed=False),
        Table((0, 1), np.array(others)),
        Sum((0, 1, 2), (1, 1, -1), "ne", 0),
    )
    forbidden, pairs = set(map(tuple, rows[::3].tolist())), {(x, y) for x, y in others}
    expected = {
        (x, y, z) for x, y, z in rows.tolist() if (x, y) in pairs and x + y != z
    } - forbidden
    form = tracecomp.compile(problem, engine="cp", options={"order": order})
    assert {tuple(solution.values()) for solution in form.solutions()} == expected


@pytest.mark.parametrize("seed", range(25))
def test_short_sums_with_holes_and_with_two_bounds(seed):
    random, scope = Random(seed), tuple(range(5))
    domains = [range(low := random.randint(-2, 1), low + random.randint(2, 5)) for _ in scope]
    equation, band = (tuple(random.choices([-3, -1, 1, 2], k=5)) for _ in range(2))
    low = random.randint(-4, 2)
    constraints = [
        Sum(scope, equation, "eq", random.randint(-3, 3)),
        Sum(scope, band, "ge", low),
        Sum(scope, band, "le", low + random.randint(-1, 3)),
        AllDifferent(scope[:3]),
    ]
    problem = network(domains, *[constraints, constraints[1:3], constraints[::3]][seed % 3])
    assert trace_solutions(tracecomp.compile(problem, engine="cp").trace) == brute_force(problem)


def test_a_hidden_term_may_step_over_the_room_between_two_bounds():
    model = tracecomp.Model()
    x, y, hidden = (model.integer(name, 0, 9) for name in "xyh")
    model.add(x + y + 5 * hidden >= 20, x + y + 5 * hidden <= 21)
    model.show(x, y)
    expected = sum((a + b) % 5 < 2 for a, b in product(range(10), repeat=2))
    assert tracecomp.compile(model, engine="cp").count() == expected


LENGTH = 300
SCOPE = tuple(range(LENGTH))
SIGNS = tuple(-1 if index % 3 == 0 else 1 for index in SCOPE)
FALSIFYING = [int(sign < 0) for sign in SIGNS]


@pytest.mark.parametrize("target", ["mddg", "mdd"])
@pytest.mark.parametrize(
    ("size", "constraint"),
    [
        (2, Sum(SCOPE, SIGNS, "ge", 1 - sum(FALSIFYING))),
        (2, Sum(SCOPE, tuple(-sign for sign in SIGNS), "le", sum(FALSIFYING) - 1)),
        (3, Table(SCOPE, np.array([FALSIFYING]), allowed=False)),
    ],
)
def test_a_constraint_that_forbids_one_tuple_takes_linear_space(size, constraint, target):
    problem = network([range(size)] * LENGTH, constraint)
    form = tracecomp.compile(problem, engine="cp", target=target, options={"order": [7, 3]})
    assert form.count() == size**LENGTH - 1
    assert not form.is_model(dict(enumerate(FALSIFYING)))
    assert len(form.trace.literal) < 10 * LENGTH


def test_a_long_clause_beside_other_constraints():
    clause = [sign * (index + 1) for index, sign in enumerate(SIGNS)]
    form = tracecomp.compile([clause, [-2, 3], [4, 5]], engine="cp")
    assert form.count() == 9 * 2 ** (LENGTH - 4) - 1


def test_a_long_sum_that_forbids_several_tuples_is_no_clause():
    problem = network([range(2)] * 80, Sum(tuple(range(80)), (1,) * 80, "ge", 3))
    expected = 2**80 - sum(math.comb(80, ones) for ones in range(3))
    assert tracecomp.compile(problem, engine="cp").count() == expected
