"""What holds constraints: blocks, groups, slides, logical combinations and reification."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from tracecomp import InputError
from tracecomp.files import polled
from tracecomp.problem import Expr
from tracecomp_formats._markup import Element
from tracecomp_formats._xcsp.network import number
from tracecomp_formats._xcsp.values import check_length, integer
from tracecomp_formats._xcsp3 import comparison, connection, counting, generic, packing
from tracecomp_formats._xcsp3.notation import Notation
from tracecomp_formats._xcsp3.parts import REIFICATIONS, Parts
from tracecomp_formats._xcsp3.variables import REMARKS

_CONSTRAINTS: dict[str, Callable[[Parts], None]] = {
    **generic.CONSTRAINTS,
    **comparison.CONSTRAINTS,
    **counting.CONSTRAINTS,
    **connection.CONSTRAINTS,
    **packing.CONSTRAINTS,
}
# The operator, and the number of constraints that it takes if that is fixed.
_LOGICAL = {
    "not": ("not", 1),
    "and": ("and", None),
    "or": ("or", None),
    "xor": ("xor", None),
    "iff": ("iff", None),
    "ifThen": ("imp", 2),
    "ifThenElse": ("if", 3),
}
_OWN_ATTRIBUTES = REMARKS.union(REIFICATIONS)


def post_all(notation: Notation, parent: Element) -> None:
    for element in polled(parent.elements()):
        with element.blamed():
            _post(notation, element)


def _post(notation: Notation, element: Element) -> None:
    ways = [way for way in REIFICATIONS if way in element.attributes]
    if not ways:
        _post_plain(notation, element)
        return
    builder = notation.builder
    truth = builder.reify(partial(_post_plain, notation, element))
    for way in ways:
        flag = number(notation.item(notation.word(element[way])))
        operands = (truth, flag) if way == "hreifiedTo" else (flag, truth)
        builder.require(builder.apply("iff" if way == "reifiedBy" else "imp", *operands))


def _post_plain(notation: Notation, element: Element) -> None:
    if post := _CONSTRAINTS.get(element.tag):
        parts = Parts(notation, element)
        post(parts)
        parts.finish()
        return
    if element.tag not in ("block", "group", "slide", *_LOGICAL):
        raise element.error(f"the constraint <{element.tag}> is not supported")
    element.allow_attributes(_OWN_ATTRIBUTES | ({"circular"} if element.tag == "slide" else set()))
    if element.tag in ("block", "and"):
        post_all(notation, element)
    elif element.tag == "group":
        _group(notation, element)
    elif element.tag == "slide":
        _slide(notation, element)
    else:
        notation.builder.require(_combination(notation, element))


def _combination(notation: Notation, element: Element) -> Expr:
    op, arity = _LOGICAL[element.tag]
    children = element.elements()
    if not children or len(children) != (arity or len(children)):
        raise element.error(f"<{element.tag}> cannot take {len(children)} constraints")
    truths = [notation.builder.reify(partial(_post, notation, child)) for child in children]
    return notation.builder.apply(op, *truths)


def _group(notation: Notation, group: Element) -> None:
    if not group.elements() or group.children[0].tag == "args":
        raise group.error("<group> must begin with a constraint")
    template, *rows = group.children
    for row in rows:
        if row.tag != "args":
            raise row.unsupported(group)
        row.allow_attributes(REMARKS)
    _instantiate(notation, template, ((row, _arguments(notation, row)) for row in rows))


def _slide(notation: Notation, slide: Element) -> None:
    if len(slide.elements()) < 2 or any(each.tag != "list" for each in slide.children[:-1]):
        raise slide.error("<slide> needs one or more <list>, and then one constraint")
    *lists, template = slide.children
    if slide.get("circular", "false") not in ("true", "false"):
        raise slide.error("circular must be true or false")
    # With a single list, the template says how much to collect.
    collect = _parameters(template)[0] if len(lists) == 1 else 1
    tracks = [_windows(notation, each, collect, slide.get("circular") == "true") for each in lists]
    steps = zip(*tracks, strict=False)
    _instantiate(notation, template, ((slide, [w for ws in step for w in ws]) for step in steps))


def _windows(
    notation: Notation, track: Element, collect: int, circular: bool
) -> Iterator[list[str]]:
    track.allow_attributes({"offset", "collect", *REMARKS})
    words = _arguments(notation, track)
    offset, size = integer(track.get("offset", "1")), integer(track.get("collect", str(collect)))
    if offset < 1 or size < 1:
        raise track.error("offset and collect must be positive")
    check_length(size)
    for start in range(0, len(words) if circular else len(words) - size + 1, offset):
        yield [words[(start + step) % len(words)] for step in range(size)]


def _arguments(notation: Notation, element: Element) -> list[str]:
    if "%" in element.text:
        raise element.error("parameters cannot be passed on as arguments")
    with element.blamed():
        return notation.words(element.text)


def _instantiate(
    notation: Notation, template: Element, calls: Iterable[tuple[Element, Sequence[str]]]
) -> None:
    if notation.arguments:
        raise template.error("a template cannot hold a <group> or a <slide>")
    notation.rest, takes_more = _parameters(template)
    for place, arguments in polled(calls):
        with place.blamed():
            if len(arguments) != notation.rest and not (takes_more and arguments[notation.rest :]):
                raise InputError(
                    f"the template takes {notation.rest} arguments, not {len(arguments)}"
                )
            notation.arguments = arguments
            _post(notation, template)
    notation.arguments = ()


def _parameters(template: Element) -> tuple[int, bool]:
    """How many numbered parameters it takes, and whether it takes `%...` as well."""
    found: set[str] = set()
    stack = [template]
    while stack:
        element = stack.pop()
        stack += element.children
        texts = [part for part in element.content if isinstance(part, str)]
        for text in ("".join(texts), *(element.get(way) for way in REIFICATIONS)):
            found.update(re.findall(r"%([0-9]+|\.\.\.)", text))
    return max((integer(each) + 1 for each in found - {"..."}), default=0), "..." in found
