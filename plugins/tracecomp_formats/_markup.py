"""XML as a tree whose elements know their line. No entity is expanded and nothing is fetched."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any
from xml.parsers import expat

from tracecomp import InputError
from tracecomp.files import Source, poll, polled
from tracecomp.problem import Maximum

_LONG_TEXT = 1024
_BYTES_BETWEEN_POLLS = 1 << 19
_NOTHING: Any = ()
_DECLARATION = re.compile(rb"\s*<\?xml\s[^>]*\?>")
_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")


class Element:
    __slots__ = ("attributes", "children", "content", "line", "source", "tag")

    def __init__(self, tag: str, attributes: dict[str, str], source: Source, line: int) -> None:
        self.tag, self.attributes, self.source, self.line = tag, attributes, source, line
        # A file may have millions of empty elements, which share one stand-in for their lists.
        self.children: list[Element] = _NOTHING
        self.content: list[str | Element] = _NOTHING
        """The children with the text between them."""

    @property
    def text(self) -> str:
        """The content of an element that must have no children."""
        if self.children:
            raise self.children[0].unsupported(self)
        return "".join(self.content)  # type: ignore[arg-type]

    def __getitem__(self, attribute: str) -> str:
        if attribute not in self.attributes:
            raise self.error(f"<{self.tag}> needs the attribute {attribute!r}")
        return self.attributes[attribute].strip()

    def get(self, attribute: str, default: str = "") -> str:
        return self.attributes.get(attribute, default).strip()

    def elements(self, *tags: str) -> list[Element]:
        """The children, which must have one of the tags if any are given, and no text between."""
        for part in self.content:
            if isinstance(part, str):
                if not part.isspace():
                    raise self.error(f"<{self.tag}> has the stray text {part.split()[0][:40]!r}")
            elif tags and part.tag not in tags:
                raise part.unsupported(self)
        return self.children

    def allow_attributes(self, known: Collection[str]) -> None:
        for name in self.attributes:
            if name not in known and not name.startswith(("xmlns", "xsi:")):
                raise self.error(f"the attribute {name!r} of <{self.tag}> is not supported")

    def error(self, cause: str) -> InputError:
        return self.source.error(cause, self.line)

    def unsupported(self, parent: Element) -> InputError:
        return self.error(f"<{self.tag}> is not supported in <{parent.tag}>")

    def blamed(self) -> _Blame:
        """A context that gives this element's place to any InputError that has none."""
        return _Blame(self)


class _Blame:
    """A class, because a generator would cost as much as reading a small constraint."""

    def __init__(self, element: Element) -> None:
        self._element = element

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError) and error.file is None:
            raise self._element.error(error.cause) from None


def parse(source: Source) -> Element:
    """The root element."""
    if not source.utf8 or source.utf8.isspace():
        raise source.error("the file is empty", 1)
    return _TreeBuilder(source).root()


class _TreeBuilder:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._open = [Element("", {}, source, 1)]
        self._last_tag_at = -1
        self._bypassed_lines = 0
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = lambda _: self._open.pop()
        parser.CharacterDataHandler = self._add
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    def root(self) -> Element:
        try:
            self._feed(_in_utf8(self._source))
        except expat.ExpatError as error:
            cause = f"malformed XML: {expat.ErrorString(error.code)}"
            if len(self._open) > 1:
                cause += f", inside the <{self._open[-1].tag}> of line {self._open[-1].line}"
            raise self._source.error(cause, error.lineno + self._bypassed_lines) from None
        finally:
            del self._parser  # it refers back to this, and the cycle would keep the text alive
        return self._open[0].children[0]

    def _feed(self, data: bytes) -> None:
        """Expat is slower on a table than its scanner, so long plain text goes past it."""
        done = bypassed = 0
        for tag, start, end in polled(_long_texts(data)):
            self._parse(data, done, start)
            done = start
            # Only the parser knows that the `<` began a start tag, and was not inside a comment.
            if self._last_tag_at == tag - bypassed and len(self._open) > 1:
                self._add(data[start:end].decode())
                self._bypassed_lines += data.count(b"\n", start, end)
                done, bypassed = end, bypassed + end - start
        self._parse(data, done, len(data))
        self._parser.Parse(b"", True)

    def _parse(self, data: bytes, start: int, end: int) -> None:
        while start < end:
            # Expat scans a token again with each piece, so a piece ends where a tag may begin.
            stop = data.find(b"<", start + _BYTES_BETWEEN_POLLS, end)
            stop = end if stop < 0 else stop
            self._parser.Parse(data[start:stop], False)
            start = stop
            poll()

    def _add(self, text: str) -> None:
        if (element := self._open[-1]).content:
            element.content.append(text)
        else:
            element.content = [text]

    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._bypassed_lines

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, self._source, self._line())
        if len(self._open) > Maximum.BLOCK_NESTING:
            raise element.error(f"elements may be nested at most {Maximum.BLOCK_NESTING} deep")
        self._last_tag_at = self._parser.CurrentByteIndex
        if not (parent := self._open[-1]).children:
            parent.children, parent.content = [], list(parent.content)
        parent.children.append(element)
        content = parent.content
        if content and type(content[-1]) is str and content[-1].isspace():
            content[-1] = element  # indentation
        else:
            content.append(element)
        self._open.append(element)

    def _refuse_entity(self, name: str, *_: object) -> None:
        cause = f"the XML entity {name!r} is refused: entities are not expanded"
        raise self._source.error(cause, self._line())


def _long_texts(data: bytes) -> Iterator[tuple[int, int, int]]:
    """Where a tag seems to begin, and where the long text without references after it lies."""
    end = data.find(b"<")
    while end >= 0:
        tag = data.rfind(b"<", end, end + _LONG_TEXT)
        end = data.find(b"<", tag + 1)
        start = data.find(b">", tag, end) + 1
        if start and end - start > _LONG_TEXT and data.find(b"&", start, end) < 0:
            yield tag, start, end


def _in_utf8(source: Source) -> bytes:
    """The text without its declaration, which editors often push off the first byte."""
    data = source.utf8
    if not data.isascii() and (declared := _ENCODING.match(source.data)):
        data = _as_declared(source, declared[1].decode())
    if declaration := _DECLARATION.match(data):
        return b"\n" * declaration[0].count(b"\n") + data[declaration.end() :]
    return data


def _as_declared(source: Source, name: str) -> bytes:
    """Editors change the encoding and leave the declaration, so the bytes have the last word."""
    # A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    if re.match(r"(?i)utf|(?:us-)?ascii|unicode", name):
        return source.utf8
    with suppress(UnicodeError):
        source.data.decode()
        source.warn(f"it declares the encoding {name}, but is in UTF-8, and is read as that", 1)
        return source.utf8
    try:
        return Source(source.name, source.data.decode(name).encode()).utf8
    except LookupError:
        raise source.error(f"the encoding {name!r} is unknown", 1) from None
    except UnicodeError as error:
        raise source.error(f"it is not in {name}, as it declares: {error}", 1) from None
