"""Time and memory limits. Engines poll them; nothing interrupts a search from outside."""

from __future__ import annotations

import copy
import math
import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from numbers import Real
from typing import Literal

from tracecomp._active import LIMITS
from tracecomp._errors import InputError, LimitError

_SECONDS_BETWEEN_MEASUREMENTS = 0.01
# A partial search needs room in which to close its open branches.
_SHARE_OF_MEMORY_WHEN_PARTIAL = 0.9
# A target that reduces the trace builds a second graph beside it, after the limit was reached.
_SHARE_OF_MEMORY_BEFORE_REDUCTION = 0.5
_SECONDS_TO_REDUCE_A_NODE, _SPARE_SECONDS, _MOST_TIME_FOR_REDUCTION = 2e-6, 0.3, 1 / 3
# Even the emptiest partial form needs the whole input, so reading it may go a little further.
_EXTRA_SECONDS_TO_READ, _LEAST_BYTES_TO_READ = 0.8, 1 << 27


class Limits:
    """The clock starts when this is made, and memory is counted from the level at that moment."""

    def __init__(
        self,
        time_limit: float | None = None,
        memory_limit: int | str | None = None,
        *,
        partial: bool = False,
        progress: Callable[[int, int], None] | None = None,
        whole_process: bool = False,
    ) -> None:
        """`progress` gets the nodes and bytes so far. `whole_process` counts memory from zero."""
        self.partial = partial
        self.hit: Literal["time", "memory"] | None = None
        """The limit that has been reached."""
        self._seconds = math.inf if time_limit is None else parse_seconds(time_limit)
        self._bytes = math.inf if memory_limit is None else parse_bytes(memory_limit)
        self._deadline = time.monotonic() + self._seconds
        self._baseline = 0 if whole_process else resident_bytes()
        self._next_measurement = 0.0
        self._progress = progress
        self._nodes = 0
        self._reserves_for_reduction = False
        self._outer = LIMITS.get()

    def reached(self, nodes: int = 0) -> bool:
        """Whether the search must close what is left with open leaves. Call it often.

        Unless the user accepts a partial form, a limit raises LimitError instead.
        """
        if self._outer is not None:
            self._outer.check()
        now = time.monotonic()
        if self.hit is None and now >= self._next_measurement:
            self._next_measurement = now + _SECONDS_BETWEEN_MEASUREMENTS
            self._measure(now, nodes)
        if self.hit is not None and not self.partial:
            raise self.error()
        return self.hit is not None

    def check(self) -> None:
        """For work that has no partial result: raises LimitError if a limit is reached."""
        if self.reached():
            raise self.error()

    def error(self) -> LimitError:
        if self.hit == "time":
            return LimitError(f"the time limit of {self._seconds:g} s was reached", "time")
        return LimitError(f"the memory limit of {format_bytes(self._bytes)} was reached", "memory")

    def _for_reading(self) -> Limits:
        if not self.partial:
            return self
        wider = copy.copy(self)
        wider.partial = False
        wider._deadline += _EXTRA_SECONDS_TO_READ
        wider._bytes = max(self._bytes, _LEAST_BYTES_TO_READ)
        return wider

    @contextmanager
    def _leaving_room(self, *, to_reduce: bool) -> Iterator[None]:
        """Within it, a partial search stops early enough for the reduction of its trace."""
        self._reserves_for_reduction = to_reduce and self.partial
        try:
            yield
        finally:
            self._reserves_for_reduction = False

    @contextmanager
    def _enforced(self) -> Iterator[None]:
        """Within it, work that was handed no limits, or other ones, raises at these."""
        token = LIMITS.set(self)
        try:
            yield
        finally:
            LIMITS.reset(token)

    @property
    def memory(self) -> int:
        """The bytes allowed in all, from which to size a cache.

        It depends only on the limit and the machine, so that equal runs give equal forms.
        """
        machine = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
        return int(min(self._bytes, self._outer.memory if self._outer else machine, machine))

    def _measure(self, now: float, nodes: int) -> None:
        share = _SHARE_OF_MEMORY_WHEN_PARTIAL if self.partial else 1
        if self._reserves_for_reduction:
            share = _SHARE_OF_MEMORY_BEFORE_REDUCTION
            needed = max(nodes * _SECONDS_TO_REDUCE_A_NODE - _SPARE_SECONDS, 0)
            now += min(needed, self._seconds * _MOST_TIME_FOR_REDUCTION)
        if now >= self._deadline:
            self.hit = "time"
        elif self._bytes < math.inf or self._progress:
            used = resident_bytes() - self._baseline
            if used > self._bytes * share:
                self.hit = "memory"
            if self._progress:
                self._nodes = nodes or self._nodes
                self._progress(self._nodes, used)


def limited(
    time_limit: float | None = None, memory_limit: int | str | None = None
) -> AbstractContextManager[None]:
    """A `with` block whose compilations, conversions and transformations share these limits.

    They count from this call, hold for this thread, and raise LimitError.
    """
    return Limits(time_limit, memory_limit)._enforced()


def resident_bytes(process: int | None = None) -> int:
    """Of this process, or of another; 0 if that one cannot be seen."""
    try:
        with open(f"/proc/{process or 'self'}/statm", "rb") as statm:
            return int(statm.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        if process is not None:
            return 0
        import resource  # without /proc, the peak is the nearest figure

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024


def parse_seconds(value: object) -> float:
    if not (seconds := _as_float(value)) > 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {value!r}")
    return seconds


def parse_bytes(value: object) -> int:
    """A number of bytes, perhaps with K, M, G or T for powers of 1,024."""
    if (number := _as_float(value)) >= 1:
        return int(min(number, 2**63))
    match = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*(?:([KMGT])I?)?B?\s*", str(value).upper())
    size = int(min(float(match[1]), 2**63) * 1024 ** " KMGT".index(match[2] or " ")) if match else 0
    if size == 0:
        raise InputError(f"the memory limit must be a size such as 500M or 4G, not {value!r}")
    return size


def _as_float(value: object) -> float:
    """NaN if it is no number."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return -math.inf if value < 0 else math.inf


def format_bytes(size: float) -> str:
    power = min(int(math.log2(max(size, 1))) // 10, 4)
    return f"{size / 1024**power:.4g}{'BKMGT'[power]}"
