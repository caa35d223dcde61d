"""From the library's Problem to ours. Its own `_getArgs` would change the user's object."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from tracecomp.problem import Problem
from tracecomp_formats._python_constraint.builtin import rule_for
from tracecomp_formats._python_constraint.custom import post_custom
from tracecomp_formats._python_constraint.guards import guarded
from tracecomp_formats._python_constraint.network import Network
from tracecomp_formats._python_constraint.strings import post_string


def read(model: Any, options: Mapping[str, Any]) -> Problem:
    # A search that stopped early, as `getSolution` does, leaves values hidden.
    network = Network({name: [*each, *each._hidden] for name, each in model._variables.items()})
    custom = []
    for constraint, variables in model._constraints:
        names = list(variables or network.terms)
        for name in names:
            network.variables.index(name)  # refuses an unknown one
        if rule := rule_for(constraint):
            rule(network, constraint, names)
        else:
            custom.append((constraint, names))
    if custom:
        post_custom(network, custom)
    for text in getattr(model, "_str_constraints", ()):
        post_string(network, text)
    return guarded(network.builder.problem())
