"""What all benchmarks share: one job in one process under limits, and tables of the results.

A job is a module that times its work with `stopwatch` and ends with `report`.
"""

from __future__ import annotations

import argparse
import json
import math
import resource
import shlex
import statistics
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

Result = dict[str, Any]
"""`status` is "ok", "timeout", "memory" or "error". An "ok" has all that the job reported."""

_START_UP_SECONDS = 3
_WALL_SECONDS_A_CPU_SECOND = 2  # a batch limits time on the clock, and machines are shared


@contextmanager
def stopwatch() -> Iterator[Result]:
    """Fills in `cpu_seconds` of the block, and the process's `peak_bytes` at its end."""
    figures: Result = {}
    start = time.process_time()
    yield figures
    figures.update(cpu_seconds=time.process_time() - start, peak_bytes=_peak_bytes())


def _peak_bytes() -> int:
    # On Linux, getrusage would include what the parent held when it forked.
    try:
        status = Path("/proc/self/status").read_text()
    except OSError:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return int(status.split("VmHWM:")[1].split()[0]) * 1024


def report(**figures: Any) -> None:
    """Hands a job's figures to the runner."""
    print(f"\n{json.dumps(figures)}", flush=True)


@dataclass
class Runner:
    """Runs jobs one at a time, each as a batch, which isolates it, limits it and remembers it.

    A race decides on its next job from the last result, so its jobs cannot form one batch.
    """

    seconds: float
    """Of CPU time, for one job."""
    memory: str | None = None
    prefix: Sequence[str] = ()
    results: Path | None = None
    _scratch: TemporaryDirectory[str] = field(init=False, default_factory=TemporaryDirectory)

    @staticmethod
    def add_arguments(parser: argparse.ArgumentParser, seconds: float = 60) -> None:
        add = parser.add_argument
        add("--limit", type=float, default=seconds, help="CPU seconds for a job (%(default)s)")
        add("--memory", help="what a job may use, such as 2G")
        add("--prefix", default="", help="a command to run each job under, such as 'taskset 1'")
        add("--results", type=Path, help="a folder for the results; jobs in it are not rerun")

    @classmethod
    def from_arguments(cls, parsed: argparse.Namespace) -> Runner:
        return cls(parsed.limit, parsed.memory, shlex.split(parsed.prefix), parsed.results)

    def run(self, key: str, module: str, *arguments: object, seconds: float = math.inf) -> Result:
        """The result of `python -m module arguments`. `seconds` can shorten the time limit."""
        from tracecomp import batch  # not in the jobs, whose memory is measured

        seconds = min(seconds, self.seconds)
        folder = (self.results or Path(self._scratch.name)) / sha256(key.encode()).hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
        # The arguments may name temporary files, so the key alone tells the batch which job it is.
        (folder / "key").write_text(key)
        script = shlex.join([*self.prefix, sys.executable, "-m", module, *map(str, arguments)])
        (folder / "job.sh").write_text(f"ulimit -t {math.ceil(seconds) + 1}\nexec {script}\n")
        (row,) = batch(
            inputs=[folder / "key"],
            runs=[{"name": key, "command": ["sh", str(folder / "job.sh")]}],
            output=folder,
            time_limit=seconds * _WALL_SECONDS_A_CPU_SECOND + _START_UP_SECONDS,
            memory_limit=self.memory,
        )
        # The system's count of CPU time, by which it kills, can run ahead of the reported one.
        if (row["cpu_seconds"] or 0) > seconds * (0.9 if row["status"] == "error" else 1):
            return {"status": "timeout"}
        if row["status"] != "ok":
            return {"status": row["status"], "message": row["message"]}
        return {name: value for name, value in row.items() if value is not None}


def geometric_mean(ratios: Iterable[float]) -> float:
    """Not a number if there are no ratios."""
    ratios = list(ratios)
    return statistics.geometric_mean(ratios) if ratios else math.nan


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table that also lines up as plain text. All but the first column are numbers."""
    cells = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    lines = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in cells)
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _cell(value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)
