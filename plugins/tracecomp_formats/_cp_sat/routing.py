"""Circuits and routes, which CP-SAT states with a literal for each arc."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

from tracecomp import InputError
from tracecomp.problem import Expr
from tracecomp_formats._cp_sat.network import Network

Arc: TypeAlias = tuple[int, int, Expr]
"""A tail, a head, and whether it is taken."""

_DEPOT = 0


def circuit(network: Network, argument: Any) -> None:
    arcs = _arcs(network, argument)
    number = {node: each for each, node in enumerate(sorted({*argument.tails, *argument.heads}))}
    arcs = [(number[tail], number[head], literal) for tail, head, literal in arcs]
    network.builder.circuit(_successors(network, arcs, range(len(number))))


def routes(network: Network, argument: Any) -> None:
    """Every node but the depot is skipped, by a loop, or lies on one tour through the depot."""
    arcs, builder = _arcs(network, argument), network.builder
    nodes = {_DEPOT, *argument.tails, *argument.heads}
    if nodes != set(range(len(nodes))):
        raise InputError("the nodes must be numbered from 0 without gaps")
    for tail, head, literal in arcs:
        if tail == head == _DEPOT:
            network.holds("not", literal)
    customers = range(1, len(nodes))
    successors = _successors(network, arcs, customers)
    # Each round doubles the number of steps taken. A walk stays at the depot.
    reached = successors
    for _ in range(max(len(customers) - 1, 0).bit_length()):
        reached = [builder.entry([_DEPOT, *reached], node) for node in reached]
    for node, successor, end in zip(customers, successors, reached, strict=True):
        network.holds("or", builder.apply("eq", successor, node), builder.apply("eq", end, _DEPOT))


def _arcs(network: Network, argument: Any) -> list[Arc]:
    if not len(argument.tails) == len(argument.heads) == len(argument.literals):
        raise InputError("each arc needs a tail, a head and a literal")
    literals = network.literals(argument.literals)
    return list(zip(argument.tails, argument.heads, literals, strict=True))


def _successors(network: Network, arcs: Sequence[Arc], nodes: range) -> list[Expr]:
    """Where each node leads. Requires that exactly one arc enters it, and one leaves it."""
    builder = network.builder
    leaving: list[list[Arc]] = [[] for _ in range(nodes.stop)]
    entering: list[list[Arc]] = [[] for _ in range(nodes.stop)]
    for arc in arcs:
        leaving[arc[0]].append(arc)
        entering[arc[1]].append(arc)
    successors = []
    for node in nodes:
        for side in leaving[node], entering[node]:
            network.holds("eq", builder.apply("add", *(literal for _, _, literal in side)), 1)
        taken = (builder.apply("mul", head, literal) for _, head, literal in leaving[node])
        successors.append(builder.apply("add", *taken))
    return successors
