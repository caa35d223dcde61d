"""Which passes a trace allows, and the kernel that runs them."""

from __future__ import annotations

from functools import cached_property
from typing import Literal

from tracecomp._errors import Error, InputError, UnsupportedError
from tracecomp.components._declarations import NEED_ALL_VARIABLES, NEED_DETERMINISM
from tracecomp.forms import _kernel
from tracecomp.forms._form import Form
from tracecomp.forms._objective import Costs, Likelihood
from tracecomp.forms._smoothing import smoothed
from tracecomp.forms._vocabulary import Vocabulary
from tracecomp.trace import ArcValuation, Kind, Trace

# The operations, by what they need besides a decomposable trace over finite variables.
_NEED_NOTHING = frozenset({"is_consistent", "condition", "restrict", "forget"})
_NEED_COMPLETENESS = frozenset(
    {"is_model", "entails", "domains", "solution", "solutions", "optimize", "configurator"}
)
_NEED_DETERMINISM = NEED_DETERMINISM - {"volume"}
_NEED_BOTH = _NEED_DETERMINISM - {"bounds"}


class Passes(Form):
    """What the queries of a `GraphForm` stand on."""

    @property
    def operations(self) -> frozenset[str]:
        return super().operations - self._refused

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        return Vocabulary(self._trace.variables)

    @cached_property
    def _queries(self) -> _kernel.Queries:
        """The kernel on the solutions."""
        return self._kernel_on(self._solution_trace) if self._has_ceiling else self._whole_queries

    @cached_property
    def _whole_queries(self) -> _kernel.Queries:
        """The kernel on the graph as it is, with its numbers and with what costs too much."""
        return self._kernel_on(self._trace)

    def _kernel_on(self, trace: Trace) -> _kernel.Queries:
        try:
            return _kernel.Queries(smoothed(trace), self._vocabulary)
        except InputError as error:
            if self._engine is None:
                raise
            raise InputError(f"{error}; engine {self._engine!r} compiled it") from None

    @cached_property
    def _solution_trace(self) -> Trace:
        if self._has_unchecked_ceiling:
            raise self._cut_short("the bound on the total cost")
        if not self._has_ceiling:
            return super()._solution_trace
        from tracecomp.forms._ceiling import below_ceiling

        return below_ceiling(smoothed(self._linear.trace))

    @cached_property
    def _refused(self) -> frozenset[str]:
        if not self._is_graph:
            return _NEED_NOTHING | _NEED_COMPLETENESS | _NEED_DETERMINISM
        refused = _NEED_COMPLETENESS | _NEED_BOTH if self._trace.has_open_leaf else frozenset()
        if self._trace.variables.eliminated:
            refused |= NEED_ALL_VARIABLES
        return refused if self._trace.deterministic else refused | _NEED_DETERMINISM

    @property
    def _is_graph(self) -> bool:
        trace = self._trace
        return (trace.decomposable or trace.smooth) and "real" not in trace.variables.kinds

    def _fault(self) -> str | None:
        trace = self._trace
        if not self._is_graph or (not trace.smooth and (trace.kind == Kind.PARITY.value).any()):
            return "it is no decomposable graph of decisions"
        if trace.valuation is not None and trace.valuation.kind == "affine":
            return "its language has no affine arcs"
        return None

    def _for(self, operation: str) -> _kernel.Queries:
        self._require(operation)
        return self._queries

    def _require(self, operation: str) -> None:
        if operation in self._refused:
            raise self._refusal(operation)

    def _refusal(self, operation: str) -> Error:
        if not self._is_graph:
            return self._unsupported(operation)
        if self._trace.variables.eliminated and operation in NEED_ALL_VARIABLES:
            return UnsupportedError(f"{operation} needs every variable: compile without 'keep'")
        if self._trace.deterministic or operation not in _NEED_DETERMINISM:
            return self._cut_short(operation)
        if self._trace.notes.get("claims_determinism"):
            return UnsupportedError(
                f"{operation} needs a deterministic form, but the branches of an OR node in this "
                "file are not proved to exclude each other: verify says which"
            )
        return UnsupportedError(
            f"this {self.target} form is not deterministic, as after forget, so it does not offer "
            f"{operation}. Compile with the option 'show' instead, or to a target that stays "
            "deterministic, such as mdd or obdd"
        )

    @cached_property
    def _has_ceiling(self) -> bool:
        """Whether the graph holds assignments that cost too much to be solutions."""
        valuation = self._trace.valuation
        if valuation is None or valuation.ceiling is None or self._trace.has_open_leaf:
            return False
        return self._own_objective[0].reaches_ceiling

    @property
    def _has_unchecked_ceiling(self) -> bool:
        """A partial graph lacks some costs, so none of its assignments is a proved solution."""
        valuation = self._trace.valuation
        return valuation is not None and valuation.ceiling is not None and self.partial

    def _own(self, kind: Literal["sum", "product"]) -> ArcValuation:
        """The input's own costs or weights, on the arcs and on the values."""
        valuation = self._trace.valuation
        if valuation is None or valuation.kind != kind:
            valuation = ArcValuation(kind)
        return valuation.with_table(self._costs if kind == "sum" else self._weights)

    @property
    def _kind(self) -> str | None:
        return None if self._trace.valuation is None else self._trace.valuation.kind

    @cached_property
    def _own_objective(self) -> tuple[Costs, bool]:
        """With whether it is maximised."""
        trace, notes = self._trace, self._trace.notes
        if notes.get("objective_ignored"):
            raise InputError(
                "the input's objective was not compiled: set the option 'objective' to true, "
                "or give costs"
            )
        if self._kind == "affine":
            raise self._unsupported("optimize")
        has_costs = self._costs is not None or self._kind == "sum"
        if not has_costs and (self._weights is not None or self._kind == "product"):
            return Likelihood(self._whole_queries, trace, self._own("product")), True
        return Costs(self._whole_queries, trace, self._own("sum")), bool(notes.get("maximize"))
