import gzip
import subprocess
import sys
from dataclasses import replace
from random import Random

import pytest

import tracecomp
from tracecomp import InputError, InputWarning, UnsupportedError
from tracecomp.files import Output
from tracecomp.problem import Variables
from tracecomp.testing import brute_force, check_structure, random_cnf, trace_solutions
from tracecomp.trace import Kind, Recorder
from tracecomp_nnf._writing import write as write_trace

DIALECTS = ("c2d", "d4")
RENUMBERED = "ignore:.*renumbered"


@pytest.mark.filterwarnings(RENUMBERED)
@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_form_comes_back_with_its_solutions(dialect, tmp_path):
    for seed in range(60):
        problem = random_cnf(seed, variables=9, projection=seed % 3 == 0)
        tracecomp.compile(problem).export(tmp_path / "f.nnf", dialect=dialect)
        form = tracecomp.load(tmp_path / "f.nnf", variables=len(problem.shown_variables))
        check_structure(form.trace)
        assert trace_solutions(form.trace) == brute_force(problem)
        assert form.count() == len(brute_force(problem))


@pytest.mark.filterwarnings(RENUMBERED)
@pytest.mark.parametrize("dialect", DIALECTS)
def test_ddnnife_counts_the_same(dialect, tmp_path):
    ddnnife = pytest.importorskip("ddnnife")
    for seed in range(80):
        problem = random_cnf(seed, variables=9, projection=seed % 3 == 0)
        if not (count := len(problem.shown_variables)):
            continue
        tracecomp.compile(problem).export(tmp_path / "f.nnf", dialect=dialect)
        peer = ddnnife.Ddnnf.from_file(str(tmp_path / "f.nnf"), count).as_mut()
        solutions = brute_force(problem)
        assert peer.count([]) == len(solutions)
        for variable in range(count):
            assert peer.count([variable + 1]) == sum(row[variable] for row in solutions)
            assert peer.count([-variable - 1]) == sum(1 - row[variable] for row in solutions)


def test_what_d4_writes_is_read(write, tmp_path):
    pytest.importorskip("py_d4")
    problems = [p for p in map(random_cnf, range(14)) if len(p.clauses) and all(p.clauses)]
    for index, problem in enumerate(problems):
        rows = "".join(f"{' '.join(map(str, clause))} 0\n" for clause in problem.clauses)
        write(f"{index}.cnf", f"p cnf {len(problem.variables)} {len(problem.clauses)}\n{rows}")
    script = """if True:
        import pathlib, py_d4
        options = py_d4.dump_options_to_dict(py_d4.OptionDpllStyleMethod())
        options["branching"]["branchingHeuristicType"] = "classic"
        for path in pathlib.Path().glob("*.cnf"):
            result = py_d4.Solver(str(path), py_d4.load_options_from_dict(options)).compile()
            path.with_suffix(".nnf").write_text(result.getNNFString())
    """
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, capture_output=True)
    for index, problem in enumerate(problems):
        form = tracecomp.load(tmp_path / f"{index}.nnf", variables=len(problem.variables))
        assert trace_solutions(form.trace) == brute_force(problem)
        assert form.count() == len(brute_force(problem))


