"""The writer of `.c` files: a form as a controller that runs without Python."""

from collections.abc import Iterable

from tracecomp.components import Writer, deferred, hookimpl


@hookimpl
def tracecomp_writers() -> Iterable[Writer]:
    yield Writer(
        name="c",
        help="C99 with constant tables, and a header beside it",
        suffixes=(".c",),
        write=deferred("tracecomp_embedded._writer:write"),
        solutions_only=True,
    )
