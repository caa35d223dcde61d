"""What XCSP 2.1 and XCSP3 have in common: values, tuples, symbols and the functional notation."""

import re

from tracecomp.components import Option
from tracecomp.files import Source

OPTIONS = (
    Option("hide_unconstrained", bool, False, "leave out the variables that are in no constraint"),
)

_ROOT = rb"(?s)(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\])?\s*>)*+<instance\b([^>]*)"


def version(source: Source) -> int | None:
    """2 or 3, if the root element is that of XCSP. Only XCSP3 names its format there."""
    root = re.match(_ROOT, source.utf8)
    if root is None:
        return None
    return 3 if b"XCSP3" in root[1].upper() else 2
