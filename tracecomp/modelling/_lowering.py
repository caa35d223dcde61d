"""From the user's expressions to the terms and constraints of a NetworkBuilder."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from tracecomp._polling import polled
from tracecomp.modelling._expression import Build, Expression, RealVariable, Sort, Variable
from tracecomp.problem import Expr, NetworkBuilder

_ASSOCIATIVE = ("add", "mul", "and", "or", "xor")


class Lowering:
    """Expressions are told apart by `id`, because their `==` builds a condition."""

    def __init__(self, variables: Sequence[Variable], conditions: Sequence[Expression]) -> None:
        self.builder = NetworkBuilder()
        self._terms: dict[int, Expr] = {}
        self._uses = _count_uses(conditions)
        for _, run in groupby(polled(variables), lambda variable: id(variable.values)):
            self._declare(list(run))
        self._required: set[int] = set()
        for condition in polled(conditions):
            self._require(condition)

    def _declare(self, run: list[Variable]) -> None:
        """Variables that share one object for their values."""
        if run[0].values:
            self.builder.declare_all([variable.name for variable in run], run[0].values)
            return
        for variable in polled(run):
            if isinstance(variable, RealVariable):
                ends = (e if isinstance(e, float) else self._term(e) for e in variable._bounds)
                self.builder.declare_real(variable.name, *ends)
            else:
                self.builder.declare(variable.name, ())

    def _require(self, condition: Expression) -> None:
        stack = [condition]
        while stack:
            node = stack.pop()
            if id(node) in self._required:
                continue
            self._required.add(id(node))
            if node._op == "and":
                stack.extend(reversed(node._operands))
            elif node._sort is Sort.CONSTRAINT and callable(node._op):
                node._op(self.builder, [self._term(operand) for operand in node._operands])
            else:
                self.builder.require(self._term(node))

    def _term(self, root: Expression) -> Expr:
        terms = self._terms
        stack: list[tuple[Expression, list[Expression] | None]] = [(root, None)]
        while stack:
            node, operands = stack.pop()
            if operands is not None:
                terms[id(node)] = self._made(node, [terms[id(operand)] for operand in operands])
            elif isinstance(node, Variable):
                terms[id(node)] = self.builder.variable(node.name)
            elif id(node) not in terms:
                operands = self._flat_operands(node)
                stack.append((node, operands))
                stack.extend((operand, None) for operand in reversed(operands))
        return terms[id(root)]

    def _flat_operands(self, node: Expression) -> list[Expression]:
        """`a + b + c` has three. A shared part stays whole, or doubling it could blow up."""
        if node._op not in _ASSOCIATIVE:
            return list(node._operands)
        flat, stack = [], list(reversed(node._operands))
        while stack:
            operand = stack.pop()
            if operand._op == node._op and self._uses[id(operand)] == 1:
                stack.extend(reversed(operand._operands))
            else:
                flat.append(operand)
        return flat

    def _made(self, node: Expression, operands: list[Expr]) -> Expr:
        builder, op = self.builder, node._op
        if isinstance(op, str):
            return builder.apply(op, *operands)
        if node._sort is Sort.CONSTRAINT:
            return builder.reify(lambda: op(builder, operands))
        return self._value(op, operands)

    def _value(self, build: Build, operands: list[Expr]) -> Expr:
        """Where the builder would require something, such as an index in range, it is undefined."""
        builder, results = self.builder, []
        is_defined = builder.reify(lambda: results.append(build(builder, operands)))
        return builder.apply("if", is_defined, results[0], builder.apply("floordiv", 0, 0))


def _count_uses(roots: Sequence[Expression]) -> Counter[int]:
    uses: Counter[int] = Counter()
    stack = list(roots)
    while stack:
        node = stack.pop()
        uses[id(node)] += 1
        if uses[id(node)] == 1:
            stack.extend(node._operands)
    return uses
