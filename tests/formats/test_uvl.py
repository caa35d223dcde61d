import math
from itertools import product
from random import Random

import pytest

import tracecomp
from tracecomp import InputError
from tracecomp.testing import trace_solutions
from tracecomp_formats._uvl import formula

BICYCLE = """\
// A comment may come first.
namespace shop.Bicycle
include
    Boolean.group-cardinality
features
    Bicycle {abstract, price 120.5, tags ['a, b', 'c'], size {low -1, high 2}}
        mandatory
            "Frame type" /* quoted, with
                            a blank */
                alternative
                    Boolean Steel
                    "Carbon.2"

        [1..2]
            Bell  // optional
            Lämpchen {constraint Lämpchen => Steel}
            "or" {
                constraints [!"or" | Bell, Bicycle]
            }
constraints
    "Carbon.2" => (!"or"
        & Bell)
"""


def optional(names, *constraints, group="optional"):
    members = "".join(f"\t\t\t{name}\n" for name in names)
    lines = "".join(f"\t{constraint}\n" for constraint in constraints)
    return f"features\n\tRoot\n\t\t{group}\n{members}constraints\n{lines}"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_all_the_syntax(write, encoding):
    form = tracecomp.compile(write("model", BICYCLE.replace("\n", "\r\n").encode(encoding)))
    names = ("Bicycle", "Frame type", "Steel", "Carbon.2", "Bell", "Lämpchen", "or")
    assert form.variables == names
    assert (form.count(), form.count({"Carbon.2": 1})) == (5, 1)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("a | b & !c", lambda a, b, c: a or (b and not c)),
        ("!a & b | c", lambda a, b, c: (not a and b) or c),
        ("a | b => c", lambda a, b, c: (a or b) <= c),
        ("a => b => c", lambda a, b, c: (a <= b) <= c),
        ("a <=> b => c", lambda a, b, c: a == (b <= c)),
        ("!!(a=>!(b<=>c))", lambda a, b, c: a <= (b != c)),
    ],
)
def test_precedence(write, text, meaning):
    form = tracecomp.compile(write("m.uvl", optional("abc", text)))
    expected = {(1, *row) for row in product((0, 1), repeat=3) if meaning(*row)}
    assert trace_solutions(form.trace) == expected


def random_constraint(random, names, depth):
    """In UVL and in Python."""
    if depth == 0 or random.random() < 0.15:
        texts = [random.choice(names)] * 2
    else:
        signs = random.choice([("&", "&"), ("|", "|"), ("|", "|"), ("=>", "<="), ("<=>", "==")])
        left, right = (random_constraint(random, names, depth - 1) for _ in range(2))
        texts = [f"({a} {sign} {b})" for a, sign, b in zip(left, signs, right, strict=True)]
    return (f"!{texts[0]}", f"(not {texts[1]})") if random.random() < 0.3 else texts


@pytest.mark.parametrize("is_thrifty", [False, True])
def test_random_models_agree_with_their_meaning(write, monkeypatch, is_thrifty):
    if is_thrifty:  # so that small models get auxiliary variables too
        for limit in ("CLAUSES_OF_A_PRODUCT", "REPEATED_LITERALS", "LITERALS_OF_A_CARDINALITY"):
            monkeypatch.setattr(formula, f"_MOST_{limit}", 2)
        monkeypatch.setattr(formula, "_SHORT_CLAUSE", 2)
    for seed in range(80):
        random, names = Random(seed), "abcdef"
        low = random.randint(0, 6)
        high = random.randint(low, 7)
        text, python = random_constraint(random, names, 5)
        path = write("m.uvl", optional(names, text, group=f"[{low}..{high}]"))
        holds = eval(f"lambda {', '.join(names)}: {python}")
        rows = product((0, 1), repeat=len(names))
        expected = {(1, *row) for row in rows if low <= sum(row) <= high and holds(*row)}
        assert trace_solutions(tracecomp.compile(path).trace) == expected


