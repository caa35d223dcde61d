"""The queries of a decomposable graph that take weights or costs."""

from __future__ import annotations

import os
import sys
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from tracecomp._errors import InputError
from tracecomp.forms._given import Given, reusable
from tracecomp.forms._objective import Costs
from tracecomp.forms._passes import Passes
from tracecomp.forms._weighting import Weighting, weight_rows
from tracecomp.trace import ArcValuation

if TYPE_CHECKING:
    from fractions import Fraction

    from numpy.typing import ArrayLike, NDArray

    from tracecomp.forms._answers import Optimum
    from tracecomp.forms._operations import NumberTable
    from tracecomp.problem import ValueTable


class WeightedQueries(Passes):
    def weighted_count(
        self, given: Given = None, *, weights: NumberTable | None = None, exact: bool = False
    ) -> Fraction:
        self._require("weighted_count")
        weighting = self._weighting(weights)
        return (weighting.exact_count if exact else weighting.count)(reusable(given))

    def weighted_counts(
        self, weights: ArrayLike, given: Given = None, *, log: bool = False
    ) -> NDArray[np.float64]:
        queries, rows = self._for("weighted_counts"), weight_rows(self._trace.variables, weights)
        counts = np.empty(len(rows))
        queries.evaluate_batch(given, _flat(rows), bool(log), counts, None)
        return counts

    def gradients(
        self, weights: ArrayLike, given: Given = None, *, log: bool = False
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        queries, rows = self._for("gradients"), weight_rows(self._trace.variables, weights)
        counts, gradients = np.empty(len(rows)), np.empty(rows.shape)
        queries.evaluate_batch(given, _flat(rows), bool(log), counts, _flat(gradients))
        return counts, gradients

    def marginals(
        self, given: Given = None, *, weights: NumberTable | None = None
    ) -> dict[Any, dict[Any, float]]:
        self._require("marginals")
        weighting, given = self._weighting(weights), reusable(given)
        marginals = weighting.marginals(given)
        is_blank = not any(next(iter(marginals.values()), {0: 1}).values())
        if (is_blank or weighting.is_signed) and weighting.count(given) == 0:
            if weights is None and self._kind == "product":
                raise InputError("the evidence has probability zero, so there are no posteriors")
            self._refuse_weightless(given)
        return marginals

    def sample(
        self,
        n: int = 1,
        given: Given = None,
        *,
        seed: int | None = None,
        weights: NumberTable | None = None,
    ) -> list[dict[Any, Any]]:
        queries, weighting = self._for("sample"), self._weighting(weights)
        if weighting.is_signed:
            raise InputError("negative weights give no distribution to sample: try weights={}")
        given, n = reusable(given), _how_many(n)
        samples = queries.samples(given, *weighting.for_kernel, _seed(seed)).take(n)
        if len(samples) < n:
            self._refuse_weightless(given)
        return samples

    def optimize(
        self, given: Given = None, *, costs: NumberTable | None = None, maximize: bool | None = None
    ) -> Optimum | None:
        self._require("optimize")
        return next(iter(self._best(1, given, costs, maximize)), None)

    def best(
        self,
        k: int,
        given: Given = None,
        *,
        costs: NumberTable | None = None,
        maximize: bool | None = None,
    ) -> list[Optimum]:
        self._require("best")
        return self._best(_how_many(k), given, costs, maximize)

    def _weight_table(self, weights: NumberTable | None) -> ValueTable:
        """The weights that a query would use, by indices."""
        if weights is None:
            return self._weights or {}
        return self._vocabulary.table(weights, "weight")

    def _weighting(self, weights: NumberTable | None) -> Weighting:
        if weights is None:
            return self._own_weighting
        valuation = ArcValuation("product", by_value=self._weight_table(weights))
        return Weighting(self._queries, self._trace.variables, valuation)

    @cached_property
    def _own_weighting(self) -> Weighting:
        return Weighting(self._queries, self._trace.variables, self._own("product"))

    def _refuse_weightless(self, given: Given) -> None:
        if self._queries.is_consistent(given, False):
            raise InputError("the solutions weigh zero in all, so they have no probabilities")

    def _best(
        self,
        k: int,
        given: Given,
        costs: NumberTable | None,
        maximize: bool | None,
    ) -> list[Optimum]:
        if costs is None:
            objective, own_sense = self._own_objective
        else:
            valuation = ArcValuation("sum", by_value=self._vocabulary.table(costs, "cost"))
            objective, own_sense = Costs(self._queries, self._trace, valuation), False
        return objective.best(given, k, own_sense if maximize is None else bool(maximize))


def _flat(rows: NDArray[np.float64]) -> NDArray[np.float64]:
    return rows.reshape(len(rows), rows.shape[1] * rows.shape[2]) if rows.ndim == 3 else rows


def _how_many(number: object) -> int:
    if not isinstance(number, Integral) or int(number) < 0:
        raise InputError(f"the number of solutions must be a whole number from 0, not {number!r}")
    return min(int(number), sys.maxsize)


def _seed(seed: object) -> int:
    if seed is None:
        return int.from_bytes(os.urandom(8))
    if not isinstance(seed, Integral):
        raise InputError(f"the seed must be a whole number, not {seed!r}")
    return int(seed) % (2**64 - 59)  # a prime, so that the high bits of a long seed count too
