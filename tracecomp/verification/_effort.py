"""How much a verification may spend."""

from __future__ import annotations

from typing import Literal

from tracecomp.search import Limits
from tracecomp.verification._report import Undecided


class Effort:
    """One time limit for all the checks, and a budget of SAT propagations for each."""

    def __init__(self, limits: Limits, budget: int) -> None:
        self._limits = limits
        self._budget = self.left = budget
        self.exhausted: Literal["time", "budget"] | None = None

    def begin_check(self) -> None:
        self.left = self._budget

    def poll(self) -> None:
        if self._limits.reached():
            self.exhausted = "time"
            raise Undecided(str(self._limits.error()))

    def spend(self, propagations: int) -> None:
        self.poll()
        self.left -= propagations
        if self.left <= 0:
            self.exhausted = "budget"
            raise Undecided(f"the budget of {self._budget:,} propagations is spent")
