"""Races our engines against d4, from path to count, on the CNF files under a folder."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from pathlib import Path

from benchmarks.boolean_job import D4_SETTINGS
from benchmarks.cnf_files import add_file_arguments, by_family, clause_only_copies
from benchmarks.runner import Result, Runner, geometric_mean, table
from tracecomp.campaign._report.plots import cactus

HARD_SECONDS = 0.3
"""Where d4 needs less, its time is mostly start-up."""


@dataclass(frozen=True)
class Race:
    """All the results on one file."""

    name: str
    results: dict[str, Result]

    @property
    def d4(self) -> Result:
        """The result of d4's faster setting."""
        settings = (self.results[setting] for setting in D4_SETTINGS)
        return min(settings, key=lambda result: result.get("cpu_seconds", inf))

    @property
    def agrees(self) -> bool:
        return len({result["count"] for result in self.results.values() if "count" in result}) < 2

    def ratio(self, engine: str, figure: str) -> float:
        # A constant has no edges.
        ours, theirs = (result[figure] or 1 for result in (self.results[engine], self.d4))
        return float(ours / theirs)


def race(name: str, path: Path, engines: Sequence[str], runner: Runner) -> Race:
    def run(side: str, seconds: float = inf) -> Result:
        return runner.run(f"{name} {side}", "benchmarks.boolean_job", side, path, seconds=seconds)

    first, second = D4_SETTINGS
    results = {side: run(side) for side in (*engines, first)}
    # Only the faster setting counts, so the second need not outlast the first.
    results[second] = run(second, results[first].get("cpu_seconds", inf))
    for side, result in results.items():
        outcome = result.get("message") or result["status"]
        print(f"{name}: {side}: {outcome}", file=sys.stderr)
    return Race(name, results)


def cactus_plot(races: Sequence[Race], engines: Sequence[str]) -> str:
    sides = {engine: [each.results[engine] for each in races] for engine in engines}
    sides["d4, the better setting"] = [each.d4 for each in races]
    return cactus(
        {
            side: [
                {"partial": False, **r, "input": e.name}
                for e, r in zip(races, results, strict=True)
            ]
            for side, results in sides.items()
        }
    )


def file_table(races: Sequence[Race], engines: Sequence[str]) -> str:
    def cells(result: Result) -> list[object]:
        if result["status"] != "ok":
            return [result["status"], None, None]
        return [result["cpu_seconds"], result["peak_bytes"] // 2**20, result["edges"]]

    header = [f"{side} {unit}" for side in (*engines, "d4") for unit in ("s", "MB", "edges")]
    rows = []
    for each in races:
        results = [*(each.results[engine] for engine in engines), each.d4]
        rows.append([each.name, *(cell for result in results for cell in cells(result))])
    return table(["File", *header], rows)


def summary_row(label: str, races: Sequence[Race], engine: str) -> list[object]:
    ours = [each for each in races if each.results[engine]["status"] == "ok"]
    theirs = [each for each in races if each.d4["status"] == "ok"]
    both = [each for each in ours if each in theirs]
    hard = [each for each in both if each.d4["cpu_seconds"] >= HARD_SECONDS]
    times = [each.ratio(engine, "cpu_seconds") for each in hard]
    return [
        label,
        *map(len, (races, ours, theirs, hard)),
        geometric_mean(times),
        max(times, default=None),
        geometric_mean(each.ratio(engine, "peak_bytes") for each in both),
        geometric_mean(each.ratio(engine, "edges") for each in both),
    ]


def summary_table(races: Sequence[Race], engine: str) -> str:
    """Ratios to d4 as geometric means, by subfolder. Time counts only the hard files."""
    header = ["Family", "Files", f"{engine} done", "d4 done", f"d4 ≥ {HARD_SECONDS} s"]
    rows = (summary_row(*group, engine) for group in by_family({each.name: each for each in races}))
    return table([*header, "CPU", "Worst CPU", "Peak", "Edges"], rows)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.boolean", description=__doc__)
    add_file_arguments(parser)
    parser.add_argument("--engines", nargs="+", default=["sat"], help="ours to run (sat)")
    parser.add_argument("--plot", type=Path, help="an SVG file for a cactus plot")
    Runner.add_arguments(parser)
    parsed = parser.parse_args(arguments)
    runner = Runner.from_arguments(parsed)
    races = [race(*file, parsed.engines, runner) for file in clause_only_copies(parser, parsed)]
    if parsed.plot:
        parsed.plot.write_text(cactus_plot(races, parsed.engines) + "\n")
    print(file_table(races, parsed.engines))
    for engine in parsed.engines:
        print(f"\n{summary_table(races, engine)}")
    disputed = [each.name for each in races if not each.agrees]
    print(f"\nThe counts differ on {', '.join(disputed)}." if disputed else "\nAll counts agree.")
    return 1 if disputed else 0


if __name__ == "__main__":
    sys.exit(main())
