"""The settings of one compilation, from arguments and from a config file."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from typing import Any

from tracecomp._errors import InputError, suggest
from tracecomp._host.config import line_of, read_config
from tracecomp.files import Source
from tracecomp.search._limits import parse_bytes, parse_seconds


@dataclass(frozen=True, kw_only=True)
class Settings:
    engine: str | None = None
    target: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    time_limit: float | None = None
    memory_limit: int | str | None = None
    partial: bool = False
    format: str | None = None
    need: Sequence[str] = ()
    plugins: Sequence[str] = ()
    places: Mapping[str, tuple[str, int | None]] = field(default_factory=dict)
    """The file and the line of each name and option that a config file gave."""

    @classmethod
    def of(cls, config: str | os.PathLike[str] | None = None, **arguments: Any) -> Settings:
        """The config's settings, overridden by the arguments that are not None."""
        source = None if config is None else Source.open(config)
        stored = {} if source is None else read_config(source, checked_setting)
        given = {key: checked_setting(key, v) for key, v in arguments.items() if v is not None}
        given["places"] = {} if source is None else _places(source, stored, given)
        given["options"] = {**stored.get("options", {}), **given.get("options", {})}
        given["plugins"] = [*stored.get("plugins", ()), *given.get("plugins", ())]
        return cls(**stored | given)

    @contextmanager
    def located(self) -> Iterator[None]:
        """Names and options are checked only once the input has decided who takes them. An error
        about one from a config file then gets its place there."""
        try:
            yield
        except InputError as error:
            subject = re.match(r"(?:unknown \w+|option) '(.*?)'", error.cause)
            if error.file is None and subject and subject[1] in self.places:
                raise InputError(error.cause, *self.places[subject[1]]) from None
            raise


KEYS = [setting.name for setting in fields(Settings) if setting.name != "places"]


def checked_setting(key: str, value: Any) -> Any:
    if key not in KEYS:
        raise InputError(f"unknown key {key!r}{suggest(key, KEYS)}")
    if key == "time_limit":
        return parse_seconds(value)
    if key == "memory_limit":
        return parse_bytes(value)
    if key in ("need", "plugins"):
        return _names(key, value)
    types = {"options": (Mapping, "a table"), "partial": (bool, "true or false")}
    wanted, description = types.get(key, (str, "a name"))
    if not isinstance(value, wanted):
        raise InputError(f"{key!r} must be {description}, not {value!r}")
    return value


def _places(
    source: Source, stored: Mapping[str, Any], given: Mapping[str, Any]
) -> dict[str, tuple[str, int | None]]:
    options = {
        k: v for k, v in stored.get("options", {}).items() if k not in given.get("options", ())
    }
    names = {key: stored[key] for key in ("engine", "target") if key in stored and key not in given}
    key_of = {value: key for key, value in (options | names).items() if isinstance(value, str)}
    key_of |= {key: key for key in options}
    return {word: (source.name, line_of(key, source.text)) for word, key in key_of.items()}


def _names(key: str, value: Any) -> list[str]:
    if isinstance(value, str):
        value = [word.strip() for word in value.split(",")] if key == "need" else [value]
    if not isinstance(value, Collection) or not all(
        isinstance(v, str | os.PathLike) for v in value
    ):
        raise InputError(f"{key!r} must be a list of names, not {value!r}")
    return sorted(value) if isinstance(value, Set) else [os.fspath(name) for name in value]
