"""XCSP 2.1 files. Several make one network: a variable's name means the same in each."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from typing import Any

from tracecomp import InputError
from tracecomp.files import Source, polled
from tracecomp.problem import Maximum, Problem, Variables
from tracecomp_formats import _markup, _xcsp
from tracecomp_formats._markup import Element
from tracecomp_formats._valued.costs import CostFunctions
from tracecomp_formats._xcsp.functional import Formula
from tracecomp_formats._xcsp.network import Item, Network, codes
from tracecomp_formats._xcsp.tables import Tuples
from tracecomp_formats._xcsp.values import Value, domain, integer, quote
from tracecomp_formats._xcsp2.catalogue import post_global
from tracecomp_formats._xcsp2.soft import SoftRelation, cost

_GLOBAL = "global:"
_SECTIONS = {
    "domains": "domain",
    "variables": "variable",
    "relations": "relation",
    "predicates": "predicate",
    "constraints": "constraint",
}
_ATTRIBUTES = {
    "domains": {"nbDomains"},
    "domain": {"name", "nbValues", "optional"},  # Renault marks the value for "absent"
    "variables": {"nbVariables"},
    "variable": {"name", "domain"},
    "relations": {"nbRelations"},
    "relation": {"name", "arity", "nbTuples", "semantics", "defaultCost"},
    "predicates": {"nbPredicates"},
    "predicate": {"name"},
    "constraints": {"nbConstraints", "initialCost", "maximalCost"},
    "constraint": {"name", "arity", "scope", "reference"},
}

Poster = Callable[[list[Item], Element | None], None]
"""Posts a relation or a predicate, given a constraint's scope and its <parameters>."""


def read(sources: Sequence[Source], options: Mapping[str, Any]) -> Problem:
    network, functions = Network(), CostFunctions()
    is_valued = False
    for source in sources:
        if _xcsp.version(source) == 3:
            raise source.error("this is XCSP3, not XCSP 2.1", 1)
        root = _markup.parse(source)
        is_valued |= _kind(root) == "WCSP"
        _Instance(network, functions).read(root)
    problem = network.problem(options)
    return functions.added_to(problem) if is_valued or functions else problem


