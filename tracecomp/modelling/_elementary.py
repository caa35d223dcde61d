"""Functions and constants of real arithmetic. A condition is false where one is undefined."""

from __future__ import annotations

from collections.abc import Callable

from tracecomp.modelling._expression import Expression, Operand, real_function


def _unary(name: str) -> Callable[[Operand], Expression]:
    def function(operand: Operand) -> Expression:
        return real_function(name, operand)

    function.__name__ = function.__qualname__ = name
    function.__doc__ = f"The real function {name}, as an expression."
    return function


def atan2(y: Operand, x: Operand) -> Expression:
    """The angle of the point (x, y), above -pi and at most pi. The origin has none."""
    return real_function("atan2", y, x)


sqrt = _unary("sqrt")
exp = _unary("exp")
log = _unary("log")
sin = _unary("sin")
cos = _unary("cos")
tan = _unary("tan")
asin = _unary("asin")
acos = _unary("acos")
atan = _unary("atan")
sinh = _unary("sinh")
cosh = _unary("cosh")
tanh = _unary("tanh")
asinh = _unary("asinh")
acosh = _unary("acosh")
atanh = _unary("atanh")
sign = _unary("sign")
floor = _unary("floor")
ceil = _unary("ceil")

pi = real_function("pi")
e = real_function("e")
