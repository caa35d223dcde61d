"""An objective as the cost of a solution."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tracecomp import InputError
from tracecomp.files import polled
from tracecomp.problem import Factor, Maximum, Problem, Valuation
from tracecomp_formats._markup import Element
from tracecomp_formats._xcsp.network import Number
from tracecomp_formats._xcsp3.notation import Notation
from tracecomp_formats._xcsp3.parts import Parts

_TYPES = ("expression", "sum", "product", "minimum", "maximum", "nValues")
_OPERATORS = {"product": "mul", "minimum": "min", "maximum": "max"}


def with_objective(
    notation: Notation, objectives: Sequence[Element], options: Mapping[str, Any]
) -> Problem:
    element, *others = objectives
    if others:
        raise others[0].error("only one objective can be the cost")
    if element.tag not in ("minimize", "maximize"):
        raise element.error(f"<{element.tag}> is not supported in <objectives>")
    with element.blamed():
        parts = Parts(notation, element)
        terms = [(weight, notation.builder.variable_for(term)) for weight, term in _terms(parts)]
        parts.finish()
    problem = notation.network.problem(options, maximize=element.tag == "maximize")
    if sum(len(problem.variables.codes(variable)) for _, variable in terms) > Maximum.LISTED:
        raise element.error(f"the terms of an objective may have at most {Maximum.LISTED:,} values")
    factors = []
    for weight, variable in polled(terms):
        costs = [weight * code for code in polled(problem.variables.codes(variable))]
        factors.append(
            Factor((variable,), np.arange(len(costs), dtype=np.int32)[:, None], costs, 0)
        )
    return replace(problem, valuation=Valuation("sum", tuple(factors)))


def _terms(parts: Parts) -> list[tuple[int, Number]]:
    """The objective as a weighted sum. Each term kept apart lets components stay apart."""
    kind, builder = parts.choice("type", *_TYPES, own=True), parts.builder
    if kind == "expression":
        return _summands(parts.number("function"))
    terms = parts.numbers("list")
    weights = parts.numbers("coeffs") if parts.has("coeffs") else [1] * len(terms)
    if len(weights) != len(terms) or not terms:
        raise InputError(f"there are {len(terms)} terms and {len(weights)} coefficients")
    products = [
        t if w == 1 else builder.apply("mul", w, t) for w, t in zip(weights, terms, strict=True)
    ]
    if kind == "sum":
        return [summand for product in products for summand in _summands(product)]
    if kind == "nValues":
        return _summands(builder.n_values(products))
    return [(1, builder.apply(_OPERATORS[kind], *products))]


def _summands(expression: Number) -> list[tuple[int, Number]]:
    summands: list[tuple[int, Number]] = []
    stack = [(1, expression)]
    while stack:
        weight, term = stack.pop()
        op, operands = ("constant", ()) if isinstance(term, int) else (term.op, term.operands)
        constants = [operand for operand in operands if operand.op == "constant"]
        if op == "add":
            stack += [(weight, operand) for operand in reversed(operands)]
        elif op in ("sub", "neg"):
            stack += [(-weight, operands[-1]), *((weight, operand) for operand in operands[:-1])]
        elif op == "mul" and len(operands) == 2 and constants:
            other = operands[operands[0] is constants[0]]
            stack.append((weight * constants[0].value, other))
        else:
            summands.append((weight, term))
    return summands
