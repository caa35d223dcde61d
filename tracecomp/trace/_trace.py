"""A search, written down. `docs/trace.md` explains the layout with an example."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from enum import IntEnum
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from tracecomp.problem import Reals, Variables
from tracecomp.trace import _kernel

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from tracecomp.trace._valuation import ArcValuation


class Kind(IntEnum):
    """An arc means "all its literals, and its child". A node joins its arcs as said here."""

    FALSE = 0
    TRUE = 1
    OPEN = 2
    """Not decided: false in a lower bound, true in an upper one."""
    AND = 3
    OR = 4
    DECISION = 5
    """An OR on the variable `subject`. Each arc's first literal, its label, is on that variable."""
    SPLIT = 6
    """A DECISION whose labels are not final: the rest of each arc narrows the variable again, or
    repeats the label. Counting therefore skips these labels."""
    PARITY = 7
    """Two arcs, taken when the variables of parity `subject` have an even and an odd sum."""


ARRAY_TYPES: dict[str, type[np.generic]] = {
    "kind": np.uint8,
    "subject": np.int32,
    "first_arc": np.uint32,
    "child": np.uint32,
    "first_literal": np.uint32,
    "literal": np.uint32,
    "set_variable": np.int32,
    "first_range": np.uint32,
    "range_low": np.float64,
    "range_high": np.float64,
    "first_term": np.uint32,
    "term": np.int32,
    "first_number": np.uint32,
    "number": np.uint32,
}
FLAGS = ("deterministic", "decomposable", "smooth", "read_once")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Trace:
    """A graph in flat, read-only arrays. Children come before parents, and the root is last.

    A literal says that a variable lies in a set. With V finite values over n variables:

    - `0 <= literal < V` is one value, numbered as in `Variables.first_value`;
    - `V + v` leaves variable `v` free;
    - `V + n + s` is set `s`: ascending, disjoint, closed ranges of value indices, or of reals.
    """

    variables: Variables

    kind: NDArray[np.uint8]
    subject: NDArray[np.int32]
    """The variable or the parity that a node tests, or -1."""
    first_arc: NDArray[np.uint32]
    """Node `i` has the arcs from `first_arc[i]` up to `first_arc[i + 1]`."""

    child: NDArray[np.uint32]
    first_literal: NDArray[np.uint32]
    literal: NDArray[np.uint32]
    first_number: NDArray[np.uint32]
    """Like `first_literal`, for `number`. It may be empty if that is."""
    number: NDArray[np.uint32]
    """The costs or weights on the arcs, as indices into `valuation.numbers`."""
    valuation: ArcValuation | None = None

    set_variable: NDArray[np.int32]
    first_range: NDArray[np.uint32]
    range_low: NDArray[np.float64]
    range_high: NDArray[np.float64]

    first_term: NDArray[np.uint32]
    term: NDArray[np.int32]
    """The variables of the parities."""

    deterministic: bool = False
    """No assignment satisfies two arcs of one OR, DECISION or SPLIT."""
    decomposable: bool = False
    """What an arc or an AND conjoins shares no variable, the labels of SPLITs aside."""
    smooth: bool = False
    """Decomposable, and each way to satisfy the root has exactly one literal for every variable.
    An arc into OPEN lists what is left of the variables that were not decided."""
    read_once: bool = False
    """No path tests a variable twice."""
    order: tuple[int, ...] | None = None
    """All the variables, if every path tests them in this order."""
    notes: Mapping[str, Any] = field(default_factory=dict)
    """Plain data that is saved with the graph: numbers, text, tuples, and mappings of them."""

    def __post_init__(self) -> None:
        for name, dtype in ARRAY_TYPES.items():
            array = getattr(self, name)
            if array.dtype != dtype or array.ndim != 1 or not array.flags.c_contiguous:
                raise TypeError(f"Trace.{name} must be a flat array of {dtype.__name__}")
            array.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Trace, **{each.name: getattr(self, each.name) for each in fields(self)}), ()

    def __repr__(self) -> str:
        return f"<Trace of {self.nodes} nodes and {self.edges} edges>"

    @property
    def nodes(self) -> int:
        return len(self.kind)

    @property
    def edges(self) -> int:
        return len(self.child)

    @property
    def root(self) -> int:
        return self.nodes - 1

    @cached_property
    def literals(self) -> int:
        """The number of labels and implied literals. Free variables do not count."""
        is_free = self.literal >= self.free_literal(0)
        is_free &= self.literal < self.free_literal(len(self.variables))
        return len(self.literal) - int(np.count_nonzero(is_free))

    @cached_property
    def has_open_leaf(self) -> bool:
        return bool((self.kind == Kind.OPEN.value).any())

    def arcs(self, node: int) -> Iterator[tuple[int, list[int]]]:
        """The child and the literals of each arc of a node."""
        for arc in range(self.first_arc[node], self.first_arc[node + 1]):
            literals = self.literal[self.first_literal[arc] : self.first_literal[arc + 1]]
            yield int(self.child[arc]), literals.tolist()

    def arc_numbers(self, arc: int) -> list[Any]:
        """The costs or weights on an arc."""
        if self.valuation is None or not len(self.number):
            return []
        indices = self.number[self.first_number[arc] : self.first_number[arc + 1]]
        return [self.valuation.numbers[index] for index in indices.tolist()]

    def without_numbers(self) -> Trace:
        """The same solutions, with no costs or weights."""
        if self.valuation is None:
            return self
        none = np.empty(0, np.uint32)
        return replace(self, first_number=none, number=none, valuation=None)

    def parity(self, index: int) -> list[int]:
        """The variables of a parity."""
        terms: list[int] = self.term[self.first_term[index] : self.first_term[index + 1]].tolist()
        return terms

    def free_literal(self, variable: int) -> int:
        return int(self.variables.first_value[-1]) + variable

    def meaning(self, literal: int) -> tuple[int, list[tuple[float, float]]]:
        """A literal's variable, and the closed ranges of value indices or reals that it allows."""
        first_value = self.variables.first_value
        variable = literal - self.free_literal(0)
        if variable < 0:
            variable = int(first_value.searchsorted(np.uint32(literal), "right")) - 1
            value = literal - int(first_value[variable])
            return variable, [(value, value)]
        if variable < len(self.variables):
            domain = self.variables.domain(variable)
            if isinstance(domain, Reals):
                return variable, [(domain.low, domain.high)]
            return variable, [(0, len(domain) - 1)] if domain else []
        index = variable - len(self.variables)
        variable = int(self.set_variable[index])
        ranges = slice(self.first_range[index], self.first_range[index + 1])
        number = float if isinstance(self.variables.domain(variable), Reals) else int
        lows, highs = map(number, self.range_low[ranges]), map(number, self.range_high[ranges])
        return variable, list(zip(lows, highs, strict=True))

    def fault(self) -> str | None:
        """What is malformed about the arrays, or None. Kernels trust a trace that passes.

        It takes linear time, so it tests `smooth` but takes the other flags on trust.
        """
        if self.order is not None and sorted(self.order) != list(range(len(self.variables))):
            return "the order does not list every variable once"
        numbers = () if self.valuation is None else self.valuation.numbers
        if len(self.number) and self.number.max() >= len(numbers):
            return "an arc has a number that the valuation lacks"
        if self.valuation is not None and (fault := self.valuation._fault(self.variables)):
            return fault
        is_real = np.array([isinstance(domain, Reals) for domain in self.variables.domains], bool)
        return _kernel.find_fault(self, is_real[self.variables.domain_of]) or None

    def false_claim(self) -> str | None:
        """Which flag a pass over a trace without a `fault` refutes, or None.

        It tests `order`, `decomposable`, and of `deterministic` that labels are disjoint.
        """
        # Boxes may touch, and those of a paving need not be told apart by any one label.
        has_disjoint_labels = self.deterministic and "real" not in self.variables.kinds
        is_decomposable = self.decomposable and not self.smooth
        order = np.array(self.order or (), np.int32)
        return _kernel.find_false_claim(self, has_disjoint_labels, is_decomposable, order) or None
