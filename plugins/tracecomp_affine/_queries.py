"""The queries of a tree with parities."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import product
from random import Random
from typing import TYPE_CHECKING, Any

from tracecomp import InputError, UnsupportedError
from tracecomp.forms import Form, Given, GraphForm, NumberTable, Weight, deny_clause, resolve_given
from tracecomp.trace import Recorder, Trace
from tracecomp_affine import _kernel
from tracecomp_affine._solutions import Solutions
from tracecomp_affine._traces import LARGE_BUDGET, SMALL_BUDGET, Term, expanded, term_of

if TYPE_CHECKING:
    from tracecomp.forms import Optimum

_MOST_ENUMERATED = 12  # weighted variables, where the parities cannot be expanded


class ParityQueries:
    """Counts by elimination. Weights need a d-DNNF, and are refused if none is found in a budget.

    Its methods are those of a Form.
    """

    def __init__(self, trace: Trace, graph_of: Callable[[Trace], GraphForm]) -> None:
        """The trace is deterministic. `graph_of` adds the input's weights and costs to another."""
        self._trace = trace
        self._variables = trace.variables
        self._names = tuple(trace.variables.names)
        self._tree = _kernel.Tree(trace, ())
        self._graph_of = graph_of

    def count(self, given: Given = None) -> int:
        return self._count(self._term(given))

    def count_many(self, givens: Iterable[Given]) -> list[int]:
        if isinstance(givens, Mapping | str) or not isinstance(givens, Iterable):
            raise InputError(f"count_many takes a list of givens, not {givens!r:.80}")
        return list(map(self.count, givens))

    def bounds(self, given: Given = None) -> tuple[int, int]:
        term = self._term(given)
        lower = self._count(term)
        return lower, self._count(term, open_is_true=True) if self._trace.has_open_leaf else lower

    def is_consistent(self, given: Given = None) -> bool:
        lower, upper = self.bounds(given)
        if upper and not lower:
            raise self._everything._cut_short("is_consistent")
        return lower > 0

    def is_valid(self) -> bool:
        return self.is_implicant(None)

    def is_implicant(self, term: Given) -> bool:
        literals = self._term(term)
        return literals is None or self._count(literals) == 1 << (len(self._names) - len(literals))

    def is_model(self, assignment: Given) -> bool:
        assignment = _reusable(assignment)
        return self._everything.is_model(assignment) and self.is_consistent(assignment)

    def entails(self, clause: Given) -> bool:
        return self._count(term_of(deny_clause(self._variables, clause))) == 0

    def domains(self, given: Given = None) -> dict[Any, list[Any]]:
        if self._small_graph is not None:
            return self._small_graph.domains(given)
        _, split = self._by_value(self._term(given), self._count)
        return {name: [value for value in (0, 1) if row[value]] for name, row in split.items()}

    def marginals(
        self, given: Given = None, *, weights: NumberTable | None = None
    ) -> dict[Any, dict[Any, float]]:
        is_uniform = self._small_graph is None and not self._uneven(weights)
        if not is_uniform and self._graph is not None:
            return self._graph.marginals(given, weights=weights)
        term = self._term(given)
        total, split = self._by_value(term, self._weigher(weights, "marginals"))
        if total == 0 and self._count(term):
            raise InputError("the solutions weigh zero in all, so they have no probabilities")
        return {
            name: {value: float(row[value] / (total or 1)) for value in (0, 1)}
            for name, row in split.items()
        }

    def solution(self, given: Given = None) -> dict[Any, Any] | None:
        return next(self.solutions(given), None)

    def solutions(self, given: Given = None) -> Iterator[dict[Any, Any]]:
        term = self._term(given)
        return map(self._named, () if term is None else self._solutions(term))

    def sample(
        self,
        n: int = 1,
        given: Given = None,
        *,
        seed: int | None = None,
        weights: NumberTable | None = None,
    ) -> list[dict[Any, Any]]:
        if self._small_graph is not None or self._uneven(weights):
            return self._expansion("sample").sample(n, given, seed=seed, weights=weights)
        self._everything.sample(0 if isinstance(n, int) and n > 0 else n, seed=seed)  # checks them
        term = self._term(given)
        random = Random(None if seed is None else str(seed))
        return [] if term is None else [*map(self._named, self._solutions(term).sample(n, random))]

    def weighted_count(
        self, given: Given = None, *, weights: NumberTable | None = None, exact: bool = False
    ) -> Fraction:
        if self._uneven(weights) and self._graph is not None:
            return self._graph.weighted_count(given, weights=weights, exact=exact)
        total = self._weigher(weights, "weighted_count")(self._term(given))
        return Fraction(total) if exact else Weight(total)

    def weighted_counts(self, *arguments: Any, **keywords: Any) -> Any:
        return self._expansion("weighted_counts").weighted_counts(*arguments, **keywords)

    def gradients(self, *arguments: Any, **keywords: Any) -> Any:
        return self._expansion("gradients").gradients(*arguments, **keywords)

    def optimize(self, *arguments: Any, **keywords: Any) -> Optimum | None:
        return self._expansion("optimize").optimize(*arguments, **keywords)

    def best(self, *arguments: Any, **keywords: Any) -> list[Optimum]:
        return self._expansion("best").best(*arguments, **keywords)

    def _term(self, given: Given) -> Term:
        return [] if given is None else term_of(resolve_given(self._variables, given))

    def _count(self, term: Term, *, open_is_true: bool = False) -> int:
        if term is None:
            return 0
        numerator, exponent = self._tree.share(term, open_is_true)
        return int.from_bytes(numerator, "little") << (len(self._names) - len(term)) >> exponent

    def _by_value(
        self, term: Term, measure: Callable[[Term], Any]
    ) -> tuple[Any, dict[Any, tuple[Any, Any]]]:
        """A measure of the solutions, and how it splits between the values of each variable."""
        total, split = measure(term), {}
        for variable, name in enumerate(self._names):
            high = measure(_extended(term, [2 * variable + 1]))
            split[name] = total - high, high
        return total, split

    def _solutions(self, term: list[int]) -> Solutions:
        return Solutions(self._tree, term, len(self._names))

    def _named(self, bits: int) -> dict[Any, int]:
        digits = f"{bits:0{len(self._names)}b}"
        return dict(zip(self._names, map(int, reversed(digits)), strict=True))

    def _uneven(self, weights: NumberTable | None) -> list[int]:
        """The variables whose two values weigh differently, or nothing."""
        table = self._everything._weight_table(weights)
        return [v for v, row in table.items() if not 0 < row.get(0, 1) == row.get(1, 1)]

    def _weigher(
        self, weights: NumberTable | None, operation: str
    ) -> Callable[[Term], Fraction | int]:
        """Weighted counting by a count for each assignment of the few variables that matter."""
        table, uneven = self._everything._weight_table(weights), self._uneven(weights)
        if len(uneven) > _MOST_ENUMERATED:
            raise _too_dense(operation)
        if not table:
            return self._count
        cases = []
        for values in product((0, 1), repeat=len(uneven)):
            chosen = dict(zip(uneven, values, strict=True))
            weight = Fraction(1)
            for variable, row in table.items():
                weight *= Fraction(row.get(chosen.get(variable, 0), 1))
            cases.append(([2 * variable + value for variable, value in chosen.items()], weight))
        return lambda term: sum(w * self._count(_extended(term, more)) for more, w in cases)

    def _expansion(self, operation: str) -> Form:
        if self._graph is None:
            raise _too_dense(operation)
        return self._graph

    def _expanded(self, budget: int) -> GraphForm | None:
        trace = expanded(self._trace, budget)
        return None if trace is None else self._graph_of(trace)

    @cached_property
    def _small_graph(self) -> GraphForm | None:
        """Where there is one, a single pass replaces a count for each variable."""
        return self._expanded(SMALL_BUDGET)

    @cached_property
    def _graph(self) -> GraphForm | None:
        return self._small_graph or self._expanded(LARGE_BUDGET)

    @cached_property
    def _everything(self) -> GraphForm:
        """True, over the same variables. It checks arguments as every other form does."""
        recorder = Recorder(self._variables)
        return self._graph_of(recorder.finish(Recorder.TRUE, deterministic=True, decomposable=True))


def _too_dense(operation: str) -> UnsupportedError:
    return UnsupportedError(
        f"{operation} with weights or costs is intractable on parities as dense as this tree's. "
        "Use weights={} for uniform ones, or try the target ddnnf"
    )


def _extended(term: Term, literals: list[int]) -> Term:
    if term is None:
        return None
    united = {*term, *literals}
    return None if any(literal ^ 1 in united for literal in literals) else list(united)


def _reusable(given: Given) -> Given:
    return list(given) if isinstance(given, Iterator) else given
