"""The Problem: what a reader produces and an engine searches."""

from typing import TYPE_CHECKING

from tracecomp._maximum import Maximum
from tracecomp.problem._constraints import (
    AllDifferent,
    Automaton,
    Element,
    Function,
    Predicate,
    Sum,
    Table,
)
from tracecomp.problem._expression import Expr, operate
from tracecomp.problem._extended_clause import ExtendedClause
from tracecomp.problem._problem import Constraint, Problem, ValueTable
from tracecomp.problem._rows import Rows
from tracecomp.problem._valuation import Factor, Valuation
from tracecomp.problem._variables import (
    Domain,
    Reals,
    Variables,
)

__all__ = [
    "AllDifferent",
    "Automaton",
    "Constraint",
    "Domain",
    "Element",
    "Expr",
    "ExtendedClause",
    "Factor",
    "Function",
    "Maximum",
    "NetworkBuilder",
    "Predicate",
    "Problem",
    "Reals",
    "Rows",
    "Sum",
    "Table",
    "Valuation",
    "ValueTable",
    "Variables",
    "operate",
]

if TYPE_CHECKING:
    from tracecomp.problem._builder import NetworkBuilder
else:

    def __getattr__(name: str) -> object:
        # Imported on first use, so that reading a CNF does not pay for it.
        if name != "NetworkBuilder":
            raise AttributeError(f"module 'tracecomp.problem' has no attribute {name!r}")
        from tracecomp.problem._builder import NetworkBuilder

        return NetworkBuilder
