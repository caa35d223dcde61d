"""The form of all four languages of trees."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property, partial, wraps
from typing import Any

from tracecomp import InputError, UnsupportedError
from tracecomp.forms import Form, Given, GraphForm, resolve_given, resolve_names, resolve_point
from tracecomp.problem import ValueTable
from tracecomp.trace import Kind, Trace
from tracecomp_affine import _traces
from tracecomp_affine._checking import tree_fault
from tracecomp_affine._queries import ParityQueries

_WHEN_PARTIAL = frozenset({"bounds", "is_consistent", "condition", "restrict"})


def _query(declared: Callable[..., Any]) -> Any:
    """The method of Form with this signature, answered by whatever suits the tree."""
    name = declared.__name__

    @wraps(declared)
    def answer(self: TreeForm, *arguments: Any, **keywords: Any) -> Any:
        self._require(name)
        return getattr(self._queries, name)(*arguments, **keywords)

    return answer


class TreeForm(Form):
    """A decision tree, perhaps with parities and with affine-decomposable AND and OR nodes.

    Equal subtrees are stored once: `nodes` and `edges` give the stored size.
    """

    count = _query(Form.count)
    count_many = _query(Form.count_many)
    bounds = _query(Form.bounds)
    weighted_count = _query(Form.weighted_count)
    weighted_counts = _query(Form.weighted_counts)
    gradients = _query(Form.gradients)
    marginals = _query(Form.marginals)
    is_consistent = _query(Form.is_consistent)
    is_valid = _query(Form.is_valid)
    is_model = _query(Form.is_model)
    is_implicant = _query(Form.is_implicant)
    entails = _query(Form.entails)
    domains = _query(Form.domains)
    solution = _query(Form.solution)
    solutions = _query(Form.solutions)
    sample = _query(Form.sample)
    optimize = _query(Form.optimize)
    best = _query(Form.best)

    @property
    def operations(self) -> frozenset[str]:
        return super().operations & _WHEN_PARTIAL if self.partial else super().operations

    @cached_property
    def tree_nodes(self) -> int:
        """The nodes that it would have if no subtree were shared. It has one edge fewer."""
        return _traces.tree_size(self.trace)

    def condition(self, given: Given) -> Form:
        allowed = resolve_point(self.trace.variables, given, "condition", "restrict")
        trace = _traces.conditioned(self.trace, _traces.term_of(allowed), allowed)
        return self._derived(trace, self._others(allowed))

    def restrict(self, given: Given) -> Form:
        term = _traces.term_of(resolve_given(self.trace.variables, given))
        return self._derived(_traces.restricted(self.trace, term))

    def negate(self) -> Form:
        self._require("negate")
        return self._derived(_traces.negated(self.trace))

    def forget(self, variables: Iterable[Hashable]) -> Form:
        """Each variable can square the size. The result is a tree with every operation."""
        self._require("forget")
        removed = resolve_names(self.trace.variables, variables)
        trace = self.trace
        for variable in sorted(removed, reverse=True):
            trace = _traces.forgotten(trace, variable)
        return self._derived(trace, self._others(removed))

    def conjoin(self, other: Form) -> Form:
        return self._combined(self._operand(other, "conjoin"), _traces.conjoined)

    def disjoin(self, other: Form) -> Form:
        return self._combined(self._operand(other, "disjoin"), _traces.disjoined)

    def implies(self, other: Form) -> bool:
        denial = _traces.negated(self._operand(other, "implies").trace)
        # A conjunction keeps no path without a solution.
        return bool(_traces.conjoined(self.trace, denial).kind[-1] == Kind.FALSE)

    def is_equivalent(self, other: Form) -> bool:
        return self._operand(other, "is_equivalent").implies(self) and self.implies(other)

    def _fault(self) -> str | None:
        return tree_fault(self.trace, self._target.discipline)

    @cached_property
    def _queries(self) -> GraphForm | ParityQueries:
        """Without parities, a tree is a d-DNNF once its ORs are deterministic."""
        trace = _traces.determinised(self.trace)
        graph_of = partial(GraphForm, target=self._target, weights=self._weights, costs=self._costs)
        has_parities = _traces.has(trace, Kind.PARITY)
        return ParityQueries(trace, graph_of) if has_parities else graph_of(trace)

    def _require(self, operation: str) -> None:
        if operation not in self._target.operations:
            raise self._unsupported(operation)
        if self.partial and operation not in _WHEN_PARTIAL:
            raise self._cut_short(operation)

    def _others(self, removed: Iterable[int]) -> list[int]:
        return sorted(set(range(len(self.variables))).difference(removed))

    def _operand(self, other: Form, operation: str) -> TreeForm:
        self._require(operation)
        if not isinstance(other, Form):
            raise InputError(f"{operation} takes a form, not {other!r:.80}")
        if not isinstance(other, TreeForm):
            raise UnsupportedError(f"{operation} takes an adt or a dt, not a {other.target} form")
        other._require(operation)
        return other

    def _combined(self, other: TreeForm, combine: Callable[[Trace, Trace], Trace]) -> Form:
        """In the wider of the two languages. Where both have weights, this form's count."""
        _, image = self.trace.variables.union(other.trace.variables)

        def united(own: ValueTable | None, others: ValueTable | None) -> ValueTable | None:
            if others is None:
                return own
            return {**{image[variable]: row for variable, row in others.items()}, **(own or {})}

        return TreeForm(
            combine(self.trace, other.trace),
            target=(other if other._target.discipline.parities else self)._target,
            engine=self.engine,
            weights=united(self._weights, other._weights),
            costs=united(self._costs, other._costs),
        )