class _Instance:
    """One file. The names of its domains, relations and predicates are its own."""

    def __init__(self, network: Network, functions: CostFunctions) -> None:
        self._network = network
        self._functions = functions
        self._soft: dict[str, SoftRelation] = {}
        self._indices: dict[int, Callable[[Value], int]] = {}  # by the identity of a domain
        self._domains: dict[str, Sequence[Value]] = {}
        self._variables: dict[str, Sequence[Value]] = {}
        self._posters: dict[str, Poster] = {}

    def read(self, root: Element) -> None:
        sections = root.elements("presentation", *_SECTIONS)
        for plural, tag in _SECTIONS.items():
            for section in (each for each in sections if each.tag == plural):
                section.allow_attributes(_ATTRIBUTES[plural])
                _check_count(section, f"nb{plural.title()}", len(section.children))
                with section.blamed():
                    self._read_cost_bounds(section)
                # Edited files have bars left over between relations. They separate nothing.
                section.content = [p for p in section.content if not _is_only_bars(p)]
                self._read_elements(section, tag)
            if plural == "variables":
                self._declare_variables()

    def _read_elements(self, section: Element, tag: str) -> None:
        read, known = getattr(self, f"_read_{tag}"), _ATTRIBUTES[tag]
        waiting = list(section.elements(tag))[::-1]
        section.children, section.content = [], []  # each is freed once it has been read
        for _ in polled(range(len(waiting))):
            element = waiting.pop()
            with element.blamed():
                read(element)
            if not known.issuperset(element.attributes):
                element.allow_attributes(known)

    def _declare_variables(self) -> None:
        """Those that no earlier file has, in runs that share a domain."""
        new = [name for name in self._variables if name not in self._network.domains]
        for values, run in groupby(polled(new), self._variables.__getitem__):
            self._network.declare(list(run), values)

    def _read_cost_bounds(self, section: Element) -> None:
        ceiling = cost(section.get("maximalCost", "infinity"))
        self._functions.ceiling = min(self._functions.ceiling, ceiling)
        if initial := cost(section.get("initialCost", "0")):
            self._functions.add_constant(initial)

    def _read_domain(self, element: Element) -> None:
        values = domain(element.text)
        _check_count(element, "nbValues", len(values))
        _define(self._domains, element, values)

    def _read_variable(self, element: Element) -> None:
        name = element["name"]
        if (values := self._domains.get(element["domain"])) is None:
            raise InputError(f"unknown domain {quote(element['domain'])}")
        _define(self._variables, element, values)
        earlier = self._network.domains.get(name)
        if earlier is not None and not _same_values(earlier, values):
            raise InputError(f"variable {quote(name)} has other values in an earlier file")

    def _read_relation(self, element: Element) -> None:
        semantics, arity = element["semantics"], integer(element["arity"])
        if semantics not in ("supports", "conflicts", "soft"):
            raise InputError(f"relations with the semantics {quote(semantics)} are not supported")
        if not 1 <= arity <= Maximum.VARIABLES:
            raise InputError(f"the arity of a relation cannot be {arity}")
        if semantics == "soft":
            _define(self._posters, element, None)
            self._soft[element["name"]] = SoftRelation(element, arity)
            return
        tuples = Tuples(element, arity, bracketed=False)
        _check_count(element, "nbTuples", len(tuples.rows))

        def post(scope: list[Item], parameters: Element | None) -> None:
            if parameters is not None and parameters.text.strip():
                raise InputError("a constraint on a relation takes no parameters")
            tuples.post(self._network, scope, allowed=semantics == "supports")

        _define(self._posters, element, post)

    def _read_predicate(self, element: Element) -> None:
        element.elements("parameters", "expression")
        formals = _formal_parameters(_only(element, "parameters"))
        functional = _only(_only(element, "expression"), "functional")
        with functional.blamed():
            formula = Formula(self._network, functional.text)
        network = self._network

        def post(scope: list[Item], parameters: Element | None) -> None:
            actuals = scope if parameters is None else [*map(network.item, parameters.text.split())]
            if len(actuals) != len(formals):
                raise InputError(
                    f"the predicate takes {len(formals)} parameters, not {len(actuals)}"
                )
            bound = dict(zip(formals, actuals, strict=True))
            formula.require(lambda word: [bound[word] if word in bound else network.item(word)])

        _define(self._posters, element, post)

    def _read_constraint(self, element: Element) -> None:
        scope: list[Item] = [self._network.variable(name) for name in element["scope"].split()]
        _check_count(element, "arity", len(scope))
        parameters = _only(element, "parameters") if element.elements("parameters") else None
        reference = element["reference"]
        if reference in self._soft:
            self._add_costs(element["scope"].split(), self._soft[reference])
        elif reference in self._posters:
            self._posters[reference](scope, parameters)
        elif reference.lower().startswith(_GLOBAL):
            post_global(self._network, reference[len(_GLOBAL) :], scope, parameters)
        else:
            raise InputError(f"unknown relation or predicate {quote(reference)}")

    def _add_costs(self, names: list[str], relation: SoftRelation) -> None:
        scope = [codes(self._network.variable(name)).value for name in names]
        indices = [self._index(self._network.domains[name]) for name in names]
        self._functions.add(scope, relation.over(indices), relation.default)

    def _index(self, listed: Sequence[Value]) -> Callable[[Value], int]:
        """Finds the index of a value in a domain, or -1."""
        if isinstance(listed, range):
            return lambda each: each - listed.start if type(each) is int and each in listed else -1
        if id(listed) not in self._indices:
            index_of = {each: i for i, each in enumerate(Variables.of({0: listed}).values(0))}
            self._indices[id(listed)] = lambda each: index_of.get(each, -1)
        return self._indices[id(listed)]


def _kind(root: Element) -> str:
    if root.tag != "instance":
        raise root.error(f"the root element must be <instance>, not <{root.tag}>")
    if not any(child.tag == "variables" for child in root.children):
        raise root.error("<instance> needs <variables>")
    presentation = next((child for child in root.children if child.tag == "presentation"), root)
    if (kind := presentation.get("type", "CSP").upper()) not in ("CSP", "WCSP", "?"):
        raise presentation.error(f"instances of type {quote(kind)} are not supported")
    return kind


def _is_only_bars(part: str | Element) -> bool:
    return isinstance(part, str) and not part.replace("|", "").strip()


def _define(known: dict[str, Any], element: Element, meaning: object) -> None:
    if (name := element["name"]) in known:
        raise InputError(f"{element.tag} {quote(name)} is declared twice")
    known[name] = meaning


def _only(parent: Element, tag: str) -> Element:
    found = [child for child in parent.elements() if child.tag == tag]
    if len(found) != 1:
        raise parent.error(f"<{parent.tag}> needs one <{tag}>, and has {len(found)}")
    return found[0]


def _formal_parameters(element: Element) -> list[str]:
    words = element.text.split()
    names = words[1::2]
    if words[::2] != ["int"] * len(names) or len(set(names)) < len(names):
        raise element.error("formal parameters must be distinct, and read 'int X0 int X1 ...'")
    return names


def _same_values(first: Sequence[Value], second: Sequence[Value]) -> bool:
    return first == second or (len(first) == len(second) and set(first) == set(second))


def _check_count(element: Element, attribute: str, found: int) -> None:
    if (declared := element.get(attribute, str(found))) != str(found):
        cause = f"<{element.tag}> has {attribute}={quote(declared)}, but there are {found}"
        element.source.warn(cause, element.line)
