"""What tracecomp raises and warns about."""

from collections.abc import Iterable
from typing import Literal

from tracecomp._text import printable

_MOST_COMPARED = 20_000


class Error(Exception):
    """The base of every error that tracecomp raises on purpose."""

    def __str__(self) -> str:
        return printable(super().__str__())


class InputError(Error):
    """A file, model, option or argument is wrong. The message says where, and why."""

    def __init__(
        self,
        cause: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(cause, file, line, column)
        self.cause, self.file, self.line, self.column = cause, file, line, column

    def __str__(self) -> str:
        return locate(self.cause, self.file, self.line, self.column)


class UnsupportedError(Error):
    """A language lacks the operation, or an engine and a target cannot work together."""


class LimitError(Error):
    """A limit was reached, or an exact answer was asked of a form that a limit cut short."""

    def __init__(self, message: str, limit: Literal["time", "memory"] | None = None) -> None:
        super().__init__(message)
        self.limit = limit


class PluginError(Error):
    """A plugin broke its contract. The message names it."""


class InputWarning(UserWarning):
    """The input is odd, but its meaning is clear."""


class PluginWarning(UserWarning):
    """A plugin, or one of its components, was left out."""


def locate(cause: str, file: str | None, line: int | None = None, column: int | None = None) -> str:
    """`file:line:column: cause`, with the parts that are known."""
    place = ":".join(str(part) for part in (file, line, column) if part is not None)
    return printable(f"{place}: {cause}" if place else cause)


def described(error: BaseException) -> str:
    """An exception that is not ours, in one line with its type and its notes."""
    return ", ".join([f"{type(error).__name__}: {error}", *getattr(error, "__notes__", ())])


def suggest(word: object, known: Iterable[object]) -> str:
    """The end of a message about an unknown word: the nearest known one, or a short list."""
    from difflib import get_close_matches

    by_text = {str(candidate).lower(): candidate for candidate in known}
    text = str(word).lower()
    # Comparing with each of a million names would take longer than reading them.
    compared = [text] if text in by_text else list(by_text)[:_MOST_COMPARED]
    if nearest := get_close_matches(text, compared, n=1):
        return f"; did you mean {by_text[nearest[0]]!r}?"
    if 0 < len(by_text) <= 20:
        return f"; choose from {', '.join(map(repr, by_text.values()))}"
    return ""
