"""The commands that ask about values and solutions."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

import click

from tracecomp.cli._given import given_option, parse_costs, parse_given
from tracecomp.cli._printing import assignment_text, json_flag, print_fields, print_json
from tracecomp.cli._request import Request, takes_request
from tracecomp.problem import Domain, Reals

_NO_SOLUTION = "no solution"
_uniform_flag = click.option("--uniform", is_flag=True, help="Ignore the input's weights.")


@click.command()
@takes_request
@given_option
@json_flag
def domains(request: Request, given: Sequence[str], as_json: bool) -> None:
    """List the values that some solution takes."""
    form = request.form()
    conditions = parse_given(form, given)
    valid, consistent = form.domains(conditions), form.is_consistent(conditions)
    if as_json:
        print_json({"consistent": consistent, "domains": valid})
    elif consistent:
        declared = form.trace.variables
        print_fields(
            {
                name: _values_text(declared.domain(declared.index(name)), valid[name])
                for name in valid
            }
        )
    else:
        print(_NO_SOLUTION)


@click.command()
@takes_request
@given_option
@_uniform_flag
@json_flag
def marginals(request: Request, given: Sequence[str], uniform: bool, as_json: bool) -> None:
    """Give the probability of each value."""
    form = request.form()
    conditions = parse_given(form, given)
    # Impossible evidence on a network of probabilities is an error, which the form raises.
    has_posteriors = not uniform and getattr(form.trace.valuation, "kind", None) == "product"
    is_asked = has_posteriors or form.partial or form.is_consistent(conditions)
    table = form.marginals(conditions, weights={} if uniform else None) if is_asked else None
    if as_json:
        print_json({"marginals": table})
    elif table is None:
        print(_NO_SOLUTION)
    else:
        print_fields(
            {
                name: "  ".join(f"{value}: {share:.6g}" for value, share in row.items())
                for name, row in table.items()
            }
        )


@click.command()
@takes_request
@given_option
@click.option("--limit", type=click.IntRange(0, 2**63 - 1), metavar="N", help="Stop after N.")
@json_flag
def solutions(request: Request, given: Sequence[str], limit: int | None, as_json: bool) -> None:
    """List the solutions, one a line."""
    form = request.form()
    _print_solutions(islice(form.solutions(parse_given(form, given)), limit), as_json)


@click.command()
@takes_request
@given_option
@click.option("-n", type=click.IntRange(0), default=1, metavar="N", help="How many; 1 by default.")
@click.option("--seed", type=click.IntRange(0), metavar="S", help="Makes the draw repeatable.")
@_uniform_flag
@json_flag
def sample(
    request: Request, given: Sequence[str], n: int, seed: int | None, uniform: bool, as_json: bool
) -> None:
    """Draw solutions at random, uniformly or by weight."""
    form = request.form()
    drawn = form.sample(n, parse_given(form, given), seed=seed, weights={} if uniform else None)
    _print_solutions(drawn, as_json)


@click.command()
@takes_request
@given_option
@click.option("--maximize/--minimize", default=None, help="By default, the input's own sense.")
@click.option(
    "--cost",
    multiple=True,
    metavar="x=VALUE:COST",
    help="The cost of a value, in place of the input's own costs. May be repeated.",
)
@json_flag
def optimize(
    request: Request,
    given: Sequence[str],
    maximize: bool | None,
    cost: Sequence[str],
    as_json: bool,
) -> None:
    """Find the cheapest, or the most probable, solution."""
    form = request.form(defaults={} if cost else {"objective": True})
    costs = parse_costs(form, cost) if cost else None
    best = form.optimize(parse_given(form, given), costs=costs, maximize=maximize)
    if as_json:
        print_json({"value": best and best.value, "solution": best and best.solution})
    elif best is None:
        print(_NO_SOLUTION)
    else:
        print_fields({"value": best.value, "solution": assignment_text(best.solution)})


@click.command()
@takes_request
@given_option
@json_flag
def volume(request: Request, given: Sequence[str], as_json: bool) -> None:
    """Bound the volume of the solutions of a real problem."""
    form = request.form()
    inner, outer = form.volume(parse_given(form, given))
    bounds = {"inner": inner, "outer": outer}
    fields = {name: "inf" if size == math.inf else size for name, size in bounds.items()}
    (print_json if as_json else print_fields)(fields)


def _print_solutions(found: Iterable[Mapping[Any, Any]], as_json: bool) -> None:
    for solution in found:
        if as_json:
            print_json(solution)
        else:
            print(assignment_text(solution))


def _values_text(domain: Domain, values: list[Any]) -> str:
    if isinstance(domain, Reals):
        return ", ".join(f"{low!r}..{high!r}" for low, high in values)
    return ", ".join(map(str, values))
