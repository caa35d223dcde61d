"""OR-Tools' CP solver under the driver's protocol. Only this module imports `pywrapcp`.

The solver has no push and pop, but searches nest: `NewSearch` opens a level and `EndSearch` closes
it, as long as both happen inside a callback of an outer search. It aborts the process on misuse,
so nothing that it holds may be freed early, and no exception may pass through it.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ortools.constraint_solver import pywrapcp

from tracecomp.search import Solver, Task
from tracecomp_ortools._model import Model

_MOST_VALUES_READ = 10_000  # of a larger domain, only the bounds are read


class _Callback(pywrapcp.PyDecisionBuilder):  # type: ignore[misc]
    """Calls a function once the outer search has propagated, and keeps what it raises."""

    def __init__(self, function: Callable[[], None]) -> None:
        super().__init__()
        self.function = function
        self.was_called = False
        self.error: BaseException | None = None

    def NextWrapper(self, solver: Any) -> None:
        try:
            self.was_called = True
            self.function()
        except BaseException as error:
            self.error = error


@dataclass
class _Level:
    builder: Any
    is_consistent: bool = False
    old_sizes: list[tuple[int, int]] = field(default_factory=list)


class OrToolsSolver(Solver):
    learns = False

    def __init__(self, task: Task) -> None:
        self._solver = pywrapcp.Solver("tracecomp")
        self._variables = Model(self._solver, task).indices
        self._sizes: list[int] = task.problem.variables.sizes.tolist()
        """The size of each domain when it was last reported."""
        self._levels = [_Level(None)]

    def run(self, search: Callable[[], None]) -> None:
        callback = _Callback(lambda: self._search_inside(search))
        self._solver.Solve(callback)
        if callback.error is not None:
            raise callback.error
        if not callback.was_called:
            search()  # the first propagation has failed, and that is all it will hear

    def _search_inside(self, search: Callable[[], None]) -> None:
        self._levels[0].is_consistent = True
        try:
            search()
        finally:
            while self._solver.SolveDepth() > 1:
                self._solver.EndSearch()

    def decide(self, variable: int, values: Sequence[int]) -> None:
        solver = self._solver
        restriction = solver.BetweenCt(self._variables[variable], values[0], values[-1])
        level = _Level(solver.ConstraintAdder(restriction))
        self._levels.append(level)
        solver.NewSearch(level.builder)
        level.is_consistent = solver.NextSolution()

    def propagate(self) -> bool:
        return self._levels[-1].is_consistent

    def domains(self, variables: Iterable[int]) -> dict[int, Collection[int]]:
        changed = {}
        sizes, old_sizes = self._sizes, self._levels[-1].old_sizes
        for variable in variables:
            size = self._variables[variable].Size()
            if size != sizes[variable]:
                old_sizes.append((variable, sizes[variable]))
                sizes[variable] = size
                changed[variable] = _values(self._variables[variable], size)
        return changed

    def undo(self) -> None:
        self._solver.EndSearch()
        for variable, size in self._levels.pop().old_sizes:
            self._sizes[variable] = size


def _values(variable: Any, size: int) -> Collection[int]:
    if size == 1:
        return (variable.Min(),)
    hull = range(variable.Min(), variable.Max() + 1)
    if size == len(hull) or size > _MOST_VALUES_READ:
        return hull
    if len(hull) < 4 * size:
        return list(filter(variable.Contains, hull))
    # The solver frees a reversible iterator when it backtracks. DomainIterator() is never freed.
    return list(variable.DomainIteratorAux(True))
