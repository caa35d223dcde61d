"""What the numbers on a trace's arcs mean."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from tracecomp.problem import ValueTable, Variables


@dataclass(frozen=True, eq=False, repr=False)
class ArcValuation:
    """Gives each solution of a trace a cost ("sum") or a weight ("product").

    That joins `constant`, the numbers of the arcs that the solution takes, and the numbers of its
    values. Numbers are ints, Fractions or finite floats, and no weight is negative.

    With "affine" each arc has two numbers `q, f` and is worth `q + f * child`, a leaf being worth
    0. Only a target's own form answers on such a trace.
    """

    kind: Literal["sum", "product", "affine"]
    numbers: Sequence[Any] = ()
    """The table that `Trace.number` points into."""
    constant: Any = None
    """By default, the neutral number."""
    by_value: ValueTable = field(default_factory=dict)
    """Numbers that depend on one variable alone. They hold in free and set literals too."""
    ceiling: Any = None
    """Only what costs less is an answer of `optimize`. The graph may hold dearer assignments."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "numbers", tuple(self.numbers))
        if self.constant is None:
            object.__setattr__(self, "constant", self.neutral)

    @property
    def neutral(self) -> int:
        return int(self.kind == "product")

    def join(self, numbers: Iterable[Any]) -> Any:
        """Their product or their sum."""
        return math.prod(numbers) if self.kind == "product" else sum(numbers)

    def with_table(self, table: ValueTable | None) -> ArcValuation:
        """The same, with more numbers for single values joined into `by_value`."""
        if not table:
            return self
        if not self.by_value:
            return replace(self, by_value=table)
        rows = {variable: dict(row) for variable, row in self.by_value.items()}
        for variable, row in table.items():
            joined = rows.setdefault(variable, {})
            for value, number in row.items():
                joined[value] = self.join([joined.get(value, self.neutral), number])
        return replace(self, by_value=rows)

    def _all_numbers(self) -> Iterator[Any]:
        yield self.constant
        yield from self.numbers
        for row in self.by_value.values():
            yield from row.values()

    def _fault(self, variables: Variables) -> str | None:
        if self.kind not in ("sum", "product", "affine"):
            return "the valuation is of no known kind"
        sizes = variables.sizes.tolist()
        for variable, row in self.by_value.items():
            size = sizes[variable] if _is_index(variable, len(sizes)) else 0
            if not size or not all(_is_index(value, size) for value in row):
                return "the valuation has a number for an unknown value"
        ceiling = 0 if self.ceiling is None else self.ceiling
        if not all(map(is_finite_number, [ceiling, *self._all_numbers()])):
            return "the valuation has something other than a finite number"
        if self.kind == "product" and min(self._all_numbers()) < 0:
            return "the valuation has a negative weight"
        return None


def _is_index(index: object, size: int) -> bool:
    return isinstance(index, int) and 0 <= index < size


def is_finite_number(number: object) -> bool:
    return (
        math.isfinite(number) if isinstance(number, float) else isinstance(number, int | Fraction)
    )
