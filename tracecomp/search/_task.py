"""Everything that one search is given."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from tracecomp._errors import InputError, PluginError
from tracecomp.components import Discipline, Heuristic
from tracecomp.search._limits import Limits

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from tracecomp.problem import Problem


@dataclass(frozen=True, eq=False, repr=False)
class Task:
    """What an engine, a reduction or a heuristic is to work on, and within which bounds."""

    problem: Problem
    discipline: Discipline
    options: Mapping[str, Any]
    """A checked value for every option of the engine, the target and the heuristic."""
    limits: Limits = field(default_factory=Limits)
    heuristic: Heuristic | None = None
    """The plugin that the `heuristic` option names; None if the engine implements it itself."""
    last: range = range(0)
    """Variables that the others determine, and that are best not branched on: the host adds one
    for each factor of a valuation."""
    constraint_heuristic: Heuristic | None = None
    """The plugin that the `constraint_order` option names."""

    @property
    def decompose(self) -> bool:
        """Whether both the target and the user allow components."""
        return self.discipline.decompose and self.options.get("decompose", True)

    @property
    def cache(self) -> bool:
        """Whether both the target and the user allow sharing."""
        return self.discipline.share and self.options.get("cache", True)

    @cached_property
    def order(self) -> list[int]:
        """The variables to branch on first: the `order` option's, then a static heuristic's."""
        variables = self.problem.variables
        order = [variables.index_by_text(name) for name in self.options.get("order", ())]
        if len(set(order)) < len(order):
            raise InputError("option 'order' lists a variable twice")
        if self.heuristic is None or self.heuristic.rank is None:
            return order
        ranked = _indices(self.heuristic.rank(self), len(variables), self.heuristic.name)
        return list(dict.fromkeys(order + [each for each in ranked if each not in self.last]))

    @cached_property
    def kept(self) -> NDArray[np.bool_]:
        """The shown variables that the trace must have: all, unless the `keep` option is set.

        An engine may leave out any other that those in its trace define.
        """
        problem, keep = self.problem, self.options.get("keep")
        if keep is None:
            return np.ones(len(problem.shown_variables), bool)
        kept = np.zeros(len(problem.variables), bool)
        kept[[problem.variables.index_by_text(name) for name in keep]] = True
        kept[self.order] = True
        for table, neutral in (problem.weights, 1), (problem.costs, 0):
            kept[[v for v, row in (table or {}).items() if set(row.values()) - {neutral}]] = True
        return kept[problem.shown_index >= 0]


def _indices(ranking: Any, count: int, heuristic: str) -> list[int]:
    if not isinstance(ranking, Iterable):
        raise PluginError(f"heuristic {heuristic!r} returned {ranking!r:.80}, not a ranking")
    ranked = list(ranking)
    for variable in ranked:
        if not hasattr(variable, "__index__") or not 0 <= variable < count:
            raise PluginError(f"heuristic {heuristic!r} ranked {variable!r}, no variable's index")
    return list(map(int, ranked))
