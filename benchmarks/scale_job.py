"""One step of the scale benchmark: a command line, or `model SHAPE SIZE OUT` for a Python model."""

import os
import sys
from contextlib import redirect_stdout

import tracecomp
from benchmarks import scale_inputs
from benchmarks.runner import report, stopwatch
from tracecomp import cli


def main() -> None:
    with stopwatch() as figures, open(os.devnull, "w") as nowhere, redirect_stdout(nowhere):
        if sys.argv[1] == "model":
            shape, size, saved = sys.argv[2:]
            tracecomp.compile(scale_inputs.model(shape, int(size))).save(saved)
        elif status := cli.main():
            sys.exit(status)
    report(**figures)


if __name__ == "__main__":
    main()
