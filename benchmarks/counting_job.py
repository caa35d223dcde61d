"""One side of the counting race on one file: `python -m benchmarks.counting_job SIDE FILE`."""

from __future__ import annotations

import contextlib
import io
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.runner import report, stopwatch

PEERS = ("pyganak", "tididi-cnf")
Count = Callable[[str], object]


def ours() -> Count:
    import tracecomp.cli._count  # noqa: F401  # like the peers', this clock starts after the import
    from tracecomp.cli import main

    def count(path: str) -> str:
        sys.argv[1:] = ["count", path]
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            if main() != 0:
                sys.exit(1)
        return printed.getvalue().strip()

    return count


def ganak() -> Count:
    from pyganak import Counter

    def count(path: str) -> object:
        header, *lines = Path(path).read_text().splitlines()
        counter = Counter()
        counter.new_vars(int(header.split()[2]))
        counter.add_clauses([[*map(int, line.split()[:-1])] for line in lines])
        return counter.count()

    return count


def tididi() -> Count:
    from tididi_cnf import count_file

    return lambda path: count_file(path).count


if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command sets it before NumPy loads
    sys.set_int_max_str_digits(0)
    side, file = sys.argv[1:]
    counter = dict(zip(("tracecomp", *PEERS), (ours, ganak, tididi), strict=True))[side]()
    with stopwatch() as figures:
        answer = counter(file)
    report(**figures, count=str(answer), process_seconds=time.process_time())
