"""TOML config files, with errors that name the line."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import Any

from tracecomp._errors import InputError
from tracecomp._maximum import Maximum
from tracecomp.files import Source

# Comments and the four kinds of string, which may be unclosed, and the marks outside them.
_TOKEN = (
    r"(?s)#[^\n]*+"
    r'|"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]|\\.)*+"?'
    r"|'''(?:[^']|'(?!''))*+'{0,5}|'[^'\n]*+'?"
    r"|(?P<mark>[\[\]{}.,=\n])"
)


def read_config(source: Source, checked: Callable[[str, Any], Any]) -> dict[str, Any]:
    """The keys with their `checked` values. Plugins beside the file are found there."""
    config = _parsed(source)
    for key, value in config.items():
        try:
            config[key] = checked(key, value)
        except InputError as error:
            raise source.error(error.cause, line_of(key, source.text)) from None
    if "plugins" in config:
        folder = os.path.dirname(source.name)
        config["plugins"] = [_beside(folder, reference) for reference in config["plugins"]]
    return config


def line_of(key: str, text: str) -> int | None:
    """Where a key first stands."""
    found = re.search(rf"^[ \t\[\"']*{re.escape(key)}(?![\w-])", text, re.MULTILINE)
    return _line_at(text, found.start()) if found else None


def _parsed(source: Source) -> dict[str, Any]:
    import tomllib

    _refuse_deep_nesting(source)
    try:
        return tomllib.loads(source.text)
    except tomllib.TOMLDecodeError as error:
        if place := re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", str(error)):
            text = source.text.split("\n")[int(place[2]) - 1].strip()
            hint = "; a path with backslashes needs single quotes" if "\\" in text else ""
            cause = f"{place[1]}, in {text[:60]!r}{hint}"
            raise source.error(cause, int(place[2]), int(place[3])) from None
        raise source.error(str(error), source.text.rstrip().count("\n") + 1) from None
    except ValueError:
        digits = re.search(rf"[\d_]{{{Maximum.DECIMAL_DIGITS},}}", source.text)
        line = _line_at(source.text, digits.start()) if digits else None
        raise source.error("this number has too many digits: put it in quotes", line) from None


def _refuse_deep_nesting(source: Source) -> None:
    """tomllib recurses on brackets, and needs quadratic memory for the parts of a dotted key."""
    depth = dots = 0
    for token in re.finditer(_TOKEN, source.text):
        mark = token["mark"]
        depth += (mark in ("[", "{")) - (mark in ("]", "}"))
        dots = dots + (mark == ".") if mark in (".", None) else 0
        if depth + dots > Maximum.BLOCK_NESTING:
            cause = f"keys and values may be nested at most {Maximum.BLOCK_NESTING} deep"
            raise source.error(cause, _line_at(source.text, token.start()))


def _line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def _beside(folder: str, reference: str) -> str:
    path = os.path.join(folder, reference)
    if reference.endswith(".py"):
        return path
    return f"{path}.py" if os.path.isfile(f"{path}.py") else reference
