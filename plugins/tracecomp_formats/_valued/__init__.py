"""Networks with costs or probabilities, other than those in XCSP."""

import re

from tracecomp.components import Reader, deferred
from tracecomp.files import Source

# SALADD's networks claim to be XCSP, so this reader must be asked before that one.
_XML_NETWORK = (
    r"(?s)<BIF\b|<instance\b(?:(?!<(?:domains|variables)\b).)*?<(?:VARIABLE|PROBABILITY)>"
)
_COMMENTS = r"(?s)(?:\s++|//[^\n]*+|/\*.*?\*/)*+"


def _is_wcsp(source: Source) -> bool:
    header = source.head.lstrip().partition("\n")[0].split()
    is_other = header[:1] in (["c"], ["p"]) or source.suffix in (".evid", ".cnf")
    is_header = len(header) == 5 and not header[0].lstrip("-").isdigit()
    return is_header and all(map(str.isdigit, header[1:])) and not is_other


READERS = (
    Reader(
        name="wcsp",
        help="cost tables, as toulbar2 writes them",
        suffixes=(".wcsp",),
        recognises=_is_wcsp,
        read=deferred("tracecomp_formats._valued.wcsp:read"),
    ),
    Reader(
        name="uai",
        help="a Bayesian or Markov network, and perhaps its evidence file",
        suffixes=(".uai", ".evid"),
        recognises=lambda source: bool(re.match(r"\s*(BAYES|MARKOV)\s", source.head)),
        read=deferred("tracecomp_formats._valued.uai:read"),
    ),
    Reader(
        name="bif",
        help="a Bayesian network in the interchange format",
        suffixes=(".bif",),
        recognises=lambda source: bool(re.match(_COMMENTS + r"network\b[^{<]*\{", source.head)),
        read=deferred("tracecomp_formats._valued.bif:read"),
    ),
    Reader(
        name="xmlbif",
        help="a Bayesian network in XMLBIF 0.3, or in SALADD's layout",
        priority=1,
        suffixes=(".xml", ".xmlbif", ".bifxml"),
        recognises=lambda s: s.head.lstrip()[:1] == "<" and bool(re.search(_XML_NETWORK, s.head)),
        read=deferred("tracecomp_formats._valued.xmlbif:read"),
    ),
)
