"""What a verification finds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Check:
    """One claim about a form."""

    name: str
    status: Literal["proved", "failed", "unproved"]
    detail: str = ""
    """Why it failed, or why it could not be decided."""
    counterexample: dict[Any, Any] | None = None
    """An assignment of the form's variables that shows the failure."""

    def __str__(self) -> str:
        return f"{self.status:<9}{self.name}" + (f": {self.detail}" if self.detail else "")


@dataclass(frozen=True)
class Report:
    """The checks of `verify`, in the order made. It is true only if all were proved."""

    checks: tuple[Check, ...]
    limit: Literal["time", "budget"] | None = None
    """What cut a check short."""

    @property
    def proved(self) -> bool:
        return all(check.status == "proved" for check in self.checks)

    @property
    def failed(self) -> bool:
        return any(check.status == "failed" for check in self.checks)

    @property
    def counterexample(self) -> dict[Any, Any] | None:
        """That of the last check that has one, so a difference from the input comes first."""
        found = (check.counterexample for check in reversed(self.checks))
        return next((each for each in found if each is not None), None)

    def __bool__(self) -> bool:
        return self.proved

    def __getitem__(self, name: str) -> Check:
        return {check.name: check for check in self.checks}[name]

    def __str__(self) -> str:
        return "\n".join(map(str, self.checks))


class Refuted(Exception):
    """A claim is false. `values` has a value index, or a real, for each variable of the form."""

    def __init__(self, detail: str, values: list[Any] | None = None) -> None:
        super().__init__(detail)
        self.values = values


class Undecided(Exception):
    """A claim can be neither proved nor refuted."""
