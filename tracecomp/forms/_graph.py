"""The queries of a decomposable graph, as passes over its trace."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from tracecomp._errors import InputError
from tracecomp.forms import _kernel
from tracecomp.forms._form import Form
from tracecomp.forms._given import Given, conditions, resolve_names, resolve_point, reusable
from tracecomp.forms._rewriting import rewritten
from tracecomp.forms._smoothing import smoothed
from tracecomp.forms._vocabulary import Excluded
from tracecomp.forms._weighted_queries import WeightedQueries

_MOST_VALUES_AHEAD = 1 << 16


class GraphForm(WeightedQueries):
    """A form that answers by passes over a decomposable trace with finite variables.

    The trace need not be smooth. A subclass inherits every query; `restrict` may add AND nodes to
    a trace that is not smooth, so a language without them overrides it.
    """

    def count(self, given: Given = None) -> int:
        return self._counter.count(given)

    def count_many(self, givens: Iterable[Given]) -> list[int]:
        if isinstance(givens, Mapping | str) or not isinstance(givens, Iterable):
            raise InputError(f"count_many takes a list of givens, not {givens!r:.80}")
        return self._for("count_many").count_many(givens)

    def bounds(self, given: Given = None) -> tuple[int, int]:
        queries, given = self._for("bounds"), reusable(given)
        lower = 0 if self._has_unchecked_ceiling else queries.bound(given, False)
        if not self.partial:
            return lower, lower
        return lower, min(queries.bound(given, True), self._vocabulary.assignments(given))

    def is_consistent(self, given: Given = None) -> bool:
        self._require("is_consistent")
        if not self._trace.has_open_leaf:
            return self._has_solution(given)
        given = reusable(given)
        is_proved = not self._has_unchecked_ceiling and self._queries.is_consistent(given, False)
        if not is_proved and self._queries.is_consistent(given, True):
            raise self._cut_short("is_consistent")
        return is_proved

    def is_valid(self) -> bool:
        return self._for("is_valid").count(None) == self._vocabulary.assignments(None)

    def is_implicant(self, term: Given) -> bool:
        term = reusable(term)
        return self._for("is_implicant").count(term) == self._vocabulary.assignments(term)

    def is_model(self, assignment: Given) -> bool:
        self._require("is_model")
        assignment = reusable(assignment)
        fixed = resolve_point(self._trace.variables, assignment, "is_model", "is_consistent")
        if len(fixed) < len(self.variables):
            missing = next(name for index, name in enumerate(self.variables) if index not in fixed)
            raise InputError(f"the assignment gives no value to variable {missing!r}")
        return self._has_solution(assignment)

    def entails(self, clause: Given) -> bool:
        denied = Excluded(
            (variable, low, high)
            for variable, ranges in conditions(self._trace.variables, clause)
            for low, high in ranges
        )
        self._require("entails")
        return not self._has_solution(denied)

    def domains(self, given: Given = None) -> dict[Any, list[Any]]:
        return self._sorted(self._for("domains").domains(given))

    def solution(self, given: Given = None) -> dict[Any, Any] | None:
        if self._has_ceiling:
            cheapest = self._linear.optimize(given, maximize=False)
            return cheapest and cheapest.solution
        return next(iter(self._for("solution").proofs(given).take(1)), None)

    def solutions(self, given: Given = None) -> Iterator[dict[Any, Any]]:
        queries = self._for("solutions")
        if not self._trace.deterministic:
            return _drained(queries.distinct(given), 1)
        return _drained(queries.proofs(given), _MOST_VALUES_AHEAD // (len(self.variables) + 1) + 1)

    def condition(self, given: Given) -> Form:
        self._require("condition")
        given = reusable(given)
        fixed = resolve_point(self._trace.variables, given, "condition", "restrict")
        return self._rewritten(given, set(fixed))

    def restrict(self, given: Given) -> Form:
        self._require("restrict")
        kept = np.arange(len(self.variables), dtype=np.int32)
        arrays = self._whole_queries.rewrite(given, kept, {})
        return self._derived(replace(self._trace, smooth=True, **arrays))

    def forget(self, variables: Iterable[Hashable]) -> Form:
        self._require("forget")
        removed = resolve_names(self._trace.variables, variables)
        return self._rewritten(None, removed, deterministic=False) if removed else self

    @cached_property
    def _counter(self) -> _kernel.Queries:
        """Spares `count` a call, which would be a good part of its time on a small form."""
        return self._for("count")

    def _sorted(self, domains: dict[Any, list[Any]]) -> dict[Any, list[Any]]:
        """Sorts the values that compare, given in the order declared."""
        for name in self._vocabulary.unsorted:
            domains[name].sort()
        return domains

    def _has_solution(self, given: Any) -> bool:
        if self._has_ceiling:  # the cheapest one settles it, with no need to unfold the graph
            return self.solution(given) is not None
        return self._queries.is_consistent(given, False)

    def _rewritten(self, given: Given, removed: set[int], **flags: Any) -> Form:
        """Works on the trace as it is, so that a diagram stays one."""
        trace = self._trace
        if trace.valuation is not None and not removed.isdisjoint(trace.valuation.by_value):
            trace = smoothed(trace)
        kept = [variable for variable in range(len(trace.variables)) if variable not in removed]
        is_smooth = self._trace.smooth
        queries = self._whole_queries if is_smooth else _kernel.Queries(trace, self._vocabulary)
        return self._derived(replace(rewritten(trace, queries, given, kept), **flags), kept)


def _drained(stream: _kernel.Stream, most_at_once: int) -> Iterator[dict[Any, Any]]:
    at_once = 1
    while solutions := stream.take(at_once):
        yield from solutions
        at_once = min(2 * at_once, most_at_once)
