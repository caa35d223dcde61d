"""The meaning of each kind of CP-SAT constraint."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import chain, pairwise
from typing import Any

import numpy as np

from tracecomp import InputError
from tracecomp.problem import Expr
from tracecomp_formats._cp_sat import routing, scheduling
from tracecomp_formats._cp_sat.network import Network, ranges_of, size_of

_MOST_LISTED_VALUES = 10_000


def post(network: Network, constraint: Any) -> None:
    kind = constraint.WhichOneof("constraint")
    if kind is None:  # how the library stores a constraint that was cleared
        return
    if kind not in _RULES:
        raise InputError("this kind of constraint is not supported")
    builder, rule = network.builder, partial(_RULES[kind], network, getattr(constraint, kind))
    excuses = [builder.apply("not", e) for e in network.literals(constraint.enforcement_literal)]
    if not excuses:
        rule()
        return
    # One flat disjunction for each conjunct propagates best, and needs fewest hidden variables.
    for conjunct in _operands_of("and", builder.reify(rule)):
        network.holds("or", *excuses, *_operands_of("or", conjunct))


def _operands_of(op: str, term: Expr) -> tuple[Expr, ...]:
    return term.operands if term.op == op else (term,)


def post_linear(network: Network, linear: Any) -> None:
    builder, total = network.builder, network.weighted_sum(linear)
    ranges = [each for each in ranges_of(linear.domain) if each]
    size = size_of(ranges)
    if size <= 1 or (len(ranges) > 2 and size <= _MOST_LISTED_VALUES):
        builder.require(builder.among(total, list(chain(*ranges))))
        return
    # The extremes of 64 bits stand for no bound.
    if ranges[0].start > -(2**63) + 1:
        network.holds("ge", total, ranges[0].start)
    if ranges[-1].stop < 2**63 - 1:
        network.holds("lt", total, ranges[-1].stop)
    for below, above in pairwise(ranges):
        if below.stop + 1 == above.start:
            network.holds("ne", total, below.stop)
        else:
            sides = builder.apply("lt", total, below.stop), builder.apply("ge", total, above.start)
            network.holds("or", *sides)


def _connective(op: str, network: Network, argument: Any) -> None:
    if argument.literals or op != "xor":
        network.holds(op, *network.literals(argument.literals))
    else:
        network.builder.require(0)


def _one(relation: str, network: Network, argument: Any) -> None:
    network.holds(relation, network.builder.apply("add", *network.literals(argument.literals)), 1)


def _result(op: str, network: Network, argument: Any) -> None:
    operands = network.expressions(argument.exprs)
    if op in ("div", "mod") and len(operands) != 2:
        raise InputError(f"it needs two operands, not {len(operands)}")
    if op == "max" and not operands:
        network.builder.require(0)
    else:
        network.holds(
            "eq", network.builder.apply(op, *operands), network.expression(argument.target)
        )


def _all_different(network: Network, argument: Any) -> None:
    network.builder.all_different(network.expressions(argument.exprs))


def _operands(network: Network, argument: Any) -> list[Expr]:
    """Older models list variables where newer ones list expressions."""
    return network.integers(argument.vars) or network.expressions(argument.exprs)


def _element(network: Network, element: Any) -> None:
    if element.vars:
        index, target = network.integers([element.index, element.target])
    else:
        index, target = network.expressions([element.linear_index, element.linear_target])
    network.builder.element(_operands(network, element), index, target)


def _table(network: Network, table: Any) -> None:
    operands = _operands(network, table)
    if not operands and not table.values:
        return
    if not operands or len(table.values) % len(operands):
        raise InputError(f"{len(table.values)} values make no rows of {len(operands)}")
    rows = np.array(table.values[:], np.int64).reshape(-1, len(operands))
    network.builder.table(operands, rows, allowed=not table.negated)


def _automaton(network: Network, automaton: Any) -> None:
    columns = automaton.transition_tail, automaton.transition_label, automaton.transition_head
    if len(set(map(len, columns))) > 1:
        raise InputError("each transition needs a tail, a label and a head")
    network.builder.regular(
        _operands(network, automaton),
        zip(*columns, strict=True),
        automaton.starting_state,
        automaton.final_states,
    )


def _inverse(network: Network, inverse: Any) -> None:
    if len(inverse.f_direct) != len(inverse.f_inverse):
        raise InputError("the two lists differ in length")
    network.builder.channel(network.integers(inverse.f_direct), network.integers(inverse.f_inverse))


_RULES: dict[str, Callable[[Network, Any], None]] = {
    "bool_or": partial(_connective, "or"),
    "bool_and": partial(_connective, "and"),
    "bool_xor": partial(_connective, "xor"),
    "at_most_one": partial(_one, "le"),
    "exactly_one": partial(_one, "eq"),
    "linear": post_linear,
    "lin_max": partial(_result, "max"),
    "int_prod": partial(_result, "mul"),
    "int_div": partial(_result, "div"),
    "int_mod": partial(_result, "mod"),
    "all_diff": _all_different,
    "element": _element,
    "table": _table,
    "automaton": _automaton,
    "inverse": _inverse,
    "circuit": routing.circuit,
    "routes": routing.routes,
    "interval": scheduling.interval,
    "no_overlap": scheduling.no_overlap,
    "no_overlap_2d": scheduling.no_overlap_2d,
    "cumulative": scheduling.cumulative,
    "reservoir": scheduling.reservoir,
}