@pytest.mark.parametrize(
    ("group", "size", "count"),
    [
        ("mandatory", 4, 1),
        ("optional", 4, 16),
        ("or", 4, 15),
        ("alternative", 4, 4),
        ("alternative", 400, 400),
        ("[2]", 4, 6),
        ("[2..*]", 4, 11),
        ("[5..*]", 4, 0),
        ("[8..10]", 20, sum(math.comb(20, k) for k in (8, 9, 10))),
    ],
)
def test_a_group_binds_only_under_its_parent(write, group, size, count):
    members = "".join(f"     f{index}\n" for index in range(size))
    form = tracecomp.compile(
        write("m.uvl", f"features\n R\n  optional\n   P\n    {group}\n{members}")
    )
    assert len(form.variables) == size + 2
    assert (form.count({"P": 1}), form.count({"P": 0})) == (count, 1)


def test_large_constraints_stay_small(write):
    names = [f"f{index}" for index in range(80)]
    pairs = " | ".join(f"{a} & {b}" for a, b in zip(names[::2], names[1::2], strict=True))
    form = tracecomp.compile(write("m.uvl", optional(names, pairs)))
    assert (len(form.variables), form.count()) == (81, 4**40 - 3**40)
    names = [f"f{index}" for index in range(3000)]
    deep = "".join(f"{name} {'&|'[index % 2]} (" for index, name in enumerate(names))
    problem = tracecomp.read(write("m.uvl", optional(names, f"{deep}Root{')' * len(names)}")))
    assert len(problem.clauses.items) < 50 * len(names)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("imports\n\tparts.Wheel as W\nfeatures\n\tA\n", 2, "'parts.Wheel': imports"),
        (optional(["Integer n"]), 4, "'n' has the type Integer"),
        (optional(["a cardinality [1..3]"]), 4, "'a' has a feature cardinality"),
        (optional("a", "a.price < 3"), 6, "arithmetic operator '<'"),
        (optional("a", "sum(price) > 3"), 6, "aggregate function 'sum'"),
        (optional(["a {constraint a.p == 1}"]), 4, "arithmetic operator '=='"),
        (optional(["a {x {constraint a}}"]), 4, "constraint inside the attribute 'x'"),
        (optional(["a {x} b"]), 4, "unexpected 'b'"),
        (optional(["Wheel"], "Weel"), 6, "unknown feature 'Weel'; did you mean 'Wheel'"),
        (optional(["a", '"a"']), 5, "already declared on line 4"),
        (optional(["a b"]), 4, "needs quotes"),
        (optional(["or"]), 4, "expected a feature"),
        (optional("a", group="some"), 3, "expected a group"),
        (optional("a", group="[2..1]"), 3, "is empty"),
        (optional(""), 3, "has no feature"),
        (optional("a", "a &"), 6, "ends where a feature"),
        (optional("a", "a a"), 6, "found 'a'"),
        (optional("a", "a", "\ta"), 7, "indented under a constraint"),
        (optional("a", "(a", "a"), 6, r"\( is never closed"),
        (optional("a", "a)"), 6, "closes no"),
        (optional("a", '"a'), 6, "never closed"),
        ("features\n\tA /* oh\n", 2, "never closed"),
        ("features\n\tA\n\tB\n", 3, "exactly one root"),
        ("features\n    A\n  B\n", 3, "indentation"),
        ("namespace A\n", 1, "no section 'features'"),
        ("features\n\tA\nrules\n", 3, "expected a section"),
    ],
)
def test_the_rest_is_refused_by_name_and_line(write, text, line, cause):
    with pytest.raises(InputError, match=rf"m\.uvl:{line}: .*{cause}"):
        tracecomp.read(write("m.uvl", text))


def test_corpus_counts(corpus, answers):
    rows = {name: row for name, row in answers("finite").items() if name.startswith("uvl/")}
    assert rows
    for name, row in rows.items():
        assert tracecomp.compile(corpus / "finite" / name).count() == int(row["count"])
