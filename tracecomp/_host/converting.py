"""From a form to one in another language."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from tracecomp._errors import UnsupportedError
from tracecomp._host.registry import registry
from tracecomp._host.traces import well_formed

if TYPE_CHECKING:
    from tracecomp.forms import Form


def convert(form: Form, name: str, order: Iterable[Hashable] | None) -> Form:
    target = registry().targets[name]
    if name == form.target and order is None:
        return form
    if form.trace.variables.eliminated:  # other languages negate and combine
        raise UnsupportedError("converting needs every variable: compile without 'keep'")
    if form.trace.valuation is not None and not target.valuations:
        raise UnsupportedError(f"target {name!r} cannot hold this form's costs or probabilities")
    outward = [converter for converter in registry().converters if form.target in converter.sources]
    converter = next((converter for converter in outward if converter.target == name), None)
    if converter is None:
        reached = ", ".join(sorted({converter.target for converter in outward})) or "nothing"
        raise UnsupportedError(f"{form.target!r} does not convert to {name!r}, but to {reached}")
    indices = None if order is None else [form.trace.variables.index(each) for each in order]
    trace = well_formed(converter.convert(form.trace, indices), f"converter {converter.name!r}")
    if unheld := trace.variables.kinds.difference(target.accepts):
        raise UnsupportedError(f"target {name!r} cannot hold {min(unheld)} variables")
    return target.form(
        trace, target=target, engine=form.engine, weights=form._weights, costs=form._costs
    )
