"""Compressed data, known by its first bytes."""

import io
from importlib import import_module
from typing import IO

from tracecomp._errors import InputError
from tracecomp._maximum import Maximum
from tracecomp._polling import poll

SUFFIXES = (".gz", ".xz", ".lzma", ".bz2")
_MODULES = {
    b"\x1f\x8b": "gzip",
    b"\xfd7zXZ\x00": "lzma",
    b"\x5d\x00\x00": "lzma",
    **{b"BZh%d" % level: "bz2" for level in range(1, 10)},
}
_PIECE_BYTES = 1 << 20


def decompressed(data: bytes) -> bytes:
    """The data itself, if it is not compressed."""
    module = next((name for magic, name in _MODULES.items() if data.startswith(magic)), None)
    if module is None:
        return data
    from lzma import LZMAError
    from zlib import error as ZlibError

    try:
        with import_module(module).open(compressed := io.BytesIO(data)) as file:
            start = read_on(file, Maximum.ANY_EXPANSION_BYTES)
            if not file.read(1):
                return start
            del start
            _measure(file, compressed)  # which keeps a bomb out of memory
            file.seek(0)
            return read_on(file, Maximum.FILE_BYTES)
    except (OSError, EOFError, LZMAError, ZlibError) as error:
        raise InputError(f"the compressed data is damaged or cut short: {error}") from None


def read_on(file: IO[bytes], most: int) -> bytes:
    """Up to `most` bytes, in pieces, so that limits act on a slow or endless stream."""
    content = io.BytesIO()
    while piece := file.read(min(_PIECE_BYTES, most - content.tell())):
        content.write(piece)
        if len(piece) == _PIECE_BYTES:
            poll()
    return content.getvalue()


def _measure(file: IO[bytes], compressed: IO[bytes]) -> None:
    while (size := file.tell()) <= min(Maximum.FILE_BYTES, Maximum.EXPANSION * compressed.tell()):
        if not file.read(_PIECE_BYTES):
            return
        poll()
    is_size = size > Maximum.FILE_BYTES
    limit = f"{Maximum.FILE_BYTES >> 30} GiB" if is_size else f"{Maximum.EXPANSION} times its size"
    raise InputError(f"it decompresses to more than {limit}, the limit; decompress it first")
