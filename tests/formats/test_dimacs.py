import bz2
import gzip
import lzma
import warnings
from fractions import Fraction

import numpy as np
import pytest
from pysat.formula import CNF, WCNF, CNFPlus

import tracecomp
from tracecomp import InputError, InputWarning


@pytest.fixture
def read(write):
    return lambda text: tracecomp.read(write("input.cnf", text))


@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        ("p cnf 4 2\n1 -2\nc between\n3 0 -4\n0\n", [[1, -2, 3], [-4]]),
        ("p cnf 4 2\n1 0\n2 3", [[1], [2, 3]]),
        ("p cnf 4 1\n 2 4 0\n%\n0\n\n", [[2, 4]]),
        ("p cnf 4 2\n0\n3 0\n", [[], [3]]),
        ("\n  p\tcnf  4   1 \n\n+1\t-3\t0\n\x1a", [[1, -3]]),
        ("p cnf 4 0", []),
    ],
)
def test_clauses(read, text, clauses):
    problem = read(text)
    assert (len(problem.variables), list(problem.clauses)) == (4, clauses)


def test_weights_before_the_header_do_not_hide_the_format(write):
    problem = tracecomp.read(write("no-suffix", "w 1 0.25\np cnf 1 0\n"))
    assert problem.weights == {0: {0: 0.75, 1: 0.25}}


def test_parities(read):
    problem = read("p cnf 3 4\nx1 -2 3 0\nx -1\n2 0\n3 0\nx 0\n")
    assert list(problem.parities) == [[1, -2, 3], [-1, 2], []]
    assert list(problem.clauses) == [[3]]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("p cnf 2 1\n1 2 0\n0\n", r"input.cnf:3: a stray 0"),
        ("c\np cnf 2 5\n1 2 0\n", r"input.cnf:2: the header declares 5 clauses, but there are 1"),
    ],
)
def test_oddities_warn_and_change_nothing(read, text, warning):
    with pytest.warns(InputWarning, match=warning):
        assert list(read(text).clauses) == [[1, 2]]


def test_names(read):
    problem = read(
        'c 1 radio\nc 2 "sun roof"\nc 3 BN nodes\nc 4 twin\nc 5 twin\nc 6 1.5\nc 9 far\n'
        "c 7 one\nc 7 other\np cnf 8 0\nc 8 late\n"
    )
    assert tuple(problem.variables.names) == ("radio", "sun roof", 3, 4, 5, 6, 7, "late")
    assert problem.variables.index("radio") == problem.variables.index(1) == 0


@pytest.mark.parametrize(
    ("lines", "shown"),
    [
        ("c p show 3 0\nc ind 1 3 0\n", [0, 2]),
        ("c p show 0\n", []),
        ("c ind is short for independent\n", None),
    ],
)
def test_projection(read, lines, shown):
    problem = read(lines + "p cnf 3 0\n")
    assert (None if problem.shown is None else problem.shown.tolist()) == shown


def test_competition_weights(read):
    problem = read(
        "c p weight 1 0.1 0\np cnf 4 0\nc p weight -2 1/3 0\n"
        "c p weight 3 -2.5e-1 0\nc p weight -3 0 0\n"
    )
    assert problem.weights == {
        0: {0: Fraction(9, 10), 1: Fraction(1, 10)},
        1: {0: Fraction(1, 3), 1: Fraction(2, 3)},
        2: {0: 0, 1: Fraction(-1, 4)},
    }


