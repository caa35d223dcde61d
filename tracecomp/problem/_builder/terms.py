"""Variables, and expressions that are shared, simplified and know their bounds."""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from tracecomp._errors import InputError
from tracecomp._maximum import Maximum
from tracecomp._polling import poll, polled
from tracecomp.problem._builder.bounds import (
    INTEGER_OPERATORS,
    Bounds,
    bounds_of,
    may_be_undefined,
    widened,
)
from tracecomp.problem._expression import COMPARISONS, CONNECTIVES, Expr, Step, evaluate
from tracecomp.problem._variables import Domain, Reals, Variables, finite_domain

if TYPE_CHECKING:
    from fractions import Fraction

Operand: TypeAlias = "Expr | int | float | Fraction"

OPPOSITE = {"eq": "ne", "ne": "eq", "lt": "ge", "ge": "lt", "le": "gt", "gt": "le"}
_TRUTH_VALUED = frozenset([*COMPARISONS, *CONNECTIVES, "in"])
_MAX_TRACKED_SCOPE = 6
_TERMS_BETWEEN_POLLS = 256


class Term(Expr):
    """An expression of one builder, in which equal terms are the same object."""

    __slots__ = ("bounds", "discrete", "partial", "scope", "serial")

    operands: tuple[Term, ...]
    bounds: Bounds
    discrete: bool
    """It has only integers in it. Other terms pass through the builder untouched."""
    partial: bool
    """It may be undefined."""
    scope: tuple[int, ...] | None
    """Its variables, or None if they are many."""
    serial: int
    """Greater than that of its operands."""

    @property
    def is_truth(self) -> bool:
        return self.bounds[0] >= 0 and self.bounds[1] <= 1 and not self.partial

    @property
    def span(self) -> float:
        return self.bounds[1] - self.bounds[0] + 1


@dataclass(frozen=True)
class Auxiliary:
    """The name of a variable that a decomposition added. It equals no name of the user's."""

    index: int


