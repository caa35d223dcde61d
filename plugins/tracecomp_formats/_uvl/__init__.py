"""Feature models in the Universal Variability Language."""

import re

from tracecomp.components import Reader, deferred

_START = (
    rb"(?:\s++|//.*+|/\*(?s:.*?)\*/)*+"
    rb"(?:namespace[ \t]|(?:include|imports|features)[ \t]*+(?:\n|/[/*]))"
)

READER = Reader(
    name="uvl",
    help="a UVL feature model, at the Boolean level",
    suffixes=(".uvl",),
    recognises=lambda source: bool(re.match(_START, source.utf8)),
    read=deferred("tracecomp_formats._uvl.reader:read"),
)
