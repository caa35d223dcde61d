"""What Tab offers at the prompt of `configure`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from tracecomp._text import printable
from tracecomp.cli._configure.dialogue import Dialogue

_MOST_COMPLETIONS = 1000


def enable_completion(dialogue: Dialogue) -> None:
    import readline

    words: list[str] = []

    def complete(_: str, attempt: int) -> str | None:
        if attempt == 0:
            lines = completions(dialogue, readline.get_line_buffer()[: readline.get_endidx()])
            words[:] = [line[readline.get_begidx() :] for line in lines]
        return words[attempt] if attempt < len(words) else None

    readline.set_completer(complete)
    readline.set_completer_delims(" =")
    is_libedit = "libedit" in (readline.__doc__ or "")
    readline.parse_and_bind("bind ^I rl_complete" if is_libedit else "tab: complete")


def completions(dialogue: Dialogue, start: str) -> list[str]:
    """The ways to go on with a line, up to the end of a command, a name or a value."""
    word, space, _ = start.partition(" ")
    command = dialogue.commands.get(word)
    if space and command is not None:
        lines = [f"{word} {rest}" for rest in _arguments(dialogue, word, start[len(word) + 1 :])]
    else:
        lines = [name + " " * bool(each.argument) for name, each in dialogue.commands.items()]
        lines += _arguments(dialogue, "assign", start)
    return [line for line in lines if line.startswith(start)][:_MOST_COMPLETIONS]


def _arguments(dialogue: Dialogue, word: str, start: str) -> list[str]:
    argument = dialogue.commands[word].argument
    if word == "retract":
        return sorted({printable(choice.variable) for choice in dialogue.configurator.choices})
    if "VALUE" not in argument:
        return list(dialogue.spelling.names) if argument else []
    lines = [f"{name}=" for name in dialogue.spelling.names if name.startswith(start)]
    for name, sign in dialogue.spelling.splits(start):
        lines += [
            start[: sign.end()] + printable(value) for value in _offered(dialogue, word, name)
        ]
    return lines


def _offered(dialogue: Dialogue, word: str, name: Any) -> Sequence[Any]:
    if word == "why":
        return dialogue.spelling.values(name)[:_MOST_COMPLETIONS]
    configurator = dialogue.configurator.copy()
    for choice in configurator.choices:
        if word == "assign" and choice.variable == name and not choice.excluded:
            configurator.retract(choice)
    return configurator.domain(name)