class Terms:
    def __init__(self) -> None:
        self._names: dict[Hashable, int] = {}
        self._domain_of: list[int] = []
        self._domains: list[Domain] = []
        self._domain_index: dict[Hashable, int] = {}
        self._last_values: object = None
        self._last_domain = 0
        self._codes: list[Sequence[int]] = []  # of each distinct domain
        self._bounds: list[Bounds | None] = []  # likewise
        self._variables: list[Term | None] = []  # made on first use, which many never have
        self._serials = array("q")
        self._terms: dict[tuple[Any, ...], Term] = {}
        self._made = 0

    def declare(self, name: Hashable, values: Iterable[Hashable] | Reals) -> Expr:
        """A new variable. The result's `value` is its index in the Problem."""
        return self._declare(name, values)

    def declare_all(self, names: Sequence[Hashable], values: Iterable[Hashable] | Reals) -> None:
        """Many variables over one domain, several times faster than one by one."""
        indices, first, count = self._names, len(self._names), len(names)
        if first + count > Maximum.VARIABLES:
            raise InputError(f"there may be at most {Maximum.VARIABLES:,} variables")
        domain = self._shared_domain(values)
        for index, name in enumerate(polled(names), first):
            if indices.setdefault(name, index) != index:
                while len(indices) > first:
                    indices.popitem()
                raise InputError(f"variable {name!r} is declared twice")
        self._domain_of += [domain] * count
        self._variables += [None] * count
        # The terms of a sum are ordered by serials, which must not depend on their first use.
        self._serials.extend(range(self._made + 1, self._made + 1 + count))
        self._made += count

    def variable(self, name: Hashable) -> Expr:
        """One that has been declared."""
        return self._variable_at(self._names[name])

    def apply(self, op: str, *operands: Operand, value: Any = None) -> Expr:
        """Like `Expr(op, ...)`, but takes numbers too, and `add`, `and`, `or` of nothing."""
        return self._apply(op, *operands, value=value)

    def among(self, operand: Operand, values: Iterable[int]) -> Expr:
        """Whether the operand is one of the values. A range may be of any length."""
        if isinstance(values, range) and values.step == 1:
            above = self._apply("ge", operand, values.start)
            return self._apply("and", above, self._apply("lt", operand, values.stop))
        members = frozenset(values)
        if len(members) == 1:
            return self._apply("eq", operand, *members)
        return self._apply("in", operand, value=members)

    def weighted_sum(self, operands: Sequence[Operand], weights: Sequence[Operand]) -> Expr:
        pairs = paired(operands, weights, "terms and coefficients")
        return self._apply("add", *(self._apply("mul", *pair) for pair in pairs))

    def possible_values(self, operands: Sequence[Operand]) -> list[int]:
        """Ascending codes, among them all that any of the operands can take."""
        limit = Maximum.PAIRS // max(len(operands), 1)
        if (values := self._all_values(self._each_term(operands), limit)) is None:
            raise InputError(f"this constraint may range over at most {limit:,} values")
        return values

    def _declare(self, name: Hashable, values: Iterable[Hashable] | Reals) -> Term:
        self.declare_all([name], values)
        return self._variable_at(len(self._variables) - 1)

    def _variable_at(self, index: int) -> Term:
        if (term := self._variables[index]) is None:
            bounds = self._bounds[self._domain_of[index]]
            term = self._variables[index] = self._new("variable", (), index, bounds, (index,))
            term.serial = self._serials[index]
        return term

    def _shared_domain(self, values: Iterable[Hashable] | Reals) -> int:
        # Neighbours often come with one and the same tuple, which may be long.
        if values is not self._last_values or not isinstance(values, tuple | range):
            self._last_values, self._last_domain = values, self._distinct_domain(values)
        return self._last_domain

    def _distinct_domain(self, values: Iterable[Hashable] | Reals) -> int:
        domain = values if isinstance(values, Reals) else finite_domain(values)
        # Keyed with the types of the values, because (False, True) == (0.0, 1.0).
        types = tuple(map(type, domain)) if isinstance(domain, tuple) else ()
        index = self._domain_index.setdefault((domain, types), len(self._domains))
        if index < len(self._domains):
            return index
        self._domains.append(domain)
        if isinstance(domain, Reals):
            self._codes.append(())
            self._bounds.append(None)
        else:
            codes = domain if set(types) <= {int} else range(len(domain))
            self._codes.append(codes)
            self._bounds.append(widened(codes[0], codes[-1]) if codes else (0, 0))
        return index

    def _declared(self) -> Variables:
        domain_of = np.array(self._domain_of, np.int32)
        return Variables(tuple(self._names), tuple(self._domains), domain_of)

    def _values(self, term: Term) -> Sequence[int]:
        """The codes that a term with finite bounds may take, ascending."""
        if term.op == "variable":
            return self._codes[self._domain_of[int(term.value)]]
        return range(int(term.bounds[0]), int(term.bounds[1]) + 1)

    def _all_values(self, terms: Iterable[Term], limit: int) -> list[int] | None:
        """The codes that any of the terms may take, or None if they are more than `limit`."""
        values: set[int] = set()
        for term in terms:
            if math.isinf(term.span) or len(self._values(term)) > limit:
                return None
            values.update(self._values(term))
            if len(values) > limit:
                return None
        return sorted(values)

    def _term(self, operand: Operand) -> Term:
        if isinstance(operand, Term):
            return operand
        if not isinstance(operand, Expr):
            return self._constant(operand)
        return self._replayed(operand.steps(), self._variable_at)

    def _replayed(self, steps: Sequence[Step], variable: Callable[[int], Term]) -> Term:
        made: list[Term] = []
        for op, positions, value in steps:
            if op == "variable":
                made.append(variable(value))
            elif op == "constant":
                made.append(self._constant(value))
            else:
                made.append(self._apply(op, *(made[each] for each in positions), value=value))
        return made[-1]

    def _each_term(self, operands: Iterable[Operand]) -> list[Term]:
        return [self._term(operand) for operand in operands]

    def _constant(self, number: Any) -> Term:
        if type(number) is not int and isinstance(number, Integral | np.bool_):
            number = int(number)
        key = (type(number), number)
        if (term := self._terms.get(key)) is None:
            bounds = widened(number, number) if type(number) is int else None
            term = self._terms[key] = self._new("constant", (), number, bounds, ())
        return term

    def _apply(self, op: str, *operands: Operand, value: Any = None) -> Term:
        terms = tuple([each if type(each) is Term else self._term(each) for each in operands])
        key = (op, terms, value)
        if (term := self._terms.get(key)) is None:
            term = self._terms[key] = self._simplified(op, terms) or self._node(op, terms, value)
        return term

    def _simplified(self, op: str, terms: tuple[Term, ...]) -> Term | None:
        if op in ("add", "mul", "and", "or"):
            return self._without_neutrals(op, terms)
        if op in ("min", "max") and len(terms) == 1:
            return terms[0]
        if op == "if" and len(terms) == 3 and terms[0].op == "constant":
            return terms[1] if terms[0].value else terms[2]
        if op == "not" and len(terms) == 1 and terms[0].discrete:
            (term,) = terms
            if term.op == "not":
                return self._truth(term.operands[0])
            if term.op in OPPOSITE and not any(each.partial for each in term.operands):
                return self._apply(OPPOSITE[term.op], *term.operands)
        if op in ("eq", "ne") and len(terms) == 2 and terms[0].op == "variable":
            variable, other = terms
            if variable.bounds == (0, 1) and other.op == "constant" and other.value in (0, 1):
                return variable if other.value == (op == "eq") else self._apply("not", variable)
        return None

    def _without_neutrals(self, op: str, terms: tuple[Term, ...]) -> Term | None:
        neutral, logical = int(op in ("mul", "and")), op in ("and", "or")
        kept = []
        for term in terms:
            if term.op != "constant" or not term.discrete:
                kept.append(term)
            elif (bool(term.value) if logical else term.value) != neutral:
                if logical:
                    return self._constant(1 - neutral)
                kept.append(term)
        if not kept:
            return self._constant(neutral)
        if len(kept) == 1:
            return self._truth(kept[0]) if logical else kept[0]
        return self._apply(op, *kept) if len(kept) < len(terms) else None

    def _truth(self, term: Term) -> Term:
        return term if term.is_truth else self._apply("ne", term, 0)

    def _node(self, op: str, terms: tuple[Term, ...], value: Any) -> Term:
        if op not in INTEGER_OPERATORS or not all(term.discrete for term in terms):
            node = self._new(op, terms, value, None, None)
            if op in _TRUTH_VALUED:
                node.bounds, node.partial = (0, 1), False
            return node
        node = self._new(op, terms, value, (0, 1), _united_scope(terms))
        operand_bounds = [term.bounds for term in terms]
        partial = any(term.partial for term in terms)
        if op not in _TRUTH_VALUED:
            node.partial = partial or may_be_undefined(op, operand_bounds)
            node.bounds = bounds_of(op, operand_bounds)
        elif not partial:
            node.bounds = bounds_of(op, operand_bounds)
        if node.bounds[0] == node.bounds[1] and not node.partial:
            return self._constant(node.bounds[0])
        if all(term.op == "constant" for term in terms) and math.isfinite(node.span):
            result = evaluate(node.steps(), ())
            return node if result is None else self._constant(result)
        return node

    def _new(
        self,
        op: str,
        operands: tuple[Term, ...],
        value: Any,
        bounds: Bounds | None,
        scope: tuple[int, ...] | None,
    ) -> Term:
        """Without bounds, the term is not discrete."""
        term = Term(op, *operands, value=value)
        term.bounds = bounds or (-math.inf, math.inf)
        term.discrete = bounds is not None
        term.partial = bounds is None and bool(operands)
        term.scope = scope
        term.serial = self._made = self._made + 1
        if not self._made % _TERMS_BETWEEN_POLLS:
            poll()
        return term


def _united_scope(terms: Sequence[Term]) -> tuple[int, ...] | None:
    scope: tuple[int, ...] = ()
    for term in terms:
        if term.scope is None:
            return None
        if term.scope and term.scope != scope:
            scope = tuple({*scope, *term.scope}) if scope else term.scope
            if len(scope) > _MAX_TRACKED_SCOPE:
                return None
    return scope


def all_pairs(items: Sequence[Any]) -> Iterable[tuple[Any, Any]]:
    check_pairs(math.comb(len(items), 2))
    return combinations(items, 2)


def check_pairs(count: int) -> None:
    if count > Maximum.PAIRS:
        raise InputError(
            f"this constraint needs {count:,} comparisons; the limit is {Maximum.PAIRS:,}"
        )


def paired(first: Sequence[Any], second: Sequence[Any], what: str) -> list[tuple[Any, Any]]:
    if len(first) != len(second):
        raise InputError(f"the numbers of {what} differ: {len(first)} and {len(second)}")
    return list(zip(first, second, strict=True))
