"""Choosing values one at a time: the configurator, and recommendations from a sales history."""

from tracecomp.configuration._choices import Choice
from tracecomp.configuration._configurator import Configurator
from tracecomp.configuration._history import History

__all__ = ["Choice", "Configurator", "History"]
