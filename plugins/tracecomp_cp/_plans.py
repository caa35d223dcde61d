"""Plans: which variables the search takes first, and by what rule among equals."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tracecomp.problem import Automaton, Problem
from tracecomp.search import Task
from tracecomp_cp._kernel import Rule, Search
from tracecomp_cp._state import chooser_of

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_RULES = {
    "betweenness": Rule.BETWEENNESS,
    "dom-wdeg": Rule.DOM_WDEG,
    "smallest-domain": Rule.SMALLEST_DOMAIN,
}
_STEPS_FOR_A_QUICK_GUIDE = 2_000_000
_STEPS_FOR_A_GUIDE = 20_000_000
_STEPS_A_VARIABLE = 200
_ATTEMPTS = 3
_MOST_WORK_NOT_WORTH_BALANCING = 2e6
_MOST_WORK_WITHOUT_RIVALS = 1e8
_MOST_WORK_IN_BUCKETS = 1e10
_LOG_GAIN_WORTH_A_PLAN = math.log(4)


@dataclass(frozen=True)
class Plan:
    tier: NDArray[np.uint32]
    """The search decides a variable of the lowest tier that a component has."""
    rule: Rule
    chooser: Callable[[], int] | None = None


class _Guide(NamedTuple):
    """A tree decomposition."""

    order: NDArray[np.uint32]
    depth: NDArray[np.uint32]
    log_tuples: float


class Planner:
    """Every plan starts with `Task.order`. In an ordered search no two variables share a tier."""

    def __init__(self, task: Task, run: Search) -> None:
        self._task = task
        self._run = run
        self._count = len(task.problem.variables)
        self._is_ordered = task.discipline.ordered

    def plans(self) -> Iterator[Plan]:
        """The plans that the task's heuristic stands for."""
        name = self._task.options["heuristic"]
        if chooser := chooser_of(self._task, self._run):
            yield replace(self._by_rule(Rule.CHOOSER), chooser=chooser)
        elif len(self._task.order) == self._count - len(self._task.last):
            yield self._by_order([*self._task.order, *self._task.last])
        elif name in _RULES:
            yield self._by_rule(_RULES[name])
        elif name == "auto" and self._task.cache:
            yield from self._rivals()
        else:  # without a cache, a plan that gave way would lose its work
            yield self._by_guide(self._guide(_STEPS_FOR_A_GUIDE))

    def _rivals(self) -> Iterator[Plan]:
        if self._task.decompose and _is_mostly_valued(self._task):
            seed = self._task.options["seed"] % 2**64
            order, work = self._run.buckets(self._task.last.start, seed)
            if work > _MOST_WORK_NOT_WORTH_BALANCING and not self._is_ordered:
                # Buckets take a long, thin network from one end, which costs its length squared.
                guide = self._guide(_STEPS_FOR_A_QUICK_GUIDE)
                if self._log_work_from_the_middle(guide) < math.log(work):
                    yield self._by_guide(guide)
            if work <= _MOST_WORK_IN_BUCKETS:
                yield self._by_order(order)
            if work <= _MOST_WORK_WITHOUT_RIVALS:
                return
        # The first plan to finish gives a diagram its order, so there a good one comes first.
        first = self._guide(_STEPS_FOR_A_GUIDE if self._is_ordered else _STEPS_FOR_A_QUICK_GUIDE)
        yield self._by_guide(first)
        declared = np.arange(self._count)
        yield self._by_order(declared)
        along = np.argsort(_places_in_sequences(self._task.problem), kind="stable")
        is_shown = self._task.problem.shown_index >= 0
        if (along[is_shown[along]] != declared[is_shown]).any():
            yield self._by_order(along)
        if not self._is_ordered and first.depth.any():
            yield self._by_rule(Rule.DOM_WDEG)
        attempts = (self._guide(_STEPS_FOR_A_GUIDE, attempt) for attempt in range(_ATTEMPTS))
        best = min(attempts, key=lambda guide: guide.log_tuples)
        if best.log_tuples < first.log_tuples - _LOG_GAIN_WORTH_A_PLAN:
            yield self._by_guide(best)

    def _log_work_from_the_middle(self, guide: _Guide) -> float:
        """Each halving passes over all variables, once for each tuple of its two ends."""
        count = max(self._task.last.start, 2)
        log_tuples_a_bag = max(guide.log_tuples - math.log(count), 0)
        return math.log(count * math.log2(count)) + 2 * log_tuples_a_bag

    def _guide(self, steps: int, attempt: int = 0) -> _Guide:
        """Minimum fill; the last attempt is by minimum degree, which gets through larger graphs."""
        seed = (self._task.options["seed"] * _ATTEMPTS + attempt) % 2**64
        budget = steps + _STEPS_A_VARIABLE * self._count
        return _Guide(*self._run.decompose(attempt < _ATTEMPTS - 1, seed, budget))

    def _by_guide(self, guide: _Guide) -> Plan:
        if self._is_ordered:
            return self._by_order(guide.order)
        return self._plan(guide.depth, Rule.DOM_WDEG)

    def _by_rule(self, rule: Rule) -> Plan:
        if self._is_ordered:
            return self._by_order(
                np.argsort(-np.array(self._run.root_ratings(rule)), kind="stable")
            )
        return self._plan(np.zeros(self._count, np.uint32), rule)

    def _by_order(self, order: ArrayLike) -> Plan:
        return self._plan(np.argsort(order).astype(np.uint32), Rule.FIRST)

    def _plan(self, tier: NDArray[np.uint32], rule: Rule) -> Plan:
        prefix = self._task.order
        tier = tier + np.uint32(len(prefix))
        tier[prefix] = np.arange(len(prefix))
        tier[self._task.last] += tier.max(initial=0) + 1
        return Plan(tier, rule)


def _is_mostly_valued(task: Task) -> bool:
    """Whether factors are a third of the constraints. They prune little, so structure decides."""
    constraints = len(task.problem.constraints) + len(task.problem.clauses)
    return 3 * len(task.last) >= constraints > 0


def _places_in_sequences(problem: Problem) -> NDArray[np.float64]:
    """How far along the automata and the long constraints on hidden variables each variable lies.

    Such a constraint is a clique to a decomposition, yet it leaves few remainders when it is read
    from one end. A hidden variable passes its place on to the earlier ones that define it.
    """
    is_hidden = (problem.shown_index < 0).tolist()
    places: dict[int, list[float]] = defaultdict(list)
    definitions = []
    for constraint in problem.constraints:
        scope = constraint.scope
        is_mostly_hidden = 2 * sum(is_hidden[variable] for variable in scope) >= len(scope) > 3
        if isinstance(constraint, Automaton) or is_mostly_hidden:
            for index, variable in enumerate(scope):
                places[variable].append(index / len(scope))
        elif scope and is_hidden[max(scope)]:
            definitions.append(sorted(scope, reverse=True))
    for defined, *inputs in sorted(definitions, reverse=True):
        if known := places.get(defined):
            for variable in inputs:
                places[variable].append(sum(known) / len(known))
    means = np.ones(len(is_hidden))
    means[list(places)] = [sum(each) / len(each) for each in places.values()]
    return means
