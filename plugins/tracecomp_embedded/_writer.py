"""Fills in the templates of the C file and its header."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from importlib.resources import files
from string import Template
from typing import Any

from tracecomp import InputError
from tracecomp.files import Output
from tracecomp.problem import Reals
from tracecomp.trace import Trace
from tracecomp_embedded._focusing import focusing
from tracecomp_embedded._graph import Node, proved_graph
from tracecomp_embedded._numbers import Encoding
from tracecomp_embedded._tables import arrays

_BLOCK_BYTES = 16
_MOST_BYTES_ON_THE_STACK = 256 * 1024
_MOST_VALUES_LISTED = 40
_WHERE = {
    "": "That is on the stack, so calls may overlap; -DTRACECOMP_SCRATCH=static moves it.",
    "static": "Each function has its own, so calls may not overlap; -DTRACECOMP_SCRATCH= moves it"
    "\n   to the stack.",
}


def write(trace: Trace, output: Output, options: Mapping[str, Any]) -> None:
    if output.path.suffix.lower() == ".h":
        raise InputError("name the C file; the header is written beside it", str(output.path))
    nodes = proved_graph(trace)
    if not trace.decomposable:
        nodes = focusing(nodes)
    by_domain = [Encoding(domain) for domain in trace.variables.domains]
    encodings = [by_domain[index] for index in trace.variables.domain_of.tolist()]
    tables = arrays(nodes, encodings)
    stem = _identifier(output.path.stem)
    stem = stem if stem[:1].isalpha() else f"form_{stem}"
    fields = _sizes(nodes, encodings) | {
        "stem": stem,
        "table_bytes": sum(table.bytes for table in tables),
        "arrays": "\n".join(table.definition() for table in tables),
        "places": "\n".join(_places(stem, trace.variables.names, encodings)),
    }
    for suffix, template in ((None, "source.c.in"), (".h", "header.h.in")):
        text = files(__package__).joinpath(template).read_text(encoding="ascii")
        output.open(suffix).write(Template(text).substitute(fields).encode("ascii"))


def _sizes(nodes: Sequence[Node], encodings: Sequence[Encoding]) -> dict[str, Any]:
    heights: list[int] = []
    for node in nodes:
        heights.append(1 + max((heights[child] for child, _ in node.arcs), default=0))
    blocks = len(nodes) // (4 * _BLOCK_BYTES) + 1
    marks = blocks * _BLOCK_BYTES + blocks // 8 + 1
    scratch = 8 * heights[-1] + marks + -marks % 4
    storage = "static" if scratch > _MOST_BYTES_ON_THE_STACK else ""
    # A test is a binary search. The filling judges an arc again, and then writes its variables.
    lookup = [2 + _most_ranges(encoding).bit_length() for encoding in encodings]
    arcs = [tests for node in nodes for _, tests in node.arcs]
    judging = sum(
        1 + sum(lookup[t.variable] + len(t.ranges).bit_length() for t in ts) for ts in arcs
    )
    return {
        "variables": len(encodings),
        "nodes": len(nodes),
        "arcs": len(arcs),
        "root": len(nodes) - 1,
        "depth": heights[-1],
        "block_bytes": _BLOCK_BYTES,
        "blocks": blocks,
        "scratch_bytes": scratch,
        "storage": storage,
        "where": _WHERE[storage],
        "steps": sum(lookup) + marks + 2 * len(nodes) + 3 * judging,
    }


def _most_ranges(encoding: Encoding) -> int:
    """Into how many ranges of doubles one range of indices can fall."""
    return len(encoding.domain) if isinstance(encoding.domain, tuple) else 1


def _places(stem: str, names: Sequence[Any], encodings: Sequence[Encoding]) -> Iterator[str]:
    taken: set[str] = set()
    for index, (name, encoding) in enumerate(zip(names, encodings, strict=True)):
        macro = _identifier(str(name))[:40]
        while macro in taken:
            macro += f"_{index}"
        taken.add(macro)
        yield f"#define {stem}_at_{macro} {index} /* {_remark(name)}: {_domain_text(encoding)} */"


def _domain_text(encoding: Encoding) -> str:
    domain = encoding.domain
    if isinstance(domain, Reals):
        return f"real, {domain.low!r} to {domain.high!r}"
    if isinstance(domain, range):
        return f"{domain.start} to {domain.stop - 1}"
    listed = [
        f"{index} = {_remark(value)}" if encoding.is_symbolic else _remark(value)
        for index, value in enumerate(domain[:_MOST_VALUES_LISTED])
    ]
    return ", ".join(listed + ["..."] * (len(domain) > len(listed)))


def _identifier(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]", "_", name)


def _remark(value: object) -> str:
    """Text for a comment, without whatever could end it, nest it, or spell a trigraph."""
    return re.sub(r"[^ -~]|[*?\\]", lambda found: f"<U+{ord(found[0]):04X}>", str(value)[:60])
