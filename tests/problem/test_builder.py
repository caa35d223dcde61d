"""Each decomposition against its meaning in plain Python, required and reified."""

import random
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise, product

import pytest

import tracecomp
from tracecomp.problem import Expr, NetworkBuilder, Predicate, Reals, Sum, Table
from tracecomp.problem._builder import comparing, counting, lowering, packing
from tracecomp.problem._expression import ARITY, COMPARISONS, evaluate
from tracecomp.testing import backtrack

INTEGER_OPERATORS = [
    "neg",
    "abs",
    "add",
    "sub",
    "mul",
    "min",
    "max",
    "pow",
    "div",
    "mod",
    "floordiv",
    "floormod",
    "if",
    "in",
    "eq",
    "ne",
    "lt",
    "le",
    "gt",
    "ge",
    "not",
    "and",
    "or",
    "xor",
    "iff",
    "imp",
]


@pytest.fixture(params=["plain", "wide"])
def thresholds(request, monkeypatch):
    """Small instances reach the decompositions for large ones only with lower thresholds."""
    if request.param == "wide":
        monkeypatch.setattr(lowering, "NARROW_ARITY", 1)
        monkeypatch.setattr(lowering, "_NARROW_TUPLES", 0)
        monkeypatch.setattr(comparing, "_MAX_LEX_VALUES", 0)
        monkeypatch.setattr(counting, "_MAX_COUNTED_VALUES", 0)
        monkeypatch.setattr(packing, "_MAX_TIMETABLE_CELLS", 0)


def check(domains, post, meaning, reified):
    builder = NetworkBuilder()
    xs = [builder.declare(index, domain) for index, domain in enumerate(domains)]
    if reified:
        truth = builder.declare("truth", range(2))
        builder.require(builder.apply("eq", truth, builder.reify(lambda: post(builder, xs))))
        expected = [(*point, int(bool(meaning(point)))) for point in product(*domains)]
    else:
        post(builder, xs)
        expected = [point for point in product(*domains) if meaning(point)]
    # Repeats would show an auxiliary variable that the declared ones do not determine.
    assert sorted(backtrack(builder.problem())) == sorted(expected)


def random_domains(rng, count, low=-1, high=4):
    return [sorted(rng.sample(range(low, high), rng.randint(1, 3))) for _ in range(count)]


def random_expression(rng, depth):
    if depth == 0 or rng.random() < 0.15:
        if rng.random() < 0.75:
            return Expr.variable(rng.randrange(4))
        return Expr.constant(rng.randint(-2, 3))
    op = rng.choice([*INTEGER_OPERATORS, "add", "le", "eq", "or"])
    fewest, most = ARITY[op]
    operands = [random_expression(rng, depth - 1) for _ in range(rng.randint(fewest, min(most, 3)))]
    if op == "pow":
        operands[1] = random_expression(rng, 0)
    return Expr(op, *operands, value=frozenset({-1, 0, 2}) if op == "in" else None)


@pytest.mark.parametrize("reified", [False, True])
def test_expressions_keep_their_meaning(thresholds, reified):
    for seed in range(120):
        rng = random.Random(seed)
        expression = random_expression(rng, 3)
        check(
            random_domains(rng, 4, -2, 3),
            lambda builder, _, e=expression: builder.require(e),
            partial(evaluate, expression.steps()),
            reified,
        )


def test_patterns_keep_their_meaning():
    for seed in range(100):
        rng = random.Random(seed)
        pattern = random_expression(rng, 2)
        check(
            random_domains(rng, 2, -2, 3),
            lambda builder, x, e=pattern: builder.pattern(e)([x[1], 2, x[0], x[1]]),
            lambda p, e=pattern: evaluate(e.steps(), [p[1], 2, p[0], p[1]]),
            reified=seed % 4 == 0,
        )


