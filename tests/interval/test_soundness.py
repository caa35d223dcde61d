"""Random networks: no solution is lost, and no point of an inner box fails."""

from fractions import Fraction
from random import Random

import gmpy2
import pytest

from tracecomp.problem import Expr, Predicate, Problem, Reals, Variables, _real_operators

RATIONAL = ["add", "sub", "mul", "mul", "truediv", "min", "max", "neg", "abs", "pown"]
STEPWISE = ["sign", "floor", "ceil", "if"]
ELEMENTARY = ["sqrt", *_real_operators._ELEMENTARY.split()]
BINARY = {"add", "sub", "mul", "truediv", "min", "max", "powr", "atan2"}


def random_term(random, depth, ops, made):
    if made and random.random() < 0.15:
        return random.choice(made)
    if depth == 0 or random.random() < 0.15:
        if random.random() < 0.75:
            return Expr.variable(random.randrange(3))
        return Expr.constant(Fraction(random.randint(-6, 6), random.choice([1, 2, 10])))
    op = random.choice(ops)
    operands = [random_term(random, depth - 1, ops, made) for _ in range(1 + (op in BINARY))]
    if op == "if":
        operands = [
            random_condition(random, 0, ops, made),
            *operands,
            random_term(random, 1, ops, made),
        ]
    made.append(Expr(op, *operands, value=random.randint(-2, 4) if op == "pown" else None))
    return made[-1]


def random_condition(random, depth, ops, made):
    if depth == 0 or random.random() < 0.5:
        relation = random.choice(["le", "ge", "lt", "gt", "le", "ge", "eq", "ne"])
        return Expr(
            relation, *(random_term(random, size, ops, made) for size in (2 + depth // 2, 1))
        )
    op = random.choice(["and", "or", "imp", "not", "xor", "iff"])
    return Expr(
        op, *(random_condition(random, depth - 1, ops, made) for _ in range(1 + (op != "not")))
    )


def random_problem(random, ops):
    third = random.choice([range(-2, 3), (-3, 0, 1, 4), Reals(0.0, 1.0)])
    variables = Variables.of({"x": Reals(-2.0, 2.0), "y": Reals(-1.0, 3.0), "z": third})
    made = []
    conditions = [random_condition(random, 2, ops, made) for _ in range(random.randint(1, 2))]
    return Problem(variables, constraints=tuple(map(Predicate, conditions)))


def random_options(random):
    return {
        "precision": 0.4,
        "parts": random.choice([2, 3]),
        "heuristic": random.choice(["auto", "largest-first", "round-robin", "smear"]),
        "order": random.sample("xyz", random.choice([0, 0, 1, 3])),
        **{name: random.random() < 0.6 for name in ("mean_value", "newton", "shaving", "cache")},
    }


def holds(problem, point):
    """In exact arithmetic. A finite variable's coordinate is a value index."""
    domains = map(problem.variables.domain, range(3))
    codes = [
        Fraction(x) if isinstance(domain, Reals) else domain[int(x)]
        for x, domain in zip(point, domains, strict=True)
    ]
    return all(constraint.holds(codes) for constraint in problem.constraints)


def random_point(random, problem, on_grid):
    def coordinate(domain):
        if not isinstance(domain, Reals):
            return random.randrange(len(domain))
        x = random.uniform(domain.low, domain.high)
        return round(x * 4) / 4 if on_grid else x

    return [coordinate(problem.variables.domain(variable)) for variable in range(3)]


@pytest.mark.parametrize("seeds", [range(start, start + 40) for start in (0, 40, 80)])
def test_rational_networks_on_grid_points_and_corners(pave, seeds):
    for seed in seeds:
        random = Random(seed)
        problem = random_problem(random, RATIONAL * 2 + STEPWISE)
        paving = pave(problem, **random_options(random))
        for _ in range(30):
            point = random_point(random, problem, on_grid=True)
            is_kept, is_inner = paving.verdict(point)
            assert is_inner <= holds(problem, point) <= is_kept, (seed, point)
        inner = paving.is_inner.nonzero()[0].tolist()
        for box in random.sample(inner, min(len(inner), 15)):
            corner = [
                random.choice(ends) for ends in zip(paving.low[box], paving.high[box], strict=True)
            ]
            assert holds(problem, corner), (seed, corner)


@pytest.mark.parametrize("seeds", [range(start, start + 40) for start in (0, 40)])
def test_elementary_networks_on_random_points(pave, seeds):
    for seed in seeds:
        random = Random(seed)
        problem = random_problem(random, [*RATIONAL, *ELEMENTARY, "powr", "atan2"])
        paving = pave(problem, **random_options(random))
        for _ in range(30):
            point = random_point(random, problem, on_grid=False)
            is_kept, is_inner = paving.verdict(point)
            assert is_inner <= holds(problem, point) <= is_kept, (seed, point)


@pytest.mark.parametrize("name", [*ELEMENTARY, "powr", "atan2", "truediv"])
def test_newton_keeps_the_root_of_each_function(pave, name):
    """A wrong derivative would lose it."""
    root = Fraction(13, 10) if name == "acosh" else Fraction(3, 10)
    x = Expr.variable(0)
    other = Expr("sub", Expr.constant(2), x)
    exact = {"powr": pow, "truediv": gmpy2.div}.get(name) or getattr(gmpy2, name)
    with gmpy2.context(precision=200):
        value = exact(*map(gmpy2.mpfr, [root, 2 - root][: 1 + (name in BINARY)]))
    function = Expr(name, *[x, other][: 1 + (name in BINARY)])
    # The repeats of x hide the root from propagation.
    left = Expr("sub", Expr("add", function, x), x)
    equation = Expr("eq", left, Expr.constant(Fraction(*map(int, value.as_integer_ratio()))))
    domain = Reals(float(root) - 0.11, float(root) + 0.23)
    paving = pave(Problem(Variables.of({"x": domain}), constraints=(Predicate(equation),)))
    assert paving.clusters() == 1
    assert root - 1e-7 < paving.low.min() < root < paving.high.max() < root + 1e-7
