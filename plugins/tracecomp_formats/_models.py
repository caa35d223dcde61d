"""Models that are Python objects. Recognising one imports no library."""

from collections.abc import Callable

from tracecomp.components import ModelReader, deferred


def _is_a(package: str, name: str) -> Callable[[object], bool]:
    return lambda model: any(
        base.__name__ == name and base.__module__.partition(".")[0] == package
        for base in type(model).__mro__
    )


READERS = (
    ModelReader(
        name="python-constraint",
        help="a Problem of python-constraint",
        recognises=_is_a("constraint", "Problem"),
        read=deferred("tracecomp_formats._python_constraint.reader:read"),
    ),
    ModelReader(
        name="cp-sat",
        help="a CpModel of OR-Tools",
        recognises=_is_a("ortools", "CpModel"),
        read=deferred("tracecomp_formats._cp_sat.reader:read"),
    ),
    ModelReader(
        name="model",
        help="a tracecomp.Model",
        recognises=_is_a("tracecomp", "Model"),
        read=lambda model, options: model.problem(),
    ),
)
