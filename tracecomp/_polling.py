"""How a reader notices the time and memory limits of the compilation that it works for."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

from tracecomp._active import LIMITS

T = TypeVar("T")

_ITEMS_BETWEEN_POLLS = 64


def poll() -> None:
    """Raises LimitError if a limit is reached."""
    if (limits := LIMITS.get()) is not None:
        limits.check()


def polled(items: Iterable[T]) -> Iterator[T]:
    """The items, for a loop that may be long. It raises LimitError if a limit is reached."""
    if type(items) is list and len(items) < _ITEMS_BETWEEN_POLLS:
        return iter(items)
    return chain.from_iterable(_runs(iter(items)))


def _runs(items: Iterator[T]) -> Iterator[Iterable[T]]:
    """Within a run, no Python code comes between one item and the next."""
    for first in items:
        yield (first,)
        yield islice(items, _ITEMS_BETWEEN_POLLS)
        poll()
