"""Decimal numbers, kept exactly."""

from decimal import Decimal
from fractions import Fraction

from tracecomp import InputError
from tracecomp.problem import Maximum


def exact(text: str) -> Fraction:
    """The text is known to be a decimal number, perhaps with an exponent."""
    if len(text) > Maximum.DECIMAL_DIGITS:
        raise InputError(f"a number may have at most {Maximum.DECIMAL_DIGITS:,} digits")
    if abs(int(text.lower().partition("e")[2] or 0)) > Maximum.DECIMAL_EXPONENT:
        raise InputError(f"the exponent of a number may be at most {Maximum.DECIMAL_EXPONENT:,}")
    return Fraction(Decimal(text))
