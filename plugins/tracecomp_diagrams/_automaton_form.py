"""The transformations of `fia` and `ia`. A result that does not focus is an `ia`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from tracecomp import InputError, UnsupportedError
from tracecomp.forms import Form, Given, resolve_names
from tracecomp.problem import Reals, Variables
from tracecomp.trace import Trace
from tracecomp_diagrams import _FIA, _IA
from tracecomp_diagrams._automata import INNER, can_pave, compacted, finished, paved
from tracecomp_diagrams._automaton_queries import AutomatonQueries
from tracecomp_diagrams._diagram_form import moved
from tracecomp_diagrams._scopes import Scope, completed_order
from tracecomp_diagrams._stores import FALSE, TRUE, Reducer, Term


class AutomatonForm(AutomatonQueries):
    def inner(self) -> Form:
        if not self.trace.has_open_leaf:
            return self
        if self.trace.smooth:
            return self._derived(compacted(self.trace, INNER))
        return self._with_boundary_as(FALSE)

    def outer(self) -> Form:
        return self._with_boundary_as(TRUE) if self.trace.has_open_leaf else self

    def condition(self, given: Given) -> Form:
        term = self._point("condition", given, "restrict")
        reducer = self._reducer(term)
        root = reducer.add(self.trace, term) if all(term.values()) else FALSE
        cuts_reals = any(isinstance(self._domains[variable], Reals) for variable in term)
        was_disjoint = self.trace.deterministic
        trace, is_focusing = finished(reducer, root, disjoint=was_disjoint and not cuts_reals)
        # A cut along a face keeps the boxes of both sides, which then overlap.
        if was_disjoint and is_focusing and not trace.deterministic and can_pave(trace):
            trace = paved(trace)
        return self._result(trace, is_focusing, reducer.scope, [self])

    def restrict(self, given: Given) -> Form:
        reducer = self._reducer()
        root = self._restricted(reducer, 0, self._term("restrict", given))
        return self._finished(reducer, root, [self], disjoint=self.trace.deterministic)

    def forget(self, variables: Iterable[Hashable]) -> Form:
        self._require("forget")
        removed = resolve_names(self.trace.variables, variables)
        if not removed:
            return self
        reducer = self._reducer(removed)
        return self._finished(reducer, reducer.add(self.trace), [self])

    def disjoin(self, other: Form, *more: Form) -> Form:
        operands = self._operands("disjoin", (other, *more))
        reducer = _joint_reducer(operands)
        roots = [form._within_domains(reducer, index) for index, form in enumerate(operands)]
        return self._finished(reducer, reducer.either(roots), operands)

    def conjoin(self, other: Form, *more: Form) -> Form:
        """It focuses if one of two is a box, or if both follow one order. Others are chained."""
        operands = self._operands("conjoin", (other, *more))
        reducer = _joint_reducer(operands)
        disjoint = all(form.trace.deterministic for form in operands)
        for index in () if more else (0, 1):
            if (box := operands[1 - index]._only_box()) is not None:
                image = reducer.scope.images[1 - index]
                term = {image[variable]: side for variable, side in enumerate(box)}
                root = operands[index]._within_domains(reducer, index, term)
                return self._finished(reducer, root, operands, disjoint=disjoint)
        roots = [form._within_domains(reducer, index) for index, form in enumerate(operands)]
        are_ordered = not more and all(form.trace.order is not None for form in operands)
        if are_ordered and (order := reducer.find_order(roots, reducer.order)) is not None:
            root = reducer.product(roots[0], roots[1], order)
        else:
            root = reducer.chained(roots)
        return self._finished(reducer, root, operands, disjoint=disjoint)

    def _repr_svg_(self) -> str | None:
        """A picture of the boxes, not of the graph."""
        if "real" not in self.trace.variables.kinds:
            return super()._repr_svg_()
        try:
            return self._svg()
        except UnsupportedError:  # sharing makes them too many to list
            return None

    def _only_box(self) -> list[list[tuple[float, float]]] | None:
        """The sides of the one path, if that is all that the form has and it is inner."""
        is_path = bool((np.diff(self.trace.first_arc) <= 1).all())
        if self.target == "ia" or self.trace.has_open_leaf or not is_path:
            return None
        return self._automaton.box({})

    def _with_boundary_as(self, leaf: int) -> Form:
        reducer = self._reducer()
        root = reducer.substitute(reducer.add(self.trace), FALSE, TRUE, leaf)
        return self._finished(reducer, root, [self], disjoint=self.trace.deterministic)

    def _reducer(self, removed: Iterable[int] = ()) -> Reducer:
        scope = Scope.same(self.trace.variables).without(set(removed))
        return Reducer(scope, scope.order_of(0, self.trace.order))

    def _within_domains(self, reducer: Reducer, operand: int, box: Term | None = None) -> int:
        """This form in a joint scope, whose domains may be wider, and within a box."""
        term = dict(box or {})
        for domain, variable in zip(self._domains, reducer.scope.images[operand], strict=True):
            if isinstance(domain, Reals) and domain != reducer.scope.variables.domain(variable):
                sides = term.get(variable, [(domain.low, domain.high)])
                clipped = [(max(low, domain.low), min(high, domain.high)) for low, high in sides]
                term[variable] = [(low, high) for low, high in clipped if low <= high]
        return self._restricted(reducer, operand, term)

    def _restricted(self, reducer: Reducer, operand: int, term: Term) -> int:
        """The term is on the reducer's variables. Narrowing each label keeps the focusing."""
        image = enumerate(reducer.scope.images[operand])
        own = {old: term[new] for old, new in image if new in term}
        root = reducer.add(self.trace, own, operand=operand)
        if self.trace.decomposable:
            return reducer.complete(root, term)
        for variable, ranges in term.items():
            root = reducer.branch(variable, ranges, root, FALSE)
        return root

    def _operands(self, operation: str, others: Iterable[Form]) -> list[AutomatonForm]:
        operands = [self]
        for other in others:
            if not isinstance(other, Form):
                raise InputError(f"{operation} takes another form, not {other!r:.80}")
            if not isinstance(other, AutomatonForm):
                raise UnsupportedError(
                    f"{operation} takes an interval automaton: convert the {other.target} form "
                    "to 'fia' first"
                )
            operands.append(other)
        return operands

    def _finished(
        self,
        reducer: Reducer,
        root: int,
        operands: Sequence[AutomatonForm],
        *,
        disjoint: bool = False,
    ) -> Form:
        trace, is_focusing = finished(reducer, root, disjoint=disjoint)
        return self._result(trace, is_focusing, reducer.scope, operands)

    def _result(
        self, trace: Trace, is_focusing: bool, scope: Scope, operands: Sequence[AutomatonForm]
    ) -> Form:
        notes = {key: note for form in operands[::-1] for key, note in form.trace.notes.items()}
        if any(form.partial for form in operands):
            notes["cut_short"] = True
        return AutomatonForm(
            replace(trace, notes=notes),
            target=_FIA if is_focusing else _IA,
            engine=self.engine,
            weights=moved([form._weights for form in operands], scope),
            costs=moved([form._costs for form in operands], scope),
        )


def _joint_reducer(operands: Sequence[AutomatonForm]) -> Reducer:
    """A real variable with several domains gets their hull."""
    hulls: dict[Hashable, Reals] = {}
    for form in operands:
        for name, domain in zip(form.variables, form._domains, strict=True):
            if isinstance(domain, Reals):
                known = hulls.get(name, domain)
                hulls[name] = Reals(min(known.low, domain.low), max(known.high, domain.high))
    scope = Scope.union(*(_widened(form, hulls) for form in operands))
    first = scope.order_of(0, operands[0].trace.order)
    return Reducer(scope, completed_order(first, range(len(scope.variables))))


def _widened(form: AutomatonForm, hulls: dict[Hashable, Reals]) -> Variables:
    if "real" not in form.trace.variables.kinds:
        return form.trace.variables
    pairs = zip(form.variables, form._domains, strict=True)
    return Variables.of({name: hulls[name] if isinstance(d, Reals) else d for name, d in pairs})
