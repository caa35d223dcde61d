"""One side of the race of queries: `python -m benchmarks.queries_job SIDE FILE [N [QUERY]]`."""

from __future__ import annotations

import sys
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

from benchmarks.runner import report, stopwatch

_clock = time.thread_time  # under a CPU limit, the clock of the whole process moves in ticks

QUERIES = 1000
ROWS = 64
CHECKED = 20
"""So many answers are compared. ddnnife is timed on at least those, and for at most a second."""

MEMORY_QUERIES: dict[str, Callable[[Any, list[list[int]]], object]] = {
    "count": lambda form, givens: form.count(givens[0]),
    "count_many": lambda form, givens: form.count_many(givens[:100]),
    "weighted_count": lambda form, _: form.weighted_count(weights={1: {1: 0.5}}),
    "marginals": lambda form, _: form.marginals(),
    "domains": lambda form, _: form.domains(),
    "sample": lambda form, _: form.sample(),
    "optimize": lambda form, _: form.optimize(),
}


def queries(variables: int) -> list[list[int]]:
    random = Random(0)
    scopes = (random.sample(range(1, variables + 1), min(3, variables)) for _ in range(QUERIES))
    return [[random.choice([-v, v]) for v in scope] for scope in scopes]


def least_seconds(
    work: Callable[[Any], object], prepare: Callable[[], Any] = lambda: None
) -> float:
    """The best of up to 20 runs, as many as fit in a fifth of a second."""
    times: list[float] = []
    while len(times) < 20 and sum(times) < 0.2:
        subject = prepare()
        start = _clock()
        result = work(subject)
        times.append(_clock() - start)
        del result, subject  # freeing them is not the query's time
    return min(times)


def run_compiler(path: str) -> None:
    import tracecomp

    form = tracecomp.compile(path)
    form.save(Path(path).with_suffix(".tcf"))
    form.export(Path(path).with_suffix(".nnf"), dialect="d4")
    size = Path(path).with_suffix(".tcf").stat().st_size
    report(variables=len(form.variables), edges=form.edges, form_bytes=size)


def run_tracecomp(path: str, variables: int) -> None:
    import numpy as np

    from tracecomp import load

    def unqueried() -> Any:
        form = load(path)
        form.is_consistent()  # what all queries share is set up, but no count is known
        return form

    givens, form = queries(variables), load(path)
    weights = np.random.default_rng(0).uniform(0.1, 0.9, (ROWS, variables, 2))
    answers = [str(form.count(given)) for given in givens[:CHECKED]]
    report(
        answers=answers,
        load=least_seconds(lambda _: load(path)),
        single=least_seconds(lambda _: [form.count(given) for given in givens]) / QUERIES,
        batch=least_seconds(lambda _: form.count_many(givens)) / QUERIES,
        whole_pass=least_seconds(lambda fresh: fresh.count(), unqueried),
        marginals=least_seconds(lambda _: form.marginals()),
        one_row=least_seconds(lambda _: form.gradients(weights[:1], log=True)),
        rows=least_seconds(lambda _: form.gradients(weights, log=True)) / ROWS,
    )


def run_memory(path: str, variables: int, query: str) -> None:
    """How far a form's first query raises the peak of the process, apart from the answer."""
    from tracecomp import compile, load
    from tracecomp.search._limits import resident_bytes

    ask = MEMORY_QUERIES[query]
    ask(compile([[1, 2], [-1, 3]]), queries(3))  # brings in the pages of the program itself
    givens, form = queries(variables), load(path)
    loaded = resident_bytes()
    with stopwatch() as figures:
        ask(form, givens)
    tracemalloc.start()
    answer = ask(form, givens)
    answer_bytes = tracemalloc.get_traced_memory()[0]
    del answer
    report(query_bytes=max(figures["peak_bytes"] - loaded - answer_bytes, 0))


def run_ddnnife(path: str, variables: int) -> None:
    from ddnnife import Ddnnf

    circuit = Ddnnf.from_file(path, variables).as_mut()
    answers, start = [], _clock()
    for given in queries(variables):
        answers.append(circuit.count(given))
        if len(answers) >= CHECKED and len(answers) % 10 == 0 and _clock() > start + 1:
            break
    report(
        single=(_clock() - start) / len(answers),
        answers=list(map(str, answers[:CHECKED])),
        load=least_seconds(lambda _: Ddnnf.from_file(path, variables)),
    )


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    side, path, *rest = sys.argv[1:]
    globals()[f"run_{side}"](path, *map(int, rest[:1]), *rest[1:])
