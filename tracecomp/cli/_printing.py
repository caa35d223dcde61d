"""What goes to standard output: results as text or as JSON."""

import sys
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import click

from tracecomp._text import printable

json_flag = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def print_json(result: Mapping[Any, Any]) -> None:
    import json

    print(json.dumps(_plain(result)))


def print_fields(fields: Mapping[Any, Any]) -> None:
    """A line for each key, with the values aligned."""
    names = [printable(name) for name in fields]
    width = min(max(map(len, names), default=0), 40)
    for name, value in zip(names, fields.values(), strict=True):
        print(f"{name:<{width}}  {printable(value)}")


def assignment_text(assignment: Mapping[Any, Any]) -> str:
    return printable(" ".join(f"{name}={value}" for name, value in assignment.items()))


def _plain(value: Any) -> Any:
    """Keys, and whatever else JSON has no type for, become text."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Integral):
        return int(value)
    fits_a_float = isinstance(value, Real) and (value == 0 or _is_normal(abs(value)))
    return float(value) if fits_a_float else str(value)


def _is_normal(size: Any) -> bool:
    return bool(sys.float_info.min <= size <= sys.float_info.max)
