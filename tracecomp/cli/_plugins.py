"""The `plugins` command: what is installed, what pairs with what, and the options."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import click

from tracecomp._errors import InputError, suggest
from tracecomp._host import needs, reference
from tracecomp._host.registration import register_listed
from tracecomp._host.registry import registry
from tracecomp._host.settings import Settings
from tracecomp.cli._printing import json_flag, print_fields, print_json
from tracecomp.cli._request import config_option, need_option


@click.command()
@click.argument("name", required=False)
@need_option
@config_option
@click.option("--markdown", is_flag=True, help="Print the tables of the reference page.")
@json_flag
def plugins(
    name: str | None, need: str | None, config: str | None, markdown: bool, as_json: bool
) -> None:
    """List engines, targets, formats and heuristics, or only NAME."""
    settings = Settings.of(config, need=need)
    register_listed(settings.plugins)
    if need is not None:
        (print_json if as_json else print_fields)(_choices(settings.need))
        return
    listing = reference.listing(registry())
    if name is not None:
        listing = _only(name, listing)
    if as_json:
        print_json(listing)
    else:
        print(reference.markdown(listing) if markdown else _text(listing), end="")


def _choices(need: Sequence[str]) -> dict[str, str]:
    """For each kind of variable, the target that would be chosen."""
    fitting = needs.offering(registry(), need, registry().targets)
    choices = {}
    for kind in ("boolean", "finite", "real"):
        among = [target for target in registry().targets if kind in target.accepts]
        chosen = next((target for target in fitting if target in among), None)
        choices[kind] = needs.reason(chosen, need, among) if chosen else "no target offers that"
    return choices


def _only(name: str, listing: reference.Listing) -> reference.Listing:
    known = [facts["name"] for members in listing.values() for facts in members]
    if name not in known:
        raise InputError(f"no component is named {name!r}{suggest(name, known)}")
    return {kind: [m for m in members if m["name"] == name] for kind, members in listing.items()}


def _text(listing: reference.Listing) -> str:
    page = click.HelpFormatter(max_width=100)
    for kind, members in listing.items():
        if members:
            with page.section(kind.capitalize()):
                for facts in members:
                    _write(page, facts)
    return page.getvalue()


def _write(page: click.HelpFormatter, facts: dict[str, Any]) -> None:
    page.write_text(f"{facts['name']}: {facts['help']}")
    rows = [
        (key, ", ".join(value))
        for key, value in facts.items()
        if key != "options" and isinstance(value, list) and value
    ]
    rows += [(f"-s {o['name']}", reference.option_summary(o)) for o in facts["options"]]
    if rows:
        with page.indentation():
            page.write_dl(rows)
