"""`.wcsp` files. Variables and values are numbered from 0."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tracecomp import InputError
from tracecomp.files import Source
from tracecomp.problem import Maximum, Problem, Variables
from tracecomp_formats._valued.costs import CostFunctions, Costs
from tracecomp_formats._valued.words import Words

_COMMENT = re.compile(r"(?m)#(?:(?<=^#)|(?<=[ \t]#)).*")
_PLAIN = re.compile(r"[-0-9 ]*")
_TUPLES_AT_ONCE = 20_000


def read(sources: Sequence[Source], options: Mapping[str, Any]) -> Problem:
    if len(sources) > 1:
        raise sources[1].error(f"it cannot be combined with {sources[0].name}")
    words, functions = Words(sources[0], _COMMENT.sub("", sources[0].text)), CostFunctions()
    with words.reading():
        words.take("the name of the problem")
        count = words.integer("the number of variables", 0, Maximum.VARIABLES)
        words.integer("the largest size of a domain")
        function_count = words.integer("the number of cost functions")
        functions.ceiling = words.integer("the upper bound")
        # A negative size only advises a solver to keep the domain as an interval.
        bounds = -Maximum.DOMAIN_SIZE, Maximum.DOMAIN_SIZE
        sizes = [abs(words.integer("the size of a domain", *bounds)) for _ in range(count)]
        shared: list[tuple[list[int], Costs, int]] = []
        for _ in range(function_count):
            functions.add(*_function(words, sizes, shared))
    return functions.added_to(Problem(Variables.of(dict(enumerate(map(range, sizes))))))


def _function(
    words: Words, sizes: list[int], shared: list[tuple[list[int], Costs, int]]
) -> tuple[list[int], Costs, int]:
    arity = words.integer("the arity of a cost function", -math.inf)
    scope = [words.integer("a variable", 0, len(sizes) - 1) for _ in range(abs(arity))]
    default = words.integer("the default cost", -math.inf)
    if not (words.peek() or "0").lstrip("+-")[:1].isdigit():
        raise InputError(f"the cost function {words.take('')!r} is not supported: only tables are")
    tuples, shape = words.integer("the number of tuples", -len(shared)), [sizes[v] for v in scope]
    if tuples < 0:
        its_shape, costs, default = shared[-tuples - 1]
        if its_shape != shape:
            raise InputError(f"shared table {-tuples} is for domains of other sizes")
    else:
        costs = _tuples(words, shape, tuples)
    if arity < 0:
        shared.append((shape, costs, default))
    return scope, costs, default


def _tuples(words: Words, shape: list[int], count: int) -> Costs:
    start, parts = words.position, [Costs(np.empty((0, len(shape)), np.int32), [])]
    for done in range(0, count, _TUPLES_AT_ONCE):
        some = min(count - done, _TUPLES_AT_ONCE)
        parts.append(_at_once(words, shape, some) or _one_by_one(words, shape, some))
    rows = np.concatenate([part.rows for part in parts])
    costs, clash = Costs(rows, [amount for part in parts for amount in part.amounts]).distinct()
    if clash is not None:
        words.position = start + (clash + 1) * (len(shape) + 1)
        raise InputError(f"the tuple {' '.join(map(str, rows[clash]))} has two costs")
    return costs


def _at_once(words: Words, shape: list[int], count: int) -> Costs | None:
    """None if anything is unusual, and needs a closer look."""
    ahead = words.ahead(count * (len(shape) + 1))
    if not _PLAIN.fullmatch(" ".join(ahead)):
        return None
    try:
        cells = np.fromiter(map(int, ahead), np.int64).reshape(count, len(shape) + 1)
    except (ValueError, OverflowError):
        return None
    rows = cells[:, :-1]
    if ((rows < 0) | (rows >= shape)).any():
        return None
    words.position += len(ahead)
    return Costs(rows.astype(np.int32), cells[:, -1].tolist())


def _one_by_one(words: Words, shape: list[int], count: int) -> Costs:
    rows, amounts = [], []
    for _ in range(count):
        rows.append([words.integer("a value of this variable", 0, size - 1) for size in shape])
        amounts.append(words.integer("a cost", -math.inf))
    return Costs(np.array(rows, np.int32).reshape(count, len(shape)), amounts)
