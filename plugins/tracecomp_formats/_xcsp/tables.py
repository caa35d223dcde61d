"""Tables of tuples. The kernel scans them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from tracecomp import InputError
from tracecomp.problem import Table
from tracecomp_formats._markup import Element
from tracecomp_formats._xcsp import _kernel
from tracecomp_formats._xcsp.network import Item, Network, Symbolic, number
from tracecomp_formats._xcsp.values import Value, quote, value

if TYPE_CHECKING:
    from numpy.typing import NDArray

_FIRST_WORD = Table.ANY + 1
_NO_CODE = -1


class Tuples:
    """The content of an element, scanned once for all the constraints that use it."""

    def __init__(self, element: Element, arity: int, *, bracketed: bool) -> None:
        scan = (_kernel.scan_bracketed if bracketed else _kernel.scan_barred)(element.text, arity)
        if scan.fault:
            raise element.source.error(scan.fault, element.line + scan.fault_line)
        self._element = element
        self._words = scan.words
        self.rows = scan.take_values().reshape(-1, arity)

    def post(self, network: Network, scope: Sequence[Item], *, allowed: bool) -> None:
        if len(scope) != self.rows.shape[1]:
            raise InputError(f"{len(scope)} variables do not fit tuples of {self.rows.shape[1]}")
        rows = self.rows
        if self._words or any(isinstance(item, Symbolic) for item in scope):
            rows = np.column_stack([self._coded(i, item) for i, item in enumerate(scope)])
            for word in self._words:
                if word not in network.symbols:  # the tuple is void, and probably misspelt
                    cause = f"{quote(word)}, in a tuple, is the value of no variable"
                    self._element.source.warn(cause, self._element.line)
        operands = [item.variable if isinstance(item, Symbolic) else number(item) for item in scope]
        network.builder.table(operands, rows, allowed=allowed)

    def _coded(self, position: int, item: Item) -> NDArray[np.int64]:
        distinct, inverse = np.unique(self.rows[:, position], return_inverse=True)
        with self._element.blamed():
            coded = [self._code(scanned, item) for scanned in distinct.tolist()]
        return np.array(coded, np.int64)[inverse]

    def _code(self, scanned: int, item: Item) -> int:
        if scanned == Table.ANY:
            return scanned
        found: Value = scanned
        if scanned < _FIRST_WORD + len(self._words):
            found = value(self._words[scanned - _FIRST_WORD])
        if isinstance(item, Symbolic):
            return item.code_of.get(found, _NO_CODE)
        if isinstance(found, str):
            raise InputError(f"a tuple gives {quote(found)} to an integer variable")
        return found
