"""A feature model as clauses. Each feature, abstract or not, is one Boolean variable."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tracecomp.files import Source, poll, polled
from tracecomp.problem import Maximum, Problem, Rows, Variables
from tracecomp_formats._uvl import constraints
from tracecomp_formats._uvl.constraints import BOOLEAN_ONLY
from tracecomp_formats._uvl.formula import Formula
from tracecomp_formats._uvl.outline import Line, Token, outline

_SECTIONS = ("namespace", "include", "imports", "features", "constraints")
_GROUPS = ("mandatory", "optional", "or", "alternative")
_CARDINALITY = re.compile(r"\[ (\d{1,18})(?: \.\. (\d{1,18}|\*))? \]")
_LEVEL = re.compile(r"(Boolean|Arithmetic|Type)\b.*")


@dataclass
class _Group:
    parent: int
    fewest: int
    most: int
    members: list[int] = field(default_factory=list)


def read(sources: Sequence[Source], options: Mapping[str, Any]) -> Problem:
    source, *others = sources
    if others:
        raise others[0].error(f"a feature model is one file, and {source.name} is that file")
    sections = _sections(source)
    tree = _Tree(source, sections["features"])
    names = dict(enumerate(tree.line_of, 1))
    features, formula = Variables.boolean(len(names), names), Formula(len(names))
    formula.require_any(1)
    for group in polled(tree.groups):
        _require_group(formula, group)
    for tokens in polled(tree.constraints + _constraint_lines(source, sections.get("constraints"))):
        formula.require_any(constraints.parse(source, tokens, features, formula))
    clauses = Rows.of(formula.clauses())
    if formula.variables == len(features):
        return Problem(features, clauses)
    shown = np.arange(len(features), dtype=np.int32)
    return Problem(Variables.boolean(formula.variables, names), clauses, shown=shown)


def _sections(source: Source) -> dict[str, Line]:
    sections: dict[str, Line] = {}
    for line in outline(source):
        keyword = line.tokens[0].text
        if keyword not in _SECTIONS or len(line.tokens) != 1 + (keyword == "namespace"):
            raise _unexpected(source, line, f"a section ({', '.join(_SECTIONS)})")
        if keyword in sections:
            raise source.error(f"there is a second section {keyword!r}", line.number)
        sections[keyword] = line
        for child in line.children:
            if keyword == "imports":
                name = child.tokens[0].name
                raise source.error(f"import of {name!r}: imports are not supported", child.number)
            if keyword == "namespace":
                raise _unexpected(source, child, "a section, without indentation")
            if keyword == "include" and (child.children or not _LEVEL.fullmatch(child.text)):
                raise _unexpected(source, (child.children or [child])[0], "a language level")
    if "features" not in sections:
        raise source.error("there is no section 'features'", 1)
    return sections


def _constraint_lines(source: Source, section: Line | None) -> list[list[Token]]:
    lines = section.children if section else []
    for line in lines:
        if line.children:
            raise source.error(
                "this line is indented under a constraint; only brackets let one span lines",
                line.children[0].number,
            )
    return [line.tokens for line in lines]


def _require_group(formula: Formula, group: _Group) -> None:
    for member in group.members:
        formula.require_any(-member, group.parent)
    formula.require_at_least(group.fewest, group.members, -group.parent)
    formula.require_at_least(len(group.members) - group.most, [-each for each in group.members])


def _unexpected(source: Source, line: Line, expected: str) -> Exception:
    return source.error(f"expected {expected}, found {line.text[:60]!r}", line.number)


class _Tree:
    """The features, numbered from 1 in the order of the file, and their groups."""

    def __init__(self, source: Source, section: Line) -> None:
        self._source = source
        self.line_of: dict[str, int] = {}
        self.groups: list[_Group] = []
        self.constraints: list[list[Token]] = []
        if len(section.children) != 1:
            place = section.children[1] if section.children else section
            raise source.error("a feature model has exactly one root feature", place.number)
        pending = [(section.children[0], _Group(0, 1, 1))]
        while pending:
            poll()
            line, group = pending.pop()
            feature = self._declare(line)
            group.members.append(feature)
            groups = [self._group(child, feature) for child in line.children]
            self.groups += groups
            for child, own in zip(line.children[::-1], groups[::-1], strict=True):
                pending += ((member, own) for member in reversed(child.children))

    def _declare(self, line: Line) -> int:
        source = self._source
        name, *rest = line.tokens
        is_typed = name.text in ("Boolean", "Integer", "Real", "String")
        if is_typed and rest and rest[0].kind == "name":
            if name.text != "Boolean":
                cause = f"feature {rest[0].name!r} has the type {name.text}: {BOOLEAN_ONLY}"
                raise source.error(cause, line.number)
            name, *rest = rest
        if name.kind != "name" or name.text in _GROUPS:
            raise _unexpected(source, line, "a feature")
        if rest and rest[0].text == "cardinality":
            cause = f"feature {name.name!r} has a feature cardinality: {BOOLEAN_ONLY}"
            raise source.error(cause, line.number)
        if rest and rest[0].text != "{":
            raise _unexpected(
                source, line, "one feature (a name with blanks or signs needs quotes)"
            )
        if name.name in self.line_of:
            cause = f"feature {name.name!r} is already declared on line {self.line_of[name.name]}"
            raise source.error(cause, line.number)
        self.constraints += constraints.in_attributes(source, rest)
        self.line_of[name.name] = line.number
        return len(self.line_of)

    def _group(self, line: Line, parent: int) -> _Group:
        size = len(line.children)
        bounds = dict(zip(_GROUPS, [(size, size), (0, size), (1, size), (1, 1)], strict=True))
        if match := _CARDINALITY.fullmatch(line.text):
            fewest = int(match[1])
            most = max(size, fewest) if match[2] == "*" else int(match[2] or fewest)
        elif line.text in bounds:
            fewest, most = bounds[line.text]
        else:
            raise _unexpected(self._source, line, f"a group ({', '.join(_GROUPS)} or [n..m])")
        if size == 0:
            raise self._source.error("this group has no feature", line.number)
        if most < fewest:
            raise self._source.error(f"the cardinality [{fewest}..{most}] is empty", line.number)
        if max(bound * (size - bound) for bound in (fewest, most)) > Maximum.PAIRS:
            raise self._source.error(
                f"the group is too large: a bound k on n features needs k(n - k) variables, "
                f"and the limit is {Maximum.PAIRS:,}",
                line.number,
            )
        return _Group(parent, fewest, most)
