"""From patterns to the inputs of a batch, with the counts that they are expected to have."""

from __future__ import annotations

import csv
import glob
import io
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from tracecomp._errors import InputError
from tracecomp._text import digits
from tracecomp.campaign._job import Instance
from tracecomp.files import Source


def find_instances(
    patterns: Iterable[Any], folder: Path, output: Path, expected: Any
) -> list[Instance]:
    """A list among the patterns is one problem in several files."""
    groups: dict[str, tuple[Path, ...]] = {}
    for pattern in patterns:
        if isinstance(pattern, list | tuple) and pattern:
            found = [[name for part in pattern for name in _matches(part, folder, output)]]
        else:
            found = [[name] for name in _matches(pattern, folder, output)]
        groups |= {" + ".join(names): tuple(folder / name for name in names) for names in found}
    counts = _expected_counts(expected, folder)
    instances = [
        Instance(name, paths, counts.get(paths[0].resolve()) or counts.get(Path(paths[0].name)))
        for name, paths in groups.items()
    ]
    if counts and all(instance.expected is None for instance in instances):
        raise InputError("none of the expected counts is for one of the inputs")
    return instances


def _matches(pattern: Any, folder: Path, output: Path) -> list[str]:
    if not isinstance(pattern, str | os.PathLike):
        raise InputError(f"an input must be a path or a pattern, not {pattern!r}")
    if os.path.isfile(folder / pattern):  # its name may look like a pattern
        return [os.path.normpath(pattern)]
    results = output.resolve()
    names = [
        os.path.normpath(name)
        for name in sorted(glob.glob(os.fspath(pattern), root_dir=folder, recursive=True))
        if (folder / name).is_file()
        and (results == folder.resolve() or results not in (folder / name).resolve().parents)
    ]
    if not names:
        raise InputError(f"no file matches the input {os.fspath(pattern)!r}")
    return names


def _expected_counts(expected: Any, folder: Path) -> dict[Path, str]:
    """By full path and, where only a file's name was given, by that too."""
    entries: Iterable[tuple[Any, str]]
    if isinstance(expected, Mapping):
        entries = [(name, _count(value)) for name, value in expected.items()]
    else:
        entries = _table(Source.open(folder / expected))
        folder = (folder / expected).parent
    counts = {}
    for name, count in entries:
        counts[(folder / name).resolve()] = count
        if not (folder / name).exists():
            counts[Path(name)] = count
    return counts


def _count(value: object) -> str:
    text = digits(value) if type(value) is int else str(value).strip()
    if not (text.isascii() and text.isdigit()):
        raise InputError(f"an expected count must be written in digits, not as {value!r}")
    return text.lstrip("0") or "0"


def _table(source: Source) -> Iterator[tuple[str, str]]:
    """The columns `file` and `count`, with tabs, semicolons or commas between them."""
    first_line = source.text.lstrip().partition("\n")[0]
    rows = csv.reader(io.StringIO(source.text), delimiter=max("\t;,", key=first_line.count))
    filled = ([cell.strip() for cell in row] for row in rows if "".join(row).strip())
    header = [cell.lower() for cell in next(filled, [])]
    if not {"file", "count"} <= set(header):
        raise source.error("the header must name the columns 'file' and 'count'", rows.line_num)
    for row in filled:
        cells = dict(zip(header, row, strict=False))
        try:
            if cells.get("count"):
                yield cells.get("file", ""), _count(cells["count"])
        except InputError as error:
            raise source.error(error.cause, rows.line_num) from None
