"""Choosing a target by the operations that the user will run."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace

from tracecomp._errors import InputError, UnsupportedError, suggest
from tracecomp._host.pairing import choose_pair, reachable_targets
from tracecomp._host.registry import Registry
from tracecomp._host.settings import Settings
from tracecomp.components import Engine, Target
from tracecomp.components._declarations import NEED_DETERMINISM
from tracecomp.problem import Problem


def choose_by_need(
    registry: Registry, problem: Problem, default: Target, settings: Settings
) -> tuple[Problem, Engine, Target]:
    """The pair for the needed operations. The reason for it goes into the problem's notes."""
    named = settings.target is not None
    among = [default] if named else reachable_targets(registry, problem, settings.engine)
    target = offering(registry, settings.need, among)[0]
    if not named:
        problem = replace(
            problem, notes={**problem.notes, "why": reason(target, settings.need, among)}
        )
    return problem, *choose_pair(registry, problem, settings.engine, target.name)


def offering(registry: Registry, need: Collection[str], among: Iterable[Target]) -> list[Target]:
    """Those of the targets that offer every operation, in the order given. At least one."""
    known = sorted({operation for target in registry.targets for operation in target.operations})
    for operation in need:
        if operation not in known:
            raise InputError(f"unknown operation {operation!r}{suggest(operation, known)}")
    candidates = list(among)
    if fitting := [target for target in candidates if not _lacking(target, need)]:
        return fitting
    raise UnsupportedError(
        f"no target that fits offers {', '.join(need)}: {_shortcomings(candidates, need)}"
    )


def reason(chosen: Target, need: Collection[str], among: list[Target]) -> str:
    """Why a target is the choice among those that fit the input, the most compact first."""
    passed = _shortcomings(among[: among.index(chosen)], need)
    sentence = f"{chosen.name} is the most compact target that offers {', '.join(need)}"
    return f"{sentence} ({passed})" if passed else sentence


def _lacking(target: Target, need: Collection[str]) -> list[str]:
    reliable = set(target.operations).difference(target.unreliable)
    if missing := [operation for operation in need if operation not in reliable]:
        return missing
    spoiler = next((operation for operation in need if operation in target.overlapping), None)
    return [f"{each} after {spoiler}" for each in need if spoiler and each in NEED_DETERMINISM]


def _shortcomings(targets: Iterable[Target], need: Collection[str]) -> str:
    by_lack: dict[str, list[str]] = {}
    for target in targets:
        by_lack.setdefault(", ".join(_lacking(target, need)), []).append(target.name)
    return "; ".join(f"{', '.join(names)} without {lack}" for lack, names in by_lack.items())
