"""Races our queries against ddnnife's, on the circuits that we compile from a folder of CNF."""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.cnf_files import write_clauses_only
from benchmarks.queries_job import MEMORY_QUERIES
from benchmarks.runner import Result, Runner, geometric_mean, table

RATIOS = ("Single", "Batch", "Load", "Rows", "Marginals")
LEAST_BYTES = 2**20
"""Beside a smaller form, the granularity of the allocator is much of what a query adds."""


def jobs(results: dict[str, Result]) -> Iterator[tuple[str, str, str, list[object]]]:
    """The key, side, suffix and arguments of each. The later ones depend on the first's result."""
    yield "compiler", "compiler", ".cnf", []
    variables = results["compiler"]["variables"]
    yield "tracecomp", "tracecomp", ".tcf", [variables]
    yield "ddnnife", "ddnnife", ".nnf", [variables]
    if results["compiler"]["form_bytes"] > LEAST_BYTES:
        for query in MEMORY_QUERIES:
            yield query, "memory", ".tcf", [variables, query]


def race(source: Path, name: str, runner: Runner) -> dict[str, Result] | None:
    """The results by job, or None unless all finish."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "clauses.cnf")
        write_clauses_only(source, copy)
        results: dict[str, Result] = {}
        for key, side, suffix, rest in jobs(results):
            result = results[key] = runner.run(
                f"{name} {key}", "benchmarks.queries_job", side, copy.with_suffix(suffix), *rest
            )
            if result["status"] != "ok":
                print(
                    f"{name}: {key}: {result.get('message') or result['status']}", file=sys.stderr
                )
                return None
    return results


def ratios(results: dict[str, Result]) -> list[float | None]:
    """In the order of RATIOS: four speed-ups, then a cost."""
    ours, theirs = results["tracecomp"], results["ddnnife"]
    return [
        theirs["single"] / ours["single"],
        theirs["single"] / ours["batch"],
        theirs["load"] / ours["load"],
        ours["one_row"] / ours["rows"],
        ours["marginals"] / ours["whole_pass"],
    ]


def results_table(races: dict[str, dict[str, Result]]) -> str:
    rows: list[list[object]] = []
    for name, results in sorted(races.items(), key=lambda item: item[1]["compiler"]["edges"]):
        sizes = (results["compiler"][size] for size in ("variables", "edges"))
        rows.append([name, *sizes, 1e6 * results["tracecomp"]["single"], *ratios(results)])
    columns = zip(*map(ratios, races.values()), strict=True)
    means = (geometric_mean(filter(None, column)) for column in columns)
    rows.append(["Geometric mean", None, None, None, *means])
    return table(["File", "Variables", "Edges", "Count, µs", *RATIOS], rows)


def memory_table(races: dict[str, dict[str, Result]]) -> str:
    rows: list[list[object]] = []
    for name, results in races.items():
        if MEMORY_QUERIES.keys() <= results.keys():
            size = results["compiler"]["form_bytes"]
            shares = (results[query]["query_bytes"] / size for query in MEMORY_QUERIES)
            rows.append([name, size / 2**20, *shares])
    return table(["File", "Form, MB", *MEMORY_QUERIES], rows) if rows else ""


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.queries", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--files", nargs="+", default=["*.cnf"], help="patterns, as 'bayes/*'")
    Runner.add_arguments(parser)
    parsed = parser.parse_args(arguments)
    runner = Runner.from_arguments(parsed)
    races = {}
    for source in sorted({path for each in parsed.files for path in parsed.folder.rglob(each)}):
        name = str(source.relative_to(parsed.folder))
        if results := race(source, name, runner):
            races[name] = results
    if not races:
        parser.error(f"no file under {parsed.folder} matches and is finished by both sides")
    print(results_table(races), memory_table(races), sep="\n\n")
    disputed = [
        name
        for name, results in races.items()
        if results["tracecomp"]["answers"] != results["ddnnife"]["answers"]
    ]
    print(f"\nThe counts differ on {', '.join(disputed)}." if disputed else "\nAll counts agree.")
    return 1 if disputed else 0


if __name__ == "__main__":
    sys.exit(main())
