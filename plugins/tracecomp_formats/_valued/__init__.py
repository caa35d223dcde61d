"""Networks with costs or probabilities, other than those in XCSP."""

import re
from collections.abc import Callable

from tracecomp.components import Reader, deferred
from tracecomp.files import Source

# SALADD's networks claim to be XCSP, so this reader must be asked before that one.
_XML_NETWORK = (
    rb"(?s)(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\])?\s*>)*+"
    rb"(?:<BIF\b|<instance\b(?:[^<]++|<(?!domains\b|variables\b|VARIABLE\b|PROBABILITY>))*+<[VP])"
)
_COMMENTS = rb"(?:\s++|#.*+)*+"
_WCSP_NAME = rb"(?![cp]\s|(?i:bayes|markov)\s|-?\d+\s)\S++"
_WCSP_HEADER = _COMMENTS + _WCSP_NAME + rb"(?:[ \t]++\d++){4}[ \t]*+(?:\n|\Z)"
_UAI_HEADER = _COMMENTS + rb"(?i:bayes|markov)\s"
_BIF_HEADER = rb"(?s)(?:\s++|//[^\n]*+|/\*.*?\*/)*+network\b[^{<]*+\{"


def _starts_with(pattern: bytes) -> Callable[[Source], bool]:
    return lambda source: bool(re.match(pattern, source.utf8))


READERS = (
    Reader(
        name="wcsp",
        help="cost tables, as toulbar2 writes them",
        suffixes=(".wcsp",),
        recognises=_starts_with(_WCSP_HEADER),
        read=deferred("tracecomp_formats._valued.wcsp:read"),
    ),
    Reader(
        name="uai",
        help="a Bayesian or Markov network, and perhaps its evidence file",
        suffixes=(".uai", ".evid"),
        recognises=_starts_with(_UAI_HEADER),
        read=deferred("tracecomp_formats._valued.uai:read"),
    ),
    Reader(
        name="bif",
        help="a Bayesian network in the interchange format",
        suffixes=(".bif",),
        recognises=_starts_with(_BIF_HEADER),
        read=deferred("tracecomp_formats._valued.bif:read"),
    ),
    Reader(
        name="xmlbif",
        help="a Bayesian network in XMLBIF 0.3, or in SALADD's layout",
        priority=1,
        suffixes=(".xml", ".xmlbif", ".bifxml"),
        recognises=_starts_with(_XML_NETWORK),
        read=deferred("tracecomp_formats._valued.xmlbif:read"),
    ),
)
