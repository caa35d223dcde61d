"""Clauses that are Python objects already."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from numbers import Integral
from typing import Any

import numpy as np

from tracecomp import InputError
from tracecomp.files import polled
from tracecomp.problem import ExtendedClause, Maximum, Problem, Rows, Variables


def read(model: Any, options: Mapping[str, Any]) -> Problem:
    if getattr(model, "soft", None) is not None or getattr(model, "atmosts", None):
        raise InputError(
            f"this {type(model).__name__} has soft clauses or cardinality constraints; "
            "pass plain clauses"
        )
    if not isinstance(model, Iterable) or not (hasattr(model, "nv") or _is_plain(model)):
        raise InputError(f"a {type(model).__name__} is no CNF; pass plain clauses")
    clauses, extended = _split(_listed(getattr(model, "clauses", model)))
    in_parities = (variable + 1 for clause in extended for variable in clause.scope)
    highest = max(int(np.abs(clauses.items).max(initial=0)), max(in_parities, default=0))
    count = options["variables"]
    if count is None:
        count = max(highest, getattr(model, "nv", 0))
    elif count < highest:
        raise InputError(f"variable {highest} occurs, but option 'variables' is {count}")
    return Problem(
        Variables.boolean(count),
        clauses=clauses,
        parities=Rows.of(each.parities[0] for each in extended if len(each.parities) == 1),
        constraints=tuple(each for each in extended if len(each.parities) > 1),
    )


def _is_plain(model: object) -> bool:
    """PySAT's non-clausal formulas iterate over clauses too, but with variables of their own."""
    return not type(model).__module__.startswith("pysat")


def _listed(model: Iterable[Any]) -> list[Sequence[Any]]:
    clauses: list[Sequence[Any]] = []
    for number, clause in enumerate(polled(model), 1):
        if not isinstance(clause, Iterable) or isinstance(clause, str | bytes):
            raise InputError(f"clause {number} is no list of literals, but {clause!r}")
        clauses.append(clause if isinstance(clause, list | tuple) else list(clause))
    return clauses


def _split(clauses: list[Sequence[Any]]) -> tuple[Rows, list[ExtendedClause]]:
    """The plain clauses, and those in which a list or a tuple stands for a parity."""
    # Formulas repeat their literals, so this test costs little. The type tells True from 1.
    literals = list(chain.from_iterable(clauses))
    kinds_fit = all(map(_is_literal_type, set(map(type, literals))))
    if kinds_fit and all(map(_is_literal, set(literals))):
        return Rows.of(clauses), []
    plain, extended = [], []
    for number, clause in enumerate(polled(clauses), 1):
        parities = tuple(_parity(item, number) for item in clause)
        if any(len(parity) != 1 for parity in parities):
            extended.append(ExtendedClause(parities))
        else:
            plain.append([literal for (literal,) in parities])
    return Rows.of(plain), extended


def _parity(item: Any, number: int) -> tuple[int, ...]:
    literals = item if isinstance(item, list | tuple) else [item]
    for literal in literals:
        if not _is_literal(literal):
            raise InputError(
                f"clause {number} holds {literal!r}; a literal is an integer other than 0, "
                f"of at most {Maximum.VARIABLES:,}"
            )
    return tuple(map(int, literals))


def _is_literal_type(kind: type) -> bool:
    return kind is not bool and issubclass(kind, Integral)


def _is_literal(literal: Any) -> bool:
    return _is_literal_type(type(literal)) and 0 < abs(int(literal)) <= Maximum.VARIABLES
