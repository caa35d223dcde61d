"""An XCSP3 instance: its variables, its constraints, and what is ignored."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from tracecomp.files import Source
from tracecomp.problem import Problem
from tracecomp_formats import _markup
from tracecomp_formats._markup import Element
from tracecomp_formats._xcsp.network import Network
from tracecomp_formats._xcsp.values import quote
from tracecomp_formats._xcsp3.notation import Notation
from tracecomp_formats._xcsp3.objective import with_objective
from tracecomp_formats._xcsp3.structure import post_all
from tracecomp_formats._xcsp3.variables import REMARKS, Declarations


def read(sources: Sequence[Source], options: Mapping[str, Any]) -> Problem:
    if len(sources) > 1:
        raise sources[1].error(f"it cannot be combined with the XCSP3 instance {sources[0].name}")
    root = _markup.parse(sources[0])
    _check_kind(root)
    _resolve_aliases(root, {})
    # Annotations advise a solver on its search, and change no solution.
    sections = root.elements("variables", "constraints", "objectives", "annotations")
    network = Network()
    declarations = Declarations(network)
    notation = Notation(network, declarations.arrays)
    for tag in ("variables", "constraints"):
        for section in (each for each in sections if each.tag == tag):
            section.allow_attributes(REMARKS)
            if tag == "variables":
                declarations.read(section)
            else:
                post_all(notation, section)
    objectives = [o for each in sections if each.tag == "objectives" for o in each.elements()]
    if objectives and options["objective"]:
        return with_objective(notation, objectives, options)
    notes = {"objective_ignored": True} if objectives else {}
    return network.problem(options, **notes)


def _check_kind(root: Element) -> None:
    if root.tag != "instance" or root.get("format").upper() != "XCSP3":
        raise root.error('the root element must be <instance format="XCSP3">')
    root.allow_attributes({"format", "type", *REMARKS})
    if root.get("type", "CSP") not in ("CSP", "COP"):
        raise root.error(f"instances of type {quote(root['type'])} are not supported")
    if not any(child.tag == "variables" for child in root.children):
        raise root.error("<instance> needs <variables>")


def _resolve_aliases(element: Element, earlier: dict[str, Element]) -> None:
    """An element with `as` takes the content of the earlier one with that id."""
    for child in element.children:
        if child.children or child.attributes:
            _resolve_aliases(child, earlier)
    if "as" in element.attributes:
        original = earlier.get(element["as"])
        if original is None:
            raise element.error(f"no earlier element has the id {quote(element['as'])}")
        # Copies of copies of whole blocks could grow exponentially, as entities do.
        if any(child.children for child in original.children) or element.text.strip():
            raise element.error("'as' needs an empty element, and one with flat content to copy")
        element.content, element.children = original.content, original.children
        if element.tag in ("var", "array") and "type" in original.attributes:
            element.attributes.setdefault("type", original["type"])
        if element.tag == original.tag == "array":
            element.attributes.setdefault("size", original["size"])
    if "id" in element.attributes:
        earlier[element["id"]] = element