@pytest.mark.parametrize(
    ("text", "variables", "count"),
    [
        ("nnf 1 0 3\nA 0\n", None, 8),
        ("nnf 1 0 3\nO 0 0", None, 0),
        ("nnf 1 0 0\nA 0\n", None, 1),
        ("c made by hand\n\nnnf 1 0 2\n\tL  -2 \nc the end\n", 2, 2),
        ("nnf 5 4 3\nL 1\nL -1\nL 2\nA 2 1 2\nO 1 2 0 3\n", None, 6),
        ("nnf 8 0 2\nL 1\nL -1\nL 2\nL -2\nA 2 0 2\nA 2 0 3\nA 2 1 2\nO 0 3 4 5 6\n", None, 3),
        ("f 1 0\n", 2, 0),
        ("t 1 0\n", 2, 4),
        ("o 1 0\n1 900 1 0\n1 900 2 -1 0\nt 900 0\n", 3, 6),
        ("t 2 0\na 1 0\n1 2 1 0\n1 2 -3 0\n", 3, 2),
    ],
)
def test_small_files(write, text, variables, count):
    assert tracecomp.load(write("f", text), variables=variables).count() == count
    packed = write("f.nnf.gz", gzip.compress(text.replace("\n", "\r\n").encode("utf-16")))
    assert tracecomp.load(packed, variables=variables).count() == count


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("o 1 0\na 2 0\n1 2 1 0\n2 1 0\n", 4, "from node 2 to node 1 closes a cycle"),
        ("t 1 0\no 2 0\n2 2 0\n", 3, "cycle"),
        ("nnf 3 3 1\nL 1\nA 2 0 2\nA 1 1\n", 3, "cycle"),
        ("nnf 2 1 1\nA 1 1\nL 1\n", 2, "node 1 is used before"),
        ("o 1 0\nt 2 0\n1 7 1 0\n", 3, "node 7 is missing"),
        ("o 1 0\nt 2 0\n7 2 1 0\n", 3, "node 7 is missing"),
        ("t 2 0\n", 1, "the root, is missing"),
        ("nnf 2 1 1\nL 1\nA 1 5\n", 3, "node 5 is missing"),
        ("nnf 3 1 1\nL 1\nA 1 0\n", 1, "nodes are missing"),
        ("nnf 1 1 1\nL 1\nA 1 0\n", 3, "more nodes"),
        ("o 1 0\no 2 0\nt 3 0\n2 3 1 0\n", 1, "cut short"),
        ("nnf 3 2 1\nL 1\nL -1\nA 2 0 1\n", 4, "node 2 is not decomposable.*variable 1"),
        ("a 1 0\nt 2 0\n1 2 2 0\n1 2 2 0\n", 1, "node 1 is not decomposable.*variable 2"),
        ("o 1 0\no 2 0\nt 3 0\n2 3 2 0\n1 2 1 -2 0\n", 5, "not decomposable: variable 2"),
        ("o 1 0\nt 1 0\n", 2, "already declared on line 1"),
        ("t 1 0\nt 2 0\n1 2 0\n", 3, "is a leaf"),
        ("o 1 0\nt 2 0\n1 2 1\n", 3, "closing 0"),
        ("nnf 1 0 1\nL 2\n", 2, "variable 2 is above"),
        ("nnf 1 0 1\nL 0\n", 2, "0 is no literal"),
        ("nnf 1 0 1\nL 1 1\n", 2, "end of the line"),
        ("nnf 1 0 1\nX\x1b 1\n", 2, r"found 'X\?'"),
        ("nnf 1 0 100000000000\nA 0\n", 1, "number of variables"),
        ("o 1 0\nt 2 0\n1 2 4 0\n", 1, "variables=N.*is 4"),
    ],
)
def test_bad_files_are_refused_by_line(write, text, line, cause):
    with pytest.raises(InputError, match=rf"bad\.nnf:{line}: .*{cause}"):
        tracecomp.load(write("bad.nnf", text))


def test_the_option_must_fit_the_file(write):
    with pytest.raises(InputError, match="declares 2 variables"):
        tracecomp.load(write("f.nnf", "nnf 1 0 2\nL 1\n"), variables=3)
    with pytest.raises(InputError, match=":3: variable 4 is above"):
        tracecomp.load(write("f.nnf", "o 1 0\nt 2 0\n1 2 4 0\n"), variables=3)


def test_a_node_that_the_root_misses_is_reported(write):
    with pytest.warns(InputWarning, match=":3: the root does not reach"):
        tracecomp.load(write("f.nnf", "o 1 0\nt 2 0\no 3 0\n1 2 1 0\n3 2 -1 0\n"), variables=1)


def random_circuit(random, variables):
    """The text, and whether it is decomposable."""
    lines, scopes, is_decomposable = [], [], True
    for variable in random.choices(variables, k=7):
        lines.append(f"L {random.choice([-1, 1]) * variable}")
        scopes.append({variable})
    for _ in range(random.randint(1, 6)):
        children = random.sample(range(len(lines)), random.choice([0, 1, 2, 2, 2, 2, 3]))
        head = random.choice(["A", "O 0"])
        scopes.append(set().union(*(scopes[child] for child in children)))
        is_decomposable &= head != "A" or len(scopes[-1]) == sum(len(scopes[c]) for c in children)
        lines.append(" ".join(map(str, [head, len(children), *children])))
    return "\n".join([f"nnf {len(lines)} 0 {max(variables)}", *lines]), is_decomposable


