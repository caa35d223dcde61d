"""What a valued diagram shares with other graphs: their queries, conditioning and restriction."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, wraps
from typing import Any, Self, TypeVar, cast

from tracecomp.components import Target
from tracecomp.forms import Form, Given, GraphForm, resolve_given, resolve_point
from tracecomp.problem import ValueTable
from tracecomp.trace import Trace
from tracecomp_valued._checking import diagram_fault
from tracecomp_valued._conversions import annotated, canonical, capped, rebuilt, role_of, valued
from tracecomp_valued._graph import Graph
from tracecomp_valued._languages import LANGUAGES, NATURAL
from tracecomp_valued._numbers import exact
from tracecomp_valued._passes import Extremes

_Query = TypeVar("_Query", bound=Callable[..., Any])


def _on_linear_form(query: _Query) -> _Query:
    """The host's passes read arcs that add up or multiply, and no affine ones."""

    @wraps(query)
    def ask(self: ValuedGraph, *arguments: Any, **keywords: Any) -> Any:
        return query(self._linear, *arguments, **keywords)

    return cast(_Query, ask)


class ValuedGraph(GraphForm):
    def __init__(
        self,
        trace: Trace,
        *,
        target: Target,
        engine: str | None = None,
        weights: ValueTable | None = None,
        costs: ValueTable | None = None,
    ) -> None:
        self._language = LANGUAGES[target.name]
        if trace.valuation is None:
            order = trace.order or range(len(trace.variables))
            trace = canonical(valued(trace, self._language, costs, weights), self._language, order)
        self._role = role_of(trace)
        # The numbers of the function's own kind are on the arcs by now.
        weights, costs = (weights, None) if self._role == "sum" else (None, costs)
        super().__init__(trace, target=target, engine=engine, weights=weights, costs=costs)

    weighted_count = _on_linear_form(GraphForm.weighted_count)
    weighted_counts = _on_linear_form(GraphForm.weighted_counts)
    gradients = _on_linear_form(GraphForm.gradients)
    marginals = _on_linear_form(GraphForm.marginals)
    sample = _on_linear_form(GraphForm.sample)
    best = _on_linear_form(GraphForm.best)

    def condition(self, given: Given) -> Self:
        given = given if given is None or hasattr(given, "__len__") else list(given)
        fixed = resolve_point(self.trace.variables, given, "condition", "restrict")
        kept = [variable for variable in range(len(self.variables)) if variable not in fixed]
        return self._with(self._under(self._graph, given), kept)

    def restrict(self, given: Given) -> Self:
        return self._with(self._under(self._graph, given))

    def forget(self, variables: Any) -> Form:
        raise self._unsupported("forget")

    def _fault(self) -> str | None:
        return diagram_fault(self.trace, self._language)

    @cached_property
    def _graph(self) -> Graph:
        return Graph.of(self.trace)

    @property
    def _ceiling(self) -> Any:
        assert self.trace.valuation is not None
        return self.trace.valuation.ceiling

    @cached_property
    def _capped(self) -> Graph:
        """Without what costs as much as the ceiling."""
        if not self._has_ceiling:
            return self._graph
        return Graph.of(capped(self._graph, self._language, self._ceiling))

    @property
    def _is_affine(self) -> bool:
        return self._role not in self._language.roles

    @property
    def _is_weighted(self) -> bool:
        return self._role == "product" or super()._is_weighted

    @property
    def _linear(self) -> GraphForm:
        return self._natural if self._is_affine else self

    @cached_property
    def _natural(self) -> GraphForm:
        return cast(GraphForm, self.convert(NATURAL[self._role].name))

    @cached_property
    def _has_ceiling(self) -> bool:
        if self._ceiling is None or not self._is_affine:
            return super()._has_ceiling
        highest = Extremes(self._graph, max).value
        return highest is not None and highest >= exact(self._ceiling)

    def _require(self, operation: str) -> None:
        if operation not in self._target.operations:
            raise self._unsupported(operation)
        super()._require(operation)

    def _under(self, graph: Graph, given: Given) -> Graph:
        allowed = resolve_given(graph.variables, given)
        return graph.within(allowed) if allowed else graph

    def _with(self, graph: Graph, kept: Sequence[int] | None = None) -> Self:
        """The form of a part of this one's function."""
        trace = rebuilt(graph, self._language, self._role, kept=kept)
        return cast(Self, self._derived(annotated(trace, self.trace.notes, self._ceiling), kept))
