"""From conditions to constraints.

A linear comparison becomes a Sum, and a narrow condition (one on few variables) a Predicate. A wide
one would be slow to propagate and would make a loose cache key, so its operands get auxiliary
variables, as in Tseitin's encoding. The definition of such a variable is total: it is posted even
while a constraint is being reified, and rules nothing out.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from tracecomp._errors import InputError
from tracecomp._maximum import Maximum
from tracecomp._polling import poll
from tracecomp.problem._builder.linear import Linear, extremes
from tracecomp.problem._builder.terms import Auxiliary, Operand, Term, Terms
from tracecomp.problem._constraints import Predicate, Sum
from tracecomp.problem._expression import COMPARISONS, Expr
from tracecomp.problem._problem import Constraint, Problem

MAX_OPTIONAL_DOMAIN = 1 << 14
"""No auxiliary variable gets more values, where the constraint can do without it."""
NARROW_ARITY = 3
_NARROW_TUPLES = 4096
_MIRRORED = {"eq": "eq", "ne": "ne", "lt": "gt", "gt": "lt", "le": "ge", "ge": "le"}


class Lowering(Terms):
    def __init__(self) -> None:
        super().__init__()
        self._constraints: list[Constraint] = []
        self._required: set[Term] = set()
        self._opened: set[Term] = set()
        self._auxiliary_of: dict[Term, Term] = {}
        self._undefined: list[tuple[Term, Term]] = []  # auxiliaries that await their definition
        self._reified: list[Term] | None = None

    def require(self, condition: Operand) -> None:
        """The condition is defined and true."""
        if self._reified is not None:
            self._reified.append(self._term(condition))
            return
        stack = [self._term(condition)]
        while stack:
            term = stack.pop()
            if term not in self._required:
                self._required.add(term)
                poll()
                if (parts := self._conjuncts(term)) is None:
                    self._constraints.append(self._constraint(term))
                else:
                    stack.extend(reversed(parts))

    def reify(self, post: Callable[[], object]) -> Expr:
        """Whether all the constraints hold that `post` posts. They are not required."""
        outer, self._reified = self._reified, []
        try:
            post()
            return self._apply("and", *self._reified)
        finally:
            self._reified = outer

    def variable_for(self, operand: Operand) -> int:
        """The index of a variable that equals the operand: a hidden one, unless it is one."""
        return int(self._variable(operand).value)

    def problem(
        self, *, shown: Iterable[Expr] | None = None, notes: Mapping[str, Any] | None = None
    ) -> Problem:
        """Projected on `shown`, which are declared variables; by default on all of them."""
        while self._undefined:
            poll()
            self._define(*self._undefined.pop())
        indices = [i for name, i in self._names.items() if not isinstance(name, Auxiliary)]
        notes = dict(notes or {})
        if shown is not None:
            declared, indices = len(indices), sorted({variable.value for variable in shown})
            if len(indices) < declared:
                notes["projected"] = True
        return Problem(
            self._declared(),
            constraints=tuple(self._constraints),
            shown=np.array(indices, np.int32) if len(indices) < len(self._names) else None,
            notes=notes,
        )

    def _holds(self, op: str, *operands: Operand) -> None:
        self.require(self._apply(op, *operands))

    def _conjuncts(self, term: Term) -> list[Term] | None:
        """Simpler conditions that together mean the same, if there are any."""
        if term.op == "constant" and term.value:
            return []
        if term.op == "and":
            return list(term.operands)
        if not term.discrete:
            return None
        if term.op == "not" and term.operands[0].op == "or":
            return [self._apply("not", each) for each in term.operands[0].operands]
        if term.op in COMPARISONS:
            left, right = term.operands
            return self._split_extremum(left, term.op, right) or self._split_extremum(
                right, _MIRRORED[term.op], left
            )
        if term.op == "imp" and not self._is_narrow(term):
            return [self._apply("or", self._apply("not", term.operands[0]), term.operands[1])]
        if term.op == "or" and (not self._is_narrow(term) or all(map(_is_literal, term.operands))):
            return [self._counted(self._flattened(term))]
        return None

    def _flattened(self, disjunction: Term) -> Term:
        """With the operands of the wide disjunctions in it, or each level would need a variable.

        One that is shared is opened only once, so that the constraints stay linear in size.
        """
        operands, stack = [], list(reversed(disjunction.operands))
        while stack:
            term = stack.pop()
            if term.op == "or" and not self._is_narrow(term) and term not in self._opened:
                self._opened.add(term)
                stack.extend(reversed(term.operands))
            else:
                operands.append(term)
        return self._apply("or", *operands)

    def _split_extremum(self, extremum: Term, relation: str, other: Term) -> list[Term] | None:
        if extremum.op not in ("min", "max") or extremum.partial or other.operands:
            return None
        inwards = "le" if extremum.op == "max" else "ge"
        if relation == "ne":
            return None
        if relation == "eq":
            return [self._apply(way, extremum, other) for way in (inwards, _MIRRORED[inwards])]
        each = [self._apply(relation, operand, other) for operand in extremum.operands]
        return each if relation[0] == inwards[0] else [self._apply("or", *each)]

    def _counted(self, junction: Term) -> Term:
        """A conjunction or a disjunction, as a bound on the number of true operands."""
        total = self._apply("add", *map(self._truth, junction.operands))
        return self._apply("ge", total, len(junction.operands) if junction.op == "and" else 1)

    def _constraint(self, term: Term) -> Constraint:
        if not term.discrete:
            return Predicate(term)
        if term.op in COMPARISONS and (linear := self._linear(term, *term.operands)):
            return self._sum(linear.weights, term.op, -linear.constant)
        return Predicate(self._shallow(term))

    def _linear(self, whole: Term, left: Term, right: Term) -> Linear | None:
        """`left - right`, if a Sum is the better constraint for `whole`."""
        if left.partial or right.partial:
            return None
        linear = Linear.difference(left, right)
        suits = linear.is_on_variables or (
            not self._is_narrow(whole) and all(map(self._is_nameable, linear.weights))
        )
        return linear if suits and linear.weights and linear.fits else None

    def _sum(self, weights: Mapping[Term, int], relation: str, constant: int) -> Sum:
        variables = tuple(self._named(atom).value for atom in weights)
        return Sum(variables, tuple(weights.values()), relation, constant)

    def _is_narrow(self, term: Term) -> bool:
        if term.scope is None:
            return False
        if len(term.scope) <= NARROW_ARITY:
            return True
        return math.prod(len(self._codes[self._domain_of[v]]) for v in term.scope) <= _NARROW_TUPLES

    def _is_nameable(self, term: Term) -> bool:
        if not term.discrete or term.partial:
            return False
        return term.op == "variable" or term.span <= MAX_OPTIONAL_DOMAIN

    def _shallow(self, term: Term) -> Term:
        """The term if it is narrow, and else its operator on variables, where they can be had."""
        if self._is_narrow(term):
            return term
        operands = [
            self._named(each) if each.operands and self._is_nameable(each) else each
            for each in term.operands
        ]
        return self._apply(term.op, *operands, value=term.value)

    def _variable(self, operand: Operand) -> Term:
        """A variable that equals the operand, which is required to be defined."""
        term = self._term(operand)
        if term.op == "variable" and term.discrete:
            return term
        if not term.discrete:
            raise InputError("this constraint takes only integers")
        if term.span > Maximum.DOMAIN_SIZE:
            raise InputError(
                f"an expression in this constraint may have at most {Maximum.DOMAIN_SIZE:,} values"
            )
        return self._named(self._total(term))

    def _total(self, term: Term) -> Term:
        """Requires the term to be defined, and gives it some value where it is not."""
        if not term.partial:
            return term
        defined = self._apply("eq", term, term)
        self.require(defined)
        if not term.discrete or math.isinf(term.span):
            return term
        operands = (defined, term, self._constant(term.bounds[0]))
        return self._new("if", operands, None, term.bounds, term.scope)

    def _named(self, term: Term) -> Term:
        """The variable that stands for a total term."""
        if term.op == "variable":
            return term
        if term not in self._auxiliary_of:
            auxiliary = self._auxiliary_of[term] = self._auxiliary(self._values(term))
            if term.op != "constant":
                self._undefined.append((auxiliary, term))
        return self._auxiliary_of[term]

    def _auxiliary(self, values: Iterable[int]) -> Term:
        return self._declare(Auxiliary(len(self._variables)), values)

    def _define(self, auxiliary: Term, term: Term) -> None:
        if not self._is_narrow(term):
            term = self._regrouped(term)
        if term.op in ("lt", "le", "gt", "ge") and not self._is_narrow(term):
            left, right = term.operands if term.op[0] == "l" else reversed(term.operands)
            if linear := self._linear(term, left, right):
                self._define_at_most(auxiliary, linear, strict=term.op[1] == "t")
                return
        linear = self._linear(term, term, auxiliary)
        if linear and term not in linear.weights:
            self._constraints.append(self._sum(linear.weights, "eq", -linear.constant))
        else:
            self._constraints.append(Predicate(Expr("eq", auxiliary, self._shallow(term))))

    def _regrouped(self, term: Term) -> Term:
        """An equal term whose operator is linear or has few operands."""
        op, operands = term.op, term.operands
        if op in ("and", "or"):
            return self._counted(term)
        if op in ("min", "max", "mul", "xor") and len(operands) > 2:
            halves = operands[: len(operands) // 2], operands[len(operands) // 2 :]
            return self._apply(op, *(self._apply(op, *half) for half in halves))
        if op in ("eq", "ne") and any(each.op in ("add", "sub") for each in operands):
            junction, ways = ("and", ("le", "ge")) if op == "eq" else ("or", ("lt", "gt"))
            return self._apply(junction, *(self._apply(way, *operands) for way in ways))
        return term

    def _define_at_most(self, truth: Term, linear: Linear, *, strict: bool) -> None:
        """`truth` says whether `linear` is at most (or below) 0: a big-M constraint each way."""
        limit = -linear.constant - strict
        low, high = extremes(linear.weights)
        self._constraints += [
            self._sum({**linear.weights, truth: high - limit}, "le", high),
            self._sum({**linear.weights, truth: limit + 1 - low}, "gt", limit),
        ]


def _is_literal(term: Term) -> bool:
    variable = term.operands[0] if term.op == "not" else term
    return variable.op == "variable" and variable.is_truth
