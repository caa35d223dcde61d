"""Constraints written as Python expressions in strings."""

from __future__ import annotations

import ast
import builtins
from itertools import pairwise
from typing import Any

from constraint.parser import compile_to_constraints

from tracecomp import InputError
from tracecomp.problem import Expr
from tracecomp_formats._python_constraint.builtin import rule_for
from tracecomp_formats._python_constraint.network import Network

_OPERATORS: dict[type, str] = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.FloorDiv: "floordiv",
    ast.Mod: "floormod",
    ast.Pow: "pow",
    ast.USub: "neg",
    ast.UAdd: "add",
    ast.Not: "not",
    ast.And: "and",
    ast.Or: "or",
    ast.Eq: "eq",
    ast.NotEq: "ne",
    ast.Lt: "lt",
    ast.LtE: "le",
    ast.Gt: "gt",
    ast.GtE: "ge",
}
_LARGEST_EXPONENT = 64


def post_string(network: Network, text: str) -> None:
    try:
        tree = ast.parse(text.strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise InputError(f"the constraint {text!r:.200} is no expression: {error}") from None
    names = _variables_in(network, tree)
    if _says_all_different(tree, len(network.terms)):
        network.builder.all_different(network.comparable(names))
    elif (condition := _Translation(network).of(tree)) is not None:
        network.builder.require(condition)
    elif not _post_as_builtin(network, tree, text, names):
        network.require_call(names, eval(f"lambda {', '.join(names)}: (\n{text}\n)", {}))


def _variables_in(network: Network, tree: ast.expr) -> list[str]:
    nodes = list(ast.walk(tree))
    uses = [node for node in nodes if isinstance(node, ast.Name)]
    bound = {node.arg for node in nodes if isinstance(node, ast.arg)}
    bound.update(use.id for use in uses if isinstance(use.ctx, ast.Store))
    names = dict.fromkeys(use.id for use in uses)
    for name in names:
        if name not in bound and not hasattr(builtins, name):
            network.variables.index(name)  # refuses an unknown one
    return [name for name in names if name in network.terms]


def _says_all_different(tree: ast.expr, variables: int) -> bool:
    """The library reads `a != b != c` that way, but only when it lists every variable."""
    if not isinstance(tree, ast.Compare) or not all(isinstance(op, ast.NotEq) for op in tree.ops):
        return False
    operands = [tree.left, *tree.comparators]
    names = {operand.id for operand in operands if isinstance(operand, ast.Name)}
    return len(names) == len(operands) == variables


def _post_as_builtin(network: Network, tree: ast.expr, text: str, names: list[str]) -> bool:
    """A plain sum or product of floats is rounded, because the library makes a built-in of it."""
    plain = (ast.Name, ast.Load, ast.Constant, ast.BinOp, ast.Add, ast.Mult, ast.cmpop)
    if not isinstance(tree, ast.Compare) or len(tree.ops) > 1 or not names:
        return False
    if not all(isinstance(node, plain) for node in ast.walk(tree) if node is not tree):
        return False
    try:
        ((constraint, _, source),) = compile_to_constraints([text], network.domains)
    except ValueError:
        return False
    if source is not None or (rule := rule_for(constraint)) is None:
        return False
    rule(network, constraint, names)
    return True


class _Translation:
    """To an expression on integers, where that has exactly Python's meaning and cannot raise."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._apply = network.builder.apply
        self._numbers: dict[ast.AST, Expr] = {}
        self._truths: dict[ast.AST, Expr] = {}  # also `a or b`, which is no number of ours

    def of(self, tree: ast.expr) -> Expr | None:
        for node in reversed(list(ast.walk(tree))):
            if isinstance(node, ast.BoolOp):
                if all(value in self._truths for value in node.values):
                    operands = [self._truths[value] for value in node.values]
                    self._truths[node] = self._apply(_OPERATORS[type(node.op)], *operands)
            elif (number := self._number(node)) is not None:
                self._numbers[node] = self._truths[node] = number
        return self._truths.get(tree)

    def _number(self, node: ast.AST) -> Expr | None:
        network = self._network
        match node:
            case ast.Constant(int(value)):
                return self._apply("add", int(value))
            case ast.Name(name) if name in network.terms and network.is_integer(name):
                return network.mapped(name, int)
            case ast.UnaryOp(ast.Not(), operand) if operand in self._truths:
                return self._apply("not", self._truths[operand])
            case ast.UnaryOp(op, operand):
                return self._applied(_OPERATORS.get(type(op)), operand)
            case ast.BinOp(left, op, right) if self._is_total(op, right):
                return self._applied(_OPERATORS.get(type(op)), left, right)
            case ast.IfExp(test, body, orelse):
                return self._applied("if", test, body, orelse)
            case ast.Call(ast.Name(name), arguments, []) if name not in network.terms:
                if (name, len(arguments) > 1) in (("abs", False), ("min", True), ("max", True)):
                    return self._applied(name, *arguments)
            case ast.Compare(left, ops, comparators):
                sides = zip(ops, pairwise([left, *comparators]), strict=True)
                links = [self._link(op, *pair) for op, pair in sides]
                return None if None in links else self._apply("and", *filter(None, links))
        return None

    def _applied(self, op: str | None, *operands: ast.expr) -> Expr | None:
        if op is None or not operands or not all(each in self._numbers for each in operands):
            return None
        return self._apply(op, *(self._numbers[operand] for operand in operands))

    def _link(self, op: ast.cmpop, left: ast.expr, right: ast.expr) -> Expr | None:
        if not isinstance(op, ast.In | ast.NotIn):
            return self._applied(_OPERATORS.get(type(op)), left, right)
        if not isinstance(right, ast.Tuple | ast.List | ast.Set):
            return None
        tests = [self._applied("eq", left, member) for member in right.elts]
        if None in tests or left not in self._numbers:
            return None
        found = self._apply("or", *filter(None, tests))
        return found if isinstance(op, ast.In) else self._apply("not", found)

    def _is_total(self, op: ast.operator, right: ast.expr) -> bool:
        if not isinstance(op, ast.FloorDiv | ast.Mod | ast.Pow):
            return True
        values: Any
        if (term := self._numbers.get(right)) is not None and term.op == "constant":
            values = [term.value]
        elif term is not None and isinstance(right, ast.Name):
            values = self._network.values(right.id)
        else:
            return False
        if isinstance(op, ast.Pow):
            return all(0 <= value <= _LARGEST_EXPONENT for value in values)
        return 0 not in values
