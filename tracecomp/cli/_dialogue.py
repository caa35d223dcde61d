"""The commands that `configure` understands, and their completion."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from tracecomp._errors import Error, InputError, suggest
from tracecomp._text import printable
from tracecomp.cli._printing import assignment_text, print_fields
from tracecomp.configuration import Choice, Configurator, History
from tracecomp.forms._given import unknown_value

_MOST_COMPLETIONS = 1000


class _Command(NamedTuple):
    run: Callable[..., None]
    argument: str
    """As the help shows it: in brackets if it may be left out."""
    help: str


class Dialogue:
    def __init__(self, configurator: Configurator, history: History | None) -> None:
        self.is_over = False
        self._configurator = configurator
        self._history = history
        self._variables = configurator.form.trace.variables
        # What is shown can be typed, also if it spells out a control character.
        self._names = {printable(name): name for name in self._variables.names}
        self._has_costs = False
        with suppress(Error):  # a form that cannot optimise can still be configured
            self._has_costs = configurator.cost_range() not in (None, (0, 0))
        exclude = partial(self._choose, excluded=True)
        self._commands = {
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
        command = self._commands.get({"exit": "quit", "?": "help"}.get(word, word))
        if not word or (word.startswith("#") and not self._splits(line)):
            return
        if self._splits(line) or (command is None and "=" in line):
            self._choose(line.strip())
        elif command is None:
            raise InputError(f"unknown command {word!r}{suggest(word, self._commands)}")
        elif argument and command.argument:
            command.run(argument)
        elif argument or command.argument.startswith("NAME"):
            raise InputError(f"{word} takes {command.argument or 'no argument'}")
        else:
            command.run()

    def completions(self, start: str) -> list[str]:
        """The ways to go on with a line, up to the end of a command, a name or a value."""
        word, space, _ = start.partition(" ")
        command = self._commands.get(word)
        if space and command is not None:
            lines = [f"{word} {rest}" for rest in self._arguments(word, start[len(word) + 1 :])]
        else:
            lines = [name + " " * bool(each.argument) for name, each in self._commands.items()]
            lines += self._arguments("assign", start)
        return [line for line in lines if line.startswith(start)][:_MOST_COMPLETIONS]

    def print_status(self) -> None:
        if not self._configurator.is_consistent():
            print("no solution")
            return
        free = len(self._configurator.free_variables())
        costs = self._has_costs and self._configurator.cost_range()
        price = f", price {_range_text(costs)}" if costs else ""
        print(f"{free:,} of {len(self._names):,} variables free{price}")

    # Commands

    def _choose(self, text: str, *, excluded: bool = False) -> None:
        name, value, is_negated = self._choice(text)
        if excluded or is_negated:
            self._configurator.exclude(name, value)
        else:
            try:
                self._configurator.assign(name, value)
            except InputError:
                raise InputError(self._reason(name, value)) from None
        self.print_status()

    def _retract(self, text: str) -> None:
        before = self._configurator.choices
        is_choice = text not in self._names and "=" in text
        self._configurator.retract(self._choice(text) if is_choice else self._name(text))
        if self._configurator.choices == before:
            raise InputError(f"there is no such choice to take back: {text}")
        self.print_status()

    def _undo(self) -> None:
        if not self._configurator.undo():
            raise InputError("there is nothing to undo")
        self.print_status()

    def _reset(self) -> None:
        self._configurator.reset()
        self.print_status()

    def _choices(self) -> None:
        print(_listed(self._configurator.choices) or "no choices")

    def _domains(self, text: str | None = None) -> None:
        names = self._variables.names if text is None else [self._name(text)]
        print_fields({name: _listed(self._configurator.domain(name)) for name in names})

    def _free(self) -> None:
        names = self._configurator.free_variables()
        print_fields({name: _listed(self._configurator.domain(name)) for name in names})
        if not names:
            print("no variable is free")

    def _price(self, text: str | None = None) -> None:
        if text is not None:
            ranges = self._configurator.cost_ranges(self._name(text))
            print_fields({value: _range_text(costs) for value, costs in ranges.items()})
        else:
            costs = self._configurator.cost_range()
            print("no solution" if costs is None else _range_text(costs))

    def _cheapest(self, text: str | None = None) -> None:
        _print_optimum(self._configurator.cheapest(self._given(text)))

    def _dearest(self, text: str | None = None) -> None:
        _print_optimum(self._configurator.dearest(self._given(text)))

    def _why(self, text: str) -> None:
        name, value, _ = self._choice(text)
        print(printable(self._reason(name, value, keeps_own=True)))

    def _recommend(self, text: str) -> None:
        if self._history is None:
            raise InputError("there is no sales history: start with --history CSV")
        name = self._name(text)
        if name not in self._history.variables:
            raise InputError(f"the history does not record {name!r}")
        shares = self._configurator.recommend(name, self._history)
        print_fields({value: f"{share:6.1%}" for value, share in shares.items()})

    def _complete(self) -> None:
        print(assignment_text(self._configurator.complete()))
        self.print_status()

    def _help(self) -> None:
        print_fields({f"{name} {it.argument}": it.help for name, it in self._commands.items()})

    def _quit(self) -> None:
        self.is_over = True

    def _reason(self, name: Any, value: Any, *, keeps_own: bool = False) -> str:
        wanted, blockers = Choice(name, value), self._configurator.explain(name, value)
        if blockers is None:
            return f"no configuration has {wanted}"
        # An assignment replaces the variable's old one by itself.
        blockers = [it for it in blockers if keeps_own or it.excluded or it.variable != name]
        if not blockers:
            return f"{wanted} is valid"
        return f"{wanted} is ruled out; to get it, retract {_listed(blockers)}"

    # Names and values as text

    def _name(self, text: str) -> Any:
        if text in self._names:
            return self._names[text]
        return self._variables.names[self._variables.index_by_text(text)]

    def _splits(self, text: str) -> list[tuple[Any, re.Match[str]]]:
        """Each sign that follows a variable's name, with that name. A name may hold `=` itself."""
        found = []
        for sign in re.finditer(r"!?=", text):
            name = text[: sign.start()].strip()
            if name in self._names or name in self._variables._key_of_text:
                found.append((self._name(name), sign))
        return found

    def _choice(self, text: str) -> Choice:
        """From `NAME=VALUE`, `NAME!=VALUE` or `NAME VALUE`."""
        if splits := self._splits(text):
            name, sign = splits[-1]
            return Choice(name, self._value(name, text[sign.end() :].strip()), sign[0] == "!=")
        words = re.split(r"\s*!?=\s*" if "=" in text else r"\s+", text, maxsplit=1)
        name = self._name(words[0])
        if len(words) < 2:
            raise InputError(f"{words[0]!r} needs a value, as in NAME=VALUE")
        return Choice(name, self._value(name, words[1]))

    def _given(self, text: str | None) -> dict[Any, list[Any]]:
        if text is None:
            return {}
        name, value, is_negated = self._choice(text)
        return {name: [each for each in self._values(name) if (each == value) != is_negated]}

    def _values(self, name: Any) -> Sequence[Any]:
        return self._variables.values(self._variables.index(name))

    def _value(self, name: Any, text: str) -> Any:
        values = self._values(name)
        if isinstance(values, range):
            with suppress(ValueError):
                return int(text)
        else:
            for value in values:
                if text in (str(value), printable(value)):
                    return value
        raise unknown_value(values, name, text)

    def _arguments(self, word: str, start: str) -> list[str]:
        argument = self._commands[word].argument
        if word == "retract":
            return sorted({printable(choice.variable) for choice in self._configurator.choices})
        if "VALUE" not in argument:
            return list(self._names) if argument else []
        lines = [f"{name}=" for name in self._names if name.startswith(start)]
        for name, sign in self._splits(start):
            lines += [start[: sign.end()] + printable(value) for value in self._offered(word, name)]
        return lines

    def _offered(self, word: str, name: Any) -> Sequence[Any]:
        if word == "why":
            return self._values(name)[:_MOST_COMPLETIONS]
        configurator = self._configurator.copy()
        for choice in configurator.choices:
            if word == "assign" and choice.variable == name and not choice.excluded:
                configurator.retract(choice)
        return configurator.domain(name)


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
