"""Letting one constraint protect a function from values that it cannot take.

The library prunes with unary constraints first, and then checks the others in the order posted, so
`b != 0` keeps a later `a % b == 0` from raising. Our engines try values in any order.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Any

from tracecomp.problem import AllDifferent, Constraint, Function, Problem


def guarded(problem: Problem) -> Problem:
    """A function that raises on values that a guard rules out counts as false on them.

    Its guards are the constraints within its scope, but for functions that come after it, and the
    part of any all-different that lies within its scope.
    """
    constraints = list(problem.constraints)
    on_variable: dict[int | None, list[int]] = defaultdict(list)
    for position, constraint in enumerate(constraints):
        first = min(constraint.scope, default=None)
        for variable in constraint.scope if isinstance(constraint, AllDifferent) else [first]:
            on_variable[variable].append(position)

    def turn(position: int) -> tuple[bool, int, int]:
        constraint = constraints[position]
        return isinstance(constraint, Function), len(constraint.scope), position

    def is_ruled_out(position: int, codes: dict[int, Any]) -> bool:
        earlier = (p for v in (None, *codes) for p in on_variable[v] if turn(p) < turn(position))
        guards = (_part(problem.constraints[p], codes) for p in sorted(set(earlier), key=turn))
        return any(_rejects(guard, codes) for guard in guards if codes.keys() >= set(guard.scope))

    def guard(position: int, original: Function) -> Function:
        def function(*codes: int) -> object:
            try:
                return original.function(*codes)
            except Exception:
                if is_ruled_out(position, dict(zip(original.variables, codes, strict=True))):
                    return False
                raise

        return Function(original.variables, function)

    return replace(
        problem,
        constraints=tuple(
            guard(position, constraint) if isinstance(constraint, Function) else constraint
            for position, constraint in enumerate(constraints)
        ),
    )


def _part(guard: Constraint, codes: dict[int, Any]) -> Constraint:
    if not isinstance(guard, AllDifferent):
        return guard
    return replace(guard, variables=tuple(each for each in guard.variables if each in codes))


def _rejects(guard: Constraint, codes: dict[int, Any]) -> bool:
    try:
        return not guard.holds(codes)
    except Exception:
        return False  # the exception to report is the one being handled
