import gzip
import pickle
from dataclasses import replace
from fractions import Fraction

import pytest

import tracecomp
from tracecomp import InputError, UnsupportedError
from tracecomp._tcf import values
from tracecomp.problem import Problem, Reals, Variables

CNF = "c 2 two\np cnf 4 2\nc p show 1 2 4 0\nc p weight 1 1/3 0\n1 2 3 0\n-1 -2 0\n"


@pytest.fixture
def form(write):
    return tracecomp.compile(write("a.cnf", CNF))


@pytest.fixture
def saved(form, tmp_path):
    form.save(tmp_path / "a.tcf")
    return (tmp_path / "a.tcf").read_bytes()


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_everything_comes_back(form, saved, write, tmp_path, pack):
    loaded = tracecomp.load(write("no-suffix", pack(saved)))
    assert (loaded.engine, loaded.target, loaded.variables) == ("sat", "ddnnf", (1, "two", 4))
    assert (loaded.count(), loaded.count([2])) == (6, 2)
    assert loaded.weighted_count(exact=True) == Fraction(10, 3)
    loaded.save(tmp_path / "again.tcf")
    assert (tmp_path / "again.tcf").read_bytes() == saved


def test_pickle(form):
    copy = pickle.loads(pickle.dumps(form))
    assert (copy.count(), copy.weighted_count(exact=True)) == (6, Fraction(10, 3))
    assert not copy.trace.child.flags.writeable


@pytest.mark.parametrize(
    "value",
    [
        *(None, True, 0, -128, 128, -(2**200), 0.1, float("inf"), "", "é\0", b"\xff", ()),
        *(("",), ("a", "b"), ("a\0", "b"), (1, (True, 1.0)), [1], frozenset({1, "a"})),
        *(range(3, 9), Fraction(-1, 3), Reals(0.0, 1.5), {"a": {1: None}}),
    ],
)
def test_plain_values_keep_their_types(value):
    copy = values.decode(memoryview(values.encode(value)))
    assert (copy, type(copy)) == (value, type(value))


def test_a_name_that_cannot_be_stored_is_refused(tmp_path):
    form = tracecomp.compile(Problem(replace(Variables.boolean(1), names=(object(),))))
    with pytest.raises(UnsupportedError, match="cannot be saved"):
        form.save(tmp_path / "a.tcf")
    assert not list(tmp_path.iterdir())


def test_every_cut_is_refused(saved, write):
    for size in range(0, len(saved), 5):
        with pytest.raises(InputError, match=r"b\.tcf: the file is cut short"):
            tracecomp.load(write("b.tcf", saved[:size]))


def test_every_flipped_byte_is_refused(saved, write):
    for position in range(len(saved)):
        data = bytearray(saved)
        data[position] ^= 1 << position % 8
        with pytest.raises(InputError, match=r"b\.tcf: "):
            tracecomp.load(write("b.tcf", data))


def test_a_newer_version_is_refused(saved, write):
    with pytest.raises(InputError, match=r"format version 2.*upgrade"):
        tracecomp.load(write("b.tcf", saved[:8] + b"\2" + saved[9:]))


def test_an_input_is_not_a_form_and_a_form_is_not_an_input(saved, tmp_path):
    with pytest.raises(InputError, match=r"a\.cnf: this is no compiled form"):
        tracecomp.load(tmp_path / "a.cnf")
    with pytest.raises(InputError, match=r"a\.tcf: this is a compiled form"):
        tracecomp.compile(tmp_path / "a.tcf")
