"""Threads that put the first questions to one form, all at once, get what one thread gets."""

import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from random import Random
from threading import Barrier

import pytest

import tracecomp
from tracecomp import testing

from . import hard
from .questions import plain, questions
from .specimens import RECIPES, specimen

THREADS = 4


@pytest.fixture(autouse=True)
def frequent_switches():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(before)


def together(work):
    start = Barrier(THREADS)

    def started(index):
        start.wait()
        return work(index)

    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(started, range(THREADS)))


def answers(form, seed):
    calls, found = list(questions(form).items()), {}
    Random(seed).shuffle(calls)
    for name, call in calls:
        try:
            found[name] = plain(call())
        except tracecomp.Error as error:
            found[name] = str(error)
    return found


@pytest.mark.parametrize("name", RECIPES)
def test_every_operation(name):
    fresh = pickle.loads(pickle.dumps(specimen(name)))
    assert together(lambda seed: answers(fresh, seed)) == [answers(specimen(name), 0)] * THREADS


@pytest.mark.parametrize("target", ["ddnnf", "eadt", "obdd", "fia"])
def test_passes_that_are_long_enough_to_overlap(target):
    form = tracecomp.compile(hard.clauses(32, 2.0, parities=3), target=target)
    givens = [{v: v % 2, v % 31 + 2: 1} for v in range(1, 31)]

    def ask(form):
        return [(form.count(g), form.is_consistent(g), form.domains(g)) for g in givens[::3]]

    fresh = pickle.loads(pickle.dumps(form))
    assert together(lambda _: ask(fresh)) == [ask(form)] * THREADS


@pytest.mark.parametrize("engine", [engine for engine, _ in testing.pairs(target="fia")])
def test_compilations(engine):
    problem = hard.clauses(12, 2.0)

    def compiled(_):
        return tracecomp.compile(problem, engine=engine, target="fia").trace.literal.tolist()

    assert together(compiled) == [compiled(0)] * THREADS
