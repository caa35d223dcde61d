"""The queries and transformations of the compilation map, as every language spells them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from fractions import Fraction

    import numpy as np
    from numpy.typing import ArrayLike, NDArray

    from tracecomp._errors import Error
    from tracecomp.forms._answers import Optimum
    from tracecomp.forms._form import Form
    from tracecomp.forms._given import Given

NumberTable: TypeAlias = Mapping[Any, Mapping[Any, Any]]
"""Weights or costs as `{variable: {value: number}}`. A missing value weighs 1 and costs 0. None
stands for the input's own, so `weights={}` asks for uniform ones."""


class Operations(ABC):
    """Each method refuses, until a language that can do it in polynomial time overrides it."""

    @abstractmethod
    def _unsupported(self, operation: str) -> Error: ...

    # Counting

    def count(self, given: Given = None) -> int:
        """The number of solutions that agree with `given`."""
        raise self._unsupported("count")

    def count_many(self, givens: Iterable[Given]) -> list[int]:
        """The count under each of `givens`, faster than a loop."""
        raise self._unsupported("count_many")

    def bounds(self, given: Given = None) -> tuple[int, int]:
        """A lower and an upper bound on the count. They are equal unless the form is partial."""
        raise self._unsupported("bounds")

    def weighted_count(
        self, given: Given = None, *, weights: NumberTable | None = None, exact: bool = False
    ) -> Fraction:
        """The sum, over the solutions, of the product of their values' weights.

        It is a `Weight`, which neither overflows nor underflows, or with `exact` a plain Fraction.
        """
        raise self._unsupported("weighted_count")

    def weighted_counts(
        self, weights: ArrayLike, given: Given = None, *, log: bool = False
    ) -> NDArray[np.float64]:
        """A weighted count, or with `log` its natural logarithm, for each row of `weights`.

        A row has a weight for every value of every variable, in the order declared. If all domains
        have one size, the shape may also be `(rows, variables, size)`.
        """
        raise self._unsupported("weighted_counts")

    def gradients(
        self, weights: ArrayLike, given: Given = None, *, log: bool = False
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The `weighted_counts`, and their derivatives by each weight, shaped like `weights`."""
        raise self._unsupported("gradients")

    def marginals(
        self, given: Given = None, *, weights: NumberTable | None = None
    ) -> dict[Any, dict[Any, float]]:
        """The probability of each value of each variable, among the solutions."""
        raise self._unsupported("marginals")

    def volume(self, given: Given = None) -> tuple[float, float]:
        """The inner and the outer volume of the solutions of a real form."""
        raise self._unsupported("volume")

    # Questions of logic

    def is_consistent(self, given: Given = None) -> bool:
        """Whether a solution agrees with `given`; on an approximate form, whether one may."""
        raise self._unsupported("is_consistent")

    def is_valid(self) -> bool:
        """Whether every assignment is a solution."""
        raise self._unsupported("is_valid")

    def is_model(self, assignment: Given) -> bool:
        """Whether an assignment of one value to every variable is a solution."""
        raise self._unsupported("is_model")

    def classify(self, points: ArrayLike | Mapping[Any, ArrayLike]) -> NDArray[np.uint8]:
        """For each point, 2 if it is inner, 1 if it is in a boundary box only, and else 0.

        A row has a value for each variable, in the order declared; or each variable has an array.
        """
        raise self._unsupported("classify")

    def is_implicant(self, term: Given) -> bool:
        """Whether every assignment that agrees with `term` is a solution."""
        raise self._unsupported("is_implicant")

    def entails(self, clause: Given) -> bool:
        """Whether every solution meets at least one of the conditions in `clause`."""
        raise self._unsupported("entails")

    def implies(self, other: Form) -> bool:
        """Whether every solution of this form is one of `other`."""
        raise self._unsupported("implies")

    def is_equivalent(self, other: Form) -> bool:
        """Whether the two forms have the same solutions."""
        raise self._unsupported("is_equivalent")

    def domains(self, given: Given = None) -> dict[Any, list[Any]]:
        """For each variable, the values that some solution takes: `(low, high)` pairs if real."""
        raise self._unsupported("domains")

    # Solutions

    def solution(self, given: Given = None) -> dict[Any, Any] | None:
        """One solution, or None."""
        raise self._unsupported("solution")

    def solutions(self, given: Given = None) -> Iterator[dict[Any, Any]]:
        """Each solution once, lazily."""
        raise self._unsupported("solutions")

    def boxes(self, given: Given = None) -> Iterator[tuple[dict[Any, tuple[Any, Any]], bool]]:
        """The boxes of a real form, lazily, each with whether it is proved to be inner."""
        raise self._unsupported("boxes")

    def sample(
        self,
        n: int = 1,
        given: Given = None,
        *,
        seed: int | None = None,
        weights: NumberTable | None = None,
    ) -> list[dict[Any, Any]]:
        """`n` independent solutions, exactly uniform or by weight; none if there is none."""
        raise self._unsupported("sample")

    def optimize(
        self, given: Given = None, *, costs: NumberTable | None = None, maximize: bool | None = None
    ) -> Optimum | None:
        """The best solution with its value, or None if there is no solution.

        Objective and sense default to the input's own: least cost, or else greatest weight.
        """
        raise self._unsupported("optimize")

    def best(
        self,
        k: int,
        given: Given = None,
        *,
        costs: NumberTable | None = None,
        maximize: bool | None = None,
    ) -> list[Optimum]:
        """The `k` best solutions, best first, in the sense of `optimize`."""
        raise self._unsupported("best")

    # Transformations

    def condition(self, given: Given) -> Form:
        """Fixes single values, and removes those variables."""
        raise self._unsupported("condition")

    def restrict(self, given: Given) -> Form:
        """Keeps the solutions that agree with `given`, and all the variables."""
        raise self._unsupported("restrict")

    def forget(self, variables: Iterable[Hashable]) -> Form:
        """Removes variables existentially. The result may offer fewer operations."""
        raise self._unsupported("forget")

    def inner(self) -> Form:
        """The form of the inner boxes alone, in which every point is proved to be a solution."""
        raise self._unsupported("inner")

    def outer(self) -> Form:
        """The form that takes every box for inner: an enclosure, as a set in its own right."""
        raise self._unsupported("outer")

    def negate(self) -> Form:
        """The assignments that are no solutions: `~form`."""
        raise self._unsupported("negate")

    def conjoin(self, other: Form) -> Form:
        """The solutions of both, over the union of their variables: `form & other`."""
        raise self._unsupported("conjoin")

    def disjoin(self, other: Form) -> Form:
        """The solutions of either, over the union of their variables: `form | other`."""
        raise self._unsupported("disjoin")

    def __invert__(self) -> Form:
        return self.negate()

    def __and__(self, other: Form) -> Form:
        return self.conjoin(other) if isinstance(other, Operations) else NotImplemented

    def __or__(self, other: Form) -> Form:
        return self.disjoin(other) if isinstance(other, Operations) else NotImplemented
