"""Forms: compiled functions, and the questions that they answer."""

from tracecomp.forms._answers import Optimum, Weight
from tracecomp.forms._diagram import Diagram
from tracecomp.forms._form import Form
from tracecomp.forms._given import Given, deny_clause, resolve_given, resolve_names, resolve_point
from tracecomp.forms._graph import GraphForm
from tracecomp.forms._operations import NumberTable
from tracecomp.forms._ranges import intersect_ranges, unite_ranges
from tracecomp.forms._smoothing import smoothed

__all__ = [
    "Diagram",
    "Form",
    "Given",
    "GraphForm",
    "NumberTable",
    "Optimum",
    "Weight",
    "deny_clause",
    "intersect_ranges",
    "resolve_given",
    "resolve_names",
    "resolve_point",
    "smoothed",
    "unite_ranges",
]
