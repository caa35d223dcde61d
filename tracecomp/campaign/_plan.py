"""What a batch is to do, from its file and its arguments."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from tracecomp._errors import InputError, UnsupportedError, suggest
from tracecomp._host.config import line_of, read_config
from tracecomp._host.registration import register_listed
from tracecomp._host.settings import KEYS, checked_setting
from tracecomp.campaign._instances import find_instances
from tracecomp.campaign._job import Job, Run
from tracecomp.campaign._runs import expand
from tracecomp.campaign._shipping import Shipment, pack_plugins, versions
from tracecomp.files import Source

_PATH = (str, os.PathLike)
_BATCH_KEYS: dict[str, tuple[tuple[type, ...], str]] = {
    "inputs": ((list, tuple), "a list of paths or patterns"),
    "run": ((list, tuple), "a list of tables, each under [[run]]"),
    "output": (_PATH, "the path of a folder"),
    "expected": ((*_PATH, Mapping), "the path of a table, or a table of files and counts"),
    "workers": ((int,), "a positive integer"),
    "scheduler": ((str,), "the address of a Dask scheduler"),
    "save": ((bool,), "true or false"),
}


@dataclass(frozen=True)
class Plan:
    jobs: list[Job]
    output: Path
    plugins: list[Shipment]
    workers: int
    scheduler: str | None


def make_plan(file: str | os.PathLike[str] | None, arguments: Mapping[str, Any]) -> Plan:
    """The arguments override the file. Its paths are relative to it, and theirs are not."""
    source = None if file is None else Source.open(file)
    stored = {} if source is None else read_config(source, _checked)
    given = {key: _checked(key, value) for key, value in arguments.items() if value is not None}
    keys = stored | given

    def folder(key: str) -> Path:
        return Path() if file is None or key in given else Path(file).parent

    if "inputs" not in keys:
        raise InputError("a batch needs 'inputs'", None if file is None else os.fspath(file))
    register_listed([*stored.get("plugins", ()), *given.get("plugins", ())])
    output = folder("output") / keys.get("output", "results")
    expected = keys.get("expected", {})
    if not isinstance(expected, Mapping):
        expected = (folder("expected") / expected).absolute()
    key = "run"
    try:
        runs = _runs(keys)
        key = "inputs"
        instances = find_instances(keys["inputs"], folder("inputs"), output, expected)
    except (InputError, UnsupportedError) as error:
        if source is None or key in given or getattr(error, "file", None):
            raise
        raise source.error(str(error), line_of(key, source.text)) from None
    plugins = pack_plugins()
    in_use = versions(plugins)
    jobs = [Job(instance, run, in_use) for instance in instances for run in runs]
    return Plan(jobs, output, plugins, keys.get("workers", _cores()), keys.get("scheduler"))


def _checked(key: str, value: Any) -> Any:
    if key in KEYS:  # a default for the runs
        is_axis = key in ("engine", "target") and isinstance(value, list)
        return value if is_axis else checked_setting(key, value)
    if key not in _BATCH_KEYS:
        raise InputError(f"unknown key {key!r}{suggest(key, [*_BATCH_KEYS, *KEYS])}")
    if key == "inputs":
        value = [value] if isinstance(value, _PATH) else value
        value = list(value) if hasattr(value, "__next__") else value
    types, description = _BATCH_KEYS[key]
    is_of_type = isinstance(value, types)
    if (
        not is_of_type
        or (key == "workers" and (value < 1 or isinstance(value, bool)))
        or (key == "inputs" and not value)
        or (key == "run" and not all(isinstance(table, Mapping) for table in value))
    ):
        raise InputError(f"{key!r} must be {description}, not {value!r}")
    return value


def _runs(keys: Mapping[str, Any]) -> list[Run]:
    shared = {key: keys[key] for key in KEYS if key in keys and key != "plugins"}
    runs: dict[str, Run] = {}
    for table in keys.get("run") or [{}]:
        for run in expand(table, shared, keys.get("save", False)):
            if runs.get(run.name, run) != run:  # they differ in what the name does not show
                run = replace(run, name=f"{run.name} (run {len(runs) + 1})")
            runs[run.name] = run
    return list(runs.values())


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
