"""The limits on whatever this thread does now. Kernels read them too, so this imports nothing."""

from __future__ import annotations

from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tracecomp.search import Limits

LIMITS: ContextVar[Limits | None] = ContextVar("limits", default=None)
