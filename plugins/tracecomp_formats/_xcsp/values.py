"""Integers, intervals and domains."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tracecomp import InputError
from tracecomp.files import polled
from tracecomp.problem import Maximum

Value = int | str


_INTEGER = re.compile(r"[+-]?[0-9]+")
_INTERVAL = re.compile(r"([+-]?(?:[0-9]+|infinity))\.\.([+-]?(?:[0-9]+|infinity))")


def value(word: str) -> Value:
    """An integer, or else the word itself, as a symbol."""
    if not (word.isdigit() and word.isascii()) and not _INTEGER.fullmatch(word):
        return word
    if len(word.lstrip("+-")) > Maximum.INTEGER_DIGITS:
        raise InputError(
            f"an integer may have at most {Maximum.INTEGER_DIGITS} digits, unlike {quote(word)}"
        )
    return int(word)


def integer(word: str) -> int:
    if isinstance(number := value(word), str):
        raise InputError(f"expected an integer, not {quote(word)}")
    return number


def interval(word: str) -> range | None:
    """The integers of `low..high`; None if the word is something else."""
    if ".." not in word or not (ends := _INTERVAL.fullmatch(word)):
        return None
    if "infinity" in word:
        raise InputError(f"the unbounded interval {quote(word)} is not supported")
    low, high = map(integer, ends.groups())
    if low > high:
        raise InputError(f"the interval {quote(word)} runs backwards")
    return range(low, high + 1)


def domain(text: str) -> Sequence[Value]:
    """The values and intervals of a domain, written out unless there is just one interval."""
    words = text.split()
    if len(words) == 1 and (only := interval(words[0])):
        if len(only) > Maximum.DOMAIN_SIZE:
            raise InputError(f"a domain may have at most {Maximum.DOMAIN_SIZE:,} values")
        return only
    values: list[Value] = []
    for word in polled(words):
        more = interval(word) or [value(word)]
        check_length(len(values) + len(more))
        values += more
    return tuple(dict.fromkeys(values))


def check_length(length: int) -> None:
    if length > Maximum.LISTED:
        raise InputError(f"a list may have at most {Maximum.LISTED:,} items")


def quote(word: object) -> str:
    """For a message, which a word of any length should not swamp."""
    text = str(word).strip()
    return repr(text if len(text) <= 40 else text[:40] + "...")
