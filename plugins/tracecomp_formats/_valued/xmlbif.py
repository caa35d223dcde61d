"""Bayesian networks in XML: XMLBIF 0.3, and SALADD's layout, whose tables run the other way."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from tracecomp import InputError
from tracecomp.files import Source, polled
from tracecomp.problem import Problem
from tracecomp_formats import _markup
from tracecomp_formats._markup import Element
from tracecomp_formats._valued.probabilities import Network, child_last, probability

_REMARKS = ("NAME", "PROPERTY", "presentation")


def read(sources: Sequence[Source], options: Mapping[str, Any]) -> Problem:
    if len(sources) > 1:
        raise sources[1].error(f"it cannot be combined with {sources[0].name}")
    root = _markup.parse(sources[0])
    if root.tag == "BIF":
        if len(root.elements("NETWORK")) != 1:
            raise root.error(f"<BIF> needs one <NETWORK>, and has {len(root.children)}")
        root = root.children[0]
    elif root.tag != "instance":
        raise root.error(f"the root element must be <BIF> or <instance>, not <{root.tag}>")
    network = Network()
    elements = root.elements("VARIABLE", "DEFINITION", "PROBABILITY", *_REMARKS)
    for element in polled(sorted(elements, key=lambda each: each.tag != "VARIABLE")):
        with element.blamed():
            if element.tag == "VARIABLE":
                _variable(element, network)
            elif element.tag not in _REMARKS:
                _table(element, network)
    with root.blamed():
        network.check_bayesian()
    return network.problem()


def _texts(element: Element, *tags: str) -> list[str]:
    return [child.text.strip() for child in element.children if child.tag in tags]


def _only(element: Element, tag: str) -> str:
    if len(texts := _texts(element, tag)) != 1:
        raise InputError(f"<{element.tag}> needs one <{tag}>, and has {len(texts)}")
    return texts[0]


def _variable(element: Element, network: Network) -> None:
    element.elements("NAME", "OUTCOME", "VALUE", "TYPE", "PROPERTY")
    for kind in (element.get("TYPE", "nature"), *_texts(element, "TYPE")):
        if kind not in ("nature", "discrete"):
            raise InputError(f"variables of type {kind!r} are not supported")
    network.declare(_only(element, "NAME"), _texts(element, "OUTCOME", "VALUE"))


def _table(element: Element, network: Network) -> None:
    element.elements("FOR", "GIVEN", "TABLE", "PROPERTY")
    scope = [*_texts(element, "GIVEN"), _only(element, "FOR")]
    entries = list(map(probability, polled(_only(element, "TABLE").split())))
    if element.tag == "PROBABILITY":
        entries = child_last(entries, network.shape(scope)[-1])
    network.add_conditional(scope, entries, lambda text: element.source.warn(text, element.line))
