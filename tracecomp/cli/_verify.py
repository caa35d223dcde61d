"""The command `verify`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict

import click

from tracecomp import verification
from tracecomp._errors import LimitError
from tracecomp._text import printable
from tracecomp.cli._printing import assignment_text, json_flag, print_json
from tracecomp.cli._request import parse_options
from tracecomp.cli._terminal import complain

FAULT_FOUND = 1


@click.command()
@click.argument("form")
@click.argument("inputs", nargs=-1, metavar="[INPUT]...")
@click.option(
    "-s", "--set", "assignments", multiple=True, metavar="KEY=VALUE", help="A reader's option."
)
@click.option("--time-limit", type=float, metavar="SECONDS", help="Stop proving after this.")
@click.option("--budget", type=int, metavar="N", help="The SAT propagations for each check.")
@click.option("--format", metavar="NAME", help="The input's, if the content should not decide.")
@json_flag
def verify(
    form: str,
    inputs: Sequence[str],
    assignments: Sequence[str],
    time_limit: float | None,
    budget: int | None,
    format: str | None,
    as_json: bool,
) -> None:
    """Prove a form's structure, and its equivalence with the input."""
    options = parse_options(assignments)
    report = verification.verify(
        form, *inputs, time_limit=time_limit, budget=budget, format=format, options=options
    )
    if as_json:
        print_json(
            {
                "proved": report.proved,
                "failed": report.failed,
                "counterexample": report.counterexample,
                "checks": [asdict(check) for check in report.checks],
            }
        )
    else:
        for check in report.checks:
            print(printable(check))
            if check.counterexample is not None:
                print(f"{'':9}counter-example: {assignment_text(check.counterexample)}")
    if report.failed:
        click.get_current_context().exit(FAULT_FOUND)
    if report.limit == "time" or (report.limit == "budget" and budget is not None):
        raise LimitError(f"the {report.limit} limit left the proof unfinished")
    if not report.proved:
        complain("warning", "no fault was found, but the form is not proved right")
