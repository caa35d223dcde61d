"""The transformations of `sd` and `fsd`, which keep what properties polynomial time allows."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from tracecomp import UnsupportedError
from tracecomp.forms import Form, Given, deny_clause, resolve_names
from tracecomp.trace import Trace
from tracecomp_diagrams import _FSD, _SD, _kernel
from tracecomp_diagrams._diagram_form import DiagramForm
from tracecomp_diagrams._scopes import Scope, completed_order
from tracecomp_diagrams._stores import FALSE, TRUE, Manager, Reducer, Term


class GeneralForm(DiagramForm):
    """Any set-labelled diagram. A result that no longer focuses is an `sd`."""

    def condition(self, given: Given) -> Form:
        term = self._point("condition", given, "restrict")
        reducer = self._reducer(term)
        root = reducer.add(self.trace, term) if all(term.values()) else FALSE
        return self._reduced(reducer, root, disjoint=self.trace.deterministic)

    def restrict(self, given: Given) -> Form:
        reducer = self._reducer()
        root = self._restricted(reducer, self._term("restrict", given))
        return self._reduced(reducer, root, disjoint=self.trace.deterministic)

    def forget(self, variables: Iterable[Hashable]) -> Form:
        """Removes variables existentially: any number if the diagram focuses, and else one."""
        removed = resolve_names(self.trace.variables, variables)
        if not removed:
            return self
        reducer = self._reducer(removed)
        if "focusing" in self.properties:
            return self._reduced(reducer, reducer.add(self.trace))
        cofactors = self._cofactors(reducer, removed, "forget")
        return self._reduced(reducer, _disjunction(reducer, cofactors, [self]))

    def forall(self, variables: Iterable[Hashable]) -> Form:
        """Removes one variable universally."""
        removed = resolve_names(self.trace.variables, variables)
        if not removed:
            return self
        reducer = self._reducer(removed)
        cofactors = self._cofactors(reducer, removed, "forall")
        return self._reduced(reducer, reducer.chained([TRUE, *cofactors]))

    def negate(self) -> Form:
        self._require("negate")
        reducer = self._reducer()
        return self._reduced(reducer, reducer.negation(reducer.add(self.trace)))

    def conjoin(self, other: Form, *more: Form) -> Form:
        """Two diagrams that fit one order keep it. Any others are chained, in linear time."""
        operands = self._operands("conjoin", (other, *more))
        reducer, roots = _gathered(operands)
        order = None if more else _common_order(reducer, roots, operands)
        if order is None:
            return self._reduced(reducer, reducer.chained(roots), operands)
        reducer.order = order
        return self._reduced(reducer, reducer.product(roots[0], roots[1], order), operands)

    def disjoin(self, other: Form, *more: Form) -> Form:
        """Two exclusive diagrams that fit one order stay so. Any others take linear time."""
        operands = self._operands("disjoin", (other, *more))
        reducer, roots = _gathered(operands)
        order = None if more else _common_order(reducer, roots, operands)
        if order is None or not _all_are("exclusive", operands):
            reducer.order = order or reducer.order
            return self._reduced(reducer, _disjunction(reducer, roots, operands), operands)
        manager = Manager(reducer.scope, order)
        trace = manager.trace(manager.disjoin(*load_pair(manager, operands)))
        return self._result(trace, _SD if self.target == "sd" else _FSD, manager.scope, operands)

    def disjoin_clause(self, clause: Given) -> Form:
        """Adds every assignment that meets one of the conditions in `clause`."""
        denied = deny_clause(self.trace.variables, clause)
        reducer = self._reducer()
        if self.properties >= {"ordered", "exclusive"}:
            manager = Manager(reducer.scope, reducer.order)
            root = manager.disjoin(manager.add(self.trace), manager.negation(manager.term(denied)))
            return self._reduced(reducer, reducer.add(manager.trace(root)))
        is_ordered = "ordered" in self.properties
        root = FALSE if is_ordered else self._restricted(reducer, denied)
        for variable in reversed(reducer.order):
            if variable in denied:
                root = reducer.branch(variable, denied[variable], root, TRUE)
        if is_ordered:
            return self._reduced(reducer, reducer.either([root, reducer.add(self.trace)]))
        return self._reduced(reducer, root, disjoint=self.trace.deterministic)

    def implies(self, other: Form) -> bool:
        operands = self._operands("implies", [other])
        reducer, roots = _gathered(operands)
        order = _common_order(reducer, roots, operands)
        if order is None:
            raise incompatible_orders("implies")
        manager = Manager(reducer.scope, order)
        return manager.subtract(*load_pair(manager, operands)) == FALSE

    def is_equivalent(self, other: Form) -> bool:
        """Polynomial even if the orders differ."""
        operands = self._operands("is_equivalent", [other])
        scope = scope_of(operands)
        manager = Manager(scope, self._order_in(scope))
        own = manager.add(self.trace)
        # If they are equal, each step of reordering the other gives a cofactor of this diagram
        # under one more test. A larger result therefore proves that they differ.
        manager.max_growth = 2 * self.nodes + 2
        try:
            return manager.add(other.trace, operand=1) == own
        except _kernel.Overgrown:
            return False

    def _order_in(self, scope: Scope) -> list[int]:
        own = scope.order_of(0, self.trace.order or self._walker.properties.order)
        return completed_order(own, range(len(scope.variables)))

    def _reducer(self, removed: Iterable[int] = ()) -> Reducer:
        scope = Scope.same(self.trace.variables).without(set(removed))
        return Reducer(scope, self._order_in(scope))

    def _reduced(
        self,
        reducer: Reducer,
        root: int,
        operands: Sequence[DiagramForm] = (),
        *,
        disjoint: bool = False,
    ) -> Form:
        trace, properties = reducer.trace(root, disjoint=disjoint)
        target = _FSD if properties.focusing and self.target != "sd" else _SD
        return self._result(trace, target, reducer.scope, operands)

    def _restricted(self, reducer: Reducer, term: Term) -> int:
        narrowed = reducer.add(self.trace, term)
        is_ordered = "ordered" in self.properties
        if "settled" in self.properties and not is_ordered:
            return reducer.complete(narrowed, term)
        chain = TRUE if is_ordered else narrowed
        for variable in reversed(reducer.order):
            if variable in term:
                chain = reducer.branch(variable, term[variable], chain, FALSE)
        return reducer.product(narrowed, chain, reducer.order) if is_ordered else chain

    def _cofactors(self, reducer: Reducer, removed: set[int], operation: str) -> list[int]:
        """Shannon's expansion of one variable, over the classes of values that no label parts."""
        if len(removed) > 1:
            raise UnsupportedError(
                f"{operation} on this {self.target} form takes one variable, because each may "
                "multiply its size; targets that take any number: mdd, obdd"
            )
        (variable,) = removed
        terms = ({variable: [(value, value)]} for value in _mesh(self.trace, variable))
        return list(dict.fromkeys(reducer.add(self.trace, term) for term in terms))


