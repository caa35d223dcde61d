"""The time limit and the memory limit hold while an input is read."""

import gc
import gzip
import math

import numpy as np
import pytest
from readings import FOLDER, SAMPLES, result

import tracecomp
from tracecomp import LimitError
from tracecomp.files import Source
from tracecomp.modelling import Model
from tracecomp.problem import NetworkBuilder

AT_ONCE = 1e-9


@pytest.mark.parametrize("sample", [s for s in SAMPLES if not s.endswith((".csv", ".toml"))])
def test_every_reader_polls(write, sample):
    """Blank lines make it long enough for a reader that polls seldom."""
    path = write(sample, (FOLDER / sample).read_bytes() + b"\n" * 10_000)
    read = tracecomp.load if sample.endswith(".nnf") else tracecomp.read
    first = [FOLDER / "rain.uai"] if sample == "rain.evid" else []
    with pytest.raises(LimitError, match="time limit"), tracecomp.limited(AT_ONCE):
        read(*first, path)
    assert gc.isenabled()
    assert result(sample, path)


def test_a_reader_that_ends_in_another_thread_leaves_the_collector_on(monkeypatch):
    """That one has turned it off, and turns it on again just after this one has looked."""
    with monkeypatch.context() as patch:
        patch.setattr(gc, "isenabled", lambda: gc.enable() or False)
        tracecomp.read([[1]])
    assert gc.isenabled()


@pytest.mark.parametrize("number", [np.int64(2**40), np.float32(2**40), 1e16, math.inf])
def test_a_limit_may_be_any_number(number):
    assert tracecomp.compile([[1, 2]], time_limit=number, memory_limit=number).count() == 3


def test_decompression_polls():
    with pytest.raises(LimitError), tracecomp.limited(AT_ONCE):
        Source("a.gz", gzip.compress(b" " * 2**21))


def test_a_model_and_a_decomposition_poll():
    model, builder = Model(), NetworkBuilder()
    for name in range(100):
        model.boolean(name)
    counted = [builder.declare(name, range(999)) for name in range(300)]
    for work in (model.problem, lambda: builder.count(counted, [0, 1])):
        with pytest.raises(LimitError), tracecomp.limited(AT_ONCE):
            work()


def test_the_memory_limit_stops_a_small_file_that_declares_much(write):
    array = '<variables><array id="x" size="[5000000]">0 1</array></variables>'
    path = write("a.xml", f'<instance format="XCSP3">{array}</instance>')
    with pytest.raises(LimitError, match="memory limit"):
        tracecomp.compile(path, memory_limit="10M")


def test_a_partial_compilation_reads_on_for_a_moment(monkeypatch):
    monkeypatch.setattr("tracecomp.search._limits._EXTRA_SECONDS_TO_READ", 1000)
    form = tracecomp.compile(FOLDER / "cafe.xcsp", time_limit=AT_ONCE, partial=True)
    assert form.bounds()[0] <= 21 <= form.bounds()[1]
    monkeypatch.setattr("tracecomp.search._limits._EXTRA_SECONDS_TO_READ", 0)
    with pytest.raises(LimitError):
        tracecomp.compile(FOLDER / "cafe.xcsp", time_limit=AT_ONCE, partial=True)
