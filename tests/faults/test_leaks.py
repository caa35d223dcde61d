"""Compiling and asking again and again holds on to nothing.

Live bytes are counted exactly, so a few rounds show what thousands would in resident memory. Set
TRACECOMP_ROUNDS for a longer run.
"""

import ctypes
import gc
import os
import sys
from contextlib import suppress

import pytest

import tracecomp
from tracecomp import testing

from . import hard
from .questions import plain, questions
from .specimens import specimen

ROUNDS = int(os.environ.get("TRACECOMP_ROUNDS", 40))
LIBC = ctypes.CDLL(None)

pytestmark = pytest.mark.skipif(not hasattr(LIBC, "mallinfo2"), reason="needs glibc")


class Mallinfo(ctypes.Structure):
    _fields_ = (("fields", ctypes.c_size_t * 10),)


def held():
    """Bytes from malloc, Python's small objects, and open files."""
    LIBC.mallinfo2.restype = Mallinfo
    sys._clear_type_cache()
    gc.collect()
    fields = LIBC.mallinfo2().fields
    return fields[4] + fields[7], sys.getallocatedblocks(), len(os.listdir("/proc/self/fd"))


@pytest.fixture(autouse=True)
def quick_collections():
    gc.collect()
    gc.freeze()
    yield
    gc.unfreeze()


def check_no_growth(work, rounds):
    """Caches fill up and then stop, whereas a leak shows in every stretch."""
    for _ in range(4):
        before = held()
        for _ in range(rounds):
            work()
        size, objects, files = (now - then for now, then in zip(held(), before, strict=True))
        if size < 4096 + 32 * rounds and objects < rounds and files <= 0:
            return
        rounds *= 2
    pytest.fail(f"{rounds // 2} rounds kept {size} bytes, {objects} objects and {files} files")


@pytest.mark.parametrize("engine", [engine for engine, _ in testing.pairs(target="fia")])
def test_compilations(engine):
    problem = hard.clauses(8, 1.5, parities=2 if "sat" in engine else 0)
    check_no_growth(lambda: tracecomp.compile(problem, engine=engine, target="fia").count(), ROUNDS)


@pytest.mark.parametrize("target", [target for _, target in testing.pairs(engine="cp")])
def test_reductions(target):
    problem = hard.clauses(8, 1.5)
    check_no_growth(lambda: tracecomp.compile(problem, engine="cp", target=target), ROUNDS)


@pytest.mark.parametrize("name", ["mddg", "eadt", "mdd", "fia", "sldd-sum"])
def test_loading_and_queries(name, tmp_path):
    specimen(name).save(path := tmp_path / "a.tcf")

    def ask():
        for call in questions(tracecomp.load(path)).values():
            with suppress(tracecomp.Error):
                plain(call())

    check_no_growth(ask, ROUNDS // 4)
