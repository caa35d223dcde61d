"""An input file, however it was compressed and encoded."""

from __future__ import annotations

import os
import stat
import sys
import warnings
from collections.abc import Iterable
from functools import cached_property
from typing import IO

from tracecomp._errors import InputError, InputWarning, locate
from tracecomp._maximum import Maximum
from tracecomp.files import _compression
from tracecomp.files._encoding import in_utf8, is_utf8, seems_misread

_HEAD_BYTES = 1 << 16


class Source:
    """The content of one input, and the name by which messages call it."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        try:
            self.data = _compression.decompressed(data)
        except InputError as error:
            raise self.error(error.cause) from None

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> Source:
        """Reads a file; `-` is standard input."""
        name = "<stdin>" if path == "-" else os.fspath(path)
        try:
            data = _standard_input() if path == "-" else _content(name)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"cannot read it: {reason}", name) from None
        return cls(name, data)

    @property
    def suffix(self) -> str:
        """In lower case, and without that of the compression."""
        stem, suffix = os.path.splitext(self.name.lower())
        return os.path.splitext(stem)[1] if suffix in _compression.SUFFIXES else suffix

    @cached_property
    def utf8(self) -> bytes:
        """The text in UTF-8, with `\\n` for every line end and no byte-order mark."""
        try:
            return in_utf8(self.data)
        except InputError as error:
            raise self.error(error.cause) from None

    @cached_property
    def text(self) -> str:
        return self.utf8.decode()

    @cached_property
    def head(self) -> str:
        """The first 64 kB of the text, for recognising a format."""
        return self.utf8[:_HEAD_BYTES].decode(errors="ignore")

    def error(self, cause: str, line: int | None = None, column: int | None = None) -> InputError:
        """The exception to raise. Lines and columns count from 1."""
        return InputError(cause, self.name, line, column)

    def warn(self, cause: str, line: int | None = None) -> None:
        warnings.warn(locate(cause, self.name, line), InputWarning, stacklevel=2)

    def _warn_of_misread(self, names: Iterable[object]) -> None:
        """Nothing in a file tells one code page from another, but the names in it may."""
        if self.data.isascii() or is_utf8(self.data) or b"\0" in self.data[:128]:
            return
        for name in names:
            if isinstance(name, str) and seems_misread(name, self.data) and name in self.text:
                line = self.text.count("\n", 0, self.text.index(name)) + 1
                self.warn(f"it is read as Latin-1, which gives {name!r}; save it as UTF-8", line)
                return


def _content(path: str) -> bytes:
    with open(path, "rb") as file:
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode):
            return _compression.read_on(file, sys.maxsize)
        return _stream(file)


def _standard_input() -> bytes:
    if sys.stdin is None:
        raise ValueError("it is closed")
    return _stream(sys.stdin.buffer)


def _stream(file: IO[bytes]) -> bytes:
    data = _compression.read_on(file, Maximum.FILE_BYTES)
    if len(data) == Maximum.FILE_BYTES and file.read(1):
        raise ValueError(f"a stream may have at most {Maximum.FILE_BYTES >> 30} GiB; use a file")
    return data
