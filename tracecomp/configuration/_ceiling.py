"""The dearest configuration below a ceiling: NP-hard, so a branch and bound with a budget."""

from __future__ import annotations

from tracecomp.configuration._space import Space
from tracecomp.forms import Optimum
from tracecomp.forms._ranges import Ranges

_MOST_BRANCHES = 2_000


def dearest_below_ceiling(space: Space) -> Optimum | None:
    """None if the budget runs out first. The space must hold a configuration."""
    best = space.extreme(dearest=False)
    branches: list[dict[int, Ranges]] = [{}]
    for _ in range(_MOST_BRANCHES):
        if best is None or not branches:
            return best
        branch = branches.pop()
        with space.narrowed(branch):
            costs = space.cost_range()
            if costs is None or costs[1] <= best.value:
                continue
            if costs[1] < space.ceiling:
                best = space.extreme(dearest=True)
            elif free := space.free_variables():
                variable = space.variables.index(free[0])
                branches += [branch | {variable: [(i, i)]} for i in space.domain(variable)]
            elif costs[0] > best.value:
                best = space.extreme(dearest=False)
    return None
