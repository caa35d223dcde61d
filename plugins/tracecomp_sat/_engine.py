"""One compilation: start cheaply, and buy a smaller formula and better plans while it is hard."""

from __future__ import annotations

from itertools import count

from tracecomp.search import Task
from tracecomp.trace import Trace
from tracecomp_sat._attempt import GROWTH, SHRUNK, Attempt
from tracecomp_sat._covering import Cover
from tracecomp_sat._plans import Planner
from tracecomp_sat._preprocessing import prepared, strengthened

_FIRST_EFFORT = 1_500_000  # units of work, of about 10 ns each
_FIRST_EFFORT_PER_LITERAL = 20
_PROGRESS_TO_TRUST = 0.9  # from here on, its own open leaves bound a search better than a cover
_TURNS_AT_FULL_SHARE = 3  # later ones seldom find anything new


def search(task: Task) -> Trace:
    cover = Cover(task)
    winner = _contest(task, cover)
    trace, is_early = winner.trace(), max(winner.progress, default=0) < _PROGRESS_TO_TRUST
    del winner  # frees its cache
    return cover.tightened(trace) if is_early else trace


def _contest(task: Task, cover: Cover) -> Attempt:
    """In each round the leader works on. If it is not on course, challengers get a share of its
    work, and one that does clearly better takes over. Returns the attempt that finishes."""
    formula = prepared(task)
    effort = _FIRST_EFFORT + _FIRST_EFFORT_PER_LITERAL * formula.literals
    leader = Attempt(formula, Planner(formula, task).first(2 * effort), task)
    efforts = [effort // GROWTH]
    for turn in count():
        efforts.append(effort * GROWTH**turn)
        leader.run(efforts)
        if leader.is_done:
            break
        if leader.is_on_course or task.limits.reached():
            continue
        trial = efforts[: turn + 1 if turn < _TURNS_AT_FULL_SHARE else turn]
        before, formula = formula, strengthened(formula, task, 2 * trial[-1])
        if turn == 0 and formula.literals > SHRUNK * before.literals:
            continue
        for plan in Planner(formula, task).alternatives(turn, GROWTH * trial[-1]):
            if task.limits.reached():
                break
            challenger = Attempt(formula, plan, task)
            challenger.run(trial if plan.rule == leader.plan.rule else efforts[:-1])
            if challenger.is_done and not task.limits.reached():
                return challenger
            if not challenger.is_done and challenger.beats(leader):
                leader = challenger
            del challenger  # frees its cache
        if turn > 1:
            cover.improve(leader.formula, efforts[-2] // 2)
    return leader
