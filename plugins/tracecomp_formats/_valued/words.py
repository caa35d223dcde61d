"""A file as a stream of words that know their line."""

from __future__ import annotations

import math
import re
from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tracecomp import InputError
from tracecomp.files import Source, poll, polled

_INTEGER = re.compile(r"[-+]?[0-9]{1,40}")
_WORDS_BETWEEN_POLLS = 1024


class Words:
    def __init__(
        self, source: Source, text: str, split: Callable[[str], list[str]] = str.split
    ) -> None:
        """`text` is the source's, with all its lines but without comments."""
        self.source = source
        self.position = 0
        """How many words have been taken."""
        self._words: list[str] = []
        self._ends = array("q")  # the position after each line
        for line in polled(text.split("\n")):
            self._words += split(line)
            self._ends.append(len(self._words))

    @property
    def left(self) -> int:
        return len(self._words) - self.position

    @property
    def line(self) -> int:
        """Of the word taken last."""
        return self.line_at(self.position)

    def line_at(self, position: int) -> int:
        return bisect_left(self._ends, min(max(position, 1), len(self._words))) + 1

    def peek(self) -> str | None:
        return self._words[self.position] if self.left else None

    def ahead(self, count: int) -> list[str]:
        """The next words, which may be fewer. They are not taken."""
        poll()
        return self._words[self.position : self.position + count]

    def take(self, what: str) -> str:
        if self.position == len(self._words):
            raise InputError(f"the file ends where {what} should follow")
        self.position += 1
        if not self.position % _WORDS_BETWEEN_POLLS:
            poll()
        return self._words[self.position - 1]

    def expect(self, word: str) -> None:
        if (found := self.take(repr(word))) != word:
            raise InputError(f"expected {word!r}, but found {found[:40]!r}")

    def integer(self, what: str, low: float = 0, high: float = math.inf) -> int:
        word = self.take(what)
        if not _INTEGER.fullmatch(word):
            raise InputError(f"expected {what}, but found {word[:40]!r}")
        if not low <= (number := int(word)) <= high:
            bound = f"at least {low:,}" if number < low else f"at most {high:,}"
            raise InputError(f"{word} is out of range for {what}, which may be {bound}")
        return number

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
