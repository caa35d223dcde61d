"""The three dialects of real networks, by the points that their problems accept."""

import math
from fractions import Fraction

import pytest

import tracecomp
from tracecomp import InputError, InputWarning
from tracecomp.problem import Reals


@pytest.fixture
def read(write):
    return lambda text, **keywords: tracecomp.read(write("model", text), **keywords)


def accepts(problem, *point):
    codes = [Fraction(str(value)) for value in point]
    return all(constraint.holds(codes) for constraint in problem.constraints)


def realpaver(constraint):
    return f"Variables x in [-9, 9], y in [-9, 9];\nConstraints {constraint};"


def minibex(constraints, before=""):
    return f"{before} variables x[2] in [-9, 9]; constraints\n{constraints} end"


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        (realpaver("x == 0.1 + 0.2, y == 1/21*21"), (0.3, 1), (0.1 + 0.2, 1)),
        (realpaver("y == -x^2 + 2^3^2/512"), (2, -3), (2, 5)),
        (realpaver("y == 8/x/2 - 1 - x^-1"), (1, 2), (0, 2)),
        (realpaver("|x - |y|| in [1., 2.e0]"), (0, -2), (3, -3)),
        (realpaver("x^1.5 <= 9"), (4, 0), (-1, 0)),
        (realpaver("sqrt(x) in [-inf, +inf]"), (4, 0), (-1, 0)),
        (realpaver("x >= 0 -> y == sgn(x) * max(x, 2)"), (-1, 7), (1, 7)),
        (realpaver("table({x, y}, {1, 2, 0.5, [3, 4]})"), (0.5, 3.5), (1, 3.5)),
        (realpaver("piecewise(x, {[0, 1]: y == 1, [1, 2]: y == x})"), (2, 2), (3, 3)),
        (realpaver("x == 2*[1, 2] - 1"), (3, 0), (3.5, 0)),
        (
            "Constants a = 5; Functions f(a, n) = a^n; Variables x in [-9, 9];"
            "Aliases z = f(x, 3) + a; Constraints z == -3;",
            (-2,),
            (2,),
        ),
        ("Variables w in {0.3, 0.1, 2}, b binary; Constraints 3*w == 0.3 + b;", (0, 0), (1, 0)),
        ("VARIABLE m[2..3] in ]0, 1]; CONSTRAINT _c: m[2]**2 <= m[3];", (1, 1), (0, 1)),
        ("Time = 5; Domains x in ]-oo, +oo[; Constraints x in [@pi_2, @sqrt2 + 1[;", (2,), (1.5,)),
        (minibex("for i=1:2; x(i) > i; end"), (2, 3), (2, 2)),
        (minibex("for i=2:1; for j=1:2; x(9) = 0; end end; x[0] = 1"), (1, 0), (0, 1)),
        (minibex("t = sum(i=1:2, c(i)*x(i)); t = 7;", "constants c[2] = (1; 3);"), (1, 2), (2, 1)),
        (minibex("x(1) = m(1,2);", "constants m[2][2] = ((1;2),(3;4));"), (3, 0), (2, 0)),
        (
            minibex("f(x, 2) = 6", "function f(v[2], k) s = v(1) + v(2); return k*s; end"),
            (1, 2),
            (1, 1),
        ),
        (minibex("chi(x(1), 1, 2) = x(2); integer(2*x(1))"), (-0.5, 1), (-0.25, 1)),
        (
            minibex("x(1) = #4000000000000000; x(2) = mid(c)", "constants c in [1, 4];"),
            (2, 2.5),
            (2, 1),
        ),
        (minibex("diff(x(1)^3/x(2), x(1)) = 4"), (2, 3), (2, 2)),
    ],
)
def test_meaning(read, text, inside, outside):
    problem = read(text)
    assert accepts(problem, *inside)
    assert not accepts(problem, *outside)


