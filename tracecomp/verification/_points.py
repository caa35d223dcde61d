"""Real forms, tried at random points. That can refute a form, but never prove one."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from random import Random
from typing import Any, TypeAlias

from tracecomp._errors import InputError
from tracecomp.problem import Constraint, Expr, Predicate, Problem, Reals, operate
from tracecomp.problem._builder.enclosure import enclose
from tracecomp.problem._expression import COMPARISONS, CONNECTIVES
from tracecomp.verification._graph import Graph
from tracecomp.verification._report import Refuted, Undecided
from tracecomp.verification._ways import Ways, is_covered

_WORK = 20_000  # points tried, times the operators of the input
_FEWEST_TRIED, _MOST_TRIED = 20, 1_000

_Known: TypeAlias = tuple[Any, Any] | None
"""Sure bounds on a number or a truth value; None if there are none, or if it may be undefined."""
_FALSE, _TRUE, _EITHER = (0, 0), (1, 1), (0, 1)


class Points:
    def __init__(self, graph: Graph, problem: Problem, shown: Sequence[int]) -> None:
        self._graph, self._problem, self._shown = graph, problem, shown
        self._ways, self._random = Ways(graph), Random(0)
        size = sum(len(c.steps) if isinstance(c, Predicate) else 1 for c in problem.constraints)
        self._tried = max(_FEWEST_TRIED, min(_WORK // (size + len(shown) + 1), _MOST_TRIED))

    def check_sound(self) -> None:
        for _ in range(self._tried if self._ways else 0):
            box = self._ways.chosen(self._random.randrange).ranges
            if all(box) and self._verdict(point := self._point(box)) is False:
                raise Refuted("a point of an inner box is no solution", point)
        if self._ways:
            raise Undecided(f"reals can only be tried: {self._tried:,} inner points show no fault")

    def check_complete(self) -> None:
        domains = self._ways.domains
        for _ in range(self._tried if all(domains) else 0):
            self._graph.effort.poll()
            if self._verdict(point := self._point(domains)) and not is_covered(self._graph, point):
                raise Refuted("a solution lies in no box", point)
        raise Undecided(f"reals can only be tried: {self._tried:,} points show no fault")

    def _point(self, box: Sequence[Sequence[tuple[Any, Any]]]) -> list[Any]:
        """A number for each real variable, and a value's index for each finite one."""
        domain, random = self._graph.trace.variables.domain, self._random
        return [
            (
                _real_between(random, *side)
                if isinstance(domain(v), Reals)
                else random.randint(*side)
            )
            for v, side in enumerate(map(random.choice, box))
        ]

    def _verdict(self, point: Sequence[Any]) -> bool | None:
        """Whether it is a solution. None if rounding or a hidden variable leaves that open."""
        variables = self._problem.variables
        codes = {
            v: Fraction(x) if isinstance(variables.domain(v), Reals) else variables.codes(v)[x]
            for v, x in zip(self._shown, point, strict=True)
        }
        verdicts = [_holds(constraint, codes) for constraint in self._problem.constraints]
        for rows, join in (self._problem.clauses, any), (self._problem.parities, _is_odd):
            for row in rows:
                is_known = all(abs(each) - 1 in codes for each in row)
                truths = (codes[abs(each) - 1] == (each > 0) for each in row)
                verdicts.append(join(truths) if is_known else None)
        return False if False in verdicts else None if None in verdicts else True


def _is_odd(truths: Any) -> bool:
    return bool(sum(truths) % 2)


def _real_between(random: Random, low: float, high: float) -> float:
    if math.isfinite(high - low):
        return min(random.uniform(low, high), high)
    distance = 1 / (1 - random.random()) - 1
    if math.isfinite(low) or math.isfinite(high):
        return low + distance if math.isfinite(low) else high - distance
    return random.choice([-distance, distance])


def _holds(constraint: Constraint, codes: dict[int, Any]) -> bool | None:
    if not all(variable in codes for variable in constraint.scope):
        return None
    if not isinstance(constraint, Predicate):
        return constraint.holds(codes)
    results: list[_Known] = []
    for op, positions, value in constraint.steps:
        if op == "variable":
            results.append((codes[value], codes[value]))
        else:
            results.append(_bounds(op, value, [results[each] for each in positions]))
    return {_FALSE: False, _TRUE: True}.get(_truth(results[-1]))


def _truth(number: _Known) -> tuple[int, int]:
    if number is None or (number != _FALSE and number[0] <= 0 <= number[1]):
        return _EITHER
    return _FALSE if number == _FALSE else _TRUE


def _bounds(op: str, value: Any, operands: list[_Known]) -> _Known:
    known = [each for each in operands if each is not None]
    if op in CONNECTIVES:
        truths = list(map(_truth, operands))
        if op not in ("and", "or") and _EITHER in truths:
            return _EITHER
        low, high = (operate(op, None, *ends) for ends in zip(*truths, strict=True))
        return low, high
    if len(known) < len(operands):
        return None
    is_exact = all(low == high for low, high in known)
    if op in COMPARISONS and not is_exact:
        (low, high), (other_low, other_high) = known
        if not (high < other_low or other_high < low):
            return _EITHER
    elif op not in (*COMPARISONS, "in", "if") or not is_exact:
        try:
            return enclose(Expr(op, *(Expr("interval", value=k) for k in known), value=value))
        except InputError:
            return None
    result = operate(op, value, *(low for low, _ in known))
    return result, result
