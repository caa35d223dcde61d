"""Expressions as the user writes them. Nothing is lowered until the model is read."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

import numpy as np

from tracecomp._errors import InputError, suggest
from tracecomp.problem import Expr, NetworkBuilder

if TYPE_CHECKING:
    from tracecomp.modelling._model import Model

Operand: TypeAlias = "Expression | float | Fraction | Decimal"
Build: TypeAlias = Callable[[NetworkBuilder, list[Expr]], Any]
"""Takes the lowered operands. It returns their result or, for a constraint, posts it."""

_NO_CODES: Mapping[Any, int] = {}


class Sort(Enum):
    NUMBER = "a number"
    CONDITION = "a condition"  # and the number 0 or 1
    CONSTRAINT = "a global constraint"  # a condition that is posted, rather than computed
    SYMBOL = "symbolic"


def _binary(op: str, sort: Sort, *, reflected: bool = False) -> Callable[..., Expression]:
    def method(self: Expression, other: Operand) -> Expression:
        operand = condition if op in ("and", "or", "xor") else number
        operands = operand(self), operand(other)
        return Expression(op, operands[::-1] if reflected else operands, sort)

    return method


def _both_ways(op: str, sort: Sort) -> tuple[Callable[..., Expression], Callable[..., Expression]]:
    return _binary(op, sort), _binary(op, sort, reflected=True)


class Expression:
    """A number or a condition over the variables of one model. Operators make larger ones."""

    __slots__ = ("_is_real", "_model", "_op", "_operands", "_sort")
    __array_ufunc__ = None  # so that a NumPy number on the left defers to our operators

    def __init__(
        self, op: str | Build, operands: Sequence[Expression], sort: Sort, *, real: bool = False
    ) -> None:
        self._is_real: bool = real or (sort is Sort.NUMBER and any(o._is_real for o in operands))
        self._op = op
        self._operands = operands
        self._sort = sort
        self._model: Model | None = None
        for operand in operands:
            if self._model is None:
                self._model = operand._model
            elif operand._model not in (None, self._model):
                raise InputError(f"{operand!r} belongs to another model than the other operands")

    __add__, __radd__ = _both_ways("add", Sort.NUMBER)
    __sub__, __rsub__ = _both_ways("sub", Sort.NUMBER)
    __mul__, __rmul__ = _both_ways("mul", Sort.NUMBER)
    __and__, __rand__ = _both_ways("and", Sort.CONDITION)
    __or__, __ror__ = _both_ways("or", Sort.CONDITION)
    __xor__, __rxor__ = _both_ways("xor", Sort.CONDITION)
    __lt__ = _binary("lt", Sort.CONDITION)
    __le__ = _binary("le", Sort.CONDITION)
    __gt__ = _binary("gt", Sort.CONDITION)
    __ge__ = _binary("ge", Sort.CONDITION)
    __hash__ = object.__hash__

    def __eq__(self, other: Any) -> Expression:  # type: ignore[override]
        return Expression("eq", comparable([self, other]), Sort.CONDITION)

    def __ne__(self, other: Any) -> Expression:  # type: ignore[override]
        return Expression("ne", comparable([self, other]), Sort.CONDITION)

    def __neg__(self) -> Expression:
        return Expression("neg", [number(self)], Sort.NUMBER)

    def __pos__(self) -> Expression:
        return number(self)

    def __abs__(self) -> Expression:
        return Expression("abs", [number(self)], Sort.NUMBER)

    def __invert__(self) -> Expression:
        return Expression("not", [condition(self)], Sort.CONDITION)

    def __truediv__(self, other: Operand) -> Expression:
        return real_function("truediv", self, other)

    def __floordiv__(self, other: Operand) -> Expression:
        if are_integers(operands := numbers([self, other])):
            return Expression("floordiv", operands, Sort.NUMBER)
        return real_function("floor", self / other)

    def __mod__(self, other: Operand) -> Expression:
        if are_integers(operands := numbers([self, other])):
            return Expression("floormod", operands, Sort.NUMBER)
        return self - self // other * other

    def __pow__(self, other: Operand) -> Expression:
        if are_integers(operands := numbers([self, other])):
            return Expression("pow", operands, Sort.NUMBER)
        if isinstance(other, Expression) or exact(other).denominator != 1:
            return real_function("powr", self, other)
        exponent = int(exact(other))
        return Expression(
            lambda builder, terms: builder.apply("pown", terms[0], value=exponent),
            operands[:1],
            Sort.NUMBER,
            real=True,
        )

    def __rtruediv__(self, other: Operand) -> Expression:
        return number(other) / self

    def __rfloordiv__(self, other: Operand) -> Expression:
        return number(other) // self

    def __rmod__(self, other: Operand) -> Expression:
        return number(other) % self

    def __rpow__(self, other: Operand) -> Expression:
        return number(other) ** self

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "an expression has no truth value before the model is solved. Write (a < b) & (b < c) "
            "for a < b < c; &, | and ~ for and, or and not; x.among(...) for x in ...; and "
            "all_of, any_of, minimum and maximum of tracecomp.modelling for all, any, min and max"
        )

    def __repr__(self) -> str:
        return f"<{self._sort.value}>"

    def implies(self, other: Expression | bool) -> Expression:
        return Expression("imp", [condition(self), condition(other)], Sort.CONDITION)

    def among(self, values: Iterable[Hashable]) -> Expression:
        """Whether it has one of these values."""
        if self._is_real:
            return Expression("or", [self == value for value in values], Sort.CONDITION)
        if self._sort is Sort.SYMBOL or not isinstance(values, range):
            values = [self._code(value) for value in values]
        codes: Any = values
        return Expression(lambda builder, ts: builder.among(ts[0], codes), [self], Sort.CONDITION)

    def _code(self, value: Any) -> int:
        """The integer by which constraints know a value."""
        return integer(value)


class Variable(Expression):
    """Made by a Model. Queries take it in place of its name."""

    __slots__ = ("_code_of", "_index", "name", "values")

    def __init__(
        self, model: Model, index: int, name: Hashable, values: Sequence[Any], sort: Sort
    ) -> None:
        super().__init__("variable", (), sort)
        self.name = name
        self.values = values
        self._model = model
        self._index = index
        self._code_of: Mapping[Any, int] = _NO_CODES
        if sort is Sort.SYMBOL:
            are_codes = all(type(value) is int for value in values)
            self._code_of = {value: value if are_codes else i for i, value in enumerate(values)}

    def __repr__(self) -> str:
        return f"<variable {self.name!r}>"

    def _code(self, value: Any) -> int:
        if self._sort is not Sort.SYMBOL:
            return integer(value)
        try:
            return self._code_of[value]
        except (KeyError, TypeError):
            hint = suggest(value, self.values)
            raise InputError(f"variable {self.name!r} has no value {value!r}{hint}") from None


class RealVariable(Variable):
    """It lists no values."""

    __slots__ = ("_bounds",)

    def __init__(
        self, model: Model, index: int, name: Hashable, bounds: Sequence[Expression | float]
    ) -> None:
        super().__init__(model, index, name, (), Sort.NUMBER)
        self._is_real = True
        self._bounds = bounds


def integer(value: Any) -> int:
    if not isinstance(value, Integral | np.bool_):
        raise InputError(f"expected an integer, not {value!r:.80}")
    return int(value)


def exact(value: Any) -> Fraction:
    """A float stands for the decimal that it prints as."""
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not isinstance(value, Real | Decimal) or not math.isfinite(value):
        raise InputError(f"expected a finite number, not {value!r:.80}")
    return Fraction(str(value))


def real_function(op: str, *operands: Operand) -> Expression:
    return Expression(op, numbers(operands), Sort.NUMBER, real=True)


def are_integers(operands: Iterable[Expression]) -> bool:
    return not any(operand._is_real for operand in operands)


def number(operand: Any) -> Expression:
    if isinstance(operand, Integral | np.bool_):
        return _constant(int(operand), Sort.NUMBER)
    if not isinstance(operand, Expression):
        return _constant(exact(operand), Sort.NUMBER)
    if operand._sort is Sort.SYMBOL:
        raise InputError(f"{operand!r} is symbolic, so it is no number; compare it with == or !=")
    return operand


def numbers(operands: Iterable[Any]) -> list[Expression]:
    return [number(operand) for operand in operands]


def condition(operand: Any) -> Expression:
    if isinstance(operand, Integral | np.bool_) and operand in (0, 1):
        return _constant(int(operand), Sort.CONDITION)
    if isinstance(operand, Expression) and operand._sort in (Sort.CONDITION, Sort.CONSTRAINT):
        return operand
    raise InputError(
        f"expected a condition, not {operand!r:.80}. "
        "Comparisons need parentheses next to &, | and ^"
    )


def comparable(operands: Iterable[Any]) -> list[Expression]:
    """Numbers that are equal exactly when the operands are, which may be symbolic."""
    operands = list(operands)
    symbolic = [e for e in operands if isinstance(e, Variable) and e._sort is Sort.SYMBOL]
    if not symbolic:
        return numbers(operands)
    shared = dict(symbolic[0]._code_of)
    fresh = max(shared.values(), default=0) + 1
    for variable in symbolic[1:]:
        for value in variable.values:
            shared.setdefault(value, fresh + len(shared))
    return [_recoded(operand, shared, symbolic[0]) for operand in operands]


def _recoded(operand: Any, shared: dict[Any, int], first: Variable) -> Expression:
    if not isinstance(operand, Expression):
        is_known = isinstance(operand, Hashable) and operand in shared
        return number(shared[operand] if is_known else first._code(operand))
    if not isinstance(operand, Variable) or operand._sort is not Sort.SYMBOL:
        raise InputError(f"{first!r} is symbolic, so it cannot be compared with {operand!r}")
    rows = [(code, shared[value]) for value, code in operand._code_of.items()]
    if all(old == new for old, new in rows):
        return operand

    def build(builder: NetworkBuilder, terms: list[Expr]) -> Expr:
        olds, news = zip(*rows, strict=True)
        if olds[-1] - olds[0] == len(olds) - 1:
            return builder.entry(news, terms[0], first=olds[0])
        return builder.weighted_sum([builder.apply("eq", terms[0], old) for old in olds], news)

    return Expression(build, [operand], Sort.NUMBER)


def _constant(value: int | Fraction, sort: Sort) -> Expression:
    is_real = isinstance(value, Fraction)
    return Expression(lambda builder, _: builder.apply("add", value), (), sort, real=is_real)
