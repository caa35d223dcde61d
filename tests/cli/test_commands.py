import io
import sys
from decimal import Decimal

import pytest

import tracecomp
from tracecomp import testing

WEIGHTED = "p cnf 2 1\nc p weight 1 0.25 0\nc p weight 2 1/3 0\n1 2 0\n"


def test_compile_then_ask(run, bicycle, tmp_path):
    output = tmp_path / "bicycle.tcf"
    (compiled,) = run("compile", bicycle, "-o", output, "--json").json
    (info,) = run("info", output, "--json").json
    assert compiled.items() <= info.items()
    assert compiled.items() >= {"engine": "sat", "target": "ddnnf", "partial": False}.items()
    assert (info["variables"], info["edges"]) == (12, tracecomp.load(output).edges)
    assert run("count", output).out == f"{len(testing.brute_force(tracecomp.read(bicycle)))}\n"


def test_flags_override_the_config(run, bicycle, write):
    config = write("c.toml", 'engine = "pysat"\ntarget = "mddg"\n[options]\ncache = false\n')
    (info,) = run("info", bicycle, "-c", config, "-t", "ddnnf", "-s", "seed=3", "--json").json
    assert (info["engine"], info["target"]) == ("pysat", "ddnnf")


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ('\nengine = "sta"', 2),
        ('\n\ntarget = "dnf"', 3),
        ("[options]\ncach = true", 2),
        ('[options]\ncache = true\nseed = "x"', 3),
        ('[options]\nheuristic = "best"', 2),
    ],
)
def test_a_wrong_name_in_a_config_is_shown_with_its_line(run, bicycle, write, text, line):
    assert f"c.toml:{line}: " in run("info", bicycle, "-c", write("c.toml", text)).err


def test_a_wrong_flag_is_not_blamed_on_the_config(run, bicycle, write):
    result = run("info", bicycle, "-c", write("c.toml", "[options]\nseed = 1"), "-s", "seed=x")
    assert "option 'seed'" in result.err
    assert "c.toml" not in result.err


def test_standard_input(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"p cnf 3 1\n1 0\n")))
    assert run("count", "-", "--json").json == [{"count": "4"}]


def test_a_count_of_any_size(run, write):
    printed = run("count", write("a.cnf", "p cnf 30000 1\n1 2 0\n")).out
    assert Decimal(printed) == Decimal(3 * 2**29998)
    assert printed.strip().isdigit()


@pytest.mark.parametrize(
    ("texts", "given"),
    [
        (["motor=1"], {"motor": 1}),
        (["4=1", " rack != 1 "], {"motor": 1, "rack": 0}),
        (["4,-8"], [4, -8]),
        (["motor=0,1", "city=0.5..2"], {"city": 1}),
        (["motor=1", "motor=0"], [4, -4]),
    ],
)
def test_given(run, bicycle, texts, given):
    result = run("count", bicycle, *(f"--given={text}" for text in texts))
    assert int(result.out) == tracecomp.compile(bicycle).count(given)


@pytest.mark.parametrize(
    ("text", "message"),
    [("moter=1", "did you mean 'motor'"), ("motor=yes", "no value 'yes'"), ("motor", "VARIABLE=")],
)
def test_bad_given(run, bicycle, text, message):
    result = run("count", bicycle, "--given", text)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_weighted_count(run, write):
    path = write("a.cnf", WEIGHTED)
    (result,) = run("count", path, "--json").json
    assert (result["count"], float(result["weighted_count"])) == ("3", 0.5)
    assert run("count", path, "--exact", "--json").json[0]["weighted_count"] == "1/2"


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("p cnf 1 0\n", ["SATISFIABLE", "mc", "0.301029995663981", "arb int 2"]),
        ("p cnf 1 1\nc ind 1 0\n0\n", ["UNSATISFIABLE", "pmc", "-inf", "arb int 0"]),
        (WEIGHTED, ["SATISFIABLE", "wmc", "-0.301029995663981", "double prec-sci 0.5"]),
    ],
)
def test_competition(run, write, text, lines):
    expected = "s {}\nc s type {}\nc s log10-estimate {}\nc s exact {}\n".format(*lines)
    assert run("count", write("a.cnf", text), "--competition").out == expected


