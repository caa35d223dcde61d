"""The arguments of every command that needs a form, and the way from them to the form."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any

import click

from tracecomp._errors import InputError
from tracecomp._host.compiling import compile_input
from tracecomp._host.keeping import Asked
from tracecomp._host.needs import offering
from tracecomp._host.reading import Input
from tracecomp._host.registration import register_listed
from tracecomp._host.registry import registry
from tracecomp._host.settings import Settings
from tracecomp.cli._terminal import complain, progress_line
from tracecomp.components import ORDER
from tracecomp.forms import Form
from tracecomp.search import Limits

config_option = click.option(
    "-c", "--config", metavar="FILE", help="A TOML file; flags override it."
)
need_option = click.option(
    "--need",
    metavar="A,B",
    multiple=True,
    callback=lambda context, parameter, values: ",".join(values) or None,
    help="Choose the most compact target that offers these operations.",
)
_PARAMETERS = (
    click.argument("files", nargs=-1, required=True, metavar="FILE..."),
    click.option("-e", "--engine", metavar="NAME", help="The search to run."),
    click.option("-t", "--target", metavar="NAME", help="The language to compile to."),
    need_option,
    config_option,
    click.option(
        "-s",
        "--set",
        "assignments",
        multiple=True,
        metavar="KEY=VALUE",
        help="An option; `tracecomp plugins` lists them.",
    ),
    click.option("--time-limit", type=float, metavar="SECONDS", help="Stop compiling after this."),
    click.option("--memory-limit", metavar="SIZE", help="Stop compiling at this, such as 4G."),
    click.option(
        "--partial", is_flag=True, default=None, help="At a limit, keep what is compiled so far."
    ),
    click.option("--format", metavar="NAME", help="The format, if the content should not decide."),
)
_SETTINGS = (
    "engine",
    "target",
    "need",
    "config",
    "time_limit",
    "memory_limit",
    "partial",
    "format",
)


@dataclass(frozen=True)
class Request:
    files: Sequence[str]
    settings: Settings

    def without_options(self, names: Iterable[str]) -> Request:
        """For options that the command uses itself."""
        used = set(names)
        rest = {name: value for name, value in self.settings.options.items() if name not in used}
        return replace(self, settings=replace(self.settings, options=rest))

    def form(self, defaults: Mapping[str, Any] | None = None, asked: Asked | None = None) -> Form:
        """The form that the files hold or compile to. `defaults` are for a reader that has them."""
        settings, defaults = self.settings, defaults or {}
        with progress_line() as progress:
            limits = Limits(
                settings.time_limit,
                settings.memory_limit,
                partial=settings.partial,
                progress=progress,
                whole_process=True,
            )
            opened = Input(self.files, settings.format, limits)
            if opened.is_compiled:
                with limits._enforced():
                    return self._loaded(opened)
            fitting = {o.name: defaults[o.name] for o in opened.options if o.name in defaults}
            options = {**fitting, **settings.options}
            form = compile_input(opened, replace(settings, options=options), limits, asked)
        if form.partial and limits.hit:
            complain("warning", f"{limits.error()}, so the form is partial")
        return form

    def _loaded(self, opened: Input) -> Form:
        """A target, or an order, converts the form."""
        form = opened.form(self.without_options(["order"]).settings.options)
        if self.settings.engine not in (None, form.engine):
            raise InputError("it is compiled already, so no engine can run on it", self.files[0])
        target = registry().targets[self.settings.target or form.target]
        offering(registry(), self.settings.need, [target])
        order = ORDER.checked(self.settings.options.get("order"))
        names = [form.variables[form.trace.variables.index_by_text(name)] for name in order]
        return form.convert(target.name, names or None)


def takes_request(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the files and the flags of a compilation, and passes them on as one Request."""

    @wraps(command)
    def run(files: Sequence[str], assignments: Sequence[str], **flags: Any) -> None:
        arguments = {name: flags.pop(name) for name in _SETTINGS}
        settings = Settings.of(options=parse_options(assignments), **arguments)
        register_listed(settings.plugins)
        command(Request(files, settings), **flags)

    for parameter in reversed(_PARAMETERS):
        parameter(run)
    return run


def parse_options(assignments: Sequence[str]) -> dict[str, str]:
    options = {}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--set takes KEY=VALUE, not {assignment!r}")
        options[key.strip()] = value.strip()
    return options
