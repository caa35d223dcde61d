"""Which choices stand in the way of a value."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from tracecomp._errors import UnsupportedError
from tracecomp.configuration._choices import Choice, Choices
from tracecomp.forms import Form


def explanation(form: Form, choices: Choices, variable: int, position: int) -> list[Choice] | None:
    """Starts from the value alone, and adds back each choice that still leaves a configuration."""
    space, marks = choices.space.copy(), choices.listed()
    for chosen in choices.marks:
        space.allow(chosen, choices.allowed(chosen, ()))
    space.allow(variable, [(position, position)])
    if not space.is_consistent():
        return None
    nearest = _nearest_solution(form, choices, choices.named(variable, position, False))
    # Those that it keeps come first, so that no more are dropped than it breaks.
    marks.sort(key=lambda mark: (nearest.get(mark[0]) == mark[1]) == mark[2])
    dropped = [
        (chosen, value, excluded)
        for chosen, value, excluded in marks
        if not space.try_narrowing(chosen, choices.allowed(chosen, ((value, excluded),)))
    ]
    return [choices.named(*mark) for mark in sorted(dropped)]


def _nearest_solution(form: Form, choices: Choices, wanted: Choice) -> dict[int, int]:
    """One with that value that breaks the fewest choices; empty if the form cannot say."""
    if form.trace.valuation and form.trace.valuation.ceiling is not None:
        return {}
    penalties: dict[Any, dict[Any, int]] = {}
    for mark in choices.listed():
        name, value, excluded = choices.named(*mark)
        penalties.setdefault(name, {})[value] = 1 if excluded else -1
    with suppress(UnsupportedError):
        if best := form.optimize({wanted.variable: [wanted.value]}, costs=penalties):
            return dict(choices.locate(name, best.solution[name]) for name in penalties)
    return {}
