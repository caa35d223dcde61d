"""Constraints of the user's own classes."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

from constraint import Domain

from tracecomp_formats._python_constraint.network import Network


def post_custom(network: Network, posted: Sequence[tuple[Any, list[Hashable]]]) -> None:
    """Runs their `preProcess` as the library would, on copies, and calls those that are left."""
    domains = {name: Domain(network.values(name)) for name in network.terms}
    constraints = [(copy.copy(constraint), names) for constraint, names in posted]
    by_variable: dict[Hashable, list[Any]] = {name: [] for name in domains}
    for entry in constraints:
        for name in entry[1]:
            by_variable[name].append(entry)
    for constraint, names in constraints[:]:
        if all(domains[name] for name in names):
            constraint.preProcess(names, domains, constraints, by_variable)
    for name, domain in domains.items():
        domain.resetState()
        if len(domain) < len(network.values(name)):
            network.builder.require(network.passes(name, set(domain).__contains__))
    if all(domains.values()):
        for constraint, names in constraints:
            network.require_call(names, partial(_holds, constraint, names, domains))


def _holds(
    constraint: Any, names: list[Hashable], domains: dict[Hashable, Any], *values: Any
) -> Any:
    return constraint(names, domains, dict(zip(names, values, strict=True)), False)
