"""What goes to standard error: messages, and the progress of a compilation."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tracecomp._text import printable

_QUIET_SECONDS = 0.3  # a quick compilation shows nothing
_SECONDS_BETWEEN_UPDATES = 0.1
_ERASE_LINE = "\r\x1b[K"


def complain(severity: str, message: object) -> None:
    print(f"tracecomp: {severity}: {printable(message)}", file=sys.stderr)


@contextmanager
def progress_line() -> Iterator[Callable[[int, int], None] | None]:
    """A function that shows the nodes and bytes so far; None unless a terminal watches."""
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield None
        return
    start = time.monotonic()
    next_update = first_update = start + _QUIET_SECONDS

    def show(nodes: int, size: int) -> None:
        nonlocal next_update
        if (now := time.monotonic()) >= next_update:
            next_update = now + _SECONDS_BETWEEN_UPDATES
            line = f"compiling: {now - start:.1f} s, {nodes:,} nodes, {size / 2**20:,.0f} MiB"
            print(_ERASE_LINE + line, end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if next_update != first_update:
            print(_ERASE_LINE, end="", file=sys.stderr, flush=True)
