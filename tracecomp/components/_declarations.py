"""The kinds of component. The host pairs them from these declarations alone."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

from tracecomp._errors import PluginError
from tracecomp.components._discipline import Discipline
from tracecomp.components._options import Option

if TYPE_CHECKING:
    from tracecomp.files import Output, Source
    from tracecomp.forms import Form
    from tracecomp.problem import Problem
    from tracecomp.search import ConstraintOutline, SearchState, Task
    from tracecomp.trace import Trace

GRAPH_OPERATIONS = (
    *("count", "count_many", "bounds"),
    *("weighted_count", "weighted_counts", "gradients", "marginals"),
    *("is_consistent", "is_valid", "is_model", "is_implicant", "entails", "domains"),
    *("solution", "solutions", "sample", "optimize", "best", "configurator"),
    *("condition", "restrict"),
)
"""What a `GraphForm` answers on a deterministic and decomposable trace, without leaving it."""

NEED_DETERMINISM = frozenset(
    {"count", "count_many", "bounds", "weighted_count", "weighted_counts", "gradients"}
    | {"marginals", "is_valid", "is_implicant", "sample", "best", "volume"}
)
NEED_ALL_VARIABLES = frozenset({"is_valid", "is_implicant"})


def deferred(reference: str) -> Callable[..., Any]:
    """The function or class at `"module:name"`, imported when it is first called."""
    module, name = reference.split(":")

    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            function = getattr(import_module(module), name)
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            cause = f"{type(error).__name__}: {error}"
            raise PluginError(f"plugin code {reference!r} failed to import: {cause}") from error
        return function(*arguments, **keywords)

    return call


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Component:
    name: str
    help: str
    options: Sequence[Option] = ()
    priority: int = 0
    """Of the components that fit, the host takes the one with the highest."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Engine(Component):
    """Searches a Problem and records a Trace over its shown variables. It knows no target."""

    accepts: Collection[str]
    """The `Problem.features` that it handles.

    With "valuation" it records costs and weights itself. Otherwise, if it takes finite variables
    and constraints, the host hands it each factor as a table with one more variable.
    """
    follows: Collection[str]
    """The `Discipline.demands` that it can meet."""
    search: Callable[[Task], Trace]
    heuristics: Collection[str] = ()
    """Names of the heuristics that it implements itself."""
    asks_chooser: bool = False
    """Whether it can also ask a plugin's `Heuristic.chooser` at each decision."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Target(Component):
    """A language. It knows no engine."""

    discipline: Discipline
    accepts: Collection[str]
    """The kinds of shown variable that it holds: "boolean", "finite", "real"."""
    valuations: Collection[str] = ()
    """The kinds of `Problem.valuation` that it keeps: "sum", "product"."""
    operations: Collection[str]
    """The methods that its forms offer, at most."""
    unreliable: Collection[str] = ()
    """Those of `operations` that a compiled form may lack, or that lead out of the language. A
    choice by need does not count on them."""
    overlapping: Collection[str] = ()
    """Those of `operations` whose result may not be deterministic, and so may no longer count,
    sample or measure. A choice by need does not take the target for both."""
    form: Callable[..., Form]
    """A subclass of Form. It is called on a reduced trace, when compiling and when loading."""
    reduce: Callable[[Trace, Task], Trace] | None = None
    """Brings an engine's trace into the language."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Heuristic(Component):
    """Says which variable to branch on. It has `rank`, `chooser`, or both.

    Or, with `rank_constraints`, it says in which order to add the constraints to a diagram.
    """

    rank: Callable[[Task], Sequence[int]] | None = None
    """A static order of the variables, best first. It fits every engine and target."""
    chooser: Callable[[Task], Callable[[SearchState], int]] | None = None
    """Makes the function that is asked at each decision of one search.

    Where the engine and the target allow it, it is used instead of `rank`.
    """
    rank_constraints: Callable[[Sequence[ConstraintOutline]], Sequence[int]] | None = None
    """The indices of the outlines, first to last. The option `constraint_order` names it."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FileReader(Component):
    suffixes: Sequence[str]
    """In lower case, with the dot. They only count when the content does not decide."""
    recognises: Callable[[Source], bool]
    """A quick look at the content, usually at `Source.head`."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Reader(FileReader):
    """Reads one or more files as one Problem."""

    read: Callable[[Sequence[Source], Mapping[str, Any]], Problem]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FormReader(FileReader):
    """Reads a file that some compiler has written."""

    target: str
    read: Callable[[Source, Mapping[str, Any]], Trace]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ModelReader(Component):
    """Reads a Python object, such as another library's model."""

    recognises: Callable[[Any], bool]
    read: Callable[[Any, Mapping[str, Any]], Problem]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Writer(Component):
    """Writes a Trace in another format. It raises UnsupportedError for one that does not fit."""

    suffixes: Sequence[str]
    write: Callable[[Trace, Output, Mapping[str, Any]], None]
    solutions_only: bool = False
    """Whether the format has no room for costs or weights. The host then warns of their loss, and
    hands over a trace without them, and without what they rule out."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Converter(Component):
    """Rewrites a Trace in another language, following an order of variable indices if given."""

    sources: Collection[str]
    target: str
    convert: Callable[[Trace, Sequence[int] | None], Trace]
