"""Variables, values and choices, as a user types them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from tracecomp._errors import InputError
from tracecomp._text import printable
from tracecomp.configuration import Choice
from tracecomp.forms._given import unknown_value
from tracecomp.problem import Variables


class Spelling:
    def __init__(self, variables: Variables) -> None:
        self._variables = variables
        # What is shown can be typed, also if it spells out a control character.
        self.names = {printable(name): name for name in variables.names}

    def name(self, text: str) -> Any:
        if text in self.names:
            return self.names[text]
        return self._variables.names[self._variables.index_by_text(text)]

    def splits(self, text: str) -> list[tuple[Any, re.Match[str]]]:
        """Each sign that follows a variable's name, with that name. A name may hold `=` itself."""
        found = []
        for sign in re.finditer(r"!?=", text):
            name = text[: sign.start()].strip()
            if name in self.names or name in self._variables._key_of_text:
                found.append((self.name(name), sign))
        return found

    def choice(self, text: str) -> Choice:
        """From `NAME=VALUE`, `NAME!=VALUE` or `NAME VALUE`."""
        if splits := self.splits(text):
            name, sign = splits[-1]
            return Choice(name, self._value(name, text[sign.end() :].strip()), sign[0] == "!=")
        words = re.split(r"\s*!?=\s*" if "=" in text else r"\s+", text, maxsplit=1)
        name = self.name(words[0])
        if len(words) < 2:
            raise InputError(f"{words[0]!r} needs a value, as in NAME=VALUE")
        return Choice(name, self._value(name, words[1]))

    def given(self, text: str | None) -> dict[Any, list[Any]]:
        if text is None:
            return {}
        name, value, is_negated = self.choice(text)
        return {name: [each for each in self.values(name) if (each == value) != is_negated]}

    def values(self, name: Any) -> Sequence[Any]:
        return self._variables.values(self._variables.index(name))

    def _value(self, name: Any, text: str) -> Any:
        values = self.values(name)
        if isinstance(values, range):
            with suppress(ValueError):
                return int(text)
        else:
            for value in values:
                if text in (str(value), printable(value)):
                    return value
        raise unknown_value(values, name, text)
