"""Ctrl-C and limits, for every engine and for the work that follows a search.

Delays are in CPU time, which a busy machine does not stretch.
"""

import os
import signal
import subprocess
import sys
import threading
import time
from functools import cache, partial
from pathlib import Path

import pytest

import tracecomp
from tracecomp._host.registry import registry

from . import hard

SEARCHES = {
    "sat": ("sat", "ddnnf", hard.clauses),
    "sat-threads": ("sat", "ddnnf", hard.clauses),
    "pysat": ("pysat", "ddnnf", hard.clauses),
    "sat-affine": ("sat", "eadt", hard.with_parities),
    "pysat-affine": ("pysat", "eadt", hard.with_parities),
    "cp": ("cp", "mddg", hard.network),
    "ortools": ("ortools", "mddg", hard.network),
    "python-constraint": ("python-constraint", "mddg", hard.network),
    "bottom-up": ("bottom-up", "mdd", hard.network),
    "interval": ("interval", "fia", hard.ball),
}
OPTIONS = {"sat-threads": {"threads": 2}, "interval": {"precision": 1e-4}}
CONVERSIONS = ("obdd", "sldd-sum")


def test_every_engine_is_tried():
    assert {engine.name for engine in registry().engines} <= set(SEARCHES)


@cache
def endless(name):
    """A function that takes limits, and without them would take all of time or memory."""
    if name in CONVERSIONS:
        return partial(within, partial(hard.pairs(40, "obdd").convert, name, range(1, 81, 2)))
    if name == "conjoin":
        first, second = (hard.crossed(14, half) for half in (0, 1))
        return partial(within, partial(first.conjoin, second))
    engine, target, problem = SEARCHES[name]
    compiles_again(name)  # imports the engine, which is no part of what is measured
    options = OPTIONS.get(name)
    return partial(tracecomp.compile, problem(), engine=engine, target=target, options=options)


def within(work, **limits):
    with tracecomp.limited(**limits):
        return work()


def compiles_again(name):
    engine = SEARCHES[name][0] if name in SEARCHES else None
    return tracecomp.compile([[1, 2], [-2, 3]], engine=engine, target="fia").count() == 4


EVERY_KIND = [*SEARCHES, *CONVERSIONS, "conjoin"]


@pytest.mark.parametrize("name", EVERY_KIND)
def test_ctrl_c(name):
    work, pressed = endless(name), []

    def press():
        pressed.append(time.process_time())
        os.kill(os.getpid(), signal.SIGINT)

    timer = threading.Timer(0.15, press)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            work(time_limit=30)
    finally:
        timer.cancel()
    assert time.process_time() - pressed[0] < 1
    assert compiles_again(name)


@pytest.mark.parametrize("name", EVERY_KIND)
def test_the_time_limit(name):
    work, start = endless(name), time.process_time()
    with pytest.raises(tracecomp.LimitError, match="time limit"):
        work(time_limit=0.15)
    assert time.process_time() - start < 1.15
    assert compiles_again(name)


@pytest.mark.parametrize("name", SEARCHES)
def test_the_time_limit_with_a_partial_form(name):
    work, start = endless(name), time.process_time()
    assert work(time_limit=0.15, partial=True).partial
    assert time.process_time() - start < 1.15


def test_a_block_limits_the_compilations_in_it_and_no_others():
    with pytest.raises(tracecomp.LimitError, match=r"0\.05 s"), tracecomp.limited(0.05):
        endless("sat")(time_limit=30, partial=True)
    assert compiles_again("sat")


MEASURE_PEAK = """
import re, sys
from pathlib import Path
import tracecomp
from faults.test_interruptions import compiles_again, endless

def status(field):
    return 1024 * int(re.search(field + r":\\s*(\\d+)", Path("/proc/self/status").read_text())[1])

name, limit, *flags = sys.argv[1:]
work = endless(name)
Path("/proc/self/clear_refs").write_text("5")
before = status("VmRSS")
try:
    assert work(memory_limit=int(limit), **dict.fromkeys(flags, True)).partial
except tracecomp.LimitError as error:
    assert error.limit == "memory" and not flags
print(status("VmHWM") - before)
assert compiles_again(name)
"""


@pytest.mark.skipif(not os.access("/proc/self/clear_refs", os.W_OK), reason="needs Linux")
@pytest.mark.parametrize(
    ("name", "megabytes", "flags"),
    [
        *((name, 40, []) for name in ("interval", "bottom-up", "obdd", "sldd-sum", "conjoin")),
        *((name, 16, []) for name in ("sat", "cp")),
        ("interval", 40, ["partial"]),
        ("sat-affine", 16, ["partial"]),
        ("sat-threads", 40, ["partial"]),
    ],
)
def test_the_memory_limit(name, megabytes, flags):
    """In a fresh process, where no memory that was freed can be used again unseen."""
    command = [sys.executable, "-c", MEASURE_PEAK, name, str(megabytes << 20), *flags]
    peak = subprocess.check_output(command, cwd=Path(__file__).parent.parent)
    assert int(peak) < 1.2 * (megabytes << 20)


@pytest.mark.parametrize("name", ["pysat", "ortools", "python-constraint"])
def test_the_memory_limit_of_a_wrapped_solver(name, monkeypatch):
    """These take minutes to fill a limit that could be measured, so the growth is feigned."""
    work, readings = endless(name), iter(range(0, 1 << 40, 1 << 20))
    monkeypatch.setattr("tracecomp.search._limits.resident_bytes", lambda: next(readings))
    with pytest.raises(tracecomp.LimitError, match="memory limit"):
        work(memory_limit="10M")
    assert next(readings) == 12 << 20
