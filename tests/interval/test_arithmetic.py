"""The kernel's operators against the ITF1788 vectors and against MPFR."""

import ctypes
import math
import operator
import platform
import re
from fractions import Fraction
from random import Random

import gmpy2
import pytest

from tracecomp.problem import _real_operators
from tracecomp_interval._kernel import Op, image, project
from tracecomp_interval._tapes import enclosure

ENTIRE, EMPTY = (-math.inf, math.inf), (math.inf, -math.inf)
TIGHT = {"add", "sub", "mul", "div", "neg", "sqr", "sqrt", "abs", "min", "max", "sign", "floor"}
ELEMENTARY = _real_operators._ELEMENTARY.split()
EXACT = {
    **{name: getattr(gmpy2, name) for name in [*ELEMENTARY, "sqrt", "floor", "sign"]},
    "neg": operator.neg,
    "abs": abs,
    "sqr": gmpy2.square,
}
EXACT_BINARY = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul")},
    "min": min,
    "max": max,
    "div": lambda a, b: a / b if b else gmpy2.nan(),
    "powr": lambda a, b: a**b if a > 0 or (a == 0 and b > 0) else gmpy2.nan(),
    "atan2": lambda y, x: gmpy2.atan2(y or 0, x) if y or x else gmpy2.nan(),
    "pown": lambda a, n: a ** int(n),
}


def parsed(text):
    if not text.startswith("["):
        return int(text)
    if text in ("[empty]", "[entire]"):
        return EMPTY if text == "[empty]" else ENTIRE
    ends = [
        float.fromhex(end) if "x" in end.lower() else float(end) for end in text[1:-1].split(",")
    ]
    return ends[0], ends[-1]


@pytest.fixture(scope="module")
def vectors(corpus):
    """By operation, the operands and the result of each case without decorations or empty sets."""
    cases = {}
    for path in (corpus / "real" / "itf1788").glob("*.itl"):
        text = re.sub(r"/\*.*?\*/|//[^\n]*", "", path.read_text(), flags=re.S)
        for name, rest in re.findall(r"^\s*(\w+) (\[[^;_\"]*= *\[[^;_]*\]);", text, flags=re.M):
            if "nai" not in rest and name != "mulRevToPair":
                items = re.findall(r"\[.*?\]|-?\d+", re.sub(r"\s+(?=[^\[]*\])", "", rest))
                *operands, result = map(parsed, items)
                if EMPTY not in operands:
                    cases.setdefault(name, []).append((operands, result))
    return cases


def contains(outer, inner):
    return inner[0] > inner[1] or (outer[0] <= inner[0] and inner[1] <= outer[1])


def forward(name, a, b=None):
    return image(Op[name.upper()], a, b or a)[0]


@pytest.mark.parametrize("name", [*sorted(TIGHT), *ELEMENTARY, "atan2", "pow"])
def test_itf1788_images(vectors, name):
    for operands, expected in vectors[name]:
        found = forward("powr" if name == "pow" else name, *operands)
        assert contains(found, expected), operands
        assert name not in TIGHT or contains(expected, nudged(found)), operands


def nudged(bounds):
    """Without the step that is taken blindly near underflow and overflow."""
    low, high = bounds
    is_blind = [end != 0 and not 2**-480 < abs(end) < 2**1020 for end in bounds]
    return (
        math.nextafter(low, math.inf) if is_blind[0] else low,
        math.nextafter(high, -math.inf) if is_blind[1] else high,
    )


def test_itf1788_integer_powers(vectors):
    for (x, n), expected in vectors["pown"]:
        if n != 0:
            power = forward("pown", x, (abs(n), abs(n)))
            assert contains(power if n > 0 else forward("div", (1, 1), power), expected), (x, n)


@pytest.mark.parametrize("name", ["sqr", "abs", "sin", "cos", "tan", "cosh"])
def test_itf1788_projections(vectors, name):
    for (result, x), expected in vectors[f"{name}RevBin"]:
        assert contains(project(Op[name.upper()], result, x, x)[0], expected), (result, x)


