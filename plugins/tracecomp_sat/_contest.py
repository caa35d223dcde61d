"""Start cheaply, and buy a smaller formula and better plans only while the search proves hard."""

from __future__ import annotations

import math
from itertools import count

from tracecomp.search import Task
from tracecomp_sat._kernel import Formula, Search
from tracecomp_sat._plans import Plan, Planner
from tracecomp_sat._preprocessing import prepared, strengthened

_MOST_CACHE_BYTES = 1 << 30
_FIRST_EFFORT = 1_500_000  # units of work, of about 10 ns each
_FIRST_EFFORT_PER_LITERAL = 20
_WORK_ALONE = 2_000_000
_GROWTH = 4  # of the effort from one round to the next
# A search that has come this far is typically a fifth done, so that a fresh start would not pay.
_PROGRESS_TO_COMMIT = 0.02
_CLEARLY_NARROWER = 3
_SHRUNK = 0.95  # of the literals


class Attempt:
    """A search by one plan, which can be paused."""

    def __init__(self, formula: Formula, plan: Plan, task: Task) -> None:
        # Two attempts can be alive at once, and the trace needs room too.
        cache_bytes = min(task.limits.memory // 4, _MOST_CACHE_BYTES) if task.cache else 0
        threads = task.options["threads"]
        self.formula, self.plan = formula, plan
        self.search = Search(
            formula, plan, task.decompose, cache_bytes, threads, _WORK_ALONE, task.limits
        )
        self.is_done = False
        self.progress: list[float] = []
        """At the end of each round."""

    def run(self, efforts: list[int]) -> None:
        """Through those of the rounds that it has not had yet."""
        for effort in efforts[len(self.progress) :]:
            self.is_done = self.is_done or self.search.advance_until(effort)
            self.progress.append(self.search.progress)

    @property
    def is_on_course(self) -> bool:
        """Whether it has come far, and has not stalled there."""
        before, now = self.progress[-2:]
        return self.plan.is_narrow or now >= max(_PROGRESS_TO_COMMIT, min(1.5 * before, 0.5))

    def beats(self, leader: Attempt) -> bool:
        """By their progress after equal work. The leader's head start must be worth giving up."""
        is_smaller = self.formula.literals < _SHRUNK * leader.formula.literals
        if is_smaller and self.plan.width + _CLEARLY_NARROWER <= leader.plan.width < math.inf:
            return True
        margin = 1 if len(leader.progress) <= 2 else 3
        return self.progress[-1] >= margin * leader.progress[len(self.progress) - 1]


def contest(task: Task) -> Attempt:
    """In each round the leader works on. If it is not on course, challengers get a share of its
    work, and one that does clearly better takes over. Returns the attempt that finishes."""
    formula = prepared(task)
    effort = _FIRST_EFFORT + _FIRST_EFFORT_PER_LITERAL * formula.literals
    leader = Attempt(formula, Planner(formula, task).first(2 * effort), task)
    efforts = [effort // _GROWTH]
    for turn in count():
        efforts.append(effort * _GROWTH**turn)
        leader.run(efforts)
        if leader.is_done:
            break
        if leader.is_on_course or task.limits.reached():
            continue
        # Later turns seldom find anything new, so their share falls.
        trial = efforts[: turn + 1 if turn < 3 else turn]
        before, formula = formula, strengthened(formula, task, 2 * trial[-1])
        if turn == 0 and formula.literals > _SHRUNK * before.literals:
            continue
        for plan in Planner(formula, task).alternatives(turn, _GROWTH * trial[-1]):
            if task.limits.reached():
                break
            challenger = Attempt(formula, plan, task)
            challenger.run(trial)
            if challenger.is_done and not task.limits.reached():
                return challenger
            if not challenger.is_done and challenger.beats(leader):
                leader = challenger
            del challenger  # frees its cache
    return leader
