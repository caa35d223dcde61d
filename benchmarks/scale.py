"""How time and memory grow with the size of easy problems.

    python -m benchmarks.scale [chain clause free table] [--formats dimacs xcsp3]

Each problem is compiled and saved, at its usual size and at ten times that. Then `count` and
`domains` load the saved form. Every count is checked.
"""

from __future__ import annotations

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

import tracecomp
from benchmarks.runner import Result, Runner, table
from benchmarks.scale_inputs import FILES, SHAPES

_JOB = "benchmarks.scale_job"
_HEADER = ["Problem", "Input", "compile (s)", "Peak (MB)", "count (s)", "domains (s)"]


def steps(runner: Runner, shape: str, format: str, size: int, folder: Path) -> list[Result]:
    """The form is the same whatever the input, so only that of the first format is queried."""
    key = f"{shape} {format} {size}"
    path, saved = folder / key, folder / f"{key}.tcf"
    if format in FILES:
        if not saved.exists():
            path.write_text("\n".join(FILES[format](shape, size)) + "\n")
        compiled = runner.run(key, _JOB, "compile", path, "-o", saved)
        path.unlink(missing_ok=True)
    else:
        compiled = runner.run(key, _JOB, "model", shape, size, saved)
    if saved.exists() and tracecomp.load(saved).count() != SHAPES[shape].count(size):
        raise SystemExit(f"{key}: the count is wrong")
    queries = ("count", "domains") if format == SHAPES[shape].formats[0] else ()
    return [compiled, *(runner.run(f"{key} {query}", _JOB, query, saved) for query in queries)]


def seconds(result: Result) -> str:
    return f"{result['cpu_seconds']:.2f}" if result["status"] == "ok" else str(result["status"])


def row(runner: Runner, shape: str, format: str, folder: Path) -> list[str]:
    size = SHAPES[shape].size
    usual, large = (steps(runner, shape, format, each, folder) for each in (size // 10, size))
    times = [f"{seconds(a)} → {seconds(b)}" for a, b in zip(usual, large, strict=True)]
    peaks = " → ".join(f"{each[0].get('peak_bytes', 0) / 1e6:.0f}" for each in (usual, large))
    return [shape, format, times[0], peaks, *(times[1:] or ["", ""])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", default=list(SHAPES), help=", ".join(SHAPES))
    parser.add_argument("--formats", nargs="+", default=[*FILES, "python"])
    Runner.add_arguments(parser)
    parsed = parser.parse_args()
    runner = Runner.from_arguments(parsed)
    cases = [(s, f) for s in parsed.shapes for f in SHAPES[s].formats if f in parsed.formats]
    with TemporaryDirectory() as scratch:
        folder = parsed.results or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        print(table(_HEADER, [row(runner, *case, folder) for case in cases]))


if __name__ == "__main__":
    main()
