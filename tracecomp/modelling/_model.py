"""The Model: variables, the conditions on them, and what their values weigh and cost."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from numbers import Real
from typing import Any, Literal

from tracecomp._errors import InputError
from tracecomp.modelling._expression import (
    Expression,
    Operand,
    RealVariable,
    Sort,
    Variable,
    condition,
    integer,
    number,
)
from tracecomp.modelling._lowering import Lowering
from tracecomp.modelling._tables import factor_of, finite_number, rows_of, valued
from tracecomp.problem import Factor, Problem, Valuation
from tracecomp.problem._variables import BOOLEAN, finite_domain

_Numbers = dict[int, dict[int, int | float | Fraction]]


class Model:
    """Variables and conditions, for `tracecomp.compile`. It may be extended and compiled again.

    model = Model()
    x, y = model.integer("x", 0, 9), model.integer("y", 0, 9)
    model.add(x + y == 10, x < y)
    """

    def __init__(self) -> None:
        self._variables: dict[Hashable, Variable] = {}
        self._ranges: dict[range, range] = {}  # so that equal ones are one object
        self._conditions: list[Expression] = []
        self._shown: list[Hashable] | None = None
        self._weights: _Numbers = {}
        self._costs: _Numbers = {}
        self._factors: dict[Literal["sum", "product"], list[Factor]] = {}  # of one kind at most

    def __repr__(self) -> str:
        return f"<Model: {len(self._variables)} variables, {len(self._conditions)} conditions>"

    @property
    def variables(self) -> tuple[Variable, ...]:
        """In the order declared."""
        return tuple(self._variables.values())

    def boolean(self, name: Hashable) -> Variable:
        """A variable that is both a condition and the number 0 or 1."""
        return self._declare(name, BOOLEAN, Sort.CONDITION)

    def integer(
        self, name: Hashable, low: int | Iterable[int], high: int | None = None
    ) -> Variable:
        """From `low` to `high`, both included; or, with one argument, over the values given."""
        if high is not None:
            return self._declare(name, range(integer(low), integer(high) + 1), Sort.NUMBER)
        if not isinstance(low, Iterable):
            raise InputError(f"variable {name!r} needs two bounds, or a list of values")
        return self._declare(
            name, low if isinstance(low, range) else map(integer, low), Sort.NUMBER
        )

    def real(self, name: Hashable, low: Operand = -math.inf, high: Operand = math.inf) -> Variable:
        """The real numbers from `low` to `high`, which are constants and may be infinite."""
        bounds = [
            float(end) if isinstance(end, Real) and abs(end) == math.inf else number(end)
            for end in (low, high)
        ]
        if any(isinstance(end, Expression) and end._model for end in bounds):
            raise InputError(f"the bounds of variable {name!r} must be constants")
        self._new_domain(name, ())
        variable = RealVariable(self, len(self._variables), name, bounds)
        Lowering([variable], [])  # refuses a reversed domain here and now
        self._variables[name] = variable
        return variable

    def symbolic(self, name: Hashable, values: Iterable[Hashable]) -> Variable:
        """A variable over any hashable values, which can only be told equal or different."""
        if isinstance(values, str):
            raise InputError(f"variable {name!r} needs a list of values, not the text {values!r}")
        return self._declare(name, values, Sort.SYMBOL)

    def add(self, *conditions: Expression | bool | Iterable[Expression | bool]) -> None:
        """Requires conditions, given one by one or in iterables."""
        added = [condition(each) for each in _flattened(conditions)]
        for each in added:
            self._check_own(each)
        self._conditions += added

    def show(self, *variables: Variable | Iterable[Variable]) -> None:
        """Projects the solutions on these variables, and on those of earlier calls."""
        names = [self._own(variable).name for variable in _flattened(variables)]
        self._shown = self._shown or []
        self._shown += names

    def weigh(
        self,
        variable: Variable | Sequence[Variable],
        weights: Mapping[Any, float | Fraction],
        *,
        default: float | Fraction = 1,
    ) -> None:
        """Sets the weights of some of a variable's values. The others weigh `default`.

        With a list of variables it adds a table, whose keys are tuples of their values. A solution
        weighs the product of all tables, and what weighs 0 in one of them is ruled out.
        """
        self._note("product", self._weights, variable, weights, default)

    def cost(
        self,
        variable: Variable | Sequence[Variable],
        costs: Mapping[Any, float | Fraction],
        *,
        default: float | Fraction = 0,
    ) -> None:
        """Sets the costs of some of a variable's values. The others cost `default`.

        With a list of variables it adds a table, whose keys are tuples of their values. A solution
        costs the sum of all tables.
        """
        self._note("sum", self._costs, variable, costs, default)

    def problem(self) -> Problem:
        """The model as it is now, in the form that engines take."""
        problem = replace(
            Lowering(self.variables, self._conditions).builder.problem(),
            weights={variable: dict(row) for variable, row in self._weights.items()} or None,
            costs={variable: dict(row) for variable, row in self._costs.items()} or None,
        )
        for kind, factors in self._factors.items():
            problem = valued(problem, Valuation(kind, tuple(factors)))
        return problem if self._shown is None else problem.project(self._shown)

    def _declare(self, name: Hashable, values: Iterable[Hashable], sort: Sort) -> Variable:
        domain = self._new_domain(name, values)
        variable = self._variables[name] = Variable(self, len(self._variables), name, domain, sort)
        return variable

    def _new_domain(self, name: Hashable, values: Iterable[Hashable]) -> Sequence[Any]:
        try:
            is_taken, domain = name in self._variables, finite_domain(values)
        except TypeError as error:
            raise InputError(
                f"variable {name!r} needs a hashable name and values: {error}"
            ) from None
        if is_taken:
            raise InputError(f"variable {name!r} is declared twice")
        return self._ranges.setdefault(domain, domain) if isinstance(domain, range) else domain

    def _check_own(self, expression: Expression) -> None:
        if expression._model not in (None, self):
            raise InputError(f"{expression!r} belongs to another model")

    def _own(self, variable: object) -> Variable:
        if not isinstance(variable, Variable):
            raise InputError(f"expected a variable, not {variable!r:.80}")
        self._check_own(variable)
        return variable

    def _note(
        self,
        kind: Literal["sum", "product"],
        table: _Numbers,
        scope: object,
        amounts: Mapping[Any, Any],
        default: Any,
    ) -> None:
        default = finite_number(default)
        if not isinstance(scope, list | tuple):
            variable = self._own(scope)
            rows = rows_of([variable], {(value,): amount for value, amount in amounts.items()})
            row = table.setdefault(variable._index, {})
            if default != int(kind == "product"):
                row.update(dict.fromkeys(range(len(variable.values)), default))
            row.update((value, amount) for (value,), amount in rows.items())
            return
        if self._factors and kind not in self._factors:
            raise InputError("tables over several variables are either all costs or all weights")
        factor = factor_of(kind, list(map(self._own, scope)), amounts, default)
        self._factors.setdefault(kind, []).append(factor)


def _flattened(arguments: Iterable[Any]) -> list[Any]:
    return [
        item
        for each in arguments
        for item in (each if isinstance(each, Iterable) and not isinstance(each, str) else [each])
    ]
