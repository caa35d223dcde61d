"""The fast way to configure: incremental passes over a decomposable graph with added costs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Self

import numpy as np

from tracecomp.configuration import _kernel
from tracecomp.configuration._space import Space, own_kind
from tracecomp.forms import Form, GraphForm, Optimum, smoothed
from tracecomp.forms._ranges import Ranges
from tracecomp.forms._weighting import by_literal
from tracecomp.problem import ValueTable
from tracecomp.trace import ArcValuation, Trace

_LARGEST_SUM = 2**125  # the kernel adds in 128 bits
_MOST_VALUES = 10_000_000  # each takes about 100 bytes


def propagation(form: Form, costs: ValueTable | None) -> Propagation | None:
    """The space of a form under these costs, or else its own; None if the kernel cannot hold it."""
    trace = form.trace
    if not isinstance(form, GraphForm) or not form._is_graph or "optimize" not in form.operations:
        return None
    if len(trace.term) or trace.variables.first_value[-1] > _MOST_VALUES:
        return None
    if costs is not None:
        trace, valuation = form._solution_trace, ArcValuation("sum", by_value=costs)
    elif own_kind(form) in ("sum", None):
        trace = trace if form._kind == "sum" else trace.without_numbers()
        valuation = form._own("sum")
    else:
        return None
    units = _Units(trace, valuation)
    if units.largest_sum > _LARGEST_SUM:
        return None
    prefers_highest = costs is None and bool(trace.notes.get("maximize"))
    return Propagation(smoothed(trace), units, prefers_highest=prefers_highest)


class _Units:
    """Costs as whole multiples of one unit, so that sums are exact, of floats too."""

    def __init__(self, trace: Trace, valuation: ArcValuation) -> None:
        by_value = dict(by_literal(trace.variables, valuation.by_value))
        costs = [valuation.constant, *valuation.numbers, *by_value.values()]
        self._has_float = any(isinstance(cost, float) for cost in costs)
        self._per_one = math.lcm(*{cost.as_integer_ratio()[1] for cost in costs})
        self._constant = self._whole(valuation.constant)
        self.ceiling = valuation.ceiling
        self.by_value = {value: self._whole(cost) for value, cost in by_value.items()}
        self.numbers = list(map(self._whole, valuation.numbers))
        uses = np.bincount(trace.number, minlength=len(self.numbers)).tolist()
        self.largest_sum = sum(map(abs, self.by_value.values())) + sum(
            max(count, 1) * abs(number) for count, number in zip(uses, self.numbers, strict=True)
        )

    def whole_ceiling(self) -> int | None:
        if self.ceiling is None:
            return None
        whole = math.ceil(Fraction(self.ceiling) * self._per_one) - self._constant
        return max(-self.largest_sum, min(whole, self.largest_sum + 1))

    def total(self, units: int) -> Any:
        """The cost of a configuration whose arcs and values add up to this."""
        units += self._constant
        if self._has_float:
            return units / self._per_one
        return units if self._per_one == 1 else Fraction(units, self._per_one)

    def _whole(self, cost: Any) -> int:
        numerator, denominator = cost.as_integer_ratio()
        return int(numerator * (self._per_one // denominator))


class Propagation(Space):
    def __init__(self, trace: Trace, units: _Units, *, prefers_highest: bool) -> None:
        super().__init__(trace.variables, units.ceiling, prefers_highest=prefers_highest)
        self._total = units.total
        self._names = tuple(trace.variables.names)
        self._declared: dict[Any, Sequence[Any]] = dict(zip(self._names, self.values, strict=True))
        self._kernel = _kernel.Propagator(
            trace, units.by_value, units.numbers, units.whole_ceiling()
        )

    def copy(self) -> Self:
        twin = super().copy()
        twin._kernel = self._kernel.copy()
        return twin

    def allow(self, variable: int, ranges: Ranges) -> None:
        super().allow(variable, ranges)
        self._kernel.allow(variable, ranges)

    def is_consistent(self) -> bool:
        return self._kernel.is_consistent()

    def domain(self, variable: int) -> list[int]:
        return self._kernel.domain(variable, range(len(self.values[variable])))

    def domains(self) -> dict[Any, list[Any]]:
        return self._kernel.domains(self._declared)

    def free_variables(self) -> list[Any]:
        return self._kernel.free_variables(self._names)

    def cost_range(self) -> tuple[Any, Any] | None:
        units = self._kernel.cost_range()
        return units and (self._total(units[0]), self._total(units[1]))

    def cost_ranges(self, variable: int) -> dict[int, tuple[Any, Any]]:
        ranges = self._kernel.cost_ranges(variable).items()
        return {value: (self._total(low), self._total(high)) for value, (low, high) in ranges}

    def extreme(self, *, dearest: bool) -> Optimum | None:
        costs = self.cost_range()
        if costs is None:
            return None
        rows = zip(self._names, self.values, self._kernel.extreme(dearest), strict=True)
        return Optimum(costs[dearest], {name: values[index] for name, values, index in rows})
