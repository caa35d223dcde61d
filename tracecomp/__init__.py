"""A knowledge compiler: run a solver once, record its search, and answer from the graph."""

import os
from importlib import import_module
from typing import TYPE_CHECKING

from tracecomp._errors import (
    Error,
    InputError,
    InputWarning,
    LimitError,
    PluginError,
    PluginWarning,
    UnsupportedError,
)

if TYPE_CHECKING:
    from tracecomp._host.compiling import compile
    from tracecomp._host.reading import load, read
    from tracecomp._host.registration import register
    from tracecomp.campaign import batch
    from tracecomp.forms import Diagram, Form
    from tracecomp.modelling import Model
    from tracecomp.problem import Problem
    from tracecomp.search._limits import limited
    from tracecomp.verification import verify

# Python run from a checkout finds this folder first, but only the installed one has the kernels.
if os.path.isdir(os.path.join(__path__[0], "trace", "kernel")):
    from tracecomp._checkout import built_first

    __path__ = built_first(__path__, __name__)

__version__ = "0.1.0"

__all__ = [
    "Diagram",
    "Error",
    "Form",
    "InputError",
    "InputWarning",
    "LimitError",
    "Model",
    "PluginError",
    "PluginWarning",
    "Problem",
    "UnsupportedError",
    "batch",
    "compile",
    "limited",
    "load",
    "read",
    "register",
    "verify",
]

# Imported on first use, so that the command line can start before NumPy does.
_HOMES = {
    "Diagram": "forms",
    "Form": "forms",
    "Model": "modelling",
    "Problem": "problem",
    "batch": "campaign",
    "register": "_host.registration",
    "compile": "_host.compiling",
    "limited": "search._limits",
    "load": "_host.reading",
    "read": "_host.reading",
    "verify": "verification",
}
_PACKAGES = (
    *("campaign", "components", "configuration", "files", "forms", "hookspecs", "modelling"),
    *("planning", "problem", "search", "testing", "trace", "verification"),
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _PACKAGES:
            return import_module(f"tracecomp.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'tracecomp' has no attribute {name!r}")
        return getattr(import_module(f"tracecomp.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
