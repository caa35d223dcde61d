"""The form of the four valued languages, with the operations that take two functions."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable
from typing import Self, cast

from tracecomp import InputError
from tracecomp.forms import Form
from tracecomp.trace import Trace
from tracecomp_valued._base import ValuedGraph
from tracecomp_valued._builder import Builder
from tracecomp_valued._conversions import annotated, rebuilt
from tracecomp_valued._graph import Graph
from tracecomp_valued._languages import AFFINE, PRODUCT
from tracecomp_valued._numbers import Arithmetic, Number, Tolerant
from tracecomp_valued._passes import dominates
from tracecomp_valued._queries import ValuedQueries
from tracecomp_valued._scopes import united
from tracecomp_valued._transformations import combined, translated

_Operation = Callable[[Number, Number], Number]


class ValuedForm(ValuedQueries):
    """An ordered diagram that gives each solution a cost or a weight, and is canonical.

    Operands need compatible orders, and a result is over the variables of both.
    """

    def is_equivalent(self, other: Form) -> bool:
        """Whether the two have the same solutions, with the same values."""
        operands, layout = united(self._capped, _valued(other)._capped)
        builder = Builder(AFFINE, layout, _arithmetic(*operands.graphs))
        first, second = map(translated, operands.graphs, operands.levels, (builder, builder))
        if first is None or second is None:
            return first is second
        numbers = zip(first[1:], second[1:], strict=True)
        return first[0] == second[0] and not any(builder.numbers.difference(*p) for p in numbers)

    def dominates(self, other: Form) -> bool:
        """Whether no assignment has a lower value here than in `other`.

        What is forbidden counts as above every cost, and below every weight.
        """
        self._require("dominates")
        operands, _ = united(self._capped, self._operand(other))
        return dominates(operands, self._role, multiplies=self._language is PRODUCT)

    # Bounded combination

    def plus(self, other: Form) -> Self:
        """The sum. A forbidden cost stays forbidden, and a forbidden weight counts as 0."""
        return self._combination("plus", other, operator.add)

    def times(self, other: Form) -> Self:
        """The product, on the solutions of both."""
        return self._combination("times", other, operator.mul)

    def minimum(self, other: Form) -> Self:
        """The lesser value, on the solutions of either."""
        return self._combination("minimum", other, min)

    def maximum(self, other: Form) -> Self:
        """The greater value, on the solutions of either."""
        return self._combination("maximum", other, max)

    # Bounded elimination: the combination of the forms conditioned on each value of one variable

    def sum_out(self, variable: Hashable) -> Self:
        return self._elimination("sum_out", variable, operator.add)

    def multiply_out(self, variable: Hashable) -> Self:
        return self._elimination("multiply_out", variable, operator.mul)

    def minimize_out(self, variable: Hashable) -> Self:
        return self._elimination("minimize_out", variable, min)

    def maximize_out(self, variable: Hashable) -> Self:
        return self._elimination("maximize_out", variable, max)

    def _combination(self, name: str, other: Form, operation: _Operation) -> Self:
        self._require(name)
        trace = self._combined(self._capped, self._operand(other), operation)
        return cast(Self, self._derived(annotated(trace, self.trace.notes)))

    def _elimination(self, name: str, variable: Hashable, operation: _Operation) -> Self:
        self._require(name)
        graph = self._capped
        gone = graph.variables.index(variable)
        kept = [index for index in range(len(self.variables)) if index != gone]
        trace, *others = (
            rebuilt(graph.within({gone: [(i, i)]}), self._language, self._role, kept=kept)
            for i in range(max(len(graph.variables.values(gone)), 1))
        )
        for other in others:
            trace = self._combined(Graph.of(trace), Graph.of(other), operation)
        return cast(Self, self._derived(annotated(trace, self.trace.notes), kept))

    def _combined(self, first: Graph, second: Graph, operation: _Operation) -> Trace:
        operands, layout = united(first, second)
        builder = Builder(self._language, layout, _arithmetic(first, second))
        either = operation in (min, max) or (operation is operator.add and self._role == "product")
        return builder.trace(combined(operands, operation, builder, either=either), self._role)

    def _operand(self, other: Form) -> Graph:
        return _valued(_valued(other).convert(self.target))._capped


def _valued(other: object) -> ValuedGraph:
    if not isinstance(other, ValuedGraph):
        raise InputError(f"the operand must be a valued diagram, not {other!r:.80}: convert it")
    return other


def _arithmetic(*graphs: Graph) -> Arithmetic:
    return Arithmetic() if all(graph.arithmetic.is_exact for graph in graphs) else Tolerant()
