"""The queries of a set-labelled diagram, and which of them its properties allow."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

from tracecomp import Error, InputError, LimitError, UnsupportedError
from tracecomp.components import Target
from tracecomp.forms import Form, Given, GraphForm, deny_clause, resolve_given, resolve_point
from tracecomp.problem import ValueTable
from tracecomp.trace import Trace
from tracecomp_diagrams import _kernel
from tracecomp_diagrams._scopes import REMOVED, Scope, domain_rows
from tracecomp_diagrams._stores import Term

_COUNTING = (
    *("count", "count_many", "bounds", "sample", "best"),
    *("weighted_count", "weighted_counts", "gradients", "marginals"),
)
# The compilation map: what each operation needs in order to be polynomial. Others need nothing.
_NEEDS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(
        ("is_consistent", "entails", "domains", "solution", "solutions", "configurator"),
        ("focusing",),
    ),
    **dict.fromkeys(("is_valid", "is_implicant"), ("deterministic", "focusing")),
    **dict.fromkeys(_COUNTING, ("deterministic", "focusing", "settled")),
    **dict.fromkeys(("implies", "is_equivalent"), ("deterministic", "exclusive", "ordered")),
    "optimize": ("focusing", "settled"),
    "negate": ("deterministic", "exclusive"),
}
_NEED_EVERY_LEAF = frozenset({*_NEEDS, "is_model"} - {"is_consistent", "bounds", "negate"})
_READ_BOUNDARY_AS_POSSIBLE = frozenset({"is_model", "entails", "domains", "solution", "solutions"})

MESHED = "meshed"
"""The note that names the variables whose values are cells of a real domain."""


class DiagramForm(GraphForm):
    """A query under `given` is one walk, which skips the arcs that `given` rules out."""

    @cached_property
    def properties(self) -> frozenset[str]:
        """Which of these the graph has: "deterministic", "exclusive", "focusing", "settled",
        "read-once" and "ordered". They are found in the graph, not taken from its flags."""
        return self._detected()

    def _fault(self) -> str | None:
        if "focusing" not in self.properties and self.target != "sd":
            return "its graph does not focus"
        return _mesh_fault(self.trace)

    def _detected(self) -> frozenset[str]:
        found = self._walker.properties
        exclusive = found.exclusive and not found.has_disjunction
        holds = {
            "exclusive": exclusive,
            # Only the search that made a pure disjunction can know that its children are disjoint.
            "deterministic": exclusive or (found.exclusive and self.trace.deterministic),
            "focusing": found.focusing,
            "settled": found.settled,
            "read-once": found.read_once,
            "ordered": found.order is not None,
        }
        return frozenset(name for name, is_held in holds.items() if is_held)

    def is_consistent(self, given: Given = None) -> bool:
        term = self._term("is_consistent", given)
        if self._has_boundary:
            return self._walker.has_path(term, True)
        is_proved = self._walker.has_path(term, False)
        if not is_proved and self.partial and self._walker.has_path(term, True):
            raise self._cut_short("is_consistent")
        return is_proved

    def is_model(self, assignment: Given) -> bool:
        term = self._point("is_model", assignment, "is_consistent")
        if len(term) < len(self.variables):
            missing = next(name for index, name in enumerate(self.variables) if index not in term)
            raise InputError(f"the assignment gives no value to variable {missing!r}")
        return self._walker.has_path(term, self._has_boundary)

    def entails(self, clause: Given) -> bool:
        self._require("entails")
        denied = deny_clause(self.trace.variables, clause)
        return not self._walker.has_path(denied, self._has_boundary)

    def is_valid(self) -> bool:
        return self._walker.is_implied_by(self._term("is_valid", None), False)

    def is_implicant(self, term: Given) -> bool:
        return self._walker.is_implied_by(self._term("is_implicant", term), False)

    def domains(self, given: Given = None) -> dict[Any, list[Any]]:
        contexts = self._walker.contexts(self._term("domains", given), self._has_boundary)
        domains = {
            name: [value for low, high in ranges for value in values[low : high + 1]]
            for name, values, ranges in zip(self.variables, self._values, contexts, strict=True)
        }
        return self._sorted(domains)

    def solution(self, given: Given = None) -> dict[Any, Any] | None:
        term = self._term("solution", given)
        box = self._walker.box(term, False)
        if box is None and self._has_boundary:
            box = self._walker.box(term, True)
        return None if box is None else self._named(low for low, _ in box)

    def solutions(self, given: Given = None) -> Iterator[dict[Any, Any]]:
        if "settled" in self.properties and not self._has_boundary:
            return super().solutions(given)
        term = self._term("solutions", given)
        return map(self._named, _points(self._walker, term, self._has_boundary))

    @cached_property
    def _has_boundary(self) -> bool:
        """Whether the open leaves are an automaton's boundary boxes, which no limit left."""
        return MESHED in self.trace.notes and self.trace.has_open_leaf

    @cached_property
    def _walker(self) -> _kernel.Walker:
        return walker_of(self.trace)

    @cached_property
    def _values(self) -> list[Sequence[Any]]:
        variables = self.trace.variables
        return [variables.values(variable) for variable in range(len(variables))]

    def _named(self, point: Iterable[int]) -> dict[Any, Any]:
        rows = zip(self.variables, self._values, point, strict=True)
        return {name: values[index] for name, values, index in rows}

    @cached_property
    def _refused(self) -> frozenset[str]:
        lacking = {name for name, needs in _NEEDS.items() if not self.properties.issuperset(needs)}
        if self._has_boundary:
            return frozenset(lacking | (_NEED_EVERY_LEAF - _READ_BOUNDARY_AS_POSSIBLE))
        return frozenset(lacking | _NEED_EVERY_LEAF if self.partial else lacking)

    def _refusal(self, operation: str) -> Error:
        for needed in _NEEDS.get(operation, ()):
            if needed not in self.properties:
                return UnsupportedError(
                    f"this {self.target} form is not {needed}, so it does not offer {operation}; "
                    "targets that always do: mdd, obdd. convert('mdd') is exponential at worst"
                )
        if self._has_boundary:
            return LimitError(
                f"this form has boundary cells, so {operation} has no exact answer: convert the "
                "automaton's inner() or outer()"
            )
        return self._cut_short(operation)

    def _term(self, operation: str, given: Given) -> Term:
        self._require(operation)
        return resolve_given(self.trace.variables, given)

    def _point(self, operation: str, given: Given, alternative: str) -> Term:
        """A term that leaves each of its variables at most one value."""
        self._require(operation)
        return resolve_point(self.trace.variables, given, operation, alternative)

    def _operands(self, operation: str, others: Iterable[Form]) -> list[DiagramForm]:
        operands = [self]
        for other in others:
            if not isinstance(other, Form):
                raise InputError(f"{operation} takes another form, not {other!r:.80}")
            if not isinstance(other, DiagramForm):
                raise UnsupportedError(
                    f"{operation} takes a diagram: convert the {other.target} form to 'mdd' first"
                )
            operands.append(other)
        for operand in operands:
            operand._require(operation)
        return operands

    def _result(
        self, trace: Trace, target: Target, scope: Scope, operands: Sequence[DiagramForm] = ()
    ) -> Form:
        """Weights and costs follow their variables, and the first operand's prevail."""
        operands = operands or [self]
        return target.form(
            replace(trace, notes=self.trace.notes),
            target=target,
            engine=self.engine,
            weights=moved([operand._weights for operand in operands], scope),
            costs=moved([operand._costs for operand in operands], scope),
        )


