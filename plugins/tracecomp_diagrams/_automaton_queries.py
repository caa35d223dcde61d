"""The queries of an interval automaton. Each walks the arcs that `given` leaves, and no others."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np

from tracecomp import Error, InputError, UnsupportedError
from tracecomp.forms import (
    Form,
    Given,
    GraphForm,
    NumberTable,
    deny_clause,
    resolve_given,
    resolve_point,
)
from tracecomp.problem import Domain, Reals
from tracecomp_diagrams import _kernel
from tracecomp_diagrams._automata import (
    ANY_BOX,
    BOUNDARY,
    INNER,
    OUTSIDE,
    automaton_of,
    can_pave,
    diagram_walker,
    paved,
)
from tracecomp_diagrams._points import classified
from tracecomp_diagrams._stores import Term

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_OVERLAP = "its boxes may overlap, as after forget or |. tracecomp.Diagram.union cuts them apart"


class AutomatonQueries(Form):
    """A path into the true leaf is an inner box, and one into the open leaf a boundary box."""

    @property
    def partial(self) -> bool:
        return bool(self.trace.notes.get("cut_short"))

    @cached_property
    def operations(self) -> frozenset[str]:
        return super().operations.difference(self._obstacles)

    def is_consistent(self, given: Given = None) -> bool:
        return self._automaton.has_path(self._term("is_consistent", given), ANY_BOX)

    def is_model(self, assignment: Given) -> Any:
        """Whether a point lies in some box. An array of points gets an array of answers."""
        if "real" in self.trace.variables.kinds and _is_batch(assignment):
            return self.classify(assignment) != OUTSIDE
        term = self._point("is_model", assignment, "is_consistent")
        if len(term) < len(self.variables):
            missing = next(name for index, name in enumerate(self.variables) if index not in term)
            raise InputError(f"the assignment gives no value to variable {missing!r}")
        return self._automaton.has_path(term, ANY_BOX)

    def classify(self, points: ArrayLike | Mapping[Any, ArrayLike]) -> NDArray[np.uint8]:
        return classified(self._automaton, self.trace, points)

    def entails(self, clause: Given) -> bool:
        """Whether that is proved: no box, inner or boundary, has a point that fails the clause."""
        self._require("entails")
        return not self._automaton.has_path(deny_clause(self.trace.variables, clause), ANY_BOX)

    def domains(self, given: Given = None) -> dict[Any, list[Any]]:
        term = self._term("domains", given)
        if self.trace.decomposable:
            contexts = self._automaton.contexts(term)
        else:
            contexts = self._diagram.contexts(term, True)
        rows = zip(self.variables, self._domains, contexts, strict=True)
        return {name: _listed(domain, ranges) for name, domain, ranges in rows}

    def solution(self, given: Given = None) -> dict[Any, Any] | None:
        """The centre of an inner box if there is one, and else of a boundary box."""
        sides = self._automaton.box(self._term("solution", given))
        if sides is None:
            return None
        return {
            name: _centre(*side[0]) if isinstance(domain, Reals) else domain[side[0][0]]
            for name, domain, side in zip(self.variables, self._domains, sides, strict=True)
        }

    def boxes(self, given: Given = None) -> Iterator[tuple[dict[Any, tuple[Any, Any]], bool]]:
        names, domains = self.variables, self._domains
        found = _kernel.Boxes(self._automaton, self._term("boxes", given))
        if self.trace.variables.kinds == {"real"}:
            return ((dict(zip(names, box, strict=True)), inner) for box, inner in found)
        return (
            (dict(zip(names, sides, strict=True)), inner)
            for box, inner in found
            for sides in _by_value(domains, box)
        )

    def volume(self, given: Given = None) -> tuple[float, float]:
        term = self._term("volume", given)
        return self._settled.volume(term)

    def sample(
        self,
        n: int = 1,
        given: Given = None,
        *,
        seed: int | None = None,
        weights: NumberTable | None = None,
    ) -> list[dict[Any, Any]]:
        """Uniform over the inner boxes if there are any, and else over the boundary boxes."""
        term = self._term("sample", given)
        if self._weights if weights is None else weights:
            raise UnsupportedError("an interval automaton is sampled uniformly: pass weights={}")
        if not isinstance(n, Integral) or n < 0 or not isinstance(seed, Integral | None):
            raise InputError(f"sample takes a count and an integer seed, not {n!r} and {seed!r}")
        status = INNER if self._automaton.has_path(term, INNER) else BOUNDARY
        if n == 0 or not self._automaton.has_path(term, status):
            return []
        bits = random.Random(None if seed is None else int(seed)).getrandbits(64)
        try:
            drawn = iter(self._settled.sample(term, status, int(n), bits))
        except ValueError as error:
            raise InputError(f"cannot sample uniformly: {error}; bound it with given") from None
        columns = list(zip(self.variables, self._domains, strict=True))
        return [{name: _value(domain, next(drawn)) for name, domain in columns} for _ in range(n)]

    def count(self, given: Given = None) -> int:
        self._require("count")
        return self._finite.count(given)

    def solutions(self, given: Given = None) -> Iterator[dict[Any, Any]]:
        self._require("solutions")
        return self._finite.solutions(given)

    def _fault(self) -> str | None:
        automaton_of(self.trace)  # refuses the nodes that no automaton has
        if self.trace.decomposable:
            return None
        is_focusing = self._diagram.properties.focusing
        return None if is_focusing or self.target == "ia" else "its graph does not focus"

    @cached_property
    def _automaton(self) -> _kernel.Automaton:
        return automaton_of(self.trace)

    @cached_property
    def _diagram(self) -> _kernel.Walker:
        return diagram_walker(self.trace)

    @cached_property
    def _settled(self) -> _kernel.Automaton:
        """The same boxes, in a graph where the last label of a variable is known to be the last."""
        return self._automaton if self.trace.decomposable else automaton_of(paved(self.trace))

    @cached_property
    def _finite(self) -> GraphForm:
        return GraphForm(self.trace, target=self._target)

    @cached_property
    def _domains(self) -> list[Domain]:
        return list(map(self.trace.variables.domain, range(len(self.variables))))

    @cached_property
    def _obstacles(self) -> dict[str, str]:
        """Why this form lacks some operations of its target."""
        trace = self.trace
        obstacles: dict[str, str] = {}
        if self.target == "ia":
            return obstacles
        if "real" in trace.variables.kinds or trace.has_open_leaf or not trace.decomposable:
            obstacles = dict.fromkeys(("count", "solutions"), "ask for volume or boxes")
        if not trace.deterministic:
            obstacles |= dict.fromkeys(("count", "volume", "sample"), _OVERLAP)
        elif not trace.decomposable and not can_pave(trace):
            obstacles |= dict.fromkeys(("volume", "sample"), "it has too many boxes")
        return obstacles

    def _require(self, operation: str) -> None:
        if operation not in self.operations:
            raise self._unsupported(operation)

    def _unsupported(self, operation: str) -> Error:
        error = super()._unsupported(operation)
        if operation not in self._obstacles:
            return error
        return UnsupportedError(f"{error}. Here, {self._obstacles[operation]}")

    def _term(self, operation: str, given: Given) -> Term:
        self._require(operation)
        return resolve_given(self.trace.variables, given)

    def _point(self, operation: str, given: Given, alternative: str) -> Term:
        """A term that leaves each of its variables at most one value."""
        self._require(operation)
        return resolve_point(self.trace.variables, given, operation, alternative)


def _is_batch(points: object) -> TypeGuard[Any]:
    """Rows, or columns by name. As a `given`, a column would be taken for a set of values."""
    if isinstance(points, Mapping):
        return any(isinstance(column, np.ndarray) for column in points.values())
    return isinstance(points, np.ndarray | list)


def _centre(low: float, high: float) -> float:
    if math.isinf(low) or math.isinf(high):
        return min(max(0.0, low + 1), high - 1)
    return min(max(low / 2 + high / 2, low), high)


def _value(domain: Domain, drawn: float) -> Any:
    return drawn if isinstance(domain, Reals) else domain[int(drawn)]


def _listed(domain: Domain, ranges: Iterable[tuple[Any, Any]]) -> list[Any]:
    if isinstance(domain, Reals):
        return list(ranges)
    values = [value for low, high in ranges for value in domain[low : high + 1]]
    is_sortable = all(isinstance(v, Real) for v in values) or all(type(v) is str for v in values)
    return sorted(values) if is_sortable else values


def _by_value(
    domains: Sequence[Domain], box: Sequence[tuple[Any, Any]]
) -> Iterator[list[tuple[Any, Any]]]:
    """A box for each choice of finite values, since nothing between two values is a solution."""
    finite = [(i, domain) for i, domain in enumerate(domains) if not isinstance(domain, Reals)]
    sizes = [box[i][1] - box[i][0] + 1 for i, _ in finite]
    for choice in range(math.prod(sizes)):
        sides, rest = list(box), choice
        for (i, domain), size in zip(finite, sizes, strict=True):
            rest, offset = divmod(rest, size)
            sides[i] = (domain[box[i][0] + offset],) * 2
        yield sides
