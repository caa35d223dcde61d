"""The `tracecomp` command. Its modules are private; its flags and output are the interface."""

import gc
import io
import os
import sys
import warnings

from tracecomp._errors import Error, LimitError, described
from tracecomp.cli._terminal import complain

BAD_INPUT, LIMIT, INTERNAL_FAULT, INTERRUPTED, CLOSED_PIPE = 2, 3, 70, 130, 141


def main() -> int:
    """The process's entry point."""
    # No command multiplies matrices, and starting NumPy's threads for that takes time.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # Imports and readers make many objects and few cycles; the last collection is of no use at all.
    gc.set_threshold(100_000)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name must not be fatal in an ASCII locale
        sys.stdout.reconfigure(errors="backslashreplace")
    status = run(sys.argv[1:])
    gc.freeze()
    return status


def run(arguments: list[str]) -> int:
    """Runs one command, and returns its exit status."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: complain("warning", message)
            return _dispatch(arguments)
    except KeyboardInterrupt:
        complain("error", "interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has had enough. Python must not flush into the pipe again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CLOSED_PIPE
    except Exception as error:
        if "--debug" in arguments:
            sys.excepthook(type(error), error, error.__traceback__)
        return _report(error)


def _dispatch(arguments: list[str]) -> int:
    import click

    from tracecomp.cli._group import commands

    try:
        with commands.make_context("tracecomp", arguments) as context:
            commands.invoke(context)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    finally:
        sys.stdout.flush()
    return 0


def _report(error: Exception) -> int:
    if isinstance(error, MemoryError):
        error = LimitError("the machine has no memory left")
    if isinstance(error, Error | OSError):
        complain("error", error)
        return LIMIT if isinstance(error, LimitError) else BAD_INPUT
    complain("error", f"unexpected {described(error)} (--debug shows where)")
    return INTERNAL_FAULT