def test_cachet_weights(read):
    assert read("p cnf 3 0\nw\t1\t0.25\nw 2 -1\n").weights == {
        0: {0: 0.75, 1: 0.25},
        1: {0: 1, 1: 1},
        2: {0: 0.5, 1: 0.5},
    }


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "the file is empty"),
        ("c nothing", 1, "header .* is missing"),
        ("c only\n1 2 0\n", 2, "expected the header"),
        ("p wcnf 2 1 9\n", 1, "header must read"),
        ("p cnf -2 1\n", 1, "header must read"),
        ("p cnf 100000000000 1\n", 1, "more variables than the limit"),
        ("p cnf 2 1\np cnf 2 1\n", 2, "second header"),
        ("p cnf 2 1\n\n1 -3 0\n", 3, "'-3' is above the 2 variables"),
        ("p cnf 2 1\n18446744073709551617 0\n", 2, "above the 2 variables"),
        ("p cnf 2 1\n1 2.0 0\n", 2, "found '2.0'"),
        ("p cnf 2 1\n1 \u22122 0\n", 2, "found '\u22122'"),
        ("p cnf 2 2\n1 2\nx1 0\n", 3, "lacks its 0"),
        ("p cnf 2 1\n1 x 0\n", 2, "'x' is no literal"),
        ("p cnf 2 2\n1 0\n%\n2 0\n", 4, "follows the '%'"),
        ("p cnf 2 0\nc p show 3 0\n", 2, "variable 3 is above"),
        ("p cnf 2 0\nc p show -1 0\n", 2, "no variable"),
        ("p cnf 2 0\nc p weight 1 0,5 0\n", 2, "'0,5' is no weight"),
        ("p cnf 2 0\nc p weight 1 nan 0\n", 2, "no weight"),
        ("p cnf 2 0\nc p weight 1 1/0 0\n", 2, "divides by zero"),
        ("p cnf 2 0\nc p weight 1 1e999999999 0\n", 2, "exponent"),
        ("p cnf 2 0\nc p weight 1 1 0\nc p weight 1 2 0\n", 3, "another weight"),
        ("p cnf 2 0\nw 1 0.5\nc p weight 2 1 0\n", 3, "cannot mix"),
        ("p cnf 2 0\nw -1 0.5 0\n", 2, "w line reads"),
    ],
)
def test_faults_name_file_line_and_cause(read, text, line, cause):
    with pytest.raises(InputError, match=rf"input\.cnf:{line}: .*{cause}"):
        read(text)


TEXT = "c 1 café\np cnf 2 1\n1 -2 0\n"


@pytest.mark.parametrize("name", ["a.cnf", "A.CNF", "a", "a.txt", "a.cnf.gz"])
@pytest.mark.parametrize(
    "data",
    [
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        *(TEXT.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1")),
        *(module.compress(TEXT.encode()) for module in (gzip, bz2, lzma)),
        lzma.compress(TEXT.encode("utf-16"), lzma.FORMAT_ALONE),
    ],
    ids=range(11),
)
def test_however_it_was_saved(write, name, data):
    problem = tracecomp.read(write(name, data))
    assert (problem.variables.names, list(problem.clauses)) == (("café", 2), [[1, -2]])


def test_cut_short_archive(write):
    with pytest.raises(InputError, match=r"a\.gz: the compressed data is damaged"):
        tracecomp.read(write("a.gz", gzip.compress(TEXT.encode())[:-9]))


def test_several_files_are_conjoined(write):
    problem = tracecomp.read(write("a", "p cnf 2 1\n1 2 0\n"), write("b", "p cnf 3 1\n-3 0\n"))
    assert (len(problem.variables), list(problem.clauses)) == (3, [[1, 2], [-3]])


@pytest.mark.parametrize("convert", [list, tuple, iter, np.array, lambda c: CNF(from_clauses=c)])
def test_clauses_from_python(convert):
    problem = tracecomp.read(convert([[1, -3], [2, 3]]))
    assert (len(problem.variables), list(problem.clauses)) == (3, [[1, -3], [2, 3]])


def test_declared_variables_from_python():
    formula = CNF(from_clauses=[[1]])
    formula.nv = 4
    assert len(tracecomp.read(formula).variables) == 4
    assert len(tracecomp.read([[1]], options={"variables": 6}).variables) == 6
    assert len(tracecomp.read([]).variables) == 0


@pytest.mark.parametrize("clause", [[0], [1.0], [True], ["1"], [2**40], [[0]], 3])
def test_bad_clause_from_python(clause):
    with pytest.raises(InputError, match="clause 2"):
        tracecomp.read([[1], clause])


def test_nothing_of_a_richer_pysat_formula_is_dropped():
    bounded = CNFPlus()
    bounded.append([[1, 2, 3], 1], is_atmost=True)
    for formula in (bounded, WCNF()):
        with pytest.raises(InputError, match="pass plain clauses"):
            tracecomp.read(formula)


def test_the_whole_corpus_reads(corpus, answers):
    for name, row in answers("boolean").items():
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            problem = tracecomp.read(corpus / "boolean" / name)
        assert len(problem.variables) == int(row["variables"]), name
        assert (problem.weights is not None) == ("weighted" in row["task"]), name
