"""The commands that `configure` understands."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from tracecomp._errors import Error, InputError, suggest
from tracecomp._text import printable
from tracecomp.cli._configure.spelling import Spelling
from tracecomp.cli._printing import assignment_text, print_fields
from tracecomp.configuration import Choice, Configurator, History


class _Command(NamedTuple):
    run: Callable[..., None]
    argument: str
    """As the help shows it: in brackets if it may be left out."""
    help: str


class Dialogue:
    def __init__(self, configurator: Configurator, history: History | None) -> None:
        self.is_over = False
        self.configurator = configurator
        self._history = history
        self.spelling = Spelling(configurator.form.trace.variables)
        self._has_costs = False
        with suppress(Error):  # a form that cannot optimise can still be configured
            self._has_costs = configurator.cost_range() not in (None, (0, 0))
        exclude = partial(self._choose, excluded=True)
        self.commands = {
            "assign": _Command(self._choose, "NAME=VALUE", "choose; the word may be left out"),
            "exclude": _Command(exclude, "NAME=VALUE", "rule a value out; or type NAME!=VALUE"),
            "retract": _Command(self._retract, "NAME", "take back its choices, or one of them"),
            "undo": _Command(self._undo, "", "revert the last change"),
            "reset": _Command(self._reset, "", "take back every choice"),
            "choices": _Command(self._choices, "", "the choices so far"),
            "domains": _Command(self._domains, "[NAME]", "the valid values"),
            "free": _Command(self._free, "", "the variables that are left to choose"),
            "price": _Command(self._price, "[NAME]", "lowest and highest, or those of each value"),
            "cheapest": _Command(self._cheapest, "[NAME=VALUE]", "a cheapest configuration"),
            "dearest": _Command(self._dearest, "[NAME=VALUE]", "a dearest configuration"),
            "why": _Command(self._why, "NAME=VALUE", "what to take back to get a value"),
            "recommend": _Command(self._recommend, "NAME", "what like buyers chose (--history)"),
            "complete": _Command(self._complete, "", "choose the rest, at the best price"),
            "help": _Command(self._help, "", "this list"),
            "quit": _Command(self._quit, "", "leave"),
        }

    def run(self, line: str) -> None:
        word, argument = [*line.strip().split(maxsplit=1), "", ""][:2]
        command = self.commands.get({"exit": "quit", "?": "help"}.get(word, word))
        if not word or (word.startswith("#") and not self.spelling.splits(line)):
            return
        if self.spelling.splits(line) or (command is None and "=" in line):
            self._choose(line.strip())
        elif command is None:
            raise InputError(f"unknown command {word!r}{suggest(word, self.commands)}")
        elif argument and command.argument:
            command.run(argument)
        elif argument or command.argument.startswith("NAME"):
            raise InputError(f"{word} takes {command.argument or 'no argument'}")
        else:
            command.run()

    def print_status(self) -> None:
        if not self.configurator.is_consistent():
            print("no solution")
            return
        free = len(self.configurator.free_variables())
        costs = self._has_costs and self.configurator.cost_range()
        price = f", price {_range_text(costs)}" if costs else ""
        print(f"{free:,} of {len(self.spelling.names):,} variables free{price}")

    # Commands

    def _choose(self, text: str, *, excluded: bool = False) -> None:
        name, value, is_negated = self.spelling.choice(text)
        if excluded or is_negated:
            self.configurator.exclude(name, value)
        else:
            try:
                self.configurator.assign(name, value)
            except InputError:
                raise InputError(self._reason(name, value)) from None
        self.print_status()

    def _retract(self, text: str) -> None:
        before = self.configurator.choices
        is_choice = text not in self.spelling.names and "=" in text
        self.configurator.retract(
            self.spelling.choice(text) if is_choice else self.spelling.name(text)
        )
        if self.configurator.choices == before:
            raise InputError(f"there is no such choice to take back: {text}")
        self.print_status()

    def _undo(self) -> None:
        if not self.configurator.undo():
            raise InputError("there is nothing to undo")
        self.print_status()

    def _reset(self) -> None:
        self.configurator.reset()
        self.print_status()

    def _choices(self) -> None:
        print(_listed(self.configurator.choices) or "no choices")

    def _domains(self, text: str | None = None) -> None:
        names = self.configurator.form.variables if text is None else [self.spelling.name(text)]
        print_fields({name: _listed(self.configurator.domain(name)) for name in names})

    def _free(self) -> None:
        names = self.configurator.free_variables()
        print_fields({name: _listed(self.configurator.domain(name)) for name in names})
        if not names:
            print("no variable is free")

    def _price(self, text: str | None = None) -> None:
        if text is not None:
            ranges = self.configurator.cost_ranges(self.spelling.name(text))
            print_fields({value: _range_text(costs) for value, costs in ranges.items()})
        else:
            costs = self.configurator.cost_range()
            print("no solution" if costs is None else _range_text(costs))

    def _cheapest(self, text: str | None = None) -> None:
        _print_optimum(self.configurator.cheapest(self.spelling.given(text)))

    def _dearest(self, text: str | None = None) -> None:
        _print_optimum(self.configurator.dearest(self.spelling.given(text)))

    def _why(self, text: str) -> None:
        name, value, _ = self.spelling.choice(text)
        print(printable(self._reason(name, value, keeps_own=True)))

    def _recommend(self, text: str) -> None:
        if self._history is None:
            raise InputError("there is no sales history: start with --history CSV")
        name = self.spelling.name(text)
        if name not in self._history.variables:
            raise InputError(f"the history does not record {name!r}")
        shares = self.configurator.recommend(name, self._history)
        print_fields({value: f"{share:6.1%}" for value, share in shares.items()})

    def _complete(self) -> None:
        print(assignment_text(self.configurator.complete()))
        self.print_status()

    def _help(self) -> None:
        print_fields({f"{name} {it.argument}": it.help for name, it in self.commands.items()})

    def _quit(self) -> None:
        self.is_over = True

    def _reason(self, name: Any, value: Any, *, keeps_own: bool = False) -> str:
        wanted, blockers = Choice(name, value), self.configurator.explain(name, value)
        if blockers is None:
            return f"no configuration has {wanted}"
        # An assignment replaces the variable's old one by itself.
        blockers = [it for it in blockers if keeps_own or it.excluded or it.variable != name]
        if not blockers:
            return f"{wanted} is valid"
        return f"{wanted} is ruled out; to get it, retract {_listed(blockers)}"


def _listed(items: Iterable[Any]) -> str:
    return printable(", ".join(map(str, items)))


def _number_text(number: Any) -> str:
    if number is None:
        return "unknown"
    return f"{float(number):.15g}" if type(number) is Fraction else str(number)


def _range_text(costs: tuple[Any, Any]) -> str:
    return " to ".join(dict.fromkeys(map(_number_text, costs)))


def _print_optimum(best: Any) -> None:
    if best is None:
        print("no solution")
    else:
        print_fields({"price": _number_text(best.value), "with": assignment_text(best.solution)})