def test_itf1788_binary_projections(vectors):
    for (b, result, x), expected in vectors["mulRevTen"]:
        assert contains(project(Op.MUL, result, x, b)[0], expected), (b, result, x)
    for (result, x, n), expected in vectors["pownRevBin"]:
        assert n <= 0 or contains(project(Op.POWN, result, x, (n, n))[0], expected), (result, x, n)
    for (b, result, x), expected in vectors["powRev1"]:
        assert contains(project(Op.POWR, result, x, b)[0], expected), (b, result, x)
    for (a, result, y), expected in vectors["powRev2"]:
        # A vector gives the whole line, although a^y >= 2 with a <= 1 needs y < 0.
        if not (a[1] <= 1 and result == (2, math.inf) and expected == ENTIRE):
            assert contains(project(Op.POWR, result, a, y)[1], expected), (a, result, y)


def random_number(random):
    match random.randrange(8):
        case 0:
            return float(random.randint(-3, 3))
        case 1:
            return math.ldexp(random.uniform(-1, 1), random.randint(-1074, 1023))
        case 2:
            return random.randint(-9, 9) * math.pi / 2
        case 3:
            return math.ldexp(random.uniform(-1, 1), random.randint(-60, 60))
    return random.uniform(-1, 1) * random.choice([1, 10])


def random_member(random):
    """An interval, and a point of it: often an end."""
    low, middle, high = sorted(random_number(random) for _ in range(3))
    return random.choice(
        [((low, high), x) for x in (low, middle, high)]
        + [((low, low), low), ((-math.inf, high), middle), ((low, math.inf), middle)]
    )


def exactly(name, *operands):
    """Bounds on the true result at 200 bits, or None where it is undefined."""
    bounds = []
    for direction in (gmpy2.RoundDown, gmpy2.RoundUp):
        with gmpy2.context(precision=200, round=direction):
            bounds.append((EXACT | EXACT_BINARY)[name](*map(gmpy2.mpfr, operands)))
    is_pole = (name, abs(operands[0])) in [("log", 0), ("atanh", 1)]
    return None if is_pole or gmpy2.is_nan(gmpy2.mpfr(bounds[0])) else bounds


@pytest.mark.parametrize("name", [*EXACT, *EXACT_BINARY])
def test_images_and_projections_keep_what_mpfr_computes(name):
    random, op = Random(name), Op[name.upper()]
    for _ in range(800):
        (a, x), (b, y) = random_member(random), random_member(random)
        if name == "pown":
            y = random.randint(1, 9)
            b = y, y
        found, is_total = image(op, a, b)
        exact = exactly(name, *([x] if name in EXACT else [x, y]))
        if exact is None:
            assert not is_total, (a, b, x, y)
            continue
        assert contains(found, exact), (a, b, x, y)
        at_point = forward(name, (x, x), (y, y))
        assert contains(at_point, exact), (x, y)
        if 1e-280 < abs(exact[0]) < 1e280:
            assert at_point[1] - at_point[0] <= abs(exact[0]) * 2**-47, (x, y)
        first, second = project(op, at_point, a, b)
        assert contains(first, (x, x)) and contains(second, (y, y)), (a, b, x, y)


def test_exact_results_stay_exact():
    assert forward("add", (0.5, 1), (0.25, 2)) == (0.75, 3)
    assert forward("div", (1, 3), (4, 8)) == (0.125, 0.75)
    assert forward("sqrt", (4, 9)) == (2, 3)
    assert forward("pown", (-2, 3), (3, 3)) == (-8, 27)


@pytest.mark.parametrize(
    "number", [Fraction(1, 10), Fraction(-1, 3), 10**400, Fraction(1, 10**400)]
)
def test_a_constant_lies_between_neighbouring_doubles(number):
    low, high = enclosure(number)
    assert low < number < high == math.nextafter(low, math.inf)


@pytest.mark.skipif(
    (platform.system(), platform.machine()) != ("Linux", "x86_64"),
    reason="names FE_UPWARD by value",
)
def test_the_callers_rounding_mode_is_ignored_and_restored():
    libm, upward = ctypes.CDLL("libm.so.6"), 0x800
    operands = (0.1, 0.3), (0.7, 1.1)
    expected = [forward(name, *operands) for name in ("add", "mul", "div", "sin")]
    libm.fesetround(upward)
    try:
        found = [forward(name, *operands) for name in ("add", "mul", "div", "sin")]
        mode = libm.fegetround()
    finally:
        libm.fesetround(0)
    assert (found, mode) == (expected, upward)
