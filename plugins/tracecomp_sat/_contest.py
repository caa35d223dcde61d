"""Start cheaply, and buy a smaller formula and better plans only while the search proves hard."""

from __future__ import annotations

from itertools import count

from tracecomp.search import Task
from tracecomp_sat._kernel import Formula, Search
from tracecomp_sat._plans import WIDE_BAG, Plan, Planner
from tracecomp_sat._preprocessing import prepared, strengthened

_MOST_CACHE_BYTES = 1 << 30
_FIRST_EFFORT = 1_500_000  # units of work, of about 10 ns each
_FIRST_EFFORT_PER_LITERAL = 20
_WORK_ALONE = 2_000_000
_GROWTH = 4  # of the effort from one round to the next
# The cache makes the rest of a search go faster, so from here on a fresh start would not pay.
_OUTLOOK_TO_COMMIT = 0.1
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

    def outlook(self, rounds: int) -> float:
        """The progress after so many rounds, carried on for one more at its last rate."""
        now, before = self.progress[rounds - 1], self.progress[max(rounds - 2, 0)]
        return now * min(now / before, 2 * _GROWTH) if before > 0 else now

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
        return self.plan.is_narrow or (is_far and not self.has_stalled)

    def beats(self, leader: Attempt) -> bool:
        """By the outlook after equal work. The leader's head start must be worth giving up."""
        is_smaller = self.formula.literals < _SHRUNK * leader.formula.literals
        if is_smaller and self.plan.width + _CLEARLY_NARROWER <= leader.plan.width:
            return True
        if leader.has_stalled and self.plan.width <= leader.plan.width + 1:
            return True
        rounds = min(len(self.progress), len(leader.progress))
        margin = 1 if len(leader.progress) <= max(rounds, 2) else 3
        return self.outlook(rounds) >= margin * leader.outlook(rounds)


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
            is_new_rule = plan.rule != leader.plan.rule
            challenger.run(efforts[:-1] if is_new_rule else trial)
            if challenger.is_done and not task.limits.reached():
                return challenger
            if not challenger.is_done and challenger.beats(leader):
                leader = challenger
            del challenger  # frees its cache
    return leader
