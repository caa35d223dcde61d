"""What a job does inside its own process."""

from __future__ import annotations

import io
import json
import subprocess
import warnings
from dataclasses import dataclass
from pathlib import Path

from tracecomp import _tcf
from tracecomp._errors import Error, LimitError, described
from tracecomp._host.compiling import compile_input
from tracecomp._host.reading import Input
from tracecomp._text import digits
from tracecomp.campaign._job import Job, Row, Run, failure
from tracecomp.campaign._shipping import Shipment
from tracecomp.files import Source
from tracecomp.forms import Form
from tracecomp.search import Limits


@dataclass(frozen=True)
class Order:
    """All that a worker needs, so that it need not share a file system with the batch."""

    run: Run
    files: list[tuple[str, bytes]]
    plugins: list[Shipment]
    version: str

    @classmethod
    def of(cls, job: Job, plugins: list[Shipment]) -> Order:
        files = [(str(path), path.read_bytes()) for path in job.instance.paths]
        return cls(job.run, files, plugins, job.versions["tracecomp"])


def carry_out(order: Order, scratch: Path) -> Row:
    """The outcome, whatever is raised. `scratch` is an empty folder."""
    with warnings.catch_warnings(record=True) as caught:
        try:
            outcome = _run_command(order, scratch) if order.run.command else _compile(order)
        except LimitError as error:
            outcome = failure("memory" if error.limit == "memory" else "timeout", str(error))
        except MemoryError:
            outcome = failure("memory", "the machine has no memory left")
        except Error as error:
            outcome = failure("error", str(error))
        except BaseException as error:
            outcome = failure("error", described(error))
    return {"message": "; ".join(str(each.message) for each in caught) or None} | outcome


def _compile(order: Order) -> Row:
    for plugin in order.plugins:
        plugin.unpack()
    settings = order.run.settings
    limits = Limits(
        settings.time_limit, settings.memory_limit, partial=settings.partial, whole_process=True
    )
    opened = Input([Source(name, data) for name, data in order.files], settings.format, limits)
    form = compile_input(opened, settings, limits)
    outcome = {"status": "ok", **_description(form), **_answers(form)}
    if order.run.save:
        _tcf.write(form, saved := io.BytesIO())
        outcome["form"] = saved.getvalue()
    return outcome


def _description(form: Form) -> Row:
    names = ("engine", "target", "partial", "nodes", "edges", "literals")
    return {name: getattr(form, name) for name in names} | {"variables": len(form.trace.variables)}


def _answers(form: Form) -> Row:
    if form.partial and "bounds" in form.operations:
        return dict(zip(("lower", "upper"), map(digits, form.bounds()), strict=True))
    if "count" in form.operations:
        return {"count": digits(form.count())}
    return {}


def _run_command(order: Order, scratch: Path) -> Row:
    """Runs another program. The last line of its output that is a JSON object adds to the row."""
    paths = []
    for number, (name, data) in enumerate(order.files):
        paths.append(scratch / str(number) / Path(name).name)
        paths[-1].parent.mkdir()
        paths[-1].write_bytes(data)
    words = [w for word in order.run.command for w in (paths if word == "{input}" else [word])]
    done = subprocess.run(words, capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        cause = f"the command ended with status {done.returncode}: {done.stderr.strip()[-500:]}"
        return failure("error", cause)
    lines = [line.strip() for line in done.stdout.splitlines()]
    objects = [line for line in lines if line.startswith('{"') and line.endswith("}")]
    reported: Row = json.loads(objects[-1], parse_int=_integer) if objects else {}
    if reported.get("count") is not None:
        reported["count"] = str(reported["count"])
    return reported | {"status": "ok"}


def _integer(text: str) -> int | str:
    """A count may have more digits than `int` takes."""
    return int(text) if len(text) < 19 else text
