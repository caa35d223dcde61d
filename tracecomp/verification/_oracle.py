"""A PySAT solver that keeps to the limits."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from pysat.solvers import Glucose4

from tracecomp.verification._effort import Effort
from tracecomp.verification._logic import Logic

_PROPAGATIONS_BETWEEN_POLLS = 1_000_000
_COST_OF_A_CALL = 100  # in propagations, so that endless easy calls also spend the budget


class Oracle:
    """Answers for some clauses, and for whatever is defined in its own `logic`."""

    def __init__(self, logic: Logic, effort: Effort, clauses: Iterable[list[int]] = ()) -> None:
        self.logic = logic.fork()
        self.logic.clauses += clauses
        self._effort = effort
        self._solver = Glucose4()
        self._propagations = 0

    def require(self, clause: list[int]) -> None:
        self.logic.clauses.append(clause)

    def allows(self, assumptions: Sequence[int]) -> bool:
        self._feed()
        while True:
            self._solver.prop_budget(max(1, min(self._effort.left, _PROPAGATIONS_BETWEEN_POLLS)))
            # Expecting an interrupt releases the GIL, and leaves Ctrl-C to Python.
            answer: bool | None = self._solver.solve_limited(assumptions, expect_interrupt=True)
            before = self._propagations
            self._propagations = self._solver.accum_stats()["propagations"]
            self._effort.spend(self._propagations - before + _COST_OF_A_CALL)
            if answer is not None:
                return answer

    def implies(self, assumptions: Sequence[int], goals: Sequence[int]) -> bool:
        """Whether all the goals follow. If not, `model` shows why."""
        if len(goals) == 1:
            return not self.allows([*assumptions, -goals[0]])
        switch = self.logic.fresh()
        self.require([-switch, *(-goal for goal in goals)])
        follows = not self.allows([*assumptions, switch])
        self.require([-switch])
        return follows

    def model(self) -> set[int]:
        """The variables that are true, after a call that found a model."""
        model = self._solver.get_model()
        self._effort.left -= len(model)
        return {atom for atom in model if atom > 0}

    def _feed(self) -> None:
        for count, clause in enumerate(self.logic.clauses):
            if count % 4096 == 4095:
                self._effort.poll()
            self._solver.add_clause(clause)
        self.logic.clauses.clear()
