"""The configurations that are left, as a configurator asks about them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from typing import Any, Self

from tracecomp.forms import Form, Optimum
from tracecomp.forms._ranges import Ranges, intersect_ranges
from tracecomp.problem import Variables


def own_kind(form: Form) -> str | None:
    """What `optimize` goes by if it is given no costs; None if all solutions cost nothing."""
    valuation = form.trace.valuation
    if form.trace.notes.get("objective_ignored"):
        return "ignored"
    if valuation is not None and (valuation.kind != "product" or form._costs is None):
        return valuation.kind
    if form._costs is not None:
        return "sum"
    return None if form._weights is None else "product"


class Space(ABC):
    """A form's solutions within the allowed values. Variables and values go by their indices.

    What costs `ceiling` or more is no configuration, but the highest costs and the dearest
    solution ignore that: respecting it there is NP-hard.
    """

    def __init__(self, variables: Variables, ceiling: Any, *, prefers_highest: bool) -> None:
        self.variables = variables
        self.ceiling = ceiling
        self.prefers_highest = prefers_highest
        self.values = list(map(variables.values, range(len(variables))))
        self._allowed: dict[int, Ranges] = {}

    def copy(self) -> Self:
        twin = copy(self)
        twin._allowed = dict(self._allowed)
        return twin

    def allowed(self, variable: int) -> Ranges:
        return self._allowed.get(variable, [(0, len(self.values[variable]) - 1)])

    def allow(self, variable: int, ranges: Ranges) -> None:
        """Replaces what the variable was allowed before."""
        self._allowed[variable] = ranges

    def allowed_values(self, variable: int) -> list[Any]:
        values = self.values[variable]
        return [value for low, high in self.allowed(variable) for value in values[low : high + 1]]

    def try_narrowing(self, variable: int, ranges: Ranges) -> bool:
        """Narrows a variable, unless that leaves no configuration."""
        before = self.allowed(variable)
        self.allow(variable, intersect_ranges(before, ranges))
        if self.is_consistent():
            return True
        self.allow(variable, before)
        return False

    @contextmanager
    def narrowed(self, conditions: Mapping[int, Ranges]) -> Iterator[None]:
        before = {variable: self.allowed(variable) for variable in conditions}
        try:
            for variable, ranges in conditions.items():
                self.allow(variable, intersect_ranges(before[variable], ranges))
            yield
        finally:
            for variable, ranges in before.items():
                self.allow(variable, ranges)

    @abstractmethod
    def is_consistent(self) -> bool: ...

    @abstractmethod
    def domain(self, variable: int) -> list[int]: ...

    @abstractmethod
    def domains(self) -> dict[Any, list[Any]]:
        """By name, in any order of the values."""

    @abstractmethod
    def free_variables(self) -> list[Any]:
        """By name."""

    @abstractmethod
    def cost_range(self) -> tuple[Any, Any] | None: ...

    @abstractmethod
    def cost_ranges(self, variable: int) -> dict[int, tuple[Any, Any]]: ...

    @abstractmethod
    def extreme(self, *, dearest: bool) -> Optimum | None: ...
