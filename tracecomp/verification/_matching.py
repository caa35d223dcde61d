"""Which variable of the input each variable of the form stands for."""

from __future__ import annotations

import numpy as np

from tracecomp.problem import Problem, Reals, Variables
from tracecomp.verification._report import Refuted


def match_variables(ours: Variables, problem: Problem) -> list[int]:
    """By name; or by position, if one side only numbers its variables, as an .nnf file does."""
    theirs = problem.shown_variables
    if len(ours) != len(theirs):
        raise Refuted(f"the form has {len(ours):,} variables, but the input shows {len(theirs):,}")
    position = {name: index for index, name in enumerate(theirs.names)}
    if all(name in position for name in ours.names):
        matched = [position[name] for name in ours.names]
    elif _is_anonymous(ours) or _is_anonymous(theirs) or _have_same_numbers(ours, theirs):
        matched = list(range(len(ours)))
    else:
        stranger = next(name for name in ours.names if name not in position)
        raise Refuted(f"the input does not show the form's variable {stranger!r}")
    _require_same_domains(ours, theirs, matched)
    return matched if problem.shown is None else problem.shown[matched].tolist()


def _is_anonymous(variables: Variables) -> bool:
    return all(name == number for number, name in enumerate(variables.names, 1))


def _have_same_numbers(ours: Variables, theirs: Variables) -> bool:
    if ours.numbers is None or theirs.numbers is None:
        return False
    return np.array_equal(ours.numbers, theirs.numbers)


def _require_same_domains(ours: Variables, theirs: Variables, matched: list[int]) -> None:
    pairs = zip(ours.domain_of.tolist(), theirs.domain_of[matched].tolist(), strict=True)
    for (left, right), variable in {pair: index for index, pair in enumerate(pairs)}.items():
        a, b = ours.domains[left], theirs.domains[right]
        if a != b and (isinstance(a, Reals) or isinstance(b, Reals) or tuple(a) != tuple(b)):
            raise Refuted(f"variable {ours.names[variable]!r} has another domain in the input")
