"""Networks over the reals: RealPaver 1.x, RealPaver 0.4 and Minibex."""

import re
from collections.abc import Sequence

from tracecomp.components import Reader, deferred
from tracecomp.files import Source

_MINIBEX_SUFFIXES = (".bch", ".mbx", ".qpr")
_COMMENT = r"#(?![0-9a-f]{16}\b).*+|//.*+|/\*(?s:.*?)(?:\*/|\Z)"
_SECTION = (
    r"(?i:constants?|variables?|domains|constraints?|functions|aliases|objectives"
    r"|branch|bisection|consistency|output|time)\b"
)
_START = rf"(?:\s++|{_COMMENT})*+(?:{_SECTION}|(?i:function)\s)"
_ONLY_MINIBEX = rf"(?i:\bminimize\b|\bvariables\s++\w++\s*+(?:[;,]|\[\w++\]))|;\s*+(?!{_SECTION})\w"
_ONLY_OLD_REALPAVER = (
    r"[@$]|\.\.|\*\*|\b(?:oo|pred|succ)\b|\bin\s*+\]|\b(?:int|real)\s++(?!in\b)\w|\b_\w++\s*+:"
    r"|(?:\A|;)\s*+(?!(?:Constants|Variables|Constraints|Functions|Aliases|Objectives)\b)"
    rf"{_SECTION}|(?:\A|;)\s*+Constraints\b[^;]*?(?<![<>])="
)


def _dialect(source: Source) -> str | None:
    if not re.match(_START.encode(), source.utf8):
        return None
    marks = {comment[:2] for comment in re.findall(_COMMENT, source.text)}
    code = re.sub(_COMMENT, " ", source.text)
    if re.search(r"(?i)\bend\s*+;?\s*+\Z", code):
        return "minibex"
    if "==" in code or (source.suffix == ".rp" and any(mark[0] == "#" for mark in marks)):
        return "realpaver"
    is_like_minibex = "//" in marks or re.search(_ONLY_MINIBEX, code)
    if source.suffix in _MINIBEX_SUFFIXES or (source.suffix != ".rp" and is_like_minibex):
        return "minibex"
    return "realpaver-0.4" if "/*" in marks or re.search(_ONLY_OLD_REALPAVER, code) else "realpaver"


def _reader(name: str, module: str, help: str, suffixes: Sequence[str]) -> Reader:
    return Reader(
        name=name,
        help=help,
        suffixes=suffixes,
        recognises=lambda source: _dialect(source) == name,
        read=deferred(f"tracecomp_formats._real.{module}:read"),
    )


READERS = (
    _reader("realpaver", "realpaver", "a RealPaver 1.x model", (".rp",)),
    _reader("realpaver-0.4", "realpaver04", "a RealPaver 0.4 model", ()),
    _reader("minibex", "minibex", "a Minibex model, without vector algebra", _MINIBEX_SUFFIXES),
)
