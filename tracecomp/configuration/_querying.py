"""The general way to configure: a fresh query of the form for every answer."""

from __future__ import annotations

from typing import Any

from tracecomp._errors import LimitError, UnsupportedError
from tracecomp.configuration._space import Space, own_kind
from tracecomp.forms import Form, NumberTable, Optimum
from tracecomp.forms._ranges import Ranges


class Querying(Space):
    """It serves affine trees, products of weights, and the targets of other plugins."""

    def __init__(self, form: Form, costs: NumberTable | None) -> None:
        trace = form.trace
        valuation = trace.valuation if costs is None else None
        kind = own_kind(form)
        super().__init__(
            trace.variables,
            valuation and valuation.ceiling,
            prefers_highest=costs is None
            and bool(kind == "product" or trace.notes.get("maximize")),
        )
        self._form = form
        self._costs = costs
        self._is_priced = bool(kind if costs is None else costs)
        self._domains: dict[Any, list[Any]] | None = None

    def allow(self, variable: int, ranges: Ranges) -> None:
        self._domains = None
        super().allow(variable, ranges)

    def is_consistent(self) -> bool:
        if self.ceiling is not None:
            return self.extreme(dearest=False) is not None
        return self._form.is_consistent(self._given())

    def domain(self, variable: int) -> list[int]:
        values = self.values[variable]
        if self.ceiling is not None:
            return [index for index in range(len(values)) if self._is_valid(variable, index)]
        valid = set(self._valid_values()[self.variables.names[variable]])
        return [index for index, value in enumerate(values) if value in valid]

    def domains(self) -> dict[Any, list[Any]]:
        return {name: list(values) for name, values in self._valid_values().items()}

    def free_variables(self) -> list[Any]:
        return [name for name, values in self.domains().items() if len(values) > 1]

    def cost_range(self) -> tuple[Any, Any] | None:
        cheapest = self.extreme(dearest=False)
        if cheapest is None:
            return None
        dearest = self.extreme(dearest=True)
        return cheapest.value, dearest.value if dearest else self.ceiling

    def cost_ranges(self, variable: int) -> dict[int, tuple[Any, Any]]:
        ranges = {}
        for index in self.domain(variable):
            with self.narrowed({variable: [(index, index)]}):
                if costs := self.cost_range():
                    ranges[index] = costs
        return ranges

    def extreme(self, *, dearest: bool) -> Optimum | None:
        if not self._is_priced:
            solution = self._form.solution(self._given())
            return None if solution is None else Optimum(0, solution)
        try:
            return self._form.optimize(self._given(), costs=self._costs, maximize=dearest)
        except (LimitError, UnsupportedError):
            if dearest and self.ceiling is not None:
                return None  # too many solutions reach the ceiling
            raise

    def _is_valid(self, variable: int, index: int) -> bool:
        with self.narrowed({variable: [(index, index)]}):
            return self.is_consistent()

    def _valid_values(self) -> dict[Any, list[Any]]:
        if self._domains is None and self.ceiling is None:
            self._domains = self._form.domains(self._given())
        elif self._domains is None:
            self._domains = {
                name: [self.values[variable][index] for index in self.domain(variable)]
                for variable, name in enumerate(self.variables.names)
            }
        return self._domains

    def _given(self) -> dict[Any, list[Any]]:
        return {self.variables.names[v]: self.allowed_values(v) for v in self._allowed}
