"""Writing a set-labelled diagram or an interval automaton by hand."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral
from typing import Any

from tracecomp._errors import InputError, UnsupportedError
from tracecomp._host.building import reduced_form
from tracecomp.forms._form import Form
from tracecomp.forms._given import resolve_given
from tracecomp.forms._ranges import Ranges
from tracecomp.problem import Reals, Variables
from tracecomp.trace import Kind, Recorder

_FIRST_NODE = Recorder.OPEN + 1


class Diagram:
    """Collects nodes, children first. The leaves are `True`, `False` and, for boundary, `None`.

    >>> diagram = Diagram({"size": range(10), "colour": ["red", "blue"]})
    >>> red = diagram.node("colour", [("red", True)])
    >>> diagram.build(diagram.node("size", [((0, 3), True), ([7, 9], red)])).count()
    10
    """

    def __init__(self, domains: Mapping[Any, Iterable[Hashable] | Reals]) -> None:
        if not isinstance(domains, Mapping) or not all(
            isinstance(values, Iterable | Reals) for values in domains.values()
        ):
            raise InputError(f"a Diagram takes a mapping of names to values, not {domains!r:.80}")
        self._variables = Variables.of(domains)
        self._nodes: list[tuple[int | None, list[tuple[Ranges, int]]]] = []

    def node(
        self, variable: Hashable, arcs: Iterable[tuple[Any, int | None]] | Mapping[Any, int | None]
    ) -> int:
        """A node that tests a variable, with an arc for each `(label, child)`.

        A label is a value, a set or list of values, or a `(low, high)` range. Labels may overlap,
        and a path may test a variable any number of times.
        """
        index = self._variables.index(variable)
        labelled = []
        for arc in arcs.items() if isinstance(arcs, Mapping) else arcs:
            if not isinstance(arc, tuple | list) or len(arc) != 2:
                raise InputError(f"an arc is a pair of a label and a child, not {arc!r:.80}")
            ranges = resolve_given(self._variables, {variable: arc[0]})[index]
            labelled.append((ranges, self._known(arc[1])))
        return self._added(index, labelled)

    def either(self, *children: int | None) -> int:
        """A node that tests nothing, and holds if one of its children does."""
        return self._added(None, [([], self._known(child)) for child in children])

    def build(self, root: int | None) -> Form:
        """The reduced form of a node, over all the variables.

        It is an `sd`. With a real variable it is a `fia` if it focuses, and else an `ia`.
        """
        recorder = Recorder(self._variables)
        recorded = list(range(_FIRST_NODE))
        for variable, arcs in self._nodes:
            if variable is None:
                node = recorder.add(Kind.OR, -1, [(recorded[child], []) for _, child in arcs])
            else:
                labelled = [
                    (recorded[child], [recorder.set_literal(variable, ranges)])
                    for ranges, child in arcs
                ]
                node = recorder.add(Kind.DECISION, variable, labelled)
            recorded.append(node)
        trace = recorder.finish(recorded[self._known(root)])
        if "real" not in self._variables.kinds:
            return reduced_form(trace, "sd")
        general = reduced_form(trace, "ia")
        try:
            return general.convert("fia")
        except UnsupportedError:
            return general

    def union(self, boxes: Iterable[Mapping[Any, Any] | tuple[Mapping[Any, Any], bool]]) -> Form:
        """The `fia` form of boxes, which may overlap.

        A box is like a `given`. It is inner, unless it comes in a pair with False, as from `boxes`.
        """
        recorder, arcs = Recorder(self._variables), []
        for entry in boxes:
            is_pair = isinstance(entry, tuple | list) and len(entry) == 2
            box, is_inner = entry if is_pair else (entry, True)
            if not isinstance(box, Mapping):
                raise InputError(f"a box maps variables to (low, high) ranges, not {entry!r:.80}")
            sides = resolve_given(self._variables, box)
            if all(sides.values()):
                literals = [recorder.set_literal(*side) for side in sides.items()]
                arcs.append((Recorder.TRUE if is_inner else Recorder.OPEN, literals))
            else:
                _refuse_reversed(box)
        trace = recorder.finish(recorder.add(Kind.OR, -1, arcs), decomposable=True)
        return reduced_form(trace, "fia")

    def _added(self, variable: int | None, arcs: list[tuple[Ranges, int]]) -> int:
        self._nodes.append((variable, arcs))
        return _FIRST_NODE + len(self._nodes) - 1

    def _known(self, node: object) -> int:
        if node is None and "real" in self._variables.kinds:
            return Recorder.OPEN
        is_made = isinstance(node, Integral) and 0 <= int(node) - _FIRST_NODE < len(self._nodes)
        if not isinstance(node, Integral) or not (is_made or isinstance(node, bool)):
            raise InputError(f"{node!r:.80} is neither True, False nor a node of this diagram")
        return int(node)


def _refuse_reversed(box: Mapping[Any, Any]) -> None:
    for name, side in box.items():
        if isinstance(side, tuple) and len(side) == 2 and side[0] > side[1]:
            raise InputError(f"a box has the reversed range {side!r} for variable {name!r}")
