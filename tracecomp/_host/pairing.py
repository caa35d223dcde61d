"""Choosing an engine, a target and a heuristic that can work together on a problem."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from tracecomp._errors import InputError, UnsupportedError, suggest
from tracecomp._host.registry import Registry
from tracecomp.components import Engine, Heuristic, Target
from tracecomp.components._discipline import DEMANDS
from tracecomp.components._options import settle
from tracecomp.search import Limits, Task

if TYPE_CHECKING:
    from tracecomp.problem import Problem

_NUMBERS = {"sum": "the input's costs", "product": "the input's probabilities"}


def obstacle(engine: Engine, target: Target, problem: Problem | None = None) -> str | None:
    """Why the engine cannot compile the problem, or any problem, to the target; or None."""
    if problem is not None:
        if unheld := problem.shown_variables.kinds.difference(target.accepts):
            return f"target {target.name!r} cannot hold {_listed(unheld)}"
        if problem.valuation is not None and problem.valuation.kind not in target.valuations:
            return f"target {target.name!r} cannot hold {_NUMBERS[problem.valuation.kind]}"
        if unhandled := problem.features.difference(_handled(engine)):
            return f"engine {engine.name!r} does not take {_listed(unhandled)}"
    if unmet := target.discipline.demands.difference(engine.follows):
        return (
            f"engine {engine.name!r} cannot {DEMANDS[min(unmet)]}, "
            f"which target {target.name!r} needs"
        )
    if set(engine.accepts).isdisjoint(target.accepts):
        return f"engine {engine.name!r} takes no kind of variable that {target.name!r} holds"
    return None


def choose_pair(
    registry: Registry, problem: Problem, engine: str | None, target: str | None
) -> tuple[Engine, Target]:
    """The named engine and target; for one that is not named, the best that fits."""
    engines = list(registry.engines) if engine is None else [registry.engines[engine]]
    targets = list(registry.targets) if target is None else [registry.targets[target]]
    if "real arithmetic" in problem.features:  # it may leave points undecided, even on integers
        targets.sort(key=lambda each: "real" not in each.accepts)
    reasons = []
    for candidate_target in targets:
        for candidate_engine in engines:
            reason = obstacle(candidate_engine, candidate_target, problem)
            if reason is None:
                return candidate_engine, candidate_target
            reasons.append(reason)
    # Blame what the user named, not the first default that was tried with it.
    named = [
        reason
        for reason in reasons
        if f"engine {engine!r}" in reason or f"target {target!r}" in reason
    ]
    cause = named[0] if named else f"no pair takes {_listed(problem.features)}"
    raise UnsupportedError(f"{cause}. {_working_pairs(registry, problem)}")


def make_task(
    registry: Registry,
    problem: Problem,
    engine: Engine,
    target: Target,
    given: Mapping[str, Any],
    limits: Limits,
) -> Task:
    """With a checked value for each option of the pair and of its heuristic."""
    options = settle([*target.options, *engine.options], given)
    heuristic = choose_heuristic(registry, engine, target, options.get("heuristic"))
    if heuristic is not None:
        options = settle(heuristic.options, given) | options
    schedule = choose_constraint_order(registry, options.get("constraint_order"))
    return Task(
        problem, target.discipline, options, limits, heuristic, constraint_heuristic=schedule
    )


def reachable_targets(registry: Registry, problem: Problem, engine: str | None) -> list[Target]:
    """The targets that the named engine, or any, compiles the problem to; the best first."""
    engines = list(registry.engines) if engine is None else [registry.engines[engine]]
    return [
        target
        for target in registry.targets
        if any(obstacle(each, target, problem) is None for each in engines)
    ]


def choose_heuristic(
    registry: Registry, engine: Engine, target: Target, name: str | None
) -> Heuristic | None:
    """The plugin for a heuristic, or None if the engine implements it itself.

    It keeps its `chooser` if that can be asked, and its `rank` only otherwise.
    """
    if name is None or name in engine.heuristics:
        return None
    can_ask = engine.asks_chooser and not target.discipline.ordered
    fitting = [
        heuristic.name
        for heuristic in registry.heuristics
        if heuristic.rank or (heuristic.chooser and can_ask)
    ]
    if name in fitting:
        chosen = registry.heuristics[name]
        is_dynamic = can_ask and chosen.chooser is not None
        return replace(chosen, rank=None) if is_dynamic else replace(chosen, chooser=None)
    known = sorted({*engine.heuristics, *fitting})
    if name in registry.heuristics and registry.heuristics[name].chooser is None:
        raise InputError(f"heuristic {name!r} orders constraints: name it in 'constraint_order'")
    if name in registry.heuristics:
        raise UnsupportedError(
            f"heuristic {name!r} chooses during the search, which engine {engine.name!r} with "
            f"target {target.name!r} does not allow. These fit: {', '.join(known)}"
        )
    raise InputError(f"unknown heuristic {name!r} for engine {engine.name!r}{suggest(name, known)}")


def _handled(engine: Engine) -> set[str]:
    """The features that the engine takes, by itself or once the host has made tables of factors."""
    handled = set(engine.accepts)
    return handled | {"valuation"} if handled >= {"finite", "constraints"} else handled


def choose_constraint_order(registry: Registry, name: str | None) -> Heuristic | None:
    if name is None:
        return None
    known = [heuristic.name for heuristic in registry.heuristics if heuristic.rank_constraints]
    if name not in known:
        raise InputError(f"unknown constraint order {name!r}{suggest(name, known)}")
    return registry.heuristics[name]


def _working_pairs(registry: Registry, problem: Problem) -> str:
    reached = {
        engine.name: [t.name for t in registry.targets if obstacle(engine, t, problem) is None]
        for engine in registry.engines
    }
    pairs = [f"{engine} to {', '.join(targets)}" for engine, targets in reached.items() if targets]
    return f"This input compiles with: {'; '.join(pairs)}" if pairs else "No plugin compiles it"


def _listed(features: frozenset[str]) -> str:
    kinds = ("boolean", "finite", "real")
    return ", ".join(f"{name} variables" if name in kinds else name for name in sorted(features))
