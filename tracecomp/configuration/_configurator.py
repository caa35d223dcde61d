"""The configurator: a user's choices, and what they leave."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from tracecomp._errors import InputError, LimitError
from tracecomp.configuration._ceiling import dearest_below_ceiling
from tracecomp.configuration._choices import Choice, Choices
from tracecomp.configuration._explanation import explanation
from tracecomp.configuration._propagation import propagation
from tracecomp.configuration._querying import Querying
from tracecomp.configuration._space import Space
from tracecomp.forms import Form, Given, GraphForm, NumberTable, Optimum, resolve_given
from tracecomp.forms._ranges import Ranges
from tracecomp.forms._vocabulary import Vocabulary

if TYPE_CHECKING:
    from tracecomp.configuration._history import History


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
        self._choices = Choices(self._space)
        if given is not None:
            self._choices.start_from(resolve_given(self._variables, given))

    def __repr__(self) -> str:
        return f"<configurator: {', '.join(map(str, self.choices)) or 'no choices'}>"

    @property
    def form(self) -> Form:
        return self._form

    @property
    def choices(self) -> tuple[Choice, ...]:
        """By the order in which the variables are declared."""
        return tuple(self._choices.named(*each) for each in self._choices.listed())

    def copy(self) -> Configurator:
        """Another configurator with the same choices, which goes its own way."""
        twin = object.__new__(type(self))
        choices = self._choices.copy()
        vars(twin).update(vars(self), _choices=choices, _space=choices.space)
        return twin

    __copy__ = copy

    def __getstate__(self) -> tuple[Any, ...]:
        return self._form, self._costs, self._choices.marks, self._choices.replaced

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        form, costs, marks, replaced = state
        Configurator.__init__(self, form, costs=costs)
        self._choices.put(marks)
        self._choices.replaced = replaced

    # Choosing

    def assign(self, variable: Hashable, value: Any) -> None:
        """Gives a variable a value, in place of any that it had. InputError if it is not valid."""
        index, position = self._choices.locate(variable, value)
        exclusions = [mark for mark in self._choices.on(index) if mark[1]]
        if not self._choices.attempt({index: [*exclusions, (position, False)]}):
            choice = self._choices.named(index, position, False)
            raise InputError(f"no configuration is left with {choice}")

    def exclude(self, variable: Hashable, value: Any) -> None:
        """Rules a value out. InputError if it is the last valid one."""
        index, position = self._choices.locate(variable, value)
        if not self._choices.attempt({index: [*self._choices.on(index), (position, True)]}):
            choice = self._choices.named(index, position, True)
            raise InputError(f"no configuration is left with {choice}")

    def retract(self, variable: Hashable | Choice) -> None:
        """Takes back all the choices on a variable, or one `Choice`. It may not have been made."""
        if not isinstance(variable, Choice):
            self._choices.attempt({self._variables.index(variable): ()})
            return
        index, position = self._choices.locate(variable.variable, variable.value)
        mark = (position, variable.excluded)
        self._choices.attempt(
            {index: tuple(each for each in self._choices.on(index) if each != mark)}
        )

    def reset(self) -> None:
        """Takes back every choice."""
        self._choices.attempt(dict.fromkeys(self._choices.marks, ()))

    def complete(self, *, maximize: bool | None = None) -> dict[Any, Any]:
        """Assigns the free variables, and returns the configuration.

        It is the best one in the sense of `optimize`: by default the cheapest, or most probable.
        """
        if maximize is None:
            maximize = self._space.prefers_highest
        best = self.dearest() if maximize else self.cheapest()
        if best is None:
            raise InputError("there is no configuration to complete")
        places = [self._choices.locate(name, best.solution[name]) for name in self.free_variables()]
        self._choices.attempt(
            {v: (*self._choices.on(v), (position, False)) for v, position in places}
        )
        return best.solution

    def undo(self) -> bool:
        """Reverts the last call that changed the choices. False if there is none."""
        return self._choices.undo()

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
        return explanation(self._form, self._choices, *self._choices.locate(variable, value))

    def recommend(self, variable: Hashable, history: History) -> dict[Any, float]:
        """Each valid value with its share of the like sales in a history, the largest first."""
        given = {
            self._variables.names[v]: self._space.allowed_values(v) for v in self._choices.marks
        }
        return history.recommend(variable, given, among=self.domain(variable))

    def _new_space(self, costs: NumberTable | None) -> Space:
        form = self._form._linear
        if costs is None:
            shared = form._propagation
            return Querying(form, None) if shared is None else shared.copy()
        table = self._vocabulary.table(costs, "cost")
        return propagation(form, table) or Querying(form, costs)

    def _below_ceiling(self, costs: tuple[Any, Any], within: dict[int, Ranges]) -> tuple[Any, Any]:
        if self._space.ceiling is None or costs[1] < self._space.ceiling:
            return costs
        with self._space.narrowed(within):
            best = dearest_below_ceiling(self._space)
        return costs[0], best and best.value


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
