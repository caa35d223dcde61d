"""The inputs of the Boolean benchmarks: copies of CNF files that every peer can read."""

from __future__ import annotations

import argparse
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod
from pathlib import Path
from typing import TypeVar

import tracecomp

T = TypeVar("T")


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path)
    parser.add_argument("--files", nargs="+", default=["*.cnf"], help="patterns, as 'bayes/*'")
    parser.add_argument("--skip", nargs="+", default=[], help="patterns of files to leave out")


def clause_only_copies(
    parser: argparse.ArgumentParser, parsed: argparse.Namespace
) -> Iterator[tuple[str, Path]]:
    """Each file's name under the folder, and a copy that lasts until the next is made."""
    chosen, skipped = (
        {path for pattern in patterns for path in parsed.folder.rglob(pattern)}
        for patterns in (parsed.files, parsed.skip)
    )
    if not chosen - skipped:
        parser.error(f"no file under {parsed.folder} matches")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "clauses.cnf")
        for source in sorted(chosen - skipped):
            write_clauses_only(source, copy)
            yield str(source.relative_to(parsed.folder)), copy


def by_family(results: Mapping[str, T]) -> list[tuple[str, list[T]]]:
    """The results of each subfolder, and then all."""
    families: dict[str, list[T]] = {}
    for name, result in results.items():
        families.setdefault(str(Path(name).parent), []).append(result)
    return [*families.items(), ("all", list(results.values()))]


def parity_clauses(parity: Sequence[int]) -> Iterator[list[int]]:
    """One clause against each assignment that makes an even number of the literals true."""
    for signs in product((1, -1), repeat=len(parity)):
        if prod(signs) == 1:
            yield [sign * literal for sign, literal in zip(signs, parity, strict=True)]


def write_clauses_only(source: Path, copy: Path) -> None:
    """A true header, and no weights or show lines. Long parities are cut with defined variables."""
    with warnings.catch_warnings(action="ignore"):
        problem = tracecomp.read(source)
    variables, clauses = len(problem.variables), list(problem.clauses)
    for parity in problem.parities:
        while len(parity) > 4:
            variables += 1
            clauses += parity_clauses([*parity[:3], -variables])
            parity = [variables, *parity[3:]]
        clauses += parity_clauses(parity)
    lines = (" ".join(map(str, [*clause, 0])) for clause in clauses)
    copy.write_text("\n".join([f"p cnf {variables} {len(clauses)}", *lines, ""]))
