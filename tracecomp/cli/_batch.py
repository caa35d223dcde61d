"""The `batch` command."""

from __future__ import annotations

from typing import Any

import click

from tracecomp import campaign
from tracecomp.campaign._display import print_summary


@click.command()
@click.argument("file", metavar="BATCH.toml")
@click.option("-o", "--output", metavar="FOLDER", help="Where the results go.")
@click.option("--workers", type=int, metavar="N", help="Jobs at once; by default, one a core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--retry", is_flag=True, help="Also redo jobs that ended in a limit or an error.")
def batch(file: str, **arguments: Any) -> None:
    """Compile many inputs in many ways. Running it again does only what is missing or changed."""
    results = campaign.batch(file, **arguments)
    print_summary(results)
    if results.faults:
        click.get_current_context().exit(1)
