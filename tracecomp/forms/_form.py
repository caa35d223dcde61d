"""What every compiled form has, whatever its language."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from tracecomp._errors import Error, LimitError, UnsupportedError
from tracecomp._host.registry import registry
from tracecomp.forms._operations import Operations

if TYPE_CHECKING:
    from tracecomp.components import Target
    from tracecomp.configuration import Configurator
    from tracecomp.configuration._propagation import Propagation
    from tracecomp.forms._given import Given
    from tracecomp.forms._operations import NumberTable
    from tracecomp.problem import ValueTable
    from tracecomp.trace import Trace

_MOST_IN_A_NOTEBOOK = 500  # edges and literals


class Form(Operations):
    """A compiled function. It never changes, and may be queried from several threads.

    A target subclasses this, and implements the methods that it lists as its operations.
    """

    def __init__(
        self,
        trace: Trace,
        *,
        target: Target,
        engine: str | None = None,
        weights: ValueTable | None = None,
        costs: ValueTable | None = None,
    ) -> None:
        self._trace = trace
        self._target = target
        self._engine = engine
        self._weights = weights
        self._costs = costs

    @property
    def trace(self) -> Trace:
        return self._trace

    @property
    def engine(self) -> str | None:
        """The engine that compiled it; None if another compiler did, or if it was built by hand."""
        return self._engine

    @property
    def target(self) -> str:
        return self._target.name

    @cached_property
    def variables(self) -> tuple[Any, ...]:
        """The shown variables, in the order declared."""
        return tuple(self._trace.variables.names)

    @property
    def order(self) -> tuple[Any, ...] | None:
        """The order in which every path tests the variables, if there is one."""
        order = self._trace.order
        return None if order is None else tuple(self.variables[index] for index in order)

    @property
    def partial(self) -> bool:
        """Whether a limit cut the search short."""
        return self._trace.has_open_leaf

    @property
    def nodes(self) -> int:
        return self._trace.nodes

    @property
    def edges(self) -> int:
        """The links from a node to a child."""
        return self._trace.edges

    @property
    def literals(self) -> int:
        """The labels and implied literals on those links."""
        return self._trace.literals

    @property
    def operations(self) -> frozenset[str]:
        """The names of what this form can do."""
        return frozenset(self._target.operations)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a `.tcf` file, or the format that the suffix names. It appears whole, or not."""
        from tracecomp._host.exporting import export

        suffix = os.path.splitext(path)[1].lower()
        is_foreign = any(suffix in writer.suffixes for writer in registry().writers)
        export(self, path, None if is_foreign else "tcf", {})

    def export(
        self, path: str | os.PathLike[str], *, format: str | None = None, **options: Any
    ) -> None:
        """Writes the format that `format`, or else the suffix, names, with the writer's options."""
        from tracecomp._host.exporting import export

        export(self, path, format, options)

    def convert(self, target: str, order: Iterable[Hashable] | None = None) -> Form:
        """The same function in another language."""
        from tracecomp._host.converting import convert

        return convert(self, target, [order] if isinstance(order, str) else order)

    def configurator(
        self, given: Given = None, *, costs: NumberTable | None = None
    ) -> Configurator:
        """Takes choices one at a time, starting from `given`. Costs default to the input's own."""
        from tracecomp.configuration import Configurator

        return Configurator(self, given, costs=costs)

    @property
    def _linear(self) -> Form:
        """The same function, on arcs that add up or multiply if these are affine."""
        return self

    @property
    def _solution_trace(self) -> Trace:
        """The solutions alone, with no costs or weights."""
        return self._trace.without_numbers()

    @property
    def _is_weighted(self) -> bool:
        valuation = self._trace.valuation
        return self._weights is not None or (valuation is not None and valuation.kind == "product")

    @cached_property
    def _propagation(self) -> Propagation | None:
        """What all its configurators start from."""
        from tracecomp.configuration._propagation import propagation

        return propagation(self, None)

    def __repr__(self) -> str:
        return (
            f"<{'partial ' * self.partial}{self.target} form: {len(self._trace.variables):,} "
            f"variables, {self.nodes:,} nodes, {self.edges:,} edges>"
        )

    def _repr_svg_(self) -> str | None:
        """The picture that a notebook shows, if the form is small and some plugin can draw it."""
        return None if self.edges + self.literals > _MOST_IN_A_NOTEBOOK else self._svg()

    def _svg(self) -> str | None:
        if "svg" not in registry().writers:
            return None
        from pathlib import Path
        from tempfile import TemporaryDirectory

        with TemporaryDirectory() as folder:
            path = Path(folder, "form.svg")
            self.export(path, format="svg")
            return path.read_text("utf-8")

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self.target, self._trace, self._engine, self._weights, self._costs)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """An operation that only other targets declare refuses like those listed here."""
            if name.startswith("_") or not _targets_offering(name):
                message = f"{type(self).__name__!r} object has no attribute {name!r}"
                raise AttributeError(message, name=name, obj=self)

            def refuse(*arguments: Any, **keywords: Any) -> None:
                raise self._unsupported(name)

            return refuse

    def _fault(self) -> str | None:
        """Why a trace from a file is not in the target's language, found in about linear time.

        It has passed `Trace.fault` and `Trace.false_claim`. An InputError says the same.
        """
        return None

    def _derived(self, trace: Trace, kept: Sequence[int] | None = None) -> Form:
        """The result of a transformation, with the weights and costs of the `kept` variables."""
        weights, costs = _renumbered(self._weights, kept), _renumbered(self._costs, kept)
        target = self._target
        return target.form(trace, target=target, engine=self._engine, weights=weights, costs=costs)

    def _unsupported(self, operation: str) -> Error:
        # Its own target may list what this form, with its real variables say, cannot do.
        offering = [name for name in _targets_offering(operation) if name != self.target]
        return UnsupportedError(
            f"this {self.target} form does not offer {operation}; "
            + (f"targets that do: {', '.join(offering)}" if offering else "no other target does")
        )

    def _cut_short(self, operation: str) -> Error:
        return LimitError(
            f"a limit cut this form short, so {operation} has no exact answer: ask for bounds, "
            "or compile with higher limits"
        )


def _targets_offering(operation: str) -> list[str]:
    return [target.name for target in registry().targets if operation in target.operations]


def _renumbered(table: ValueTable | None, kept: Sequence[int] | None) -> ValueTable | None:
    if table is None or kept is None:
        return table
    return {new: table[old] for new, old in enumerate(kept) if old in table}


def _unpickle(
    name: str, trace: Trace, engine: str | None, weights: ValueTable, costs: ValueTable
) -> Form:
    target = registry().targets[name]
    return target.form(trace, target=target, engine=engine, weights=weights, costs=costs)
