"""The global constraints of XCSP 2.1, with parameters as in the Global Constraint Catalog.

Parameters are nested lists `[ ... ]` and records `{ ... }`, with the atoms `<nil/>`, `<eq/>`, etc.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from tracecomp import InputError
from tracecomp.problem import Expr, NetworkBuilder
from tracecomp_formats._markup import Element
from tracecomp_formats._xcsp.network import Item, Network, Number, Symbolic, number
from tracecomp_formats._xcsp.values import quote

_TOKEN = re.compile(r"[\[\]{}]|[^\s\[\]{}]+")
_CLOSERS = {"[": "]", "{": "}"}
_RELATIONS = ("eq", "ne", "lt", "le", "gt", "ge")


def post_global(network: Network, name: str, scope: list[Item], parameters: Element | None) -> None:
    key = name.lower().replace("_", "")
    if key not in _CATALOGUE:
        raise InputError(f"the global constraint {quote(name)} is not supported")
    signature, post = _CATALOGUE[key]
    given = ([] if parameters is None else _nested(parameters)) or [scope]
    if key == "weightedsum" and isinstance(given[0], list) and list not in map(type, given[0]):
        given[0] = [given[0][i : i + 2] for i in range(0, len(given[0]), 2)]  # as in XCSP 2.0
    try:
        arguments = _fitted(network, _nested_text(signature), given)
    except _Misfit:
        raise InputError(f"the parameters of {quote(name)} must be {signature}") from None
    post(network.builder, *arguments)


class _Misfit(Exception):
    pass


def _nested(parameters: Element) -> list[Any]:
    parts = (p if isinstance(p, str) else f" <{p.tag}/>{p.text} " for p in parameters.content)
    return _nested_text("".join(parts))


def _nested_text(text: str) -> list[Any]:
    """Both lists and records become lists of words."""
    stack: list[tuple[str, list[Any]]] = [("", [])]
    for token in _TOKEN.findall(text):
        if token in _CLOSERS:
            stack.append((_CLOSERS[token], []))
        elif token not in _CLOSERS.values():
            stack[-1][1].append(token)
        elif token == stack[-1][0]:
            finished = stack.pop()[1]
            stack[-1][1].append(finished)
        else:
            raise InputError(f"unexpected {token!r} in the parameters")
    if len(stack) > 1:
        raise InputError(f"the parameters lack a {stack[-1][0]!r}")
    return stack[0][1]


def _fitted(network: Network, shape: Any, given: Any) -> Any:
    """The parameters as operands, if they have the shape of the signature."""
    if isinstance(shape, list) != isinstance(given, list):
        raise _Misfit
    if shape == ["value", "..."]:
        return network.comparable([_item(network, each) for each in given])
    if isinstance(shape, list):
        if shape[-1] == "...":
            return [_fitted(network, shape[0], each) for each in given]
        given = _in_order(shape, given)
        if len(given) != len(shape):
            raise _Misfit
        return [_fitted(network, *pair) for pair in zip(shape, given, strict=True)]
    if shape == "relation":
        if (relation := str(given).strip("</>")) not in _RELATIONS:
            raise _Misfit
        return relation
    if given == "<nil/>" and shape.endswith("?"):
        return None
    return number(_item(network, given))


def _in_order(shape: list[Any], record: list[Any]) -> list[Any]:
    """A record may name its fields, as in `{/var X /coef 2}`."""
    keys = record[::2]
    if not keys or not all(isinstance(key, str) and key.startswith("/") for key in keys):
        return record
    wanted = ["/" + str(field).rstrip("?") for field in shape]
    if len(record) % 2 or len(set(keys)) < len(keys) or not set(keys) <= set(wanted):
        raise _Misfit
    fields = dict(zip(keys, record[1::2], strict=True))
    return [fields.get(key, "<nil/>") for key in wanted]


def _item(network: Network, given: Any) -> Item:
    if isinstance(given, Expr | Symbolic):
        return given
    if not isinstance(given, str) or given.startswith("<"):
        raise _Misfit
    return network.item(given)


def _compare(builder: NetworkBuilder, left: Number, relation: str, right: Number) -> None:
    builder.require(builder.apply(relation, left, right))


def _weighted_sum(builder: NetworkBuilder, terms: list[Any], relation: str, limit: Number) -> None:
    total = builder.apply("add", *(builder.apply("mul", *term) for term in terms))
    _compare(builder, total, relation, limit)


def _cumulative(builder: NetworkBuilder, tasks: list[Any], limit: Number) -> None:
    origins, durations = [], []
    for origin, duration, end, _ in tasks:
        if [origin, duration, end].count(None) > 1:
            raise InputError("a task needs two of its origin, duration and end")
        origins.append(builder.apply("sub", end, duration) if origin is None else origin)
        durations.append(builder.apply("sub", end, origin) if duration is None else duration)
        _compare(builder, durations[-1], "ge", 0)
        if None not in (origin, duration, end):
            _compare(builder, builder.apply("add", origin, duration), "eq", end)
    builder.cumulative(origins, durations, [task[3] for task in tasks], limit)


def _disjunctive(builder: NetworkBuilder, tasks: list[Any]) -> None:
    lasting = [builder.apply("ne", duration, 0) for _, duration in tasks]
    builder.no_overlap([task[:1] for task in tasks], [task[1:] for task in tasks], lasting)


def _cardinality(builder: NetworkBuilder, variables: list[Number], counts: list[Any]) -> None:
    builder.cardinality(variables, [pair[0] for pair in counts], [pair[1] for pair in counts])


def _extremum(op: str) -> Callable[..., None]:
    def post(builder: NetworkBuilder, result: Number, variables: list[Number]) -> None:
        if not variables:
            raise InputError(f"there is no {op}imum of an empty list")
        _compare(builder, builder.apply(op, *variables), "eq", result)

    return post


_CATALOGUE: dict[str, tuple[str, Callable[..., object]]] = {
    "alldifferent": ("[value ...]", NetworkBuilder.all_different),
    "alldifferentexcept0": ("[var ...]", lambda b, xs: b.all_different(xs, [0])),
    "allequal": ("[value ...]", NetworkBuilder.all_equal),
    "notallequal": (
        "[value ...]",
        lambda b, xs: b.require(b.apply("not", b.reify(lambda: b.all_equal(xs)))),
    ),
    "weightedsum": ("[{coef var} ...] relation limit", _weighted_sum),
    "element": ("index [var ...] var", lambda b, i, xs, v: b.element(xs, i, v, first=1)),
    "cumulative": ("[{origin? duration? end? height} ...] limit", _cumulative),
    "disjunctive": ("[{origin duration} ...]", _disjunctive),
    "among": ("n [var ...] [val ...]", lambda b, n, xs, vs: _compare(b, b.count(xs, vs), "eq", n)),
    "atleast": ("n [var ...] val", lambda b, n, xs, v: _compare(b, b.count(xs, [v]), "ge", n)),
    "atmost": ("n [var ...] val", lambda b, n, xs, v: _compare(b, b.count(xs, [v]), "le", n)),
    "count": (
        "val [var ...] relation limit",
        lambda b, v, xs, relation, n: _compare(b, b.count(xs, [v]), relation, n),
    ),
    "nvalue": ("n [value ...]", lambda b, n, xs: _compare(b, b.n_values(xs), "eq", n)),
    "globalcardinality": ("[var ...] [{val noccurrence} ...]", _cardinality),
    "lexless": ("[var ...] [var ...]", lambda b, *lists: b.lex(lists, "lt")),
    "lexlesseq": ("[var ...] [var ...]", lambda b, *lists: b.lex(lists, "le")),
    "minimum": ("min [var ...]", _extremum("min")),
    "maximum": ("max [var ...]", _extremum("max")),
}
