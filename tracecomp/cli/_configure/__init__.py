"""The `configure` command: a configurator at a prompt, or fed from a pipe."""

from __future__ import annotations

import io
import sys
from collections.abc import Iterator
from contextlib import suppress

import click

from tracecomp._errors import Error, InputError
from tracecomp.cli import BAD_INPUT
from tracecomp.cli._configure.completion import enable_completion
from tracecomp.cli._configure.dialogue import Dialogue
from tracecomp.cli._given import given_option, parse_given
from tracecomp.cli._request import Request, takes_request
from tracecomp.cli._terminal import complain
from tracecomp.configuration import History


@click.command()
@takes_request
@given_option
@click.option("--history", metavar="CSV", help="Past sales, from which to recommend values.")
def configure(request: Request, given: tuple[str, ...], history: str | None) -> None:
    """Choose values one by one, and see what is left at what price.

    Commands come from the terminal, or one a line from standard input; `help` lists them.
    """
    if "-" in (*request.files, history):
        raise InputError("standard input is for the commands, so name a file")
    form = request.form(defaults={"objective": True})
    configurator = form.configurator(parse_given(form, given))
    dialogue = Dialogue(configurator, None if history is None else History.read(history, form))
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(errors="replace")
    dialogue.print_status()
    is_typed, has_failed = sys.stdin.isatty(), False
    for number, line in enumerate(_typed_lines(dialogue) if is_typed else sys.stdin, 1):
        try:
            dialogue.run(line.removeprefix("\N{BYTE ORDER MARK}"))
        except Error as error:
            has_failed = True
            complain("error", error if is_typed else f"<stdin>:{number}: {error}")
        sys.stdout.flush()
        if dialogue.is_over:
            break
    if has_failed and not is_typed:
        click.get_current_context().exit(BAD_INPUT)


def _typed_lines(dialogue: Dialogue) -> Iterator[str]:
    with suppress(ImportError):  # without readline there is no completion, but all else works
        enable_completion(dialogue)
    print("Type NAME=VALUE, or help. Tab completes, and Ctrl-D leaves.")
    while True:
        try:
            yield input("> ")
        except EOFError:
            print()
            return
