"""A job: one run on one input."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from tracecomp._host.settings import Settings

Row = dict[str, Any]
"""A line of `results.jsonl`."""


@dataclass(frozen=True)
class Run:
    """One way to compile: by the settings, or by another program's `command`."""

    name: str
    settings: Settings
    command: tuple[str, ...] = ()
    save: bool = False


@dataclass(frozen=True)
class Instance:
    """The files that make one problem."""

    name: str
    paths: tuple[Path, ...]
    expected: str | None = None

    @cached_property
    def sha256(self) -> str | None:
        """Of the file or, if there are several, of their hashes. None if one cannot be read."""
        hashes = []
        try:
            for path in self.paths:
                with path.open("rb") as file:
                    hashes.append(hashlib.file_digest(file, "sha256").hexdigest())
        except OSError:
            return None
        return hashes[0] if len(hashes) == 1 else _hash(hashes)


@dataclass(frozen=True)
class Job:
    instance: Instance
    run: Run
    versions: Mapping[str, str]

    @cached_property
    def key(self) -> str:
        """Stands for all that the result depends on, but the time limit: see `is_answered_by`."""
        settings = asdict(self.run.settings) | {"time_limit": None, "plugins": None, "places": None}
        run = [settings, self.run.command, self.run.save]
        return _hash([self.instance.name, self.instance.sha256, run, self.versions])[:20]

    def is_answered_by(self, row: Row) -> bool:
        """A result that ended in time also holds under any other time limit that it meets."""
        limit = self.run.settings.time_limit
        if row["time_limit"] == limit:
            return True
        is_complete = row["status"] == "ok" and not row["partial"]
        return is_complete and (limit is None or row["wall_seconds"] <= limit)

    def row(self, outcome: Row) -> Row:
        """The line for what a worker reported, or for an earlier line of this job."""
        settings = self.run.settings
        unknown = ("partial", "variables", "nodes", "edges", "literals", "message")
        described = {
            "input": self.instance.name,
            "run": self.run.name,
            "engine": settings.engine,
            "target": settings.target,
            **dict.fromkeys(("status", "count", "cpu_seconds", "wall_seconds", "peak_bytes")),
            **dict.fromkeys(unknown),
            "options": dict(settings.options),
            "time_limit": settings.time_limit,
            "memory_limit": settings.memory_limit,
            "input_sha256": self.instance.sha256,
            "versions": dict(self.versions),
        }
        current = {"run": self.run.name, "expected": self.instance.expected, "fault": None}
        return described | outcome | current | {"input": self.instance.name, "key": self.key}


def failure(status: str, message: str) -> Row:
    return {"status": status, "message": message}


def _hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=repr).encode()).hexdigest()
