"""Constraints given by a formula, by tuples or by a language."""

from __future__ import annotations

from collections.abc import Hashable

from tracecomp import InputError
from tracecomp_formats._xcsp.functional import membership
from tracecomp_formats._xcsp.network import Item, Number, Symbolic, number
from tracecomp_formats._xcsp.tables import Tuples
from tracecomp_formats._xcsp.values import check_length, integer, interval, quote, value
from tracecomp_formats._xcsp3.notation import tuples
from tracecomp_formats._xcsp3.parts import Parts


def intension(parts: Parts) -> None:
    parts.notation.require(parts.text("function"))


def extension(parts: Parts) -> None:
    if "type" in parts.element.attributes:
        raise InputError(f"tables of type {quote(parts.element['type'])} are not supported")
    scope = parts.items("list")
    allowed = not parts.has("conflicts")
    table = parts.take("supports" if allowed else "conflicts")
    if not scope:
        raise InputError("<extension> needs a variable")
    if len(scope) == 1 and "(" not in table.text:
        listed = _is_listed(parts, scope[0], parts.notation.words(table.text))
        parts.builder.require(listed if allowed else parts.builder.apply("not", listed))
        return
    arity = len(scope)
    rows = parts.notation.once((table, arity), lambda: Tuples(table, arity, bracketed=True))
    rows.post(parts.network, scope, allowed=allowed)


def regular(parts: Parts) -> None:
    word, transitions = parts.numbers("list"), _transitions(parts)
    start, final = parts.notation.word(parts.text("start")), parts.text("final")
    parts.builder.regular(word, transitions, start, parts.notation.words(final))


def mdd(parts: Parts) -> None:
    parts.builder.mdd(parts.numbers("list"), _transitions(parts))


def stretch(parts: Parts) -> None:
    """Each maximal run of one value has a width within that value's bounds."""
    word, values = parts.numbers("list"), parts.constants("values")
    widths = [_width(each) for each in parts.notation.words(parts.text("widths"))]
    if len(widths) != len(values):
        raise InputError(f"{len(values)} values do not fit {len(widths)} widths")
    check_length(len(values) ** 2 * len(word))
    follows = [[a, b] for a in values for b in values]
    if parts.has("patterns"):
        follows = parts.matrix("patterns")  # type: ignore[assignment]
    # A state is the value of the current run and its width so far.
    transitions: list[tuple[Hashable, int, Hashable]] = [(None, v, (v, 1)) for v in values]
    accepting = []
    for v, allowed in zip(values, widths, strict=True):
        next_values = [after for after in values if after != v and [v, after] in follows]
        for width in range(1, min(allowed.stop, len(word) + 1)):
            transitions.append(((v, width), v, (v, width + 1)))
            if width in allowed:
                accepting.append((v, width))
                transitions += [((v, width), after, (after, 1)) for after in next_values]
    parts.builder.regular(word, transitions, None, accepting)


def clause(parts: Parts) -> None:
    parts.builder.require(parts.builder.apply("or", *parts.numbers("list")))


def instantiation(parts: Parts) -> None:
    variables, words = parts.items("list"), parts.notation.words(parts.text("values"))
    if len(variables) != len(words):
        raise InputError(f"{len(variables)} variables do not fit {len(words)} values")
    for variable, word in zip(variables, words, strict=True):
        parts.builder.require(_is_listed(parts, variable, [word]))


def _is_listed(parts: Parts, item: Item, words: list[str]) -> Number:
    if "*" in words:
        return 1
    spans = [span for word in words if (span := interval(word))]
    read = value if isinstance(item, Symbolic) else integer
    singles = membership(parts.network, item, [read(w) for w in words if not interval(w)])
    return parts.builder.apply(
        "or", singles, *(parts.builder.among(number(item), s) for s in spans)
    )


def _transitions(parts: Parts) -> list[tuple[str, int, str]]:
    element = parts.take("transitions")

    def parse() -> list[tuple[str, int, str]]:
        transitions = []
        for row in tuples(element.text):
            fields = [field.strip() for field in row.split(",")]
            if len(fields) != 3:
                raise InputError(f"a transition must read (state,value,state), not {quote(row)}")
            transitions.append((fields[0], integer(fields[1]), fields[2]))
        return transitions

    with element.blamed():
        return parts.notation.once(element, parse)


def _width(word: str) -> range:
    return interval(word) or range(integer(word), integer(word) + 1)


CONSTRAINTS = {
    "intension": intension,
    "extension": extension,
    "regular": regular,
    "mdd": mdd,
    "stretch": stretch,
    "clause": clause,
    "instantiation": instantiation,
}
