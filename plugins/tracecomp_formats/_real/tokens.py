"""The words of a model, and where they stand."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from tracecomp import InputError
from tracecomp.files import Source, polled

_NUMBER = r"(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_SYMBOL = r"[=<>]=|->|\*\*|\.\.|[-+*/^=<>()\[\]{},;:|$']"
_TOKENS_AT_ONCE = 4096


class Token(NamedTuple):
    kind: str
    """One of "number", "name", "symbol" and "end"."""
    text: str
    offset: int


class Tokens:
    def __init__(self, source: Source, comment: str) -> None:
        self.source = source
        self.position = 0
        self._tokens: list[Token] = []
        self._unread = self._scanned(
            comment
        )  # on demand, so that a fault near the top shows at once

    def _scanned(self, comment: str) -> Iterator[Token]:
        pattern = (
            rf"\s+|{comment}|(?P<number>{_NUMBER}|#[0-9a-fA-F]{{1,16}}\b)|(?P<unclosed>/\*)"
            rf"|(?P<name>[A-Za-z_@][A-Za-z0-9_]*)|(?P<symbol>{_SYMBOL})|(?P<stray>.)"
        )
        for match in polled(re.finditer(pattern, self.source.text)):
            if match.lastgroup is None:
                continue
            token = Token(match.lastgroup, match[0], match.start())
            if token.kind == "stray":
                cause = f"unexpected character {match[0]!r} (U+{ord(match[0]):04X})"
                raise self.error(cause, token)
            if token.kind == "unclosed":
                raise self.error("this comment is not closed, or not of this dialect", token)
            yield token
        yield Token("end", "", len(self.source.text.rstrip()))

    def peek(self, ahead: int = 0) -> Token:
        tokens, position = self._tokens, self.position + ahead
        if position >= len(tokens):
            tokens += islice(self._unread, ahead + _TOKENS_AT_ONCE)
            position = min(position, len(tokens) - 1)
        return tokens[position]

    def take(self) -> Token:
        token = self.peek()
        self.position += token.kind != "end"
        return token

    def accept(self, *texts: str) -> str | None:
        return self.take().text if self.peek().text in texts else None

    def expect(self, *texts: str) -> str:
        if (text := self.accept(*texts)) is None:
            raise self.unexpected(" or ".join(map(repr, texts)))
        return text

    def name(self) -> Token:
        if self.peek().kind != "name":
            raise self.unexpected("a name")
        return self.take()

    def separated(self, closing: str) -> Iterator[None]:
        """Yields before each item of a list with commas, and takes the closing symbol."""
        yield
        while self.expect(",", closing) == ",":
            yield

    def unexpected(self, wanted: str) -> InputError:
        token = self.peek()
        found = "the end of the file" if token.kind == "end" else f"{token.text!r:.80}"
        return self.error(f"expected {wanted}, not {found}")

    def error(self, cause: str, token: Token | None = None) -> InputError:
        return self.source.error(cause, *self.place(token or self.peek()))

    def warn(self, cause: str, token: Token) -> None:
        self.source.warn(cause, self.place(token)[0])

    def place(self, token: Token) -> tuple[int, int]:
        text, offset = self.source.text, token.offset
        return text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)

    @contextmanager
    def blaming(self, token: Token | None = None) -> Iterator[None]:
        """Gives an error without a place that of the token, or else of the last one taken."""
        try:
            yield
        except InputError as error:
            if error.file is not None:
                raise
            raise self.error(error.cause, token or self.peek(-1)) from None
