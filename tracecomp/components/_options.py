"""Options, declared once with their type, default and help."""

from __future__ import annotations

import builtins
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

from tracecomp._errors import InputError, suggest

_TRUTH = {"true": True, "yes": True, "on": True, "1": True}
_TRUTH |= {"false": False, "no": False, "off": False, "0": False}
_TYPE_NAMES = {
    bool: "true or false",
    int: "an integer",
    float: "a number",
    str: "text",
    list: "a list",
    dict: "a mapping",
}


@dataclass(frozen=True)
class Option:
    """A setting of a component. Text, as from the command line, is converted to its type."""

    name: str
    type: builtins.type | tuple[builtins.type, ...]
    """One or several of bool, int, float, str, list and dict."""
    default: Any
    help: str
    choices: tuple[Any, ...] = ()
    minimum: float = -math.inf
    maximum: float = math.inf

    def with_default(self, default: Any) -> Option:
        return replace(self, default=default)

    @property
    def types(self) -> tuple[builtins.type, ...]:
        return self.type if isinstance(self.type, tuple) else (self.type,)

    def checked(self, value: Any) -> Any:
        """The value in this option's type, or an InputError."""
        if value is None:
            return self.default
        for wanted in self.types:
            try:
                converted = _convert(value, wanted)
            except (KeyError, TypeError, ValueError, OverflowError):
                continue
            self._check_range(converted)
            return converted
        expected = " or ".join(_TYPE_NAMES[wanted] for wanted in self.types)
        raise InputError(f"option {self.name!r} must be {expected}, not {value!r}")

    def _check_range(self, value: Any) -> None:
        if self.choices and value not in self.choices:
            raise InputError(
                f"option {self.name!r} cannot be {value!r}{suggest(value, self.choices)}"
            )
        if isinstance(value, float) and math.isnan(value):
            raise InputError(f"option {self.name!r} must be a number, not nan")
        if isinstance(value, int | float) and not self.minimum <= value <= self.maximum:
            bound = f"most {self.maximum}" if value > self.maximum else f"least {self.minimum}"
            raise InputError(f"option {self.name!r} must be at {bound}, not {value!r}")


def _convert(value: Any, wanted: type) -> Any:
    if isinstance(value, str):
        return _parse(value, wanted)
    if isinstance(value, bool) != (wanted is bool):
        raise TypeError
    fitting: type = {int: Integral, float: Real, list: Iterable, dict: Mapping}.get(wanted, wanted)
    if not isinstance(value, fitting):
        raise TypeError
    return wanted(value)


def _parse(text: str, wanted: type) -> Any:
    if wanted is bool:
        return _TRUTH[text.lower()]
    items = [item.strip() for item in text.split(",") if item.strip()]
    if wanted is dict:
        return dict(item.rsplit(":", 1) for item in items)
    return items if wanted is list else wanted(text)


def settle(declared: Iterable[Option], given: Mapping[str, Any]) -> dict[str, Any]:
    """A checked value for each declared option. Of two with one name, the first counts."""
    settled: dict[str, Any] = {}
    for option in declared:
        if option.name not in settled:
            settled[option.name] = option.checked(given.get(option.name))
    return settled


def refuse_unknown(given: Iterable[str], known: Iterable[str], owner: str) -> None:
    known = sorted(known)
    for name in given:
        if name not in known:
            raise InputError(f"unknown option {name!r} for {owner}{suggest(name, known)}")


# Options that several plugins share. A plugin lists the ones that it honours.
HEURISTIC = Option("heuristic", str, None, "how the next variable is chosen")
SEED = Option("seed", int, 0, "seeds every random choice", minimum=0, maximum=2**63 - 1)
ORDER = Option("order", list, (), "variables to branch on first, in this order")
KEEP = Option(
    "keep", list, None, "the only variables that queries will name; others may be eliminated"
)
THREADS = Option("threads", int, 1, "how many threads search", minimum=1, maximum=64)
CONSTRAINT_ORDER = Option("constraint_order", str, None, "how the constraints are ordered")
CACHE = Option("cache", bool, True, "solve equal sub-problems once")
DECOMPOSE = Option("decompose", bool, True, "solve independent components apart")
DROP_ENTAILED = Option(
    "drop_entailed", bool, True, "forget constraints that can no longer be violated"
)
SPLIT = Option(
    "split",
    str,
    "enumerate",
    "a branch for each value of a domain, or for each half",
    choices=("enumerate", "halve"),
)