@pytest.mark.parametrize(
    "function",
    [
        *("sqrt", "exp", "ln", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
        *("asinh", "atanh", "abs", "acosh(2+x)*", "atan2(x,x^2)*", "x^x/", "-"),
    ],
)
def test_derivatives_match_differences(read, function):
    def at(point):
        return f"({function}(x))".replace("exp", "EXP").replace("x", point).replace("EXP", "exp")

    slope = f"({at('(x+1e-6)')} - {at('(x-1e-6)')}) / 2e-6"
    assert accepts(
        read(f"variables x; constraints abs(diff({at('x')}, x) - {slope}) <= 1e-6; end"), 0.3
    )


def test_a_bound_that_is_no_double_is_widened_and_kept(read):
    problem = read("Variables x in [0.1, PI], y in [-inf, 0.5];")
    assert problem.variables.domain(0) == Reals(math.nextafter(0.1, 0), math.nextafter(math.pi, 4))
    assert problem.variables.domain(1) == Reals(-math.inf, 0.5)
    assert accepts(problem, 0.1, 0)
    assert not accepts(problem, math.nextafter(0.1, 0), 0)


def test_declarations(read):
    problem = read(
        "Branch precision = 1e-3, parts = 3; Variables int n in [-1.5, 2], $h in [pred 1, 2];"
    )
    assert problem.variables.domain(0) == range(-1, 3)
    assert problem.variables.domain(1).low == math.nextafter(1, 0)
    assert problem.shown_variables.names == ("n",)
    assert problem.notes["precision"] == pytest.approx(1e-3)
    problem = read("Variables x in [0, 1], y in [0, 1] tol 0.5A, z in [0, 1] tol(0.1, 0.25);")
    assert problem.notes["precision"] == {1: 0.5, 2: 0.25}
    assert read("variables a[1][2], b;").variables.names == ("a(1,1)", "a(1,2)", "b")


def test_huge_integer_domains_are_narrowed(read):
    text = "variables m, n in [-1e9, 1e9]; constraints integer(m); integer(n); {}; end"
    variables = read(text.format("n^2 <= 50; 2 <= m; m <= 4")).variables
    assert (variables.domain(0), variables.domain(1)) == (range(2, 5), range(-7, 8))
    with pytest.warns(InputWarning, match="'m' has too many values"):
        problem = read(text.format("n = 1"))
    assert accepts(problem, 5, 1)
    assert not accepts(problem, 5.5, 1)


@pytest.mark.parametrize(
    "text", ["Variables x in [0, 1];\nObjectives MIN x;", "variables x;\nminimize x^2;"]
)
def test_an_objective_is_ignored_with_a_warning(read, text):
    with pytest.warns(InputWarning, match=":2: the objective is ignored"):
        assert read(text).constraints == ()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (realpaver("x == 1 \N{MINUS SIGN} y"), r":2:20: unexpected character .* \(U\+2212\)"),
        (realpaver("x == (y"), r":2:20: expected '\)', not ';'"),
        (realpaver("x == z"), ":2:18: unknown name 'z'"),
        (realpaver("x == sin(x, y)"), ":2:18: sin takes 1"),
        (realpaver("x < 1"), ":2:15: expected '==' or"),
        (realpaver("x in [0, y]"), ":2:22: expected a constant"),
        (realpaver("x == inf + 1"), "infinity can only be a bound"),
        (realpaver("table({x, y}, {1, 2, 3})"), "do not fill rows"),
        (realpaver("x == 1e99999999"), "at most 9,999"),
        (realpaver("x == 9^9^9^9"), "exponent may be at most"),
        (realpaver("x == " + "(" * 10_001 + "y" + ")" * 10_001), "nested at most 10,000"),
        (realpaver("x == " + "-sin(" * 6000), "nested at most 10,000"),
        ("Variables x in [2, 1];", ":1:16: this interval is reversed"),
        ("Variables x in [0, 1/0];", "may be undefined"),
        ("Variables x in [0, 1], x in [0, 1];", ":1:24: 'x' is declared twice"),
        ("Variables x in [0, 1] tol 0A;", ":1:27: a precision must be a positive number"),
        ("Branch precision = -1; Variables x in [0, 1];", "a precision must be a positive number"),
        ("Constants a = 1;", "declares no variable"),
        ("Variables x[1..9999999999] in [0, 1];", "expands to more than"),
        ("Variables x in [0, 1]; /* Constraints", ":1:24: this comment is not closed"),
        (minibex("x(3) = 0;"), ":2:1: this index lies outside"),
        (minibex("x(1)^2^3 = 0;"), ":2:7: this is ambiguous"),
        (minibex("1/-x(1)*2 = 0;"), ":2:8: this is ambiguous"),
        (minibex("x = 0;"), "vector algebra is not supported: array 'x' as a whole"),
        (minibex("x(1:2) = 0;"), "vector algebra is not supported: a slice"),
        (minibex("(1; 2) = 0;"), "vector algebra is not supported: a vector"),
        (minibex("(x(1) = 0; x(2) = 0;"), r":2:7: expected '\)'"),
        (minibex("for i=1:1e12; x(1) >= i; end"), ":2:5: the model expands to more than"),
        (minibex("for i=1:9; " * 500), "nested at most 100 "),
        ("variables x; constraints x = 1;", "expected 'end', not the end of the file"),
    ],
    ids=lambda value: value[-30:],
)
def test_errors_give_the_place_and_the_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.filterwarnings("ignore:.*the objective is ignored")
def test_every_model_of_the_corpus_reads_in_its_dialect(corpus, answers):
    formats = {"rp1": "realpaver", "rp04": "realpaver-0.4", "minibex": "minibex"}
    for name, row in answers("real").items():
        problem = tracecomp.read(corpus / "real" / name)
        named = tracecomp.read(corpus / "real" / name, format=formats[row["dialect"]])
        assert problem.variables.names == named.variables.names
        assert len(problem.constraints) == len(named.constraints) > 0
