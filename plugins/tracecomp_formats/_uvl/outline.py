"""From the text to lines of tokens, nested by their indentation."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from tracecomp.files import Source, polled
from tracecomp.problem import Maximum

_PART = r"""(?:"[^"\n]+"|\w[\w#§%?\\';\u0300-\u036f]*+)"""
_TOKEN = re.compile(
    rf"""[^\S\n]*+(?:
        (?P<number>\d++(?:\.\d++)?+(?!\w))
      | (?P<name>{_PART}(?:\.{_PART})*+)
      | (?P<newline>\n|\Z)
      | (?P<comment>//.*|/\*(?s:.*?)\*/)
      | (?P<string>'[^'\n]*'|"")
      | (?P<unclosed>/\*|["'])
      | (?P<symbol><=>|=>|[<>=!]=|\.\.|.)
    )""",
    re.VERBOSE,
)
_INDENT = re.compile(r"[ \t\xa0]*")
_OPENER_OF = {")": "(", "]": "[", "}": "{"}
_OPENERS = frozenset(_OPENER_OF.values())


class Token(NamedTuple):
    kind: str
    text: str
    """As written, so a quoted name is never taken for a keyword."""
    line: int

    @property
    def name(self) -> str:
        return self.text.replace('"', "")


@dataclass
class Line:
    tokens: list[Token]
    indent: int
    children: list[Line] = field(default_factory=list, repr=False)

    @property
    def number(self) -> int:
        return self.tokens[0].line

    @property
    def text(self) -> str:
        return " ".join(token.text for token in self.tokens)


def outline(source: Source) -> list[Line]:
    """The outermost lines."""
    path = [Line([], -1)]
    for line in _lines(source):
        while path[-1].indent >= line.indent:
            path.pop()
        siblings = path[-1].children
        if siblings and siblings[0].indent != line.indent:
            raise source.error(
                f"the indentation matches neither line {siblings[0].number} nor a line around it "
                "(a tab goes to the next multiple of 8 columns)",
                line.number,
            )
        siblings.append(line)
        path.append(line)
    return path[0].children


def _lines(source: Source) -> Iterator[Line]:
    """Those that hold a token. A line goes on while a bracket is open."""
    text = source.text
    tokens: list[Token] = []
    brackets: list[Token] = []
    number, start = 1, 0
    for match in polled(_TOKEN.finditer(text)):
        kind = match.lastgroup or ""
        if kind == "newline":
            number += 1
            if not brackets:
                if tokens:
                    yield Line(tokens, _indent(text, start))
                tokens, start = [], match.end()
        elif kind == "comment":
            number += match[kind].count("\n")
        elif kind == "unclosed":
            raise source.error(f"this {match[kind]} is never closed", number)
        else:
            tokens.append(Token(kind, match[kind], number))
            if kind == "symbol":
                _balance(source, brackets, tokens[-1])
    if brackets:
        raise source.error(f"this {brackets[-1].text} is never closed", brackets[-1].line)


def _indent(text: str, start: int) -> int:
    blanks = _INDENT.match(text, start)
    return len(blanks[0].expandtabs()) if blanks else 0


def _balance(source: Source, brackets: list[Token], token: Token) -> None:
    if token.text in _OPENERS:
        brackets.append(token)
        if len(brackets) > (most := Maximum.NESTING):
            raise source.error(f"brackets may be nested at most {most:,} deep", token.line)
    elif (opener := _OPENER_OF.get(token.text)) and (not brackets or brackets.pop().text != opener):
        raise source.error(f"this {token.text} closes no {opener}", token.line)
