"""The library's own constraints, by their meaning on complete assignments."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, TypeAlias

import constraint as library

from tracecomp_formats._python_constraint.arithmetic import Comparison, post_product, post_sum
from tracecomp_formats._python_constraint.network import Network

Names: TypeAlias = Sequence[Hashable]
Rule: TypeAlias = Callable[[Network, Any, Names], None]


def rule_for(constraint: object) -> Rule | None:
    """How to post it; None if it is of a class that gives it a meaning of its own."""
    for base in type(constraint).__mro__:
        if base.__module__ == library.Constraint.__module__:
            return _RULES.get(base.__name__)
        if "__call__" in vars(base) or "preProcess" in vars(base):
            break
    return None


def _function(network: Network, constraint: Any, names: Names) -> None:
    network.require_call(names, constraint._func)


def _source(network: Network, constraint: Any, names: Names) -> None:
    """The definition of a function, which the library keeps as text for its parallel solver."""
    defined: dict[str, Any] = {}
    exec(constraint._func, {}, defined)
    network.require_call(names, next(iter(defined.values())))


def _all_different(network: Network, constraint: Any, names: Names) -> None:
    network.builder.all_different(network.comparable(names))


def _all_equal(network: Network, constraint: Any, names: Names) -> None:
    network.builder.all_equal(network.comparable(names))


def _memberships(network: Network, constraint: Any, names: Names, inside: bool) -> list[Any]:
    return [network.passes(name, lambda v: (v in constraint._set) == inside) for name in names]


def _all_in(inside: bool, network: Network, constraint: Any, names: Names) -> None:
    for membership in _memberships(network, constraint, names, inside):
        network.builder.require(membership)


def _some_in(inside: bool, network: Network, constraint: Any, names: Names) -> None:
    builder = network.builder
    found = builder.apply("add", *_memberships(network, constraint, names, inside))
    builder.require(builder.apply("eq" if constraint._exact else "ge", found, constraint._n))


def _sum(relation: str, bound: str, network: Network, constraint: Any, names: Names) -> None:
    comparison = Comparison(names, relation, getattr(constraint, bound))
    post_sum(network, comparison, constraint._multipliers)


def _product(relation: str, bound: str, network: Network, constraint: Any, names: Names) -> None:
    post_product(network, Comparison(names, relation, getattr(constraint, bound)))


def _variable_sum(relation: str, network: Network, constraint: Any, names: Names) -> None:
    comparison = Comparison(constraint.sum_vars, relation, target=(constraint.target_var,))
    post_sum(network, comparison, constraint._multipliers)


def _variable_product(relation: str, network: Network, constraint: Any, names: Names) -> None:
    comparison = Comparison(constraint.product_vars, relation, target=(constraint.target_var,))
    post_product(network, comparison)


# By name, because older releases lack some of the classes.
_RULES: dict[str, Rule] = {
    "FunctionConstraint": _function,
    "CompilableFunctionConstraint": _source,
    "AllDifferentConstraint": _all_different,
    "AllEqualConstraint": _all_equal,
    "InSetConstraint": partial(_all_in, True),
    "NotInSetConstraint": partial(_all_in, False),
    "SomeInSetConstraint": partial(_some_in, True),
    "SomeNotInSetConstraint": partial(_some_in, False),
}
for _kind, _relation in {"Exact": "eq", "Min": "ge", "Max": "le"}.items():
    _RULES |= {
        f"{_kind}SumConstraint": partial(_sum, _relation, f"_{_kind.lower()}sum"),
        f"{_kind}ProdConstraint": partial(_product, _relation, f"_{_kind.lower()}prod"),
        f"Variable{_kind}SumConstraint": partial(_variable_sum, _relation),
        f"Variable{_kind}ProdConstraint": partial(_variable_product, _relation),
    }
