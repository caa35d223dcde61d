"""Making a diagram focusing: on each path, a later test of a variable lies within the earlier ones.

A path whose tests can each be met can then be met as a whole, which is what lets the C complete an
assignment in linear time. A diagram that focuses already keeps its size; another may blow up.
"""

from __future__ import annotations

from collections.abc import Iterator

from tracecomp import UnsupportedError
from tracecomp.forms import intersect_ranges, unite_ranges
from tracecomp_embedded._graph import Node, Ranges, Test

_MOST_ADDED_NODES = 1_000_000

Context = tuple[Test, ...]
"""The tests on the way to a node that still cut into some test below it."""
State = tuple[int, Context]


def focusing(nodes: list[Node]) -> list[Node]:
    if any(node.needs_all and len(node.arcs) > 1 for node in nodes):
        raise UnsupportedError("C needs the AND nodes of a form to be decomposable")
    below = _tested_below(nodes)
    result: list[Node] = []
    made: dict[State, int | None] = {}
    stack: list[State] = [(len(nodes) - 1, ())]
    while stack:
        state = stack[-1]
        node = nodes[state[0]]
        steps = list(_narrowed_arcs(node, state[1], below))
        if waiting := [child for child, _ in steps if child not in made]:
            stack += waiting
            continue
        if stack.pop() in made:
            continue
        arcs = tuple((new, tests) for child, tests in steps if (new := made[child]) is not None)
        made[state] = len(result) if arcs or (node.needs_all and not node.arcs) else None
        if made[state] is not None:
            result.append(Node(node.needs_all, arcs))
        if len(made) > len(nodes) + _MOST_ADDED_NODES:
            raise UnsupportedError("this diagram is too far from focusing: convert it to 'mdd'")
    return [Node(False, ())] if made[len(nodes) - 1, ()] is None else result


def _narrowed_arcs(
    node: Node, context: Context, below: list[dict[int, Ranges]]
) -> Iterator[tuple[State, tuple[Test, ...]]]:
    for child, tests in node.arcs:
        allowed = dict(context)
        for variable, ranges in tests:
            allowed[variable] = _common(allowed.get(variable, ranges), ranges)
        if all(allowed.values()):
            later = below[child]
            cutting = (Test(v, r) for v, r in allowed.items() if v in later)
            left = sorted(
                t for t in cutting if _common(t.ranges, later[t.variable]) != later[t.variable]
            )
            tested = dict.fromkeys(test.variable for test in tests)
            yield (child, tuple(left)), tuple(Test(v, allowed[v]) for v in tested)


def _tested_below(nodes: list[Node]) -> list[dict[int, Ranges]]:
    """For each node, the union of the tests under it on each variable that a path tests twice."""
    masks: list[int] = []
    twice = 0
    for node in nodes:
        masks.append(0)
        for child, tests in node.arcs:
            mask = masks[child]
            for test in tests:
                twice |= mask & 1 << test.variable
                mask |= 1 << test.variable
            masks[-1] |= mask
    below: list[dict[int, Ranges]] = []
    for node in nodes:
        parts: dict[int, set[tuple[float, float]]] = {}
        for child, tests in node.arcs:
            for variable, ranges in (*below[child].items(), *tests):
                if twice >> variable & 1:
                    parts.setdefault(variable, set()).update(ranges)
        below.append({variable: tuple(unite_ranges(each)) for variable, each in parts.items()})
    return below


def _common(first: Ranges, second: Ranges) -> Ranges:
    return tuple(intersect_ranges(first, second))