def scope_of(operands: Sequence[DiagramForm]) -> Scope:
    return Scope.union(*(operand.trace.variables for operand in operands))


def load_pair(manager: Manager, operands: Sequence[DiagramForm]) -> tuple[int, int]:
    first, second = operands
    return manager.add(first.trace), manager.add(second.trace, operand=1)


def incompatible_orders(operation: str) -> UnsupportedError:
    return UnsupportedError(
        f"{operation} needs diagrams whose orders agree on the variables that they share: "
        "reorder one with convert('mdd', order)"
    )


def _all_are(held: str, operands: Iterable[DiagramForm]) -> bool:
    return all(held in operand.properties for operand in operands)


def _gathered(operands: Sequence[DiagramForm]) -> tuple[Reducer, list[int]]:
    scope = scope_of(operands)
    first = scope.order_of(0, operands[0].trace.order)
    reducer = Reducer(scope, completed_order(first, range(len(scope.variables))))
    return reducer, [reducer.add(form.trace, operand=i) for i, form in enumerate(operands)]


def _common_order(
    reducer: Reducer, roots: list[int], operands: Sequence[DiagramForm]
) -> list[int] | None:
    return reducer.find_order(roots, reducer.order) if _all_are("ordered", operands) else None


def _disjunction(reducer: Reducer, roots: list[int], operands: Sequence[DiagramForm]) -> int:
    """Keeps focusing if it can, and else determinism."""
    if _all_are("focusing", operands) or not _all_are("exclusive", operands):
        return reducer.either(roots)
    return reducer.negation(reducer.chained([TRUE, *map(reducer.negation, roots)]))


def _mesh(trace: Trace, variable: int) -> list[int]:
    """The first value of each run of values that every label treats alike."""
    is_on_variable = np.repeat(trace.subject == variable, np.diff(trace.first_arc))
    labels = np.unique(trace.literal[trace.first_literal[:-1][is_on_variable]])
    ranges = [each for label in labels.tolist() for each in trace.meaning(label)[1]]
    starts = {0, *(int(low) for low, _ in ranges), *(int(high) + 1 for _, high in ranges)}
    return sorted(start for start in starts if start < trace.variables.sizes[variable])
