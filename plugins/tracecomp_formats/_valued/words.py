"""A file as a stream of words that know their line."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from tracecomp import InputError
from tracecomp.files import Source

_INTEGER = re.compile(r"[-+]?[0-9]{1,40}")


class Words:
    def __init__(self, source: Source, pattern: str = r"(\S+)") -> None:
        """A word is the pattern's one group. A match in which that is empty is a comment."""
        self.source = source
        self._pattern = re.compile(pattern)
        self._words: list[str] = list(filter(None, self._pattern.findall(source.text)))
        self._taken = 0

    @property
    def left(self) -> int:
        return len(self._words) - self._taken

    @property
    def line(self) -> int:
        """Of the word taken last. It is found again, which only a message can afford."""
        return self.line_at(self._taken)

    @property
    def position(self) -> int:
        return self._taken

    def line_at(self, position: int) -> int:
        found = (match for match in self._pattern.finditer(self.source.text) if match[1])
        last = next(islice(found, max(position - 1, 0), None), None)
        return self.source.text.count("\n", 0, last.start() if last else 0) + 1

    def peek(self) -> str | None:
        return self._words[self._taken] if self.left else None

    def take(self, what: str) -> str:
        if not self.left:
            raise InputError(f"the file ends where {what} should follow")
        self._taken += 1
        return self._words[self._taken - 1]

    def expect(self, word: str) -> None:
        if (found := self.take(repr(word))) != word:
            raise InputError(f"expected {word!r}, but found {found[:40]!r}")

    def integer(self, what: str, low: float = 0, high: float = float("inf")) -> int:
        word = self.take(what)
        if not _INTEGER.fullmatch(word):
            raise InputError(f"expected {what}, but found {word[:40]!r}")
        if not low <= int(word) <= high:
            raise InputError(f"{word} is out of range for {what}")
        return int(word)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Gives the current line to errors without a place, and refuses words that are left."""
        try:
            yield
            if self.left:
                raise InputError(f"{self.take('')[:40]!r} follows the end of the content")
        except InputError as error:
            if error.file is not None:
                raise
            raise self.source.error(error.cause, self.line) from None
