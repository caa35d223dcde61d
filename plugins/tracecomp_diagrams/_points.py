"""Testing a batch of points against an interval automaton."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from tracecomp import InputError
from tracecomp.problem import Domain, Reals, Variables
from tracecomp.trace import Trace
from tracecomp_diagrams import _kernel

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

# With fewer edges the graph stays in the cache, and fewer points share too little of their paths.
_EDGES_TO_SORT, _POINTS_TO_SORT = 50_000, 1_000
_GRID_BITS, _GRID_VARIABLES = 16, 8


def classified(
    automaton: _kernel.Automaton, trace: Trace, points: ArrayLike | Mapping[Any, ArrayLike]
) -> NDArray[np.uint8]:
    shaped = _rows(trace.variables, points)
    rows = shaped.reshape(-1, shaped.shape[-1])
    statuses = np.empty(len(rows), np.uint8)
    if trace.edges < _EDGES_TO_SORT or len(rows) < _POINTS_TO_SORT:
        automaton.classify(rows.ravel(), statuses)
    else:
        order = _by_neighbourhood(rows[:, :_GRID_VARIABLES])
        automaton.classify(rows[order].ravel(), statuses)
        statuses[order] = statuses.copy()
    return statuses.reshape(shaped.shape[:-1])


def _by_neighbourhood(rows: NDArray[np.float64]) -> NDArray[np.intp]:
    """Cell by cell of a grid, so that a point finds most of its path in the cache."""
    bits, cells = _GRID_BITS // rows.shape[1], np.zeros(len(rows), np.uint16)
    with np.errstate(all="ignore"):  # an infinity spoils only the order
        for place, column in enumerate(rows.T[::-1]):
            steps = (column - column.min()) * ((2**bits - 1) / np.ptp(column))
            cells |= steps.astype(np.uint16) << bits * place
    return np.argsort(cells, kind="stable")


def _rows(variables: Variables, points: ArrayLike | Mapping[Any, ArrayLike]) -> NDArray[np.float64]:
    """The points as the kernel takes them: with indices for the values of finite variables."""
    width = len(variables)
    try:
        if isinstance(points, Mapping):
            named = {variables.index(name): points[name] for name in points}
            columns = list(np.broadcast_arrays(*(named[index] for index in sorted(named))))
        else:
            # NumPy would turn the numbers of a list into text, if a symbol stood among them.
            array = points if isinstance(points, np.ndarray) else np.array(points, object)
            columns = list(np.moveaxis(array, -1, 0))
        if len(columns) != width:
            raise ValueError(f"these have {len(columns)}")
        rows = np.stack(list(map(_coded, map(variables.domain, range(width)), columns)), axis=-1)
    except (ValueError, TypeError) as error:
        raise InputError(f"a point has a value for each of {width} variables: {error}") from None
    if np.isnan(rows).any():
        raise InputError("a point has a coordinate that is not a number")
    return rows


def _coded(domain: Domain, column: Any) -> NDArray[np.float64]:
    if isinstance(domain, Reals):
        return np.asarray(column, np.float64)
    if isinstance(domain, range):
        indices = np.asarray(column, np.float64) - domain.start
        return np.where(indices > np.floor(indices), -1.0, indices)
    index_of = {value: index for index, value in enumerate(domain)}
    coded = [index_of.get(value, -1) for value in np.ravel(column).tolist()]
    return np.array(coded, np.float64).reshape(np.shape(column))
