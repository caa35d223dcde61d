"""Easy problems of any size, as files and as Python models, each with its number of solutions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from tracecomp import modelling

_COLUMNS, _VALUES = 8, 10
_STRIDE = 61_803_399  # coprime to the number of possible rows, so that no row repeats


@dataclass(frozen=True)
class Shape:
    size: int
    """Ten times the usual one."""
    count: Callable[[int], int]
    formats: tuple[str, ...] = ("dimacs", "xcsp2", "xcsp3", "python")


SHAPES = {
    "chain": Shape(200_000, lambda implications: implications + 2),
    "clause": Shape(100_000, lambda literals: 2**literals - 1),
    "free": Shape(1_000_000, lambda variables: 2**variables),
    "table": Shape(1_000_000, lambda tuples: tuples, ("xcsp2", "xcsp3", "wcsp", "python")),
}


def rows(count: int) -> Iterator[str]:
    """Scattered over all possible rows. Each digit is a value."""
    return (f"{row * _STRIDE % _VALUES**_COLUMNS:0{_COLUMNS}}" for row in range(count))


def dimacs(shape: str, size: int) -> Iterator[str]:
    if shape == "chain":
        yield f"p cnf {size + 1} {size}"
        yield from (f"-{i} {i + 1} 0" for i in range(1, size + 1))
    elif shape == "clause":
        yield f"p cnf {size} 1"
        yield " ".join(map(str, range(1, size + 1))) + " 0"
    else:
        yield f"p cnf {size} 0"


def xcsp2(shape: str, size: int) -> Iterator[str]:
    names = [f"x{i}" for i in range(_variables(shape, size))]
    yield f'<instance><domains><domain name="D">0..{_highest(shape)}</domain></domains><variables>'
    yield from (f'<variable name="{name}" domain="D"/>' for name in names)
    yield "</variables><relations>"
    scopes: Iterable[Iterable[str]] = [] if shape == "free" else [names]
    if shape == "chain":
        yield '<relation name="R" arity="2" semantics="conflicts">1 0</relation>'
        scopes = pairwise(names)
    elif shape == "clause":
        yield f'<relation name="R" arity="{size}" semantics="conflicts">{"0 " * size}</relation>'
    elif shape == "table":
        yield f'<relation name="R" arity="{_COLUMNS}" semantics="supports">'
        yield from (" ".join(row) + "|" for row in rows(size))
        yield "</relation>"
    yield "</relations><constraints>"
    yield from (f'<constraint scope="{" ".join(scope)}" reference="R"/>' for scope in scopes)
    yield "</constraints></instance>"


def xcsp3(shape: str, size: int) -> Iterator[str]:
    yield '<instance format="XCSP3" type="CSP"><variables>'
    yield f'<array id="x" size="[{_variables(shape, size)}]">0..{_highest(shape)}</array>'
    yield "</variables><constraints>"
    if shape == "chain":
        yield "<group><intension>imp(%0,%1)</intension>"
        yield from (f"<args>x[{i}] x[{i + 1}]</args>" for i in range(size))
        yield "</group>"
    elif shape == "clause":
        yield "<clause>x[]</clause>"
    elif shape == "table":
        yield "<extension><list>x[]</list><supports>"
        yield from (f"({','.join(row)})" for row in rows(size))
        yield "</supports></extension>"
    yield "</constraints></instance>"


def wcsp(shape: str, size: int) -> Iterator[str]:
    yield f"{shape} {_COLUMNS} {_VALUES} 1 2"
    yield f"{_VALUES} " * _COLUMNS
    yield f"{_COLUMNS} {' '.join(map(str, range(_COLUMNS)))} 2 {size}"
    yield from (" ".join(row) + " 0" for row in rows(size))


FILES = {"dimacs": dimacs, "xcsp2": xcsp2, "xcsp3": xcsp3, "wcsp": wcsp}


def model(shape: str, size: int) -> Any:
    built = modelling.Model()
    if shape == "table":
        columns = [built.integer(f"x{i}", range(_VALUES)) for i in range(_COLUMNS)]
        built.add(modelling.table(columns, [tuple(map(int, row)) for row in rows(size)]))
        return built
    xs = [built.boolean(f"x{i}") for i in range(_variables(shape, size))]
    if shape == "chain":
        built.add(x.implies(y) for x, y in pairwise(xs))
    elif shape == "clause":
        built.add(modelling.any_of(xs))
    return built


def _variables(shape: str, size: int) -> int:
    return {"chain": size + 1, "table": _COLUMNS}.get(shape, size)


def _highest(shape: str) -> int:
    return _VALUES - 1 if shape == "table" else 1
