"""An input file, however it was compressed and encoded."""

from __future__ import annotations

import codecs
import io
import os
import sys
import warnings
from functools import cached_property
from importlib import import_module

from tracecomp._errors import InputError, InputWarning, locate
from tracecomp._maximum import Maximum

_HEAD_BYTES = 1 << 16

_COMPRESSION_SUFFIXES = (".gz", ".xz", ".lzma", ".bz2")
_DECOMPRESSORS = {
    b"\x1f\x8b": "gzip",
    b"\xfd7zXZ\x00": "lzma",
    b"\x5d\x00\x00": "lzma",
    **{b"BZh%d" % level: "bz2" for level in range(1, 10)},
}
# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Source:
    """The content of one input, and the name by which messages call it."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self.data = self._decompressed(data)

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> Source:
        """Reads a file; `-` is standard input."""
        name = os.fspath(path)
        if path == "-":
            return cls("<stdin>", sys.stdin.buffer.read())
        try:
            with open(name, "rb") as file:
                data = file.read()
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"cannot read it: {reason}", name) from None
        return cls(name, data)

    @property
    def suffix(self) -> str:
        """In lower case, and without that of the compression."""
        stem, suffix = os.path.splitext(self.name.lower())
        return os.path.splitext(stem)[1] if suffix in _COMPRESSION_SUFFIXES else suffix

    @cached_property
    def utf8(self) -> bytes:
        """The text in UTF-8, with `\\n` for every line end and no byte-order mark."""
        data = self.data
        if wide := self._wide_encoding():
            try:
                data = data.decode(wide).encode()
            except UnicodeError as error:
                raise self.error(f"it looks like {wide.upper()}, but is not: {error}") from None
        data = data.removeprefix(codecs.BOM_UTF8)
        if not data.isascii():
            try:
                data.decode()
            except UnicodeDecodeError:
                data = b"".join(map(_line_in_utf8, data.splitlines(keepends=True)))
        return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data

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

    def _wide_encoding(self) -> str | None:
        for mark, encoding in _BYTE_ORDER_MARKS.items():
            if self.data.startswith(mark):
                return encoding
        # Without a mark, UTF-16 shows as a zero beside each ASCII character.
        zeros = tuple(byte == 0 for byte in self.data[:4])
        if zeros == (False, True, False, True):
            return "utf-16-le"
        return "utf-16-be" if zeros == (True, False, True, False) else None

    def _decompressed(self, data: bytes) -> bytes:
        module = next((m for magic, m in _DECOMPRESSORS.items() if data.startswith(magic)), None)
        if module is None:
            return data
        from lzma import LZMAError
        from zlib import error as ZlibError

        # Measuring first keeps a decompression bomb out of memory.
        try:
            with import_module(module).open(io.BytesIO(data)) as file:
                if file.seek(Maximum.FILE_BYTES + 1) > Maximum.FILE_BYTES:
                    raise self.error("it decompresses to more than 1 GiB; decompress it first")
                file.seek(0)
                return bytes(file.read())
        except (OSError, EOFError, LZMAError, ZlibError) as error:
            raise self.error(f"the compressed data is damaged or cut short: {error}") from None


def _line_in_utf8(line: bytes) -> bytes:
    """Line by line, so that one Latin-1 comment does not garble the UTF-8 names around it."""
    try:
        line.decode()
    except UnicodeDecodeError:
        return line.decode("latin-1").encode()
    return line
