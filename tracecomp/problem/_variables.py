"""Variables and their domains, for a Problem and for a Trace alike."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from tracecomp._errors import InputError, UnsupportedError, suggest
from tracecomp._maximum import Maximum

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Reals:
    """The real numbers from `low` to `high`, both included. Either may be infinite."""

    low: float
    high: float

    def __post_init__(self) -> None:
        low, high = self.low, self.high
        are_numbers = isinstance(low, int | float) and isinstance(high, int | float)
        if not (are_numbers and low <= high and low < math.inf and high > -math.inf):
            raise InputError(f"a real domain cannot go from {low!r} to {high!r}")


Domain: TypeAlias = range | tuple[Any, ...] | Reals
"""A finite domain lists distinct values, ascending if they are integers."""

BOOLEAN = range(2)


def finite_domain(values: Iterable[Hashable]) -> range | tuple[Any, ...]:
    """The values without repeats: integers in ascending order, anything else as given."""
    if isinstance(values, range):
        if values.step == 1 and values.stop - values.start <= Maximum.DOMAIN_SIZE:
            return values
        most = Maximum.DOMAIN_SIZE if abs(values.step) == 1 else Maximum.LISTED
        if values[most:]:
            raise InputError(f"a domain may have at most {most:,} values")
        if values.step == -1:
            return values[::-1]
    distinct: list[Any] = list(dict.fromkeys(values))
    if not all(type(value) is int for value in distinct):
        return tuple(distinct)
    distinct.sort()
    if distinct and distinct[-1] - distinct[0] == len(distinct) - 1:
        return range(distinct[0], distinct[-1] + 1)
    return tuple(distinct)


@dataclass(frozen=True, eq=False, repr=False)
class Variables:
    """Variables in the order declared.

    Inside tracecomp a variable is its index here, and a finite value is its index in the domain.
    """

    names: Sequence[Any]
    """What results call each variable. A DIMACS variable without a name goes by its number."""
    domains: tuple[Domain, ...]
    """The distinct domains."""
    domain_of: NDArray[np.int32]
    """Each variable's index into `domains`."""
    numbers: NDArray[np.int32] | None = None
    """DIMACS numbers, to which the variables answer too."""
    eliminated: tuple[Any, ...] = ()
    """The names and numbers of the variables that a compilation with `keep` left out."""

    @classmethod
    def boolean(cls, count: int, names: Mapping[int, str] | None = None) -> Variables:
        """Boolean variables numbered from 1. `names` maps some of the numbers to names."""
        if count > Maximum.VARIABLES:
            raise InputError(f"there may be at most {Maximum.VARIABLES:,} variables, not {count:,}")
        numbers = range(1, count + 1)
        return cls(
            tuple(names.get(number, number) for number in numbers) if names else numbers,
            (BOOLEAN,),
            np.zeros(count, np.int32),
            np.arange(1, count + 1, dtype=np.int32),
        )

    @classmethod
    def of(cls, domains: Mapping[Any, Iterable[Hashable] | Reals]) -> Variables:
        """Variables from a mapping of names to values or to `Reals`."""
        # Keyed with the types of the values, because (False, True) == (0.0, 1.0).
        distinct: dict[tuple[Domain, tuple[type, ...]], int] = {}
        domain_of = []
        for values in domains.values():
            domain = values if isinstance(values, Reals) else finite_domain(values)
            types = tuple(map(type, domain)) if isinstance(domain, tuple) else ()
            domain_of.append(distinct.setdefault((domain, types), len(distinct)))
        return cls(
            tuple(domains), tuple(domain for domain, _ in distinct), np.array(domain_of, np.int32)
        )

    def __len__(self) -> int:
        return len(self.domain_of)

    def __repr__(self) -> str:
        return f"<{len(self)} variables>"

    def domain(self, variable: int) -> Domain:
        return self.domains[int(self.domain_of[variable])]

    def values(self, variable: int) -> Sequence[Any]:
        """The domain of a variable that must be finite."""
        domain = self.domain(variable)
        if isinstance(domain, Reals):
            raise InputError(f"variable {self.names[variable]!r} is real, not finite")
        return domain

    def codes(self, variable: int) -> Sequence[int]:
        """The ascending integers by which constraints know a variable's values.

        They are the values themselves if all are integers, and else their indices.
        """
        values = self.values(variable)
        return values if self._is_integral[self.domain_of[variable]] else range(len(values))

    @cached_property
    def _is_integral(self) -> list[bool]:
        return [
            isinstance(domain, range)
            or (isinstance(domain, tuple) and all(type(value) is int for value in domain))
            for domain in self.domains
        ]

    @cached_property
    def sizes(self) -> NDArray[np.uint32]:
        """How many values each variable has. A real one lists none."""
        sizes = [0 if isinstance(domain, Reals) else len(domain) for domain in self.domains]
        return np.array(sizes, np.uint32)[self.domain_of]

    @cached_property
    def first_value(self) -> NDArray[np.uint32]:
        """Numbers all values in a row: value `i` of variable `v` is `first_value[v] + i`."""
        self._check_size()
        first = np.zeros(len(self) + 1, np.uint32)
        np.add.accumulate(self.sizes, out=first[1:])
        return first

    def _check_size(self) -> None:
        """Raises InputError if the values are too many to be numbered."""
        if (values := int(self.sizes.sum(dtype=np.uint64))) > Maximum.VALUES:
            raise InputError(
                f"the domains may have at most {Maximum.VALUES:,} values together, not {values:,}"
            )

    @cached_property
    def kinds(self) -> frozenset[str]:
        """Which of "boolean", "finite" and "real" occur. Boolean means the values 0 and 1."""
        uses = np.bincount(self.domain_of).tolist()
        return frozenset(map(_kind, compress(self.domains, uses)))

    def index(self, name: Hashable) -> int:
        """The variable that answers to a name or a DIMACS number.

        A model's own object for a variable stands for its `name` attribute.
        """
        if type(name) is int and type(self.names) is range and name in self.names:
            return self.names.index(name)  # spares a large formula the table
        try:
            return self._index_of[name]
        except (KeyError, TypeError):
            name = getattr(name, "name", name)
        try:
            return self._index_of[name]
        except (KeyError, TypeError):
            if str(name) in map(str, self.eliminated):
                cause = f"variable {name!r} was eliminated: compile again with it in 'keep'"
                raise UnsupportedError(cause) from None
            raise InputError(f"unknown variable {name!r}{suggest(name, self.names)}") from None

    def index_by_text(self, name: Hashable) -> int:
        """Like `index`, but text also finds a name or a number that is written that way."""
        if isinstance(name, str) and name not in self._index_of:
            name = self._key_of_text.get(name, name)
        return self.index(name)

    def union(self, other: Variables) -> tuple[Variables, list[int]]:
        """These variables and then the other's new ones, and where each of the other's went."""
        if self.eliminated or other.eliminated:
            raise UnsupportedError("forms with eliminated variables cannot be combined")
        index_of = {name: index for index, name in enumerate(self.names)}
        image = [index_of.setdefault(name, len(index_of)) for name in _as_named_in(self, other)]
        added = [index for index, place in enumerate(image) if place >= len(self)]
        return _joined(self, other.select(added)) if added else self, image

    def select(self, variables: Sequence[int] | NDArray[np.int32]) -> Variables:
        """Only these variables, in this order."""
        chosen = np.asarray(variables, np.int32)
        return Variables(
            tuple(self.names[variable] for variable in chosen.tolist()),
            self.domains,
            self.domain_of[chosen],
            None if self.numbers is None else self.numbers[chosen],
            self.eliminated,
        )

    @cached_property
    def _index_of(self) -> dict[Hashable, int]:
        numbers = [] if self.numbers is None else self.numbers.tolist()
        return {key: index for keys in (numbers, self.names) for index, key in enumerate(keys)}

    @cached_property
    def _key_of_text(self) -> dict[str, Hashable]:
        return {str(key): key for key in self._index_of}


