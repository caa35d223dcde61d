"""The choices that a user has made, as they narrow a space, and their undoing."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

from tracecomp._errors import InputError
from tracecomp.configuration._space import Space
from tracecomp.forms._given import find_value, unknown_value
from tracecomp.forms._ranges import Ranges, complement, unite_ranges


class Choice(NamedTuple):
    """An assignment, or an exclusion. It prints as `x=1` or `x!=1`."""

    variable: Any
    value: Any
    excluded: bool = False

    def __str__(self) -> str:
        return f"{self.variable}{'!=' if self.excluded else '='}{self.value}"


Marks: TypeAlias = tuple[tuple[int, bool], ...]
"""The choices on one variable, sorted: the index of each value, and whether it is excluded."""


class Choices:
    """Variables and values go by their indices. The space always keeps a configuration."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.marks: dict[int, Marks] = {}
        self.replaced: list[dict[int, Marks]] = []
        """What each step that can be undone has replaced."""

    def copy(self) -> Choices:
        twin = Choices(self.space.copy())
        twin.marks, twin.replaced = dict(self.marks), list(self.replaced)
        return twin

    def on(self, variable: int) -> Marks:
        return self.marks.get(variable, ())

    def listed(self) -> list[tuple[int, int, bool]]:
        return [(v, *mark) for v in sorted(self.marks) for mark in self.marks[v]]

    def locate(self, variable: Hashable, value: Any) -> tuple[int, int]:
        variables = self.space.variables
        index = variables.index(variable)
        position = find_value(self.space.values[index], value)
        if position is None:
            raise unknown_value(self.space.values[index], variables.names[index], value)
        return index, position

    def named(self, variable: int, position: int, excluded: bool) -> Choice:
        name, values = self.space.variables.names[variable], self.space.values[variable]
        return Choice(name, values[position], excluded)

    def start_from(self, allowed: Mapping[int, Ranges]) -> None:
        marks: dict[int, Marks] = {}
        for variable, ranges in allowed.items():
            if ranges and ranges[0][0] == ranges[-1][1]:
                marks[variable] = ((ranges[0][0], False),)
            else:
                gaps = complement(ranges, len(self.space.values[variable]))
                marks[variable] = tuple((i, True) for a, b in gaps for i in range(a, b + 1))
        if not self.attempt(marks):
            raise InputError("no configuration agrees with what is given")
        self.replaced.clear()

    def attempt(self, wanted: Mapping[int, Iterable[tuple[int, bool]]]) -> bool:
        """Makes the changes one step, unless they leave no configuration."""
        marks, changes = self.marks, {v: tuple(sorted(set(new))) for v, new in wanted.items()}
        before = {v: marks.get(v, ()) for v, new in changes.items() if new != marks.get(v, ())}
        is_accepted = False
        try:
            self.put(changes)
            is_accepted = not before or self.space.is_consistent()
        finally:
            if not is_accepted:
                self.put(before)
        if is_accepted and before:
            self.replaced.append(before)
        return is_accepted

    def put(self, changes: Mapping[int, Marks]) -> None:
        for variable, marks in changes.items():
            self.space.allow(variable, self.allowed(variable, marks))
            if marks:
                self.marks[variable] = marks
            else:
                self.marks.pop(variable, None)

    def undo(self) -> bool:
        if not self.replaced:
            return False
        self.put(self.replaced.pop())
        return True

    def allowed(self, variable: int, marks: Marks) -> Ranges:
        excluded = [(position, position) for position, is_excluded in marks if is_excluded]
        for position, is_excluded in marks:
            if not is_excluded:
                return [] if (position, position) in excluded else [(position, position)]
        return complement(unite_ranges(excluded, 1), len(self.space.values[variable]))
