"""From the bytes of a text file, however it was saved, to UTF-8."""

import codecs
import re

from tracecomp._errors import InputError

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Without a mark, a wide encoding shows by the zeros beside each ASCII character.
_ZEROS = {
    rb"(?:[^\0]\0\0\0){2}": "utf-32-le",
    rb"(?:\0\0\0[^\0]){2}": "utf-32-be",
    rb"(?:[^\0].){0,64}?(?:[\t-~]\0){2}": "utf-16-le",
    rb"(?:.[^\0]){0,64}?(?:\0[\t-~]){2}": "utf-16-be",
}
_NO_TEXT = {
    rb"PK\x03\x04": "a zip archive or a spreadsheet: unpack it, or save it as CSV",
    rb"\xd0\xcf\x11\xe0": "an office document: save it as plain text or as CSV",
    rb"\{\\rtf": "rich text: save it as plain text",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard: decompress it first",
    rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar(?:\0|  \0)": "an archive: unpack it first",
    rb"\x1f\x8b|\xfd7zXZ|BZh[1-9]1AY": "compressed twice: decompress it first",
    rb"version https://git-lfs": "a Git LFS pointer: fetch the file with `git lfs pull`",
}
_END_OF_A_DOS_FILE = b"\x1a"


def in_utf8(data: bytes) -> bytes:
    """With `\\n` for every line end, and without byte-order marks and no-break spaces."""
    _refuse_other_content(data)
    if wide := _wide_encoding(data):
        try:
            data = data.decode(wide).encode()
        except UnicodeError as error:
            raise InputError(f"it looks like {wide.upper()}, but is not: {error}") from None
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not data.isascii():
        # Files that were joined have a mark in the middle.
        data = data.replace(codecs.BOM_UTF8, b"")
        if not is_utf8(data):
            data = re.sub(rb"[\x80-\xff]+", _run_in_utf8, data)
        data = data.replace("\N{NO-BREAK SPACE}".encode(), b" ")
    return data.removesuffix(_END_OF_A_DOS_FILE)


def seems_misread(name: str, data: bytes) -> bool:
    """Whether a name that was taken for Latin-1 is more likely in another code page."""
    if not (runs := re.findall(r"[^\0-\x7f]{2,}", name)):
        return False
    return any(
        (len(run) > 2 or not run.isalpha()) and run.encode("cp1252", "replace") in data
        for run in runs
    )


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _refuse_other_content(data: bytes) -> None:
    for start, what in _NO_TEXT.items():
        if re.match(start, data, re.DOTALL):
            raise InputError(f"it is {what}")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if b"\0" not in data[:128]:
        return None
    return next((name for zeros, name in _ZEROS.items() if re.match(zeros, data, re.DOTALL)), None)


def _run_in_utf8(run: re.Match[bytes]) -> bytes:
    """Run by run, so that one Latin-1 comment does not garble the UTF-8 names around it."""
    if is_utf8(run[0]):
        return run[0]
    try:  # Windows has the euro sign and quotes where Latin-1 has control codes
        return run[0].decode("cp1252").encode()
    except UnicodeDecodeError:
        return run[0].decode("latin-1").encode()
