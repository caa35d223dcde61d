"""Times `sat` with one thread and with two, on the clock, on the CNF files under a folder."""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import tracecomp
from benchmarks.cnf_files import add_file_arguments, clause_only_copies
from benchmarks.runner import geometric_mean, table


def timed(path: Path, threads: int, limit: float) -> tuple[float, int]:
    start = time.perf_counter()
    form = tracecomp.compile(path, engine="sat", options={"threads": threads}, time_limit=limit)
    return time.perf_counter() - start, form.count()


def measure(path: Path, least: float, limit: float) -> tuple[float, float, float] | None:
    """One thread's seconds, two threads' share of that, and the share that the machine allows:
    that of two whole compilations side by side, each. None if the file is too easy."""
    alone, count = timed(path, 1, limit)
    if alone < least:
        return None
    together, same = timed(path, 2, limit)
    if same != count:
        raise SystemExit(f"{path}: the counts differ")
    with ThreadPoolExecutor(2) as pool:
        side_by_side = max(pool.map(partial(timed, path, limit=2 * limit), [1, 1]))[0]
    return alone, together / alone, side_by_side / 2 / alone


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.threads", description=__doc__)
    add_file_arguments(parser)
    parser.add_argument("--least", type=float, default=5, help="seconds that a file must need (5)")
    parser.add_argument("--limit", type=float, default=120, help="seconds for a compilation (120)")
    parsed = parser.parse_args(arguments)
    rows = {}
    for name, path in clause_only_copies(parser, parsed):
        try:
            if figures := measure(path, parsed.least, parsed.limit):
                rows[name] = figures
        except tracecomp.LimitError as error:
            print(f"{name}: {error}", file=sys.stderr)
    means = [geometric_mean(row[column] for row in rows.values()) for column in (1, 2)]
    lines: list[list[object]] = [
        *([name, *row] for name, row in rows.items()),
        ["all", None, *means],
    ]
    print(table(["File", "One thread, s", "Two threads", "The machine's best"], lines))
    return 0


if __name__ == "__main__":
    sys.exit(main())
