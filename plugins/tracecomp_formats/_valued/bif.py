"""The Bayesian interchange format, `.bif`."""

from __future__ import annotations

import operator
import re
from collections.abc import Container, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from tracecomp import InputError
from tracecomp.files import Source, polled
from tracecomp.problem import Problem
from tracecomp_formats._valued.probabilities import Network, child_last, probability
from tracecomp_formats._valued.words import Words

_STRING_OR_COMMENT = re.compile(r"""("[^"\n]*")|//.*|/\*(?s:.*?)(?:\*/|\Z)""")
# Commas and bars only separate, as white space does. A word may hold a slash, as in `Asy/Patch`.
_WORD = re.compile(r""""[^"\n]*"|[{}()\[\];"]|[^\s{}()\[\];,|"]+""")
_PUNCTUATION = set('{}()[];"')


def read(sources: Sequence[Source], options: Mapping[str, Any]) -> Problem:
    if len(sources) > 1:
        raise sources[1].error(f"it cannot be combined with {sources[0].name}")
    text = _STRING_OR_COMMENT.sub(_without_comment, sources[0].text)
    words, network = Words(sources[0], text, _WORD.findall), Network()
    with words.reading():
        while words.left:
            block = words.take("a block")
            if block == "network":
                _names(words, "{")
                for statement in _statements(words):
                    raise InputError(f"expected 'property', but found {statement[:40]!r}")
            elif block == "variable":
                _variable(words, network)
            elif block == "probability":
                _probability(words, network)
            else:
                raise InputError(f"expected 'variable' or 'probability', not {block[:40]!r}")
        network.check_bayesian()
    return network.problem()


def _without_comment(found: re.Match[str]) -> str:
    return found[1] or " " + "\n" * found[0].count("\n")


def _names(words: Words, end: str) -> list[str]:
    names = []
    while (word := words.take(repr(end))) != end:
        if word in _PUNCTUATION:
            raise InputError(f"expected a name or {end!r}, but found {word!r}")
        names.append(word.strip('"'))
    return names


def _statements(words: Words) -> Iterator[str]:
    """The first word of each statement of a block. Properties say nothing that matters."""
    while (word := words.take("'}'")) != "}":
        if word != "property":
            yield word
            continue
        while words.take("';'") != ";":
            pass


def _numbers(words: Words) -> list[Fraction]:
    return [probability(word) for word in iter(lambda: words.take("';'"), ";")]


def _variable(words: Words, network: Network) -> None:
    name = " ".join(_names(words, "{"))
    for statement in _statements(words):
        if statement != "type":
            raise InputError(f"expected 'type', but found {statement[:40]!r}")
        words.expect("discrete")
        words.expect("[")
        count = words.integer("the number of outcomes")
        words.expect("]")
        words.expect("{")
        outcomes = _names(words, "}")
        if len(outcomes) != count:
            raise InputError(
                f"variable {name!r} declares {count} outcomes, and lists {len(outcomes)}"
            )
        if words.peek() == ";":
            words.expect(";")
        network.declare(name, outcomes)
    network.shape([name])


def _probability(words: Words, network: Network) -> None:
    words.expect("(")
    child, *parents = _names(words, ")") or [""]
    start, size = words.position, network.shape([*parents, child])[-1]
    words.expect("{")
    outcomes = [dict.fromkeys(map(str, network.outcomes[parent])) for parent in parents]
    rows: dict[tuple[str, ...] | None, list[Fraction]] = {}
    entries = None
    for statement in _statements(words):
        if statement == "table":
            entries = child_last(_numbers(words), size)
        elif statement in ("(", "default"):
            case = tuple(_names(words, ")")) if statement == "(" else None
            if case in rows or not (case is None or _is_among(case, outcomes)):
                raise InputError(
                    f"the row {case or 'default'} is repeated, or is none of the parents'"
                )
            rows[case] = row = _numbers(words)
            if len(row) != size:
                raise InputError(f"this row needs {size} numbers, and has {len(row)}")
        else:
            raise InputError(f"expected a row of probabilities, but found {statement[:40]!r}")
    if entries is not None and rows:
        raise InputError(f"variable {child!r} has both a table and rows")
    if entries is None:
        entries = [e for case in polled(product(*outcomes)) for e in _row(rows, case, child)]
    network.add_conditional(
        [*parents, child], entries, lambda text: words.source.warn(text, words.line_at(start))
    )


def _is_among(case: Sequence[str], outcomes: Sequence[Container[str]]) -> bool:
    return len(case) == len(outcomes) and all(map(operator.contains, outcomes, case))


def _row(rows: Mapping[Any, list[Fraction]], case: tuple[str, ...], child: str) -> list[Fraction]:
    if row := rows.get(case) or rows.get(None):
        return row
    raise InputError(f"the table of {child!r} has no row for ({', '.join(case)})")
