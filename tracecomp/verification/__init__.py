"""Checks a form against its input with PySAT, and with no code of the engines or the queries."""

from tracecomp.verification._report import Check, Report
from tracecomp.verification._verifying import verify

__all__ = ["Check", "Report", "verify"]