def walker_of(trace: Trace) -> _kernel.Walker:
    """A walker that has checked the graph against the flags that other kernels rely on."""
    preferred = trace.order or range(len(trace.variables))
    try:
        walker = _kernel.Walker.of(trace, domain_rows(trace.variables), preferred)
    except _kernel.Malformed as error:
        raise InputError(f"the form is damaged: {error}") from None
    found = walker.properties
    if (
        (trace.deterministic and not found.exclusive)
        or (trace.decomposable and not found.settled)
        or (trace.read_once and not found.read_once)
        or (trace.order is not None and found.order != list(trace.order))
    ):
        raise InputError("the form is damaged: its graph lacks a property that it claims")
    return walker


def _mesh_fault(trace: Trace) -> str | None:
    meshed = trace.notes.get(MESHED, ())
    if not isinstance(meshed, tuple):
        return "the meshed variables are not listed"
    for variable, name in enumerate(trace.variables.names if meshed else ()):
        if name in meshed and not _is_mesh(trace.variables.values(variable)):
            return f"the values of variable {name!r} are no mesh"
    return None


def _is_mesh(cells: Sequence[Any]) -> bool:
    if not cells or not all(isinstance(cell, tuple) and len(cell) == 2 for cell in cells):
        return False
    ends = [end for cell in cells for end in cell]
    return all(type(end) is float for end in ends) and all(a <= b for a, b in pairwise(ends))


def _points(walker: _kernel.Walker, given: Term, open_holds: bool) -> Iterator[list[int]]:
    """Fixes the variables in turn to values that are still possible, so no branch fails."""
    if not walker.has_path(given, open_holds):
        return
    point: list[int] = []
    choices: list[Iterator[int]] = []
    while True:
        fixed = {variable: [(value, value)] for variable, value in enumerate(point)}
        contexts = walker.contexts({**given, **fixed}, open_holds)
        if len(point) == len(contexts):
            yield point
        else:
            ranges = contexts[len(point)]
            choices.append(value for low, high in ranges for value in range(low, high + 1))
        while choices and (value := next(choices[-1], None)) is None:
            choices.pop()
        if not choices or value is None:
            return
        point = [*point[: len(choices) - 1], value]


def moved(tables: Sequence[ValueTable | None], scope: Scope) -> ValueTable | None:
    if all(table is None for table in tables):
        return None
    return {
        image[variable]: row
        for table, image in reversed(list(zip(tables, scope.images, strict=True)))
        for variable, row in (table or {}).items()
        if image[variable] != REMOVED
    }
