"""The envelope of a `.tcf` file: a header, then named sections of bytes under one checksum."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator, Mapping
from typing import BinaryIO

from tracecomp.files import Source

SUFFIX = ".tcf"
VERSION = 1
# As in PNG: the first byte and the line ends show whether a transfer treated the file as text.
MAGIC = b"\x89TCF\r\n\x1a\n"

HEADER = struct.Struct("<8sIIQ")  # magic, version, CRC-32 of the rest, size of the file
_SECTION = struct.Struct("<24sQ")  # name, size of the content
_ALIGNMENT = 8


def recognises(source: Source) -> bool:
    return source.data.startswith(MAGIC[:4]) or source.suffix == SUFFIX


def write_sections(file: BinaryIO, sections: Mapping[str, memoryview]) -> None:
    pieces = list(_pieces(sections))
    checksum = 0
    for piece in pieces:
        checksum = zlib.crc32(piece, checksum)
    file.write(HEADER.pack(MAGIC, VERSION, checksum, HEADER.size + sum(map(len, pieces))))
    for piece in pieces:
        file.write(piece)


def _pieces(sections: Mapping[str, memoryview]) -> Iterator[bytes | memoryview]:
    for name, content in sections.items():
        yield _SECTION.pack(name.encode(), len(content))
        yield content
        yield bytes(-len(content) % _ALIGNMENT)


def read_sections(source: Source) -> dict[str, memoryview]:
    """Views into the file's bytes: nothing is copied."""
    data = memoryview(source.data)
    _check_header(source, data)
    sections = {}
    position = HEADER.size
    while position + _SECTION.size <= len(data):
        name, size = _SECTION.unpack_from(data, position)
        position += _SECTION.size
        name = name.rstrip(b"\0").decode("latin-1")
        if name in sections:
            raise source.error(f"the file is damaged: it has section {name!r} twice")
        sections[name] = data[position : position + size]
        position += size + -size % _ALIGNMENT
    if position != len(data):
        raise source.error("the file is damaged: its sections do not add up to its size")
    return sections


def _check_header(source: Source, data: memoryview) -> None:
    if not MAGIC.startswith(data[: len(MAGIC)]):
        if data[:4] == MAGIC[:4]:
            raise source.error("the file is damaged: it seems to have been copied as text")
        raise source.error("this is not a .tcf file")
    if len(data) < HEADER.size:
        raise source.error("the file is cut short")
    _, version, checksum, size = HEADER.unpack_from(data)
    if version > VERSION:
        raise source.error(
            f"it has format version {version}, which is newer than {VERSION}: upgrade tracecomp"
        )
    if len(data) < size:
        raise source.error(f"the file is cut short: it has {len(data):,} of {size:,} bytes")
    if version == 0 or len(data) > size or zlib.crc32(data[HEADER.size :]) != checksum:
        raise source.error("the file is damaged: its header does not match its content")