def _as_named_in(own: Variables, other: Variables) -> Sequence[Any]:
    """The other's names. A DIMACS variable that only one side names is matched by its number."""
    if own.numbers is None or other.numbers is None:
        return other.names
    own_name, taken = dict(zip(own.numbers.tolist(), own.names, strict=True)), set(other.names)
    own_names, names = set(own.names), []
    for number, name in zip(other.numbers.tolist(), other.names, strict=True):
        twin = own_name.get(number, name)
        is_same = number in (name, twin) and twin not in taken and name not in own_names
        names.append(twin if is_same else name)
    return names


def _joined(first: Variables, second: Variables) -> Variables:
    # Only the domains in use, or the list would grow with each step of a fixed point.
    domains = first.domains + second.domains
    both = np.concatenate([first.domain_of, second.domain_of + len(first.domains)])
    used, domain_of = np.unique(both, return_inverse=True)
    numbers = None
    if first.numbers is not None and second.numbers is not None:
        numbers = np.concatenate([first.numbers, second.numbers])
    return Variables(
        (*first.names, *second.names),
        tuple(domains[index] for index in used),
        domain_of.astype(np.int32),
        numbers if numbers is not None and len(np.unique(numbers)) == len(numbers) else None,
    )


def _kind(domain: Domain) -> str:
    if isinstance(domain, Reals):
        return "real"
    return "boolean" if len(domain) == 2 and tuple(domain) == (0, 1) else "finite"
