"""Past a stated limit the refusal is quick and clear, under a cap on memory and on CPU time."""

import bz2
import gzip
import os
import re
import resource
import subprocess
import sys
from pathlib import Path

import pytest

import tracecomp
from tracecomp.modelling import Model
from tracecomp.problem import Maximum

MANY, DEEP = 10**11, 200_000
CPU_SECONDS, BYTES = 20, 1 << 30


def capped(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        resource.setrlimit(resource.RLIMIT_DATA, (BYTES, BYTES))

    command = [sys.executable, *map(str, arguments)]
    # NumPy otherwise reserves memory for each core, which on a large machine passes the cap.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return subprocess.run(command, capture_output=True, text=True, preexec_fn=cap, env=environment)


def xcsp3(variables='<var id="x">0 1</var>', constraints=""):
    return (
        f'<instance format="XCSP3" type="CSP">\n<variables>{variables}</variables>\n'
        f"<constraints>{constraints}</constraints></instance>"
    )


def xcsp2(values="0 1", rest=""):
    return (
        f'<instance>\n<domains><domain name="D">{values}</domain></domains>'
        f'<variables><variable name="x" domain="D"/></variables>\n{rest}</instance>'
    )


def predicate(text):
    return (
        '<predicates><predicate name="P"><parameters>int a</parameters><expression>'
        f"<functional>{text}</functional></expression></predicate></predicates>"
    )


def nested(opening, inside, closing, depth=DEEP):
    return opening * depth + inside + closing * depth


def laughs(root):
    entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
    return f'<!DOCTYPE {root} [\n<!ENTITY e0 "ha">{entities}]><{root}>&e12;</{root}>'


def realpaver(expression):
    return f"Variables x in [0, 1];\nConstraints {expression} == 0;"


def minibex(expression):
    return f"variables x in [0, 1];\nconstraints {expression} = 0; end"


VARIABLES, DOMAIN, NESTING = "50,?000,?000", "at most 100,000,000", "nested at most 10,000 deep"
BLOCKS = "nested at most 100 deep"
REFUSED = {
    "variables.cnf": (lambda: f"c\np cnf {MANY} 1\n1 0\n", 2, VARIABLES),
    "variables.nnf": (lambda: f"nnf 1 0 {MANY}\nA 0\n", 1, VARIABLES),
    "literal.nnf": (lambda: f"o 1 0\nt 2 0\n1 2 {MANY} 0\n", 3, VARIABLES),
    "nodes.nnf": (lambda: "nnf 4000000000 0 1\nA 0\n", 1, "nodes are missing"),
    "variables.wcsp": (lambda: f"a {MANY} 2 0 1\n2 2\n", 1, VARIABLES),
    "tuples.wcsp": (lambda: f"a 1 2 1 1\n2\n1 0 0 {MANY}\n", 3, "the file ends"),
    "variables.uai": (lambda: f"MARKOV\n{MANY}\n2 2\n", 2, VARIABLES),
    "array.xml": (lambda: xcsp3(f'<array id="x" size="[{MANY}]">0</array>'), 2, "5,000,000"),
    "cube.xml": (lambda: xcsp3('<array id="x" size="[9999][9999][9999]"/>'), 2, "5,000,000"),
    "array.bch": (lambda: f"variables\nx[{MANY}];\nconstraints end", 2, "3,000,000"),
    "array.rp": (lambda: f"Variables\nreal x[1..{MANY}] in [0, 1];", 2, "3,000,000"),
    "domain.xml": (lambda: xcsp3(f'<var id="x">0..{MANY}</var>'), 2, DOMAIN),
    "domain.xcsp": (lambda: xcsp2(f"0..{MANY}"), 2, DOMAIN),
    "listed.xcsp": (lambda: xcsp2(f"-5 0..{MANY}"), 2, "10,000,000 items"),
    "domain.wcsp": (lambda: f"a 1 2 0 1\n{MANY}\n", 2, DOMAIN),
    "domain.uai": (lambda: f"MARKOV 1\n{MANY}\n0", 2, "at most 10,000,000"),
    "values.wcsp": (lambda: "a 11 2 0 1\n" + "100000000 " * 11, None, "values together"),
    "costs.wcsp": (
        lambda: "a 1 2 1 9\n99999999\n1 0 2 0",
        None,
        "costs may have at most 10,000,000",
    ),
    "objective.xml": (
        lambda: xcsp3('<var id="x">0..99999999</var>').replace(
            "</instance>", "<objectives><minimize>x</minimize></objectives></instance>"
        ),
        3,
        "at most 10,000,000 values",
    ),
    "table.uai": (lambda: "MARKOV 2 9999 9999 1\n2 0 1\n", 2, "10,000,000 entries"),
    "list.xml": (lambda: xcsp3(constraints=f"<allEqual>0x{MANY}</allEqual>"), 3, "10,000,000"),
    "deep.xml": (
        lambda: xcsp3(constraints=f"<intension>{nested('not(', 'x', ')')}</intension>"),
        3,
        NESTING,
    ),
    "deep.xcsp": (lambda: xcsp2(rest=predicate(nested("not(", "a", ")"))), 3, NESTING),
    "deep.rp": (lambda: realpaver(nested("(", "x", ")")), 2, NESTING),
    "signs.rp": (lambda: "/* 0.4 */" + realpaver("-" * DEEP + "x").replace("==", "="), 2, NESTING),
    "deep.bch": (lambda: minibex(nested("sin(", "x", ")")), 2, NESTING),
    "deep.uvl": (lambda: "features\n a\nconstraints\n " + nested("!(a & ", "a", ")"), 4, NESTING),
    "intervals.bch": (lambda: minibex(nested("[0,", "1", "]")), 2, BLOCKS),
    "elements.xml": (lambda: xcsp3(constraints=nested("<block>", "", "</block>")), 3, BLOCKS),
    "elements.xmlbif": (lambda: nested("<BIF>", "", "</BIF>"), 1, BLOCKS),
    "entity.xml": (lambda: laughs("instance"), 2, "entities are not expanded"),
    "entity.xmlbif": (lambda: laughs("BIF"), 2, "entities are not expanded"),
    "exponent.uai": (lambda: f"MARKOV 1 1 1 1 0 1\n1e{MANY}", 2, "at most 9,999"),
    "bomb.cnf.gz": (lambda: gzip.compress(b" " * 2**24) * 256, None, "decompresses to more"),
    "bomb.cnf.bz2": (lambda: bz2.compress(b" " * 2**22) * 9999, None, "decompresses to more"),
    "arrays.toml": (lambda: "\nneed = " + nested("[", "", "]"), 2, BLOCKS),
    "tables.toml": (lambda: "\noptions = " + nested("{a=", "1", "}"), 2, BLOCKS),
    "keys.toml": (lambda: "\n" + "a." * DEEP + "a = 1", 2, BLOCKS),
    "digits.toml": (lambda: "\ntime_limit = " + "9" * DEEP, 2, "too many digits"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusal(write, examples, name):
    content, line, cause = REFUSED[name]
    files = [examples / "bicycle.cnf", "-c"] if name.endswith(".toml") else []
    done = capped("-m", "tracecomp", "optimize", *files, write(name, content()))
    place = re.escape(name) + ("" if line is None else rf":{line}(:\d+)?")
    assert done.returncode == 2, done.stderr
    assert re.fullmatch(rf"tracecomp: error: \S*{place}: .{{0,99}}{cause}.{{0,99}}\n", done.stderr)


def test_a_python_model_may_nest_to_any_depth():
    program = (
        "import tracecomp, tracecomp.modelling\n"
        "model = tracecomp.modelling.Model()\n"
        "x = term = model.integer('x', 0, 9)\n"
        f"for _ in range({DEEP // 2}): term = -abs(term)\n"
        "model.add(term >= -3)\n"
        "print(tracecomp.compile(model).count())"
    )
    assert capped("-c", program).stdout == "4\n"


@pytest.mark.parametrize("values", [range(MANY), range(0, MANY, 2), range(10**30, 0, -1)])
def test_a_huge_domain_in_a_python_model(values):
    with pytest.raises(tracecomp.InputError, match="a domain may have at most"):
        Model().integer("x", values)


def test_the_deepest_expressions_are_read(write):
    formula = nested("not(", "x", ")", Maximum.NESTING)
    finite = write("a.xml", xcsp3(constraints=f"<intension>{formula}</intension>"))
    assert list(tracecomp.compile(finite).solutions()) == [{"x": 1}]
    real = write("a.bch", minibex(nested("abs(", "x - 0.5", ")", Maximum.NESTING - 1)))
    assert tracecomp.compile(real).domains() == {"x": [(0.5, 0.5)]}


def test_the_manual_states_every_limit():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text()
    for name in filter(str.isupper, vars(Maximum)):
        most = getattr(Maximum, name)
        written = {1 << 30: "1 GiB", 1 << 27: "128 MiB"}.get(most, f"{most:,}")
        assert re.search(rf"\| {written} \| `{name}` \|", page), name
