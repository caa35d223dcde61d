"""Making an engine of somebody else's solver. `docs/plugins.md` has an example."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from tracecomp.components import (
    CACHE,
    DECOMPOSE,
    DROP_ENTAILED,
    HEURISTIC,
    ORDER,
    SEED,
    SPLIT,
    Engine,
    Option,
    deferred,
)
from tracecomp.components._discipline import DEMANDS

if TYPE_CHECKING:
    from tracecomp.search._state import SearchState
    from tracecomp.search._task import Task


class Solver(ABC):
    """What the driver asks of a solver. Variables and values are indices.

    The driver checks every constraint itself, so a solver may prune as little as it likes, and
    ignore constraints that it does not know. It must only never remove a solution.
    """

    learns = True
    """Whether what it says of one component may depend on another, as with learnt clauses or a
    `solve` of the whole problem. If so, a failed component takes its siblings out of the cache."""

    @abstractmethod
    def decide(self, variable: int, values: Sequence[int]) -> None:
        """Opens a level in which the variable keeps only these ascending values, if it has any."""

    @abstractmethod
    def propagate(self) -> bool:
        """False if there is no solution. It is called once at the start and after each decision."""

    @abstractmethod
    def domains(self, variables: Iterable[int]) -> dict[int, Collection[int]] | list[int]:
        """The values that are left after a successful `propagate`.

        It may leave out variables that have not changed, and add others. A Boolean solver may
        instead list the true literals, in the notation of `Problem.clauses`.
        """

    @abstractmethod
    def undo(self) -> None:
        """Closes the newest level, whether or not it failed."""

    def solve(self) -> bool | None:
        """Whether there is a solution, or None to leave that to the driver.

        It is asked when a component has only hidden variables, and must change no domain.
        """
        return None

    def focus(self, state: SearchState) -> Solver:
        """The solver for the component that is about to be searched.

        One whose calls cost time for the whole problem may return a new solver for what is left.
        """
        return self

    def run(self, search: Callable[[], None]) -> None:
        """Calls the whole search. Override it to clean up, or to search from within a callback.

        If the search raises an exception, levels are left open.
        """
        search()


def wrapped_engine(
    *,
    name: str,
    help: str,
    solver: Callable[[Task], Solver],
    accepts: Collection[str] = ("boolean", "finite", "clauses", "constraints"),
    options: Sequence[Option] = (),
    priority: int = 0,
) -> Engine:
    """An engine that runs the driver on `solver(task)`, which is given no empty domain.

    Small predicates and functions reach the solver as tables. The driver adds projection, every
    discipline, every heuristic and its own options.
    """
    return Engine(
        name=name,
        help=help,
        priority=priority,
        accepts={*accepts, "projection"},
        follows=set(DEMANDS),
        options=(*options, HEURISTIC, SEED, ORDER, SPLIT, DECOMPOSE, CACHE, DROP_ENTAILED),
        asks_chooser=True,
        search=partial(deferred("tracecomp.search._driver:drive"), make_solver=solver),
    )
