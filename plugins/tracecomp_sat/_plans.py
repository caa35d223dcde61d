"""Plans: a numbering of a formula's variables, and the rule by which a search picks among them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from tracecomp.search import Limits, Task
from tracecomp_sat._kernel import Formula

if TYPE_CHECKING:
    from numpy.typing import NDArray

_DEFINED, SHOWN = 1, 2  # roles, as in kernel/formula.hpp
_NARROW_BAG = 10
WIDE_BAG = 25
_MOST_SWEPT = 5000  # along a chain, a sweep puts a quadratic number of literals on arcs

Rule = Literal["static", "strict", "loose"]


@dataclass(frozen=True)
class Layout:
    """The variables in tiers, from the top of a tree decomposition down."""

    order: NDArray[np.uint32]
    tier_sizes: NDArray[np.uint32]
    tier_depths: NDArray[np.uint32]
    bag_sizes: NDArray[np.uint32]
    bags: NDArray[np.uint32]
    """One after another."""
    work: int
    """What it cost to find."""


@dataclass(frozen=True)
class Plan:
    """See BranchingRule in kernel/branching.hpp. Its arrays go by the position in `order`."""

    order: NDArray[np.uint32]
    shown_order: NDArray[np.uint32]
    """The same order on the variables of the trace."""
    is_eligible: NDArray[np.uint8]
    rivals_end: NDArray[np.uint32]
    bonus: NDArray[np.float32]
    first_value: NDArray[np.uint8]
    rule: Rule
    is_narrow: bool = False
    """Whether its bags are so small that no other plan is worth looking for."""
    width: float = math.inf
    """The logarithm of the number of assignments to its bags, if it follows a decomposition."""


def may_branch_on_hidden(task: Task) -> bool:
    """Doing so makes OR nodes, which the languages of trees and diagrams lack."""
    discipline = task.discipline
    is_graph = discipline.decompose and discipline.share and not discipline.ordered
    return is_graph and discipline.unlabelled


def rough_width(formula: Formula, budget: int, limits: Limits) -> float:
    """That of a quick decomposition, on the scale of `Plan.width`."""
    stage = np.zeros(formula.variables, np.uint32)
    layout = Layout(*formula.graph().decompose(stage, False, 0, budget, limits))
    return _log_assignments(layout.bag_sizes)


class Planner:
    """Makes plans for one formula that obey the task's order and discipline."""

    def __init__(self, formula: Formula, task: Task) -> None:
        self._graph = formula.graph()
        self._task = task
        self._has_tiers = task.decompose and not task.discipline.ordered
        self._variables = formula.variables
        self._heuristic: str = task.options["heuristic"]
        self._seed: int = task.options["seed"]
        self._is_eligible = formula.roles() >= (_DEFINED if may_branch_on_hidden(task) else SHOWN)
        # A search that may be cut short should meet the larger share of the solutions first.
        self._first_value = np.zeros(0, np.uint8)
        if task.limits.partial:
            self._first_value = formula.occurrences().reshape(-1, 2).argmax(1).astype(np.uint8)
        # Variables of the trace that preprocessing settled get a number past the last.
        self._variable_of = np.minimum(formula.image() // 2, formula.variables)
        prefix = task.problem.shown_index[np.array(task.order, np.intp)]
        self._prefix = formula.sources().searchsorted(prefix[prefix >= 0])
        leading = _distinct(self._variable_of[self._prefix])
        leading = leading[leading < formula.variables]
        inputs = formula.inputs()
        if self._heuristic == "auto" and self._is_eligible[inputs].all():
            leading = _distinct(np.concatenate([leading, inputs]))
        self._leading = leading

    def first(self, budget: int) -> Plan:
        """The plan to start with."""
        if self._heuristic == "random":
            generator = np.random.default_rng(self._seed)
            return self._static(generator.permutation(self._variables).astype(np.uint32))
        if self._heuristic == "vsads" and not self._task.discipline.ordered:
            return self._loose(self.layout(budget, min_fill=False), pull=0)
        return self._following(self._narrowest(range(1), budget))

    def alternatives(self, turn: int, budget: int) -> Iterator[Plan]:
        """Plans to try when the search proves hard. Later turns offer others."""
        if self._heuristic in ("random", "vsads"):
            yield self.first(budget)
            return
        layout = self._narrowest(range(turn**2, (turn + 1) ** 2), 2 * budget)
        yield self._following(layout)
        if self._heuristic != "tree-decomposition" and self._has_tiers and turn > 0:
            # Small bags bound the search, and a fixed order shares most. Large ones bound nothing.
            is_wide = layout.bag_sizes.max(initial=0) > WIDE_BAG
            plan = self._loose(layout, pull=2) if is_wide else self._static(layout.order)
            yield replace(plan, width=_log_assignments(layout.bag_sizes))

    def layout(self, budget: int, *, min_fill: bool, attempt: int = 0) -> Layout:
        """A greedy decomposition, with the variables that cannot be branched on at the bottom."""
        stage = self._is_eligible.astype(np.uint32)
        stage[self._leading] = 2
        seed, limits = self._seed + attempt, self._task.limits
        return Layout(*self._graph.decompose(stage, min_fill, seed, budget, limits))

    def _narrowest(self, attempts: range, budget: int) -> Layout:
        layouts = []
        for attempt in attempts:
            layouts.append(self.layout(budget, min_fill=True, attempt=attempt))
            budget -= layouts[-1].work
            if budget < layouts[-1].work:
                break
        if len(layouts) == 1 and budget < 0:  # minimum fill ran out of budget
            layouts.append(self.layout(4 * layouts[0].work, min_fill=False, attempt=attempts[0]))
        return min(layouts, key=lambda layout: _log_assignments(layout.bag_sizes))

    def _following(self, layout: Layout) -> Plan:
        if self._has_tiers:
            return self._strict(layout)
        # Without components, a subtree keeps its ancestors waiting, and a sweep is often narrower.
        orders = [layout.order]
        if self._variables <= _MOST_SWEPT:
            orders += [self._graph.sweep(self._seed + attempt) for attempt in range(4)]
        return self._static(
            min(orders, key=lambda order: _log_assignments(self._graph.front_sizes(order)))
        )

    def _static(self, order: NDArray[np.uint32]) -> Plan:
        """Always the first variable in this order."""
        return self._plan("static", order, np.arange(1, len(order) + 1), np.zeros(len(order)))

    def _strict(self, layout: Layout) -> Plan:
        """The most active variable of the highest tier."""
        tier_ends = np.repeat(np.cumsum(layout.tier_sizes), layout.tier_sizes)
        plan = self._plan("strict", layout.order, tier_ends, np.zeros(len(tier_ends)))
        return replace(
            plan,
            is_narrow=bool(layout.bag_sizes.max(initial=0) <= _NARROW_BAG),
            width=_log_assignments(layout.bag_sizes),
        )

    def _loose(self, layout: Layout, pull: float) -> Plan:
        """The most active variable of all, where each tier further down costs `pull` points."""
        depth = np.repeat(layout.tier_depths, layout.tier_sizes).astype(float)
        return self._plan("loose", layout.order, np.full(len(depth), len(depth)), -pull * depth)

    def _plan(
        self,
        rule: Rule,
        order: NDArray[np.uint32],
        rivals_end: NDArray[np.integer],
        bonus: NDArray[np.float64],
    ) -> Plan:
        leading = len(self._leading)
        follows = ~np.isin(order, self._leading)
        order = np.concatenate([self._leading, order[follows]]).astype(np.uint32)
        rivals_end = leading + np.cumsum(follows)[rivals_end[follows] - 1]
        return Plan(
            order,
            self._shown_order(order),
            self._is_eligible[order].astype(np.uint8),
            np.concatenate([np.arange(1, leading + 1), rivals_end]).astype(np.uint32),
            np.concatenate([np.zeros(leading), bonus[follows]]).astype(np.float32),
            self._first_value[order] if len(self._first_value) else self._first_value,
            rule,
        )

    def _shown_order(self, order: NDArray[np.uint32]) -> NDArray[np.uint32]:
        position = np.full(len(order) + 1, len(order))
        position[order] = np.arange(len(order))
        rank = position[self._variable_of]
        rank[self._prefix] = np.arange(-len(self._prefix), 0)
        return np.argsort(rank, kind="stable").astype(np.uint32)


def _log_assignments(sizes: NDArray[np.uint32]) -> float:
    """The logarithm of the number of assignments to sets of these sizes."""
    most = float(sizes.max(initial=0))
    return most + float(np.log2(np.exp2(sizes - most).sum() + 1e-9))


def _distinct(items: NDArray[np.uint32]) -> NDArray[np.uint32]:
    return np.array(list(dict.fromkeys(items.tolist())), np.uint32)
