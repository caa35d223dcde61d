"""Races a one-off `tracecomp count` against the pure counters, on the CNF files under a folder."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from math import inf
from pathlib import Path

from benchmarks.cnf_files import add_file_arguments, by_family, clause_only_copies
from benchmarks.counting_job import PEERS
from benchmarks.runner import Result, Runner, geometric_mean, table

Race = dict[str, Result]
CLOCKS = ("cpu_seconds", "process_seconds")


def race(name: str, path: Path, runner: Runner) -> Race:
    results: Race = {}
    for side in "tracecomp", *PEERS[::-1]:
        # Only the faster peer counts, so the second need not outlast the first.
        patience = results.get(PEERS[-1], {}).get("process_seconds", inf)
        job = "benchmarks.counting_job"
        results[side] = runner.run(f"{name} {side}", job, side, path, seconds=patience)
        print(f"{name}: {side}: {results[side]['status']}", file=sys.stderr)
    return results


def best_peer(results: Race, clock: str) -> float:
    return float(min(results[peer].get(clock, inf) for peer in PEERS))


def summary_row(label: str, races: Sequence[Race]) -> list[object]:
    ours = [each for each in races if each["tracecomp"]["status"] == "ok"]
    theirs = [each for each in races if best_peer(each, CLOCKS[0]) < inf]
    both = [each for each in ours if each in theirs]
    ratios = (
        geometric_mean(each["tracecomp"][clock] / best_peer(each, clock) for each in both)
        for clock in CLOCKS
    )
    return [label, len(races), len(ours), len(theirs), len(theirs) - len(both), *ratios]


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.counting", description=__doc__)
    add_file_arguments(parser)
    Runner.add_arguments(parser, seconds=20)
    parsed = parser.parse_args(arguments)
    runner = Runner.from_arguments(parsed)
    races = {name: race(name, path, runner) for name, path in clause_only_copies(parser, parsed)}
    sides = "tracecomp", *PEERS
    rows = ([name, *(r[side].get(CLOCKS[0]) for side in sides)] for name, r in races.items())
    print(table(["File", *sides], rows))
    header = ["Family", "Files", "We finish", "A peer does", "Only a peer", "CPU", "With start-up"]
    print(f"\n{table(header, (summary_row(*group) for group in by_family(races)))}")
    counts = {
        name: {r["count"] for r in each.values() if "count" in r} for name, each in races.items()
    }
    disputed = [name for name, found in counts.items() if len(found) > 1]
    print(f"\nThe counts differ on {', '.join(disputed)}." if disputed else "\nAll counts agree.")
    return 1 if disputed else 0


if __name__ == "__main__":
    sys.exit(main())