def test_flags_of_random_circuits_are_exact(write):
    for seed in range(500):
        text, is_decomposable = random_circuit(Random(seed), range(1, 6))
        if not is_decomposable:
            with pytest.raises(InputError, match="not decomposable"):
                tracecomp.load(write("f.nnf", text))
            continue
        trace = tracecomp.load(write("f.nnf", text)).trace
        check_structure(trace)
        if not trace.deterministic:
            with pytest.raises(AssertionError, match="not deterministic"):
                check_structure(replace(trace, deterministic=True))


def test_overlapping_arcs_are_never_counted(write):
    form = tracecomp.load(write("f.nnf", "nnf 3 2 2\nL 1\nL 2\nO 1 2 0 1\n"))
    with pytest.raises(UnsupportedError, match="not proved to exclude each other"):
        form.count()
    assert tracecomp.verify(form)["deterministic"].counterexample == {1: 1, 2: 1}


def test_determinism_without_opposite_literals_is_proved(write):
    equal_or_unequal = (
        "o 1 0\no 2 0\no 3 0\nt 4 0\n2 4 1 2 0\n2 4 -1 -2 0\n3 4 1 -2 0\n3 4 -1 2 0\n"
    )
    path = write("f.nnf", equal_or_unequal + "1 2 3 0\n1 3 0\n")
    assert tracecomp.load(path, variables=3).count() == 6


def test_a_long_chain_is_checked_to_its_end(write):
    length = 100_000
    nodes = "".join(f"o {node} 0\n" for node in range(1, length + 1)) + f"t {length + 1} 0\n"
    arcs = "".join(f"{node} {node + 1} {node} 0\n" for node in range(1, length))
    good = write("f.nnf", f"{nodes}{arcs}{length} {length + 1} {length} 0\n")
    assert tracecomp.load(good, variables=length).count() == 1
    bad = write("f.nnf", f"{nodes}{arcs}{length} {length + 1} 70001 0\n")
    with pytest.raises(InputError, match=r"from node 70001 .*variable 70001 is"):
        tracecomp.load(bad, variables=length)


def test_a_projected_form_is_renumbered_aloud(write, tmp_path):
    form = tracecomp.compile(write("f.cnf", "p cnf 4 2\nc p show 2 4 0\n1 2 0\n-1 4 0\n"))
    with pytest.warns(UserWarning, match="variable 2 is 1 there"):
        form.save(tmp_path / "f.nnf")
    loaded = tracecomp.load(tmp_path / "f.nnf")
    assert (loaded.variables, loaded.count()) == ((1, 2), 3)


@pytest.mark.parametrize("cause", ["finite", "partial", "parities", "not decomposable"])
def test_forms_that_do_not_fit_are_refused(tmp_path, cause):
    recorder = Recorder(Variables.of({"x": range(3 if cause == "finite" else 2)}))
    root = Recorder.OPEN if cause == "partial" else Recorder.TRUE
    if cause == "parities":
        root = recorder.add(Kind.PARITY, recorder.parity([0]), [(root, []), (root, [])])
    trace = recorder.finish(root, decomposable=cause != "not decomposable")
    with pytest.raises(UnsupportedError, match=cause), Output(tmp_path / "f.nnf") as output:
        write_trace(trace, output, {"dialect": "c2d"})
    assert not list(tmp_path.iterdir())


def test_the_loss_of_weights_is_announced(write, tmp_path):
    form = tracecomp.compile(write("w.cnf", "p cnf 1 0\nc p weight 1 0.3 0\nc p weight -1 0.7 0\n"))
    with pytest.warns(UserWarning, match="no costs or weights"):
        form.save(tmp_path / "w.nnf")
    assert tracecomp.load(tmp_path / "w.nnf").weighted_count() == 2