def test_queries(run, write):
    path = write("a.cnf", "c 1 a\np cnf 2 1\n1 2 0\n")
    assert run("domains", path, "-g", "a=0", "--json").json == [
        {"consistent": True, "domains": {"a": [0], "2": [1]}}
    ]
    assert run("domains", path, "-g", "a=0").out == "a  0\n2  1\n"
    shares = run("marginals", path, "--json").json[0]["marginals"]
    assert shares["a"] == shares["2"] == pytest.approx({"0": 1 / 3, "1": 2 / 3})
    assert sorted(run("solutions", path).out.splitlines()) == ["a=0 2=1", "a=1 2=0", "a=1 2=1"]
    assert len(run("solutions", path, "--limit", 2, "--json").json) == 2
    drawn = run("sample", path, "-n", 40, "--seed", 1, "--json").json
    assert drawn == run("sample", path, "-n", 40, "--seed", 1, "--json").json
    assert {(each["a"], each["2"]) for each in drawn} == {(0, 1), (1, 0), (1, 1)}
    costs = ["--cost", "a=1:5", "--cost", "2=1:3", "--json"]
    assert run("optimize", path, *costs).json == [{"value": 3, "solution": {"a": 0, "2": 1}}]
    assert run("optimize", path, "--maximize", *costs).json[0]["value"] == 8


@pytest.mark.parametrize(
    "command", ["count", "domains", "marginals", "solutions", "sample", "optimize"]
)
def test_no_solution_is_an_answer(run, write, command):
    result = run(command, write("a.cnf", "p cnf 1 2\n1 0\n-1 0\n"))
    assert (result.status, result.err) == (0, "")
    assert result.out in ("0\n", "no solution\n", "")


def test_a_name_cannot_drive_the_terminal(run, write):
    result = run("domains", write("a.cnf", "c 1 a\x1b[2Jb\np cnf 1 0\n"))
    assert result.out == "a\\x1b[2Jb  0, 1\n"


def test_plugins(run):
    (listing,) = run("plugins", "--json").json
    engines = {engine["name"]: engine for engine in listing["engines"]}
    assert "ddnnf" in engines["pysat"]["targets"]
    assert "-s solver" in run("plugins", "pysat").out
    assert run("plugins", "pysta").status == 2


def test_a_network_of_probabilities(run, write):
    network = write("n.uai", "BAYES 2 2 2 2 1 0 2 0 1 2 0.25 0.75 4 1 0 0.5 0.5\n")
    assert run("count", network, "--given", "1=0", "--json").json == [
        {"count": "2", "weighted_count": "0.625"}
    ]
    impossible = run("marginals", network, "--given", "0=0", "--given", "1=1")
    assert impossible.status == 2
    assert "probability zero" in impossible.err


def test_need_may_be_repeated(run, bicycle):
    (info,) = run("info", bicycle, "--need", "rename", "--need", "count", "--json").json
    assert info["target"] == "mdd"


def test_split_is_an_option_of_the_default_engine(run, bicycle):
    halved = run("count", bicycle, "-t", "fsd", "-s", "split=halve")
    assert (halved.status, halved.out) == (0, run("count", bicycle).out)


@pytest.mark.parametrize("target", ["add", "sldd-sum", "sldd-product", "aadd"])
def test_every_valued_target_counts_the_weights(run, write, target):
    network = write("n.uai", "BAYES 2 2 2 2 1 0 2 0 1 2 0.25 0.75 4 1 0 0.5 0.5\n")
    arguments = "count", network, "-t", target, "--given", "1=0"
    assert run(*arguments, "--json").json == [{"count": "2", "weighted_count": "0.625"}]
    assert "c s type wmc" in run(*arguments, "--competition").out
