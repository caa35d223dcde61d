"""From a diagram in the kernel to a trace. Equal diagrams give equal arrays and equal tables."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from tracecomp.files import polled
from tracecomp.problem import Variables
from tracecomp.trace import ArcValuation, Trace
from tracecomp_valued._kernel import Store
from tracecomp_valued._numbers import Arithmetic, Number, Role

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Layout:
    """The variables of a trace, and the one at each level of the store: -1 if it is gone."""

    variables: Variables
    variable_at: Sequence[int]

    def write(
        self, store: Store, root: int, *, terminals: bool = False
    ) -> tuple[Trace, NDArray[np.int64]]:
        """The graph without numbers, and the label of each of its arcs."""
        arrays, labels = store.write(root, self.variable_at, self.variables.first_value, terminals)
        order = tuple(variable for variable in self.variable_at if variable >= 0)
        arrays |= {"deterministic": True, "decomposable": True, "read_once": True}
        return Trace(variables=self.variables, order=order, **arrays), labels


def linear_trace(
    trace: Trace,
    labels: NDArray[np.int64],
    offset: int,
    number_of: Callable[[int], Number],
    role: Role,
    arithmetic: Arithmetic,
) -> Trace:
    """With the number of its label on each arc, unless that is neutral."""
    distinct, positions = _in_order_of_use(labels)
    index: dict[Number, int] = {int(role == "product"): -1}
    used = [index.setdefault(number_of(label), len(index) - 1) for label in polled(distinct)]
    on_arcs = np.array(used, np.int64)[positions]
    numbers = [arithmetic.shown(number) for number in index][1:]
    first_number = np.concatenate([[0], np.cumsum(on_arcs >= 0)]) if numbers else np.empty(0)
    return replace(
        trace,
        first_number=first_number.astype(np.uint32),
        number=on_arcs[on_arcs >= 0].astype(np.uint32),
        valuation=ArcValuation(role, numbers, arithmetic.shown(number_of(offset))),
    )


def affine_trace(
    trace: Trace,
    labels: NDArray[np.int64],
    offset: Number,
    pairs: Sequence[tuple[Number, Number]],
    arithmetic: Arithmetic,
) -> Trace:
    """With the pair of numbers of its label on each arc."""
    distinct, positions = _in_order_of_use(labels)
    index: dict[Number, int] = {}
    used = [
        index.setdefault(number, len(index))
        for label in polled(distinct)
        for number in pairs[label]
    ]
    numbers = [arithmetic.shown(number) for number in index]
    return replace(
        trace,
        first_number=np.arange(0, 2 * len(labels) + 1 if numbers else 0, 2, dtype=np.uint32),
        number=np.array(used, np.uint32).reshape(-1, 2)[positions].ravel(),
        valuation=ArcValuation("affine", numbers, arithmetic.shown(offset)),
    )


def _in_order_of_use(labels: NDArray[np.int64]) -> tuple[list[int], NDArray[np.int64]]:
    """The distinct labels, and the position of each label among them."""
    distinct, first, inverse = np.unique(labels, return_index=True, return_inverse=True)
    by_use = np.argsort(first)
    return distinct[by_use].tolist(), np.argsort(by_use)[inverse]
