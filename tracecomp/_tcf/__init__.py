"""The `.tcf` file format, as `docs/formats/tcf.md` specifies it."""

from tracecomp._tcf.container import SUFFIX, recognises
from tracecomp._tcf.forms import read, write

__all__ = ["SUFFIX", "read", "recognises", "write"]
