"""A search by one plan, and what its progress says of it."""

from __future__ import annotations

from tracecomp.search import Task
from tracecomp.trace import Trace
from tracecomp_sat._kernel import Formula, Search
from tracecomp_sat._plans import WIDE_BAG, Plan

GROWTH = 4  # of the effort from one round to the next
SHRUNK = 0.95  # the share of its literals below which a formula counts as changed
_MOST_CACHE_BYTES = 1 << 30
# Threads change what progress shows, so they wait until the first rounds have compared the plans.
_WORK_ALONE = 30_000_000
_SHORTEST_INTERVAL = 8_000  # of work between two meetings of the threads
# The cache makes the rest of a search go faster, so from here on a fresh start would not pay.
_OUTLOOK_TO_COMMIT = 0.1
_CLEARLY_NARROWER = 3
# On a hard, wide formula the loose rule starts slowly and ends soonest.
_ROUNDS_OF_A_HARD_SEARCH = 4
_CREDIT_OF_LOOSE = 100
_PROGRESS_TO_IGNORE_LOOSE = 0.25


class Attempt:
    def __init__(self, formula: Formula, plan: Plan, task: Task) -> None:
        # Two attempts can be alive at once, and the trace needs room too.
        cache_bytes = min(task.limits.memory // 4, _MOST_CACHE_BYTES) if task.cache else 0
        threads = task.options["threads"]
        self.formula, self.plan, self._task = formula, plan, task
        self.search = Search(
            formula,
            plan,
            task.decompose,
            cache_bytes,
            threads,
            _WORK_ALONE,
            _SHORTEST_INTERVAL,
            task.limits,
        )
        self.is_done = False
        self.progress: list[float] = []
        """At the end of each round that left it unfinished."""

    def run(self, efforts: list[int]) -> None:
        """Through those of the rounds that it has not had yet."""
        for effort in efforts[len(self.progress) :]:
            self.is_done = self.search.advance_until(effort)
            if self.is_done:
                return
            self.progress.append(self.search.progress)

    def trace(self) -> Trace:
        """Of an attempt that is done. It can be taken once."""
        shown, sources = self._task.problem.shown_variables, self.formula.sources()
        return Trace(
            variables=shown if len(sources) == len(shown) else shown.select(sources.tolist()),
            **self.search.finish(),
            deterministic=True,
            decomposable=True,
            smooth=True,
            read_once=True,
            order=tuple(self.plan.shown_order.tolist()) if self._task.discipline.ordered else None,
        )

    def outlook(self, rounds: int) -> float:
        """The progress after so many rounds, carried on for one more at its last rate."""
        now, before = self.progress[rounds - 1], self.progress[max(rounds - 2, 0)]
        return now * min(now / before, 2 * GROWTH) if before > 0 else now

    @property
    def has_stalled(self) -> bool:
        """Whether its last round added little. With small bags, a sudden end is usual."""
        if len(self.progress) < 3 or self.plan.width <= WIDE_BAG:
            return False
        before, now = self.progress[-2:]
        return now - before < min(before / 4, (1 - before) / 20)

    @property
    def is_on_course(self) -> bool:
        is_far = self.outlook(len(self.progress)) >= _OUTLOOK_TO_COMMIT
        if self.plan.rule == "strict" and self.plan.width > WIDE_BAG:
            is_hard = len(self.progress) > _ROUNDS_OF_A_HARD_SEARCH
            is_far &= not is_hard or self.progress[-1] >= _PROGRESS_TO_IGNORE_LOOSE
        return self.plan.is_narrow or (is_far and not self.has_stalled)

    def beats(self, leader: Attempt) -> bool:
        """By the outlook after equal work. The leader's head start must be worth giving up."""
        is_smaller = self.formula.literals < SHRUNK * leader.formula.literals
        if is_smaller and self.plan.width + _CLEARLY_NARROWER <= leader.plan.width:
            return True
        if leader.has_stalled and self.plan.width <= leader.plan.width + 1:
            return True
        rounds = min(len(self.progress), len(leader.progress))
        margin = 1 if len(leader.progress) <= max(rounds, 2) else 3
        return self._merit(rounds) >= margin * leader._merit(rounds)

    def _merit(self, rounds: int) -> float:
        is_underrated = self.plan.rule == "loose" and rounds >= _ROUNDS_OF_A_HARD_SEARCH
        return self.outlook(rounds) * (_CREDIT_OF_LOOSE if is_underrated else 1)
