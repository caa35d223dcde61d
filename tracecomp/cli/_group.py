"""The list of commands. Only the one that runs is imported."""

from importlib import import_module

import click

import tracecomp
from tracecomp._errors import suggest

# In the order of the help text.
_MODULE_OF = {
    "compile": "files",
    "info": "files",
    "count": "count",
    "domains": "queries",
    "marginals": "queries",
    "solutions": "queries",
    "sample": "queries",
    "optimize": "queries",
    "volume": "queries",
    "configure": "configure",
    "verify": "verify",
    "export": "files",
    "batch": "batch",
    "plugins": "plugins",
}


def _debug_flag() -> click.Option:
    return click.Option(
        ["--debug"], is_flag=True, expose_value=False, help="Show the traceback of an error."
    )


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULE_OF)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in _MODULE_OF:
            ctx.fail(f"unknown command {cmd_name!r}{suggest(cmd_name, _MODULE_OF)}")
        module = import_module(f"tracecomp.cli._{_MODULE_OF[cmd_name]}")
        command: click.Command = getattr(module, cmd_name)
        if all(parameter.name != "debug" for parameter in command.params):
            command.params.append(_debug_flag())
        return command


@click.group(
    cls=_Commands, params=[_debug_flag()], context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(tracecomp.__version__, prog_name="tracecomp")
def commands() -> None:
    """Compile a problem once, then answer questions from the compiled form.

    Exit status: 0 for an answer, 1 if a check finds a fault, 2 for bad input, 3 for a limit.
    """
