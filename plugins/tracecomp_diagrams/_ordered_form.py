"""The transformations of `mdd` and `obdd`, whose results are canonical again."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from functools import reduce

from tracecomp import InputError
from tracecomp.forms import Form, Given, deny_clause, resolve_names
from tracecomp_diagrams import _MDD
from tracecomp_diagrams._diagram_form import DiagramForm
from tracecomp_diagrams._general_form import GeneralForm, incompatible_orders, load_pair, scope_of
from tracecomp_diagrams._scopes import Scope, merged_order, names_in_place
from tracecomp_diagrams._stores import FALSE, TRUE, Manager

_PROPERTIES = frozenset(
    {"deterministic", "exclusive", "focusing", "settled", "read-once", "ordered"}
)


class OrderedForm(GeneralForm):
    """A deterministic diagram in a stated order. With an `sd` or `fsd`, it acts as one itself."""

    _is_ours = False
    """Made by a transformation, so not a file that must be checked."""

    def _detected(self) -> frozenset[str]:
        if not self._is_ours and (self.trace.order is None or super()._detected() != _PROPERTIES):
            raise InputError(f"the form is damaged: its graph is no {self.target}")
        return _PROPERTIES

    def condition(self, given: Given) -> Form:
        term = self._point("condition", given, "restrict")
        scope = Scope.same(self.trace.variables).without(term)
        manager = Manager(scope, scope.order_of(0, self.trace.order))
        return self._finished(
            manager, manager.add(self.trace, term) if all(term.values()) else FALSE
        )

    def restrict(self, given: Given) -> Form:
        term = self._term("restrict", given)
        manager = self._manager([self], "restrict")
        return self._finished(manager, manager.conjoin(manager.add(self.trace), manager.term(term)))

    def negate(self) -> Form:
        manager = self._manager([self], "negate")
        return self._finished(manager, manager.negation(manager.add(self.trace)))

    def conjoin(self, other: Form, *more: Form) -> Form:
        """Quadratic for two operands, and exponential in their number at worst."""
        operands = self._operands("conjoin", (other, *more))
        if not _all_ordered(operands):
            return super().conjoin(other, *more)
        manager = self._manager(operands, "conjoin")
        return self._finished(manager, reduce(manager.conjoin, _roots(manager, operands)), operands)

    def disjoin(self, other: Form, *more: Form) -> Form:
        """Quadratic for two operands, and exponential in their number at worst."""
        operands = self._operands("disjoin", (other, *more))
        if not _all_ordered(operands):
            return super().disjoin(other, *more)
        manager = self._manager(operands, "disjoin")
        return self._finished(manager, reduce(manager.disjoin, _roots(manager, operands)), operands)

    def disjoin_clause(self, clause: Given) -> Form:
        manager = self._manager([self], "disjoin_clause")
        met = manager.negation(manager.term(deny_clause(self.trace.variables, clause)))
        return self._finished(manager, manager.disjoin(manager.add(self.trace), met))

    def forget(self, variables: Iterable[Hashable]) -> Form:
        """Removes variables existentially, and still counts. Exponential at worst."""
        removed = resolve_names(self.trace.variables, variables)
        manager = self._manager([self], "forget")
        root = manager.relational_product(manager.add(self.trace), TRUE, sorted(removed))
        return self._finished(manager, root, removed=removed)

    def forall(self, variables: Iterable[Hashable]) -> Form:
        """Keeps what holds for all values of the variables, which go. Exponential at worst."""
        removed = resolve_names(self.trace.variables, variables)
        manager = self._manager([self], "forall")
        failing = manager.negation(manager.add(self.trace))
        root = manager.negation(manager.relational_product(failing, TRUE, sorted(removed)))
        return self._finished(manager, root, removed=removed)

    def relational_product(self, other: Form, variables: Iterable[Hashable]) -> Form:
        """`(self & other).forget(variables)`, without building the conjunction."""
        operands = self._operands("relational_product", [other])
        manager = self._manager(operands, "relational_product")
        removed = resolve_names(manager.scope.variables, variables)
        root = manager.relational_product(*load_pair(manager, operands), sorted(removed))
        return self._finished(manager, root, operands, removed)

    def rename(self, names: Mapping[Hashable, Hashable]) -> Form:
        """Renames variables, all at once. Two that get one name become one variable.

        A fresh name takes the old one's place in the order, in linear time. A name that the form
        has keeps its own place, so the diagram may be reordered: exponential at worst.
        """
        if not isinstance(names, Mapping) or not all(
            isinstance(n, Hashable) for n in names.values()
        ):
            raise InputError(f"rename takes a mapping of old names to new ones, not {names!r:.80}")
        self._require("rename")
        variables = self.trace.variables
        new_names = {variables.index(old): new for old, new in names.items()}
        scope = Scope.renamed(variables, new_names)
        ranked = names_in_place(variables, new_names, self.trace.order or ())
        index_of = {name: index for index, name in enumerate(scope.variables.names)}
        manager = Manager(scope, [index_of[name] for name in ranked])
        return self._finished(manager, manager.add(self.trace))

    def implies(self, other: Form) -> bool:
        operands = self._operands("implies", [other])
        if not _all_ordered(operands):
            return super().implies(other)
        manager = self._manager(operands, "implies")
        return manager.subtract(*load_pair(manager, operands)) == FALSE

    def _manager(self, operands: Sequence[DiagramForm], operation: str) -> Manager:
        scope = scope_of(operands)
        order: list[int] = []
        for index, operand in enumerate(operands):
            operand._require(operation)
            own = operand.trace.order
            merged = None if own is None else merged_order(order, scope.order_of(index, own))
            if merged is None:
                raise incompatible_orders(operation)
            order = merged
        return Manager(scope, order)

    def _finished(
        self,
        manager: Manager,
        root: int,
        operands: Sequence[DiagramForm] = (),
        removed: Collection[int] = (),
    ) -> Form:
        trace = manager.trace(root, removed)
        target = self._target if trace.variables.kinds.issubset(self._target.accepts) else _MDD
        result = self._result(trace, target, manager.scope.without(removed), operands)
        assert isinstance(result, OrderedForm)
        result._is_ours = True
        return result


def _all_ordered(operands: Iterable[DiagramForm]) -> bool:
    return all(isinstance(operand, OrderedForm) for operand in operands)


def _roots(manager: Manager, operands: Sequence[DiagramForm]) -> list[int]:
    return [manager.add(form.trace, operand=index) for index, form in enumerate(operands)]
