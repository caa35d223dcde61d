"""The commands that write a form or describe it: `compile`, `export` and `info`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

import click

from tracecomp._errors import InputError
from tracecomp._host.exporting import choose_writer
from tracecomp._host.reading import Input
from tracecomp._text import digits
from tracecomp.cli._printing import json_flag, print_fields, print_json
from tracecomp.cli._request import Request, takes_request
from tracecomp.forms import Form

_OUTPUT_HELP = "Where to write the form. The suffix picks the format, such as .tcf or .nnf."
_output_format_option = click.option(
    "--output-format", metavar="NAME", help="The format, if the suffix should not decide."
)


@click.command()
@takes_request
@click.option("-o", "--output", metavar="OUT", help=_OUTPUT_HELP)
@_output_format_option
@json_flag
def compile(request: Request, output: str | None, output_format: str | None, as_json: bool) -> None:
    """Compile input files. Without -o, the form is only described."""
    form = request.form() if output is None else _written(request, output, output_format)
    _describe(form, as_json)


@click.command()
@takes_request
@click.option("-o", "--output", metavar="OUT", required=True, help=_OUTPUT_HELP)
@_output_format_option
def export(request: Request, output: str, output_format: str | None) -> None:
    """Write a form in another format or, with -t, another language."""
    _written(request, output, output_format)


@click.command()
@takes_request
@json_flag
def info(request: Request, as_json: bool) -> None:
    """Show what a form is, and what it can do."""
    form = request.form()
    _describe(form, as_json, operations=sorted(form.operations))


def _written(request: Request, output: str, format: str | None) -> Form:
    """Whatever can be known to be wrong with the output is said before the search, not after."""
    writer = choose_writer(output, format)
    if cause := _obstacle(output, request.files):
        raise InputError(f"cannot write it: {cause}", output)
    given = request.settings.options
    options = {o.name: o.checked(given.get(o.name)) for o in (writer.options if writer else ())}
    form = request.without_options(options).form()
    form.export(output, format=format, **options)
    return form


def _obstacle(output: str, inputs: Sequence[str]) -> str | None:
    if output == "-":
        return "for standard output, give `export` the path /dev/stdout"
    if os.path.isdir(output):
        return "it is a folder"
    if not os.path.isdir(os.path.dirname(output) or "."):
        return "its folder does not exist"
    files = filter(os.path.isfile, inputs) if os.path.isfile(output) else ()
    # A form may be rewritten in place, but a model cannot be had back from its form.
    if any(os.path.samefile(output, file) and not Input([file]).is_compiled for file in files):
        return "it is the input"
    return None


def _describe(form: Form, as_json: bool, **more: Any) -> None:
    facts = {
        "engine": form.engine,
        "target": form.target,
        "partial": form.partial,
        "variables": len(form.trace.variables),
        "nodes": form.nodes,
        "edges": form.edges,
        "literals": form.literals,
    }
    if (tree_nodes := getattr(form, "tree_nodes", None)) is not None:
        facts["tree_nodes"] = digits(tree_nodes)
    facts |= {key: note for key in ("unconstrained", "why") if (note := form.trace.notes.get(key))}
    if as_json:
        print_json(facts | more)
    else:
        print_fields({name: _text(value) for name, value in (facts | more).items()})


def _text(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(value)
    return "unknown" if value is None else value
