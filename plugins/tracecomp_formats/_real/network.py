"""The variables and conditions of a model as they are read, and the Problem that they make."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from tracecomp import InputError
from tracecomp.files import polled
from tracecomp.problem import Expr, Maximum, NetworkBuilder, Predicate, Problem
from tracecomp_formats._real.algebra import Algebra, as_bound, enclosure, integer_of
from tracecomp_formats._real.shaving import Bounds, shaved
from tracecomp_formats._real.tokens import Token, Tokens

_MOST_UNSHAVED = 1 << 20


@dataclass
class _Variable:
    name: str
    token: Token
    low: Expr
    high: Expr
    is_integer: bool = False
    values: Sequence[float] | None = None

    def bounds(self) -> Bounds:
        if self.values is None:
            return enclosure(self.low)[0], enclosure(self.high)[1]
        are_codes = type(self.values[0]) is int
        return (min(self.values), max(self.values)) if are_codes else (0, len(self.values) - 1)


class Network:
    def __init__(self, tokens: Tokens, algebra: Algebra) -> None:
        self._tokens, self._algebra = tokens, algebra
        self._variables: list[_Variable] = []
        self._conditions: list[Predicate] = []
        self.hidden: set[int] = set()
        self.notes: dict[str, Any] = {}

    def declare(self, name: str, token: Token, domain: Expr, *, is_integer: bool = False) -> Expr:
        if not self._algebra.is_constant(domain):
            raise InputError(f"the domain of variable {name!r} must be constant")
        self._algebra.spend(10)
        self._variables.append(_Variable(name, token, *self._algebra.ends(domain), is_integer))
        return self._algebra.variable(len(self._variables) - 1)

    def enumerate(self, token: Token, members: Sequence[Expr]) -> Expr:
        """A finite variable. Values that are no integers are shown as doubles, but are exact."""
        variable = self.declare(token.text, token, members[0])
        wholes = [whole for whole in map(integer_of, members) if whole is not None]
        if len(wholes) == len(members):
            self._variables[-1].values = wholes
            return variable
        shown = {_nearest_double(member): member for member in members}
        if len(shown) < len(set(members)):
            raise InputError(f"two values of variable {token.text!r} round to the same double")
        values = self._variables[-1].values = sorted(shown)
        return self._entry([shown[value] for value in values], variable, 0)

    def require(self, condition: Expr) -> None:
        for part in condition.operands if condition.op == "and" else [condition]:
            self._conditions.append(Predicate(part))
            self._algebra.spend(len(self._conditions[-1].steps))

    def require_integer(self, expression: Expr) -> None:
        if expression.op == "variable":
            self._variables[expression.value].is_integer = True
        else:
            floor = self._algebra.apply("floor", expression)
            self.require(self._algebra.apply("eq", expression, floor))

    def problem(self) -> Problem:
        if not self._variables:
            raise self._tokens.error("the model declares no variable")
        builder, declared = NetworkBuilder(), []
        for index, variable in enumerate(polled(self._variables)):
            with self._tokens.blaming(variable.token):
                declared.append(self._declared(builder, index, variable))
        shown = [each for each in declared if each.value not in self.hidden]
        problem = builder.problem(shown=shown, notes=self.notes)
        return replace(problem, constraints=(*self._conditions, *problem.constraints))

    def _declared(self, builder: NetworkBuilder, index: int, variable: _Variable) -> Expr:
        if variable.values is not None:
            return builder.declare(variable.name, variable.values)
        low, high = as_bound(variable.low), as_bound(variable.high)
        if not variable.is_integer:
            return builder.declare_real(variable.name, low, high)
        unknown, apply = self._algebra.variable(index), self._algebra.apply
        least, most = self._box[index]
        if most - least > _MOST_UNSHAVED:
            least, most = shaved(index, self._box, self._conditions)
        if not most - least < Maximum.DOMAIN_SIZE:
            self._tokens.warn(
                f"integer variable {variable.name!r} has too many values, so it is taken for a "
                "real one that equals its floor",
                variable.token,
            )
            self.require(apply("eq", unknown, apply("floor", unknown)))
            return builder.declare_real(variable.name, low, high)
        for relation, bound in (("ge", variable.low), ("le", variable.high)):
            if len(set(enclosure(bound))) > 1:
                self.require(apply(relation, unknown, bound))
        return builder.declare(variable.name, range(math.ceil(least), math.floor(most) + 1))

    @cached_property
    def _box(self) -> dict[int, Bounds]:
        """Of the codes of the variables, once all are declared."""
        return dict(enumerate(variable.bounds() for variable in self._variables))

    def _entry(self, members: Sequence[Expr], index: Expr, first: int) -> Expr:
        """`members[index - first]`, by bisection."""
        if len(members) == 1:
            return members[0]
        half, algebra = len(members) // 2, self._algebra
        is_early = algebra.apply("le", index, algebra.number(first + half - 1))
        early = self._entry(members[:half], index, first)
        return algebra.apply(
            "if", is_early, early, self._entry(members[half:], index, first + half)
        )


def _nearest_double(constant: Expr) -> float:
    low, high = enclosure(constant)
    if math.isinf(high - low):
        raise InputError("a listed value must be a finite number")
    return float(constant.value) if constant.op == "constant" else low + (high - low) / 2
