"""Cross-tree constraints, parsed with two stacks so that nesting needs no recursion."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from tracecomp import InputError
from tracecomp.files import Source, polled
from tracecomp.problem import Variables
from tracecomp_formats._uvl.formula import Formula
from tracecomp_formats._uvl.outline import Token

# As in UVL's grammar, all of them group to the left.
_CONNECTIVES = {
    "&": (4, Formula.both),
    "|": (3, Formula.either),
    "=>": (2, Formula.implication),
    "<=>": (1, Formula.equivalence),
}
_ARITHMETIC = frozenset(["==", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/"])
_FUNCTIONS = frozenset(["sum", "avg", "len", "floor", "ceil"])

BOOLEAN_ONLY = "only UVL's Boolean level is supported"


def parse(source: Source, tokens: Sequence[Token], features: Variables, formula: Formula) -> int:
    """The term of one constraint, whose brackets are known to be balanced."""
    _refuse_arithmetic(source, tokens)
    terms: list[int] = []
    operators: list[str] = []

    def apply_down_to(precedence: int) -> None:
        while operators and operators[-1] != "(":
            if operators[-1] == "!":
                terms[-1] = -terms[-1]
            elif (connective := _CONNECTIVES[operators[-1]])[0] >= precedence:
                right = terms.pop()
                terms[-1] = connective[1](formula, terms[-1], right)
            else:
                return
            operators.pop()

    wants_operand = True
    for token in polled(tokens):
        if wants_operand and token.text in ("!", "("):
            operators.append(token.text)
        elif wants_operand and token.kind == "name":
            terms.append(_feature(source, token, features))
            wants_operand = False
        elif not wants_operand and token.text == ")":
            apply_down_to(0)
            operators.pop()
        elif not wants_operand and token.text in _CONNECTIVES:
            apply_down_to(_CONNECTIVES[token.text][0])
            operators.append(token.text)
            wants_operand = True
        else:
            expected = "a feature" if wants_operand else "&, |, => or <=>"
            raise source.error(f"expected {expected}, found {token.text!r}", token.line)
    if wants_operand:
        raise source.error("the constraint ends where a feature is expected", tokens[-1].line)
    apply_down_to(0)
    return terms[0]


def in_attributes(source: Source, tokens: Sequence[Token]) -> Iterator[list[Token]]:
    """The constraints in `{constraint ..., constraints [..., ...]}`. Other attributes are data."""
    for key, *value in _items(source, tokens):
        if key.text == "constraint" and value:
            yield value
        elif key.text == "constraints" and value and value[0].text == "[":
            yield from _items(source, value)
        elif key.kind != "name" or key.text in ("constraint", "constraints"):
            raise source.error(f"the attribute {key.text!r} is malformed", key.line)
        elif any(token.text in ("constraint", "constraints") for token in value):
            raise source.error(
                f"a constraint inside the attribute {key.name!r} is not supported", key.line
            )


def _items(source: Source, tokens: Sequence[Token]) -> list[list[Token]]:
    """What commas separate inside the brackets that span the tokens."""
    items: list[list[Token]] = [[]]
    depth = 0
    for index, token in enumerate(tokens[1:-1], 1):
        depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
        if depth < 0:
            extra = tokens[index + 1]
            raise source.error(f"unexpected {extra.text!r} after {token.text}", extra.line)
        if token.text == "," and depth == 0:
            items.append([])
        else:
            items[-1].append(token)
    return [item for item in items if item]


def _refuse_arithmetic(source: Source, tokens: Sequence[Token]) -> None:
    for index, token in enumerate(tokens):
        if token.text == "(" and index > 0 and tokens[index - 1].text in _FUNCTIONS:
            function = tokens[index - 1].text
            raise source.error(f"aggregate function {function!r}: {BOOLEAN_ONLY}", token.line)
        if token.text in _ARITHMETIC:
            raise source.error(f"arithmetic operator {token.text!r}: {BOOLEAN_ONLY}", token.line)


def _feature(source: Source, token: Token, features: Variables) -> int:
    try:
        return features.index(token.name) + 1
    except InputError as error:
        raise source.error(error.cause.replace("variable", "feature", 1), token.line) from None
