"""A sales history in CSV, however a spreadsheet saved it."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tracecomp._errors import InputError
from tracecomp.files import Source
from tracecomp.forms._given import find_value
from tracecomp.problem import Variables

if TYPE_CHECKING:
    from numpy.typing import NDArray

UNKNOWN = -1
_MOST_SOLD = 10**9
_DELIMITERS = ",;\t|"
_LINES_FOR_THE_HEADER = 20
_TRUTHS = {"true": 1, "false": 0}

Row = tuple[int, list[str]]
"""The number of a line, and its cells."""


class Sales(NamedTuple):
    """A row for each kind of product, and a column for each variable that the history records."""

    columns: tuple[int, ...]
    cells: NDArray[np.int32]
    """Value indices, or UNKNOWN."""
    counts: NDArray[np.int64]


class _Spellings:
    """Finds a text as it is or, if that leaves no doubt, in another case or form of its accents."""

    def __init__(self, meanings: Iterable[tuple[str, int]]) -> None:
        self._exact = dict(meanings)
        self._loose: dict[str, int | None] = {}
        for text, meaning in self._exact.items():
            key = _folded(text)
            self._loose[key] = meaning if self._loose.get(key, meaning) == meaning else None

    def find(self, text: str) -> int | None:
        return self._exact[text] if text in self._exact else self._loose.get(_folded(text))


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def read_sales(source: Source, variables: Variables) -> Sales:
    names = _Spellings((str(key), variables.index(key)) for key in variables._key_of_text.values())
    (header_line, header), rows = _table(source, names)
    variable_at = list(map(names.find, header))
    # The first column is the number sold, unless a variable heads it: then a row is one sale.
    has_counts = variable_at[0] is None
    _check_header(source, (header_line, header), variable_at)
    columns = {at: variable for at, variable in enumerate(variable_at) if variable is not None}
    cells = np.empty((len(rows), len(columns)), np.int32)
    is_stray = np.zeros(cells.shape, bool)
    texts_at = list(zip(*(row for _, row in rows), strict=True))
    for column, (at, variable) in enumerate(columns.items()):
        texts = texts_at[at]
        index_of = _indices(variables.values(variable), set(texts))
        cells[:, column] = [index_of[text] for text in texts]
        is_stray[:, column] = (cells[:, column] == UNKNOWN) & (np.array(texts, object) != "")
    if is_stray.any():
        row, column = np.argwhere(is_stray)[0]
        line, at = rows[row][0], list(columns)[column]
        source.warn(
            f"variable {header[at]!r} has no value {texts_at[at][row]!r}. Such a value counts as "
            f"unknown; {is_stray.any(axis=1).sum():,} of the {len(rows):,} rows have one",
            line,
        )
    counts = [_count(source, line, row[0]) if has_counts else 1 for line, row in rows]
    return Sales(tuple(columns.values()), cells, np.array(counts, np.int64))


def _table(source: Source, names: _Spellings) -> tuple[Row, list[Row]]:
    """The header and the rows below it, all of one width, without columns that are empty."""
    delimiter, header = _find_header(source, names)
    rows = [row for row in _rows(source, source.text, delimiter) if row[0] > header[0]]
    if not rows:
        raise source.error("the history has no sales")
    width = max(at for at, name in enumerate(header[1]) if name) + 1
    for line, cells in rows:
        if len(cells) < width or any(cells[width:]):
            raise source.error(f"the row has {len(cells)} cells, but the header {width}", line)
    kept = [at for at in range(width) if header[1][at] or any(row[at] for _, row in rows)]
    header, *rows = [(line, [cells[at] for at in kept]) for line, cells in [header, *rows]]
    return header, rows


def _find_header(source: Source, names: _Spellings) -> tuple[str, Row]:
    """The delimiter and the row that name the most variables. Titles may stand above that row."""
    top = "\n".join(source.text.split("\n", _LINES_FOR_THE_HEADER)[:_LINES_FOR_THE_HEADER])
    best, most = None, 0
    for delimiter in _DELIMITERS:
        with suppress(InputError):  # the wrong delimiter may garble the quotes
            for row in _rows(source, top, delimiter):
                named = set(map(names.find, row[1])) - {None}
                if not named:
                    continue
                if len(named) > most:
                    best, most = (delimiter, row), len(named)
                if len(row[1]) > 1:
                    break
    if best is None:
        raise source.error("no header names a variable of the model", 1)
    return best


def _rows(source: Source, text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield reader.line_num, cells
    except csv.Error as error:
        raise source.error(f"it is no CSV: {error}", reader.line_num) from None


def _check_header(source: Source, header: Row, variable_at: list[int | None]) -> None:
    line, names = header
    seen: set[int | None] = set()
    for name, variable in zip(names, variable_at, strict=True):
        if variable is not None and variable in seen:
            raise source.error(f"variable {name!r} heads two columns", line)
        seen.add(variable)
    # After the number sold there may be a month.
    expected = 2 if variable_at[0] is None else 0
    if strays := [names[at] for at in range(expected, len(names)) if variable_at[at] is None]:
        listed = ", ".join(map(repr, strays[:10])) + ", ..." * (len(strays) > 10)
        hint = "" if expected else ". Each row is one sale, unless the number sold comes first"
        source.warn(f"columns that are no variable of the model are left out: {listed}{hint}", line)


def _indices(values: Sequence[Any], texts: set[str]) -> dict[str, int]:
    """A cell matches a value by its text, or else as a number or a truth value."""
    listed = () if isinstance(values, range) else values
    by_text = _Spellings((str(value), index) for index, value in enumerate(listed))
    indices = {}
    for text in texts:
        index = by_text.find(text)
        if index is None and (number := _TRUTHS.get(text.lower(), _number(text))) is not None:
            index = find_value(values, int(number) if number == int(number) else float(number))
        indices[text] = UNKNOWN if index is None else index
    return indices


def _number(text: str) -> Decimal | None:
    try:
        number = Decimal(text.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except InvalidOperation:
        return None
    return number if number.is_finite() and abs(number.adjusted()) < 300 else None


def _count(source: Source, line: int, text: str) -> int:
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        raise source.error(
            f"the number sold {text!r} is ambiguous: write it without a separator", line
        )
    number = _number(text)
    if number is None or number != int(number) or not 0 <= number <= _MOST_SOLD:
        raise source.error(
            f"the first column must be a variable or the number sold, a whole number from 0 to "
            f"{_MOST_SOLD:,}, not {text!r}",
            line,
        )
    return int(number)
