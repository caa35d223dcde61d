"""Reading and writing files: what every reader and writer shares."""

from tracecomp._polling import poll, polled
from tracecomp._text import printable
from tracecomp.files._output import Output
from tracecomp.files._source import Source

__all__ = ["Output", "Source", "poll", "polled", "printable"]