def test_an_undefined_operand_fails_a_global_constraint(thresholds):
    for reified in (False, True):
        check(
            [range(-1, 3)] * 3,
            lambda b, x: b.all_different([b.apply("floordiv", x[0], x[1]), x[2], 1]),
            lambda p: p[1] != 0 and len({p[0] // p[1], p[2], 1}) == 3,
            reified,
        )


def is_circuit(successors):
    moved = [node for node, after in enumerate(successors) if after != node]
    if sorted(successors) != list(range(len(successors))):
        return False
    seen, at = set(), moved[0] if moved else None
    while moved and at not in seen:
        seen.add(at)
        at = successors[at]
    return len(seen) == len(moved)


def load(tasks, instant):
    return sum(height for start, length, height in tasks if start <= instant < start + length)


ODD_ONES = [("even", 1, "odd"), ("odd", 1, "even"), ("even", 0, "even"), ("odd", 0, "odd")]
GLOBALS = {
    "table": (
        lambda b, x: b.table(x[:2], [[0, Table.ANY], [1, 2], [3, 3]]),
        lambda p: p[0] == 0 or p[:2] in [(1, 2), (3, 3)],
    ),
    "conflicts": (
        lambda b, x: b.table([x[0], b.apply("add", x[1], 1)], [[0, 1], [2, 2]], allowed=False),
        lambda p: p[:2] not in [(0, 0), (2, 1)],
    ),
    "regular": (
        lambda b, x: b.regular(x[:3], [*ODD_ONES, ("odd", 0, "even")], "even", ["odd"]),
        lambda p: set(p[:3]) <= {0, 1} and (sum(p[:3]) % 2 == 1 or p[:3] == (1, 0, 1)),
    ),
    "function": (lambda b, x: b.function(x[:2], lambda u, v: u - v), lambda p: p[0] != p[1]),
    "count": (
        lambda b, x: b.require(b.apply("eq", b.count(x[:3], [x[3], 1, 2]), x[4])),
        lambda p: sum(v in (p[3], 1, 2) for v in p[:3]) == p[4],
    ),
    "n_values": (
        lambda b, x: b.require(b.apply("eq", b.n_values(x[:4], [0]), x[4])),
        lambda p: len(set(p[:4]) - {0}) == p[4],
    ),
    "cardinality": (
        lambda b, x: b.cardinality(x[:3], [0, 1, x[3]], [range(2), x[4], 1], closed=True),
        lambda p: (
            p[:3].count(0) < 2
            and (p[:3].count(1), p[:3].count(p[3])) == (p[4], 1)
            and set(p[:3]) <= {0, 1, p[3]}
        ),
    ),
    "all_different": (
        lambda b, x: b.all_different([*x[:3], b.apply("sub", x[3], x[4])], [0]),
        lambda p: all(u != v or u == 0 for u, v in combinations([*p[:3], p[3] - p[4]], 2)),
    ),
    "all_different_lists": (
        lambda b, x: b.all_different_lists([x[:2], x[2:4], x[3:]], [(0, 1)]),
        lambda p: all(u != v or u == (0, 1) for u, v in combinations([p[:2], p[2:4], p[3:]], 2)),
    ),
    "all_equal": (lambda b, x: b.all_equal(x[:3], [0]), lambda p: len(set(p[:3]) - {0}) < 2),
    "ordered": (
        lambda b, x: b.ordered(x[:3], "ge", [x[3], 1]),
        lambda p: p[0] + p[3] >= p[1] and p[1] + 1 >= p[2],
    ),
    **{
        f"lex_{name}": (
            lambda b, x, name=name: b.lex([x[:2], x[2:4], [x[4], 1]], name),
            lambda p, name=name: all(
                COMPARISONS[name](*pair) for pair in pairwise([p[:2], p[2:4], (p[4], 1)])
            ),
        )
        for name in ("lt", "le", "ge", "gt")
    },
    "precedence": (
        lambda b, x: b.precedence(x, [2, 0, 1]),
        lambda p: all(v not in p or u in p[: p.index(v)] for u, v in [(2, 0), (0, 1)]),
    ),
    "element": (
        lambda b, x: b.element([x[0], 2, x[1]], x[2], x[3], first=1),
        lambda p: 1 <= p[2] <= 3 and [p[0], 2, p[1]][p[2] - 1] == p[3],
    ),
    "entry": (
        lambda b, x: b.require(b.apply("lt", b.entry([3, -1, 1], x[0]), x[1])),
        lambda p: 0 <= p[0] < 3 and [3, -1, 1][p[0]] < p[1],
    ),
    "channel": (
        lambda b, x: b.channel(x[:2], x[2:]),
        lambda p: all(0 <= p[i] < 3 and p[2 + p[i]] == i for i in range(2)),
    ),
    "no_overlap": (
        lambda b, x: b.no_overlap([[x[0]], [x[1]], [x[2]]], [[x[3]], [1], [2]], [1, 1, x[4]]),
        lambda p: all(
            s + d <= t or t + e <= s
            for (s, d), (t, e) in combinations(
                [(p[0], p[3]), (p[1], 1), (p[2], 2)][: 2 + bool(p[4])], 2
            )
        ),
    ),
    "cumulative": (
        lambda b, x: b.cumulative(x[:3], [x[3], 2, 2], [2, x[4], 1], 2),
        lambda p: all(
            load([(p[0], p[3], 2), (p[1], 2, p[4]), (p[2], 2, 1)], t) <= 2 for t in range(-2, 8)
        ),
    ),
}


@pytest.mark.parametrize("reified", [False, True])
@pytest.mark.parametrize("name", GLOBALS)
def test_global_constraints_keep_their_meaning(name, thresholds, reified):
    for seed in range(4):
        check(random_domains(random.Random(seed), 5, -1, 3), *GLOBALS[name], reified)


@pytest.mark.parametrize("loops", [False, True])
def test_circuit(loops):
    domains = [[after for after in range(5) if loops or after != node] for node in range(5)]
    check(domains, lambda b, x: b.circuit(x), is_circuit, reified=False)
    check([d[:-1] for d in domains[:4]], lambda b, x: b.circuit(x), is_circuit, reified=True)


def test_linear_comparisons_become_sums_and_conjunctions_are_split():
    builder = NetworkBuilder()
    x, y = builder.declare("x", range(9)), builder.declare("y", range(9))
    twice = builder.apply("mul", 2, builder.apply("sub", x, 1))
    builder.require(builder.apply("and", builder.apply("le", twice, y), builder.apply("ne", x, y)))
    first, second = builder.problem().constraints
    assert (first.variables, first.coefficients, first.constant) == ((0, 1), (2, -1), 2)
    assert isinstance(second, Sum)


def test_real_conditions_pass_through():
    builder = NetworkBuilder()
    x, n = builder.declare("x", Reals(0, 1)), builder.declare("n", range(3))
    builder.require(builder.apply("le", builder.apply("add", x, Fraction(1, 10)), n))
    problem = builder.problem()
    (constraint,) = problem.constraints
    assert isinstance(constraint, Predicate)
    assert problem.variables.domain(0) == Reals(0, 1)
    assert constraint.holds([Fraction(9, 10), 1])
    assert not constraint.holds([Fraction(91, 100), 1])


def test_shared_and_deep_terms_take_linear_time():
    builder = NetworkBuilder()
    x = doubled = deep = builder.declare("x", range(2))
    for _ in range(200):
        doubled = Expr("add", doubled, doubled)
    for _ in range(5000):
        deep = Expr("sub", x, deep)
    builder.require(Expr("gt", doubled, deep))
    assert list(backtrack(builder.problem())) == [(1,)]


def test_nested_disjunctions_become_one_clause():
    builder = NetworkBuilder()
    builder.declare_all(range(100), range(2))
    nested = builder.variable(0)
    for name in range(1, 100):
        nested = builder.apply("or", builder.variable(name), nested)
    builder.require(nested)
    problem = builder.problem()
    assert len(problem.variables) <= 101
    assert tracecomp.compile(problem).count() == 2**100 - 1


def test_a_refused_declaration_declares_nothing():
    builder = NetworkBuilder()
    with pytest.raises(tracecomp.InputError, match="'a' is declared twice"):
        builder.declare_all("aba", range(2))
    builder.declare_all("cb", range(3))
    assert builder.variable("b").value == 1
    assert builder.problem().variables.names == ("c", "b")


def test_projection_is_noted_but_auxiliary_variables_are_not():
    builder = NetworkBuilder()
    xs = [builder.declare(name, range(3)) for name in "abcd"]
    builder.all_different([builder.apply("add", x, i) for i, x in enumerate(xs)])
    assert builder.problem().shown_variables.names == tuple("abcd")
    assert builder.problem().notes == {}
    assert builder.problem(shown=xs[1:2]).notes == {"projected": True}


@pytest.mark.parametrize(
    ("post", "message"),
    [
        (lambda b, x: b.declare("x", [1]), "declared twice"),
        (lambda b, x: b.table([x], [[1, 2]]), "must be 1 integers"),
        (lambda b, x: b.weighted_sum([x], [1, 2]), "differ: 1 and 2"),
        (lambda b, x: b.table([b.apply("mul", x, 10**12)], [[0]]), "at most 100,000,000 values"),
        (lambda b, x: b.apply("pow", x, 10**12), "a power may have at most"),
    ],
)
def test_refusals(post, message):
    builder = NetworkBuilder()
    with pytest.raises(tracecomp.InputError, match=message):
        post(builder, builder.declare("x", range(3)))
