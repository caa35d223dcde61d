"""The configurator: a user's choices, and what they leave."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from tracecomp._errors import InputError, LimitError, UnsupportedError
from tracecomp.configuration._ceiling import dearest_below_ceiling
from tracecomp.configuration._propagation import propagation
from tracecomp.configuration._querying import Querying
from tracecomp.configuration._space import Space
from tracecomp.forms import Form, Given, GraphForm, NumberTable, Optimum, resolve_given
from tracecomp.forms._given import find_value, unknown_value
from tracecomp.forms._ranges import Ranges, complement, unite_ranges
from tracecomp.forms._vocabulary import Vocabulary

if TYPE_CHECKING:
    from tracecomp.configuration._history import History


class Choice(NamedTuple):
    """An assignment, or an exclusion. It prints as `x=1` or `x!=1`."""

    variable: Any
    value: Any
    excluded: bool = False

    def __str__(self) -> str:
        return f"{self.variable}{'!=' if self.excluded else '='}{self.value}"


# The choices on one variable, sorted, each as the index of its value and whether that is excluded.
_Marks: TypeAlias = tuple[tuple[int, bool], ...]


class Configurator:
    """Choices on a form, which always leave a configuration if the form has one.

    Many configurators may share a form, in any threads. Each is for one thread at a time.
    """

    def __init__(
        self, form: Form, given: Given = None, *, costs: NumberTable | None = None
    ) -> None:
        _require_finite_domains(form)
        self._form, self._costs = form, costs
        self._variables = form.trace.variables
        self._vocabulary = (
            form._vocabulary if isinstance(form, GraphForm) else Vocabulary(self._variables)
        )
        self._space = self._new_space(costs)
        self._marks: dict[int, _Marks] = {}
        self._replaced: list[dict[int, _Marks]] = []  # by each step that can be undone
        if given is not None:
            self._start_from(resolve_given(self._variables, given))

    def __repr__(self) -> str:
        return f"<configurator: {', '.join(map(str, self.choices)) or 'no choices'}>"

    @property
    def form(self) -> Form:
        return self._form

    @property
    def choices(self) -> tuple[Choice, ...]:
        """By the order in which the variables are declared."""
        return tuple(self._named(*each) for each in self._listed())

    def copy(self) -> Configurator:
        """Another configurator with the same choices, which goes its own way."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _space=self._space.copy())
        twin._marks, twin._replaced = dict(self._marks), list(self._replaced)
        return twin

    __copy__ = copy

    def __getstate__(self) -> tuple[Any, ...]:
        return self._form, self._costs, self._marks, self._replaced

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        form, costs, marks, replaced = state
        Configurator.__init__(self, form, costs=costs)
        self._put(marks)
        self._replaced = replaced

    # Choosing

    def assign(self, variable: Hashable, value: Any) -> None:
        """Gives a variable a value, in place of any that it had. InputError if it is not valid."""
        index, position = self._locate(variable, value)
        exclusions = [mark for mark in self._marks.get(index, ()) if mark[1]]
        if not self._try({index: [*exclusions, (position, False)]}):
            raise InputError(f"no configuration is left with {self._named(index, position, False)}")

    def exclude(self, variable: Hashable, value: Any) -> None:
        """Rules a value out. InputError if it is the last valid one."""
        index, position = self._locate(variable, value)
        if not self._try({index: [*self._marks.get(index, ()), (position, True)]}):
            raise InputError(f"no configuration is left with {self._named(index, position, True)}")

    def retract(self, variable: Hashable | Choice) -> None:
        """Takes back all the choices on a variable, or one `Choice`. It may not have been made."""
        if not isinstance(variable, Choice):
            self._try({self._variables.index(variable): ()})
            return
        index, position = self._locate(variable.variable, variable.value)
        mark = (position, variable.excluded)
        self._try({index: tuple(each for each in self._marks.get(index, ()) if each != mark)})

    def reset(self) -> None:
        """Takes back every choice."""
        self._try(dict.fromkeys(self._marks, ()))

    def complete(self, *, maximize: bool | None = None) -> dict[Any, Any]:
        """Assigns the free variables, and returns the configuration.

        It is the best one in the sense of `optimize`: by default the cheapest, or most probable.
        """
        if maximize is None:
            maximize = self._space.prefers_highest
        best = self.dearest() if maximize else self.cheapest()
        if best is None:
            raise InputError("there is no configuration to complete")
        places = [self._locate(name, best.solution[name]) for name in self.free_variables()]
        self._try({v: (*self._marks.get(v, ()), (position, False)) for v, position in places})
        return best.solution

    def undo(self) -> bool:
        """Reverts the last call that changed the choices. False if there is none."""
        if not self._replaced:
            return False
        self._put(self._replaced.pop())
        return True

    # Asking

    def is_consistent(self) -> bool:
        """Whether there is a configuration. No choice changes that."""
        return self._space.is_consistent()

    def domains(self) -> dict[Any, list[Any]]:
        """For each variable, the values that some configuration takes."""
        domains = self._space.domains()
        for name in self._vocabulary.unsorted:
            domains[name].sort()
        return domains

    def domain(self, variable: Hashable) -> list[Any]:
        """The same for one variable."""
        index = self._variables.index(variable)
        valid = [self._space.values[index][position] for position in self._space.domain(index)]
        return sorted(valid) if self._variables.names[index] in self._vocabulary.unsorted else valid

    def free_variables(self) -> list[Any]:
        """Those that have more than one valid value."""
        return self._space.free_variables()

    def cost_range(self) -> tuple[Any, Any] | None:
        """The lowest and the highest cost of a configuration; None if the form has none.

        The highest is None if it is too hard to find below the input's ceiling.
        """
        costs = self._space.cost_range()
        return costs and self._below_ceiling(costs, {})

    def cost_ranges(self, variable: Hashable) -> dict[Any, tuple[Any, Any]]:
        """For each valid value of a variable, the `cost_range` if it were assigned."""
        index = self._variables.index(variable)
        values = self._space.values[index]
        return {
            values[position]: self._below_ceiling(costs, {index: [(position, position)]})
            for position, costs in self._space.cost_ranges(index).items()
        }

    def cheapest(self, given: Given = None) -> Optimum | None:
        """A configuration of the lowest cost that also agrees with `given`, or None."""
        with self._space.narrowed(resolve_given(self._variables, given)):
            return self._space.extreme(dearest=False)

    def dearest(self, given: Given = None) -> Optimum | None:
        """A configuration of the highest cost that also agrees with `given`, or None."""
        space = self._space
        with space.narrowed(resolve_given(self._variables, given)):
            costs = None if space.ceiling is None else space.cost_range()
            if costs is None or costs[1] < space.ceiling:
                return space.extreme(dearest=True)
            if best := dearest_below_ceiling(space):
                return best
        raise LimitError(
            f"the dearest configuration that costs less than {space.ceiling} is too hard to find"
        )

    def explain(self, variable: Hashable, value: Any) -> list[Choice] | None:
        """Choices to take back so that a value is valid again, none of them needlessly.

        The list is empty if the value is valid now. None says that no configuration has it.
        """
        index, position = self._locate(variable, value)
        space, marks = self._space.copy(), self._listed()
        for chosen in self._marks:
            space.allow(chosen, self._allowed(chosen, ()))
        space.allow(index, [(position, position)])
        if not space.is_consistent():
            return None
        nearest = self._nearest_solution(index, position)
        # Those that it keeps come first, so that no more are dropped than it breaks.
        marks.sort(key=lambda mark: (nearest.get(mark[0]) == mark[1]) == mark[2])
        dropped = [mark for mark in marks if not space.try_narrowing(*self._condition(*mark))]
        return [self._named(*mark) for mark in sorted(dropped)]

    def recommend(self, variable: Hashable, history: History) -> dict[Any, float]:
        """Each valid value with its share of the like sales in a history, the largest first."""
        given = {self._variables.names[v]: self._space.allowed_values(v) for v in self._marks}
        return history.recommend(variable, given, among=self.domain(variable))

    def _new_space(self, costs: NumberTable | None) -> Space:
        form = self._form._linear
        if costs is None:
            shared = form._propagation
            return Querying(form, None) if shared is None else shared.copy()
        table = self._vocabulary.table(costs, "cost")
        return propagation(form, table) or Querying(form, costs)

    def _start_from(self, allowed: Mapping[int, Ranges]) -> None:
        marks: dict[int, _Marks] = {}
        for variable, ranges in allowed.items():
            if ranges and ranges[0][0] == ranges[-1][1]:
                marks[variable] = ((ranges[0][0], False),)
            else:
                gaps = complement(ranges, len(self._space.values[variable]))
                marks[variable] = tuple((i, True) for a, b in gaps for i in range(a, b + 1))
        if not self._try(marks):
            raise InputError("no configuration agrees with what is given")
        self._replaced.clear()

    def _try(self, wanted: Mapping[int, Iterable[tuple[int, bool]]]) -> bool:
        """Makes the changes one step, unless they leave no configuration."""
        marks, changes = self._marks, {v: tuple(sorted(set(new))) for v, new in wanted.items()}
        before = {v: marks.get(v, ()) for v, new in changes.items() if new != marks.get(v, ())}
        is_accepted = False
        try:
            self._put(changes)
            is_accepted = not before or self._space.is_consistent()
        finally:
            if not is_accepted:
                self._put(before)
        if is_accepted and before:
            self._replaced.append(before)
        return is_accepted

    def _put(self, changes: Mapping[int, _Marks]) -> None:
        for variable, marks in changes.items():
            self._space.allow(variable, self._allowed(variable, marks))
            if marks:
                self._marks[variable] = marks
            else:
                self._marks.pop(variable, None)

    def _allowed(self, variable: int, marks: _Marks) -> Ranges:
        excluded = [(position, position) for position, is_excluded in marks if is_excluded]
        for position, is_excluded in marks:
            if not is_excluded:
                return [] if (position, position) in excluded else [(position, position)]
        return complement(unite_ranges(excluded, 1), len(self._space.values[variable]))

    def _condition(self, variable: int, position: int, excluded: bool) -> tuple[int, Ranges]:
        return variable, self._allowed(variable, ((position, excluded),))

    def _nearest_solution(self, variable: int, position: int) -> dict[int, int]:
        """One with that value that breaks the fewest choices; empty if the form cannot say."""
        if self._form.trace.valuation and self._form.trace.valuation.ceiling is not None:
            return {}
        penalties: dict[Any, dict[Any, int]] = {}
        for choice in self.choices:
            row = penalties.setdefault(choice.variable, {})
            row[choice.value] = 1 if choice.excluded else -1
        wanted = self._named(variable, position, False)
        with suppress(UnsupportedError):
            if best := self._form.optimize({wanted.variable: [wanted.value]}, costs=penalties):
                return dict(self._locate(name, best.solution[name]) for name in penalties)
        return {}

    def _below_ceiling(self, costs: tuple[Any, Any], within: dict[int, Ranges]) -> tuple[Any, Any]:
        if self._space.ceiling is None or costs[1] < self._space.ceiling:
            return costs
        with self._space.narrowed(within):
            best = dearest_below_ceiling(self._space)
        return costs[0], best and best.value

    def _locate(self, variable: Hashable, value: Any) -> tuple[int, int]:
        index = self._variables.index(variable)
        position = find_value(self._space.values[index], value)
        if position is None:
            raise unknown_value(self._space.values[index], self._variables.names[index], value)
        return index, position

    def _listed(self) -> list[tuple[int, int, bool]]:
        return [(v, *mark) for v in sorted(self._marks) for mark in self._marks[v]]

    def _named(self, variable: int, position: int, excluded: bool) -> Choice:
        name, values = self._variables.names[variable], self._space.values[variable]
        return Choice(name, values[position], excluded)


def _require_finite_domains(form: Form) -> None:
    if "real" in form.trace.variables.kinds:
        raise form._unsupported("configurator")
    if form.partial:
        raise LimitError(
            "a limit cut this form short, so its valid values are not known: "
            "compile with higher limits"
        )
    if "domains" not in form.operations:
        # A graph can say which property it lacks.
        refusal = form._refusal if isinstance(form, GraphForm) else form._unsupported
        raise refusal("configurator")
