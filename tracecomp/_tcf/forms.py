"""A form as the sections of a `.tcf` file."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

from tracecomp._errors import InputError, UnsupportedError
from tracecomp._maximum import Maximum
from tracecomp._tcf.container import read_sections, write_sections
from tracecomp._tcf.tables import PackedTable, packed
from tracecomp._tcf.values import decode, encode
from tracecomp.files import Source
from tracecomp.problem import Reals, ValueTable, Variables
from tracecomp.trace import ArcValuation, Trace
from tracecomp.trace._trace import ARRAY_TYPES, FLAGS
from tracecomp.trace._valuation import is_finite_number

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from tracecomp._host.registry import Catalogue
    from tracecomp.components import Target
    from tracecomp.forms import Form

_SECTIONS = {"description", *ARRAY_TYPES, "domain_of", "numbers", "order", "weights", "costs"}


def write(form: Form, file: BinaryIO) -> None:
    trace, variables = form.trace, form.trace.variables
    description = {
        "target": form.target,
        "engine": form.engine,
        "flags": tuple(flag for flag in FLAGS if getattr(trace, flag)),
        "names": variables.names if isinstance(variables.names, range) else tuple(variables.names),
        "domains": variables.domains,
        "eliminated": variables.eliminated,
        "weights": form._weights,
        "costs": form._costs,
        "notes": trace.notes,
        "valuation": None if trace.valuation is None else vars(trace.valuation),
    }
    arrays = {name: getattr(trace, name) for name in ARRAY_TYPES}
    arrays["domain_of"] = variables.domain_of
    if variables.numbers is not None:
        arrays["numbers"] = variables.numbers
    if trace.order is not None:
        arrays["order"] = np.array(trace.order, np.int32)
    for name, table in ("weights", form._weights), ("costs", form._costs):
        if (rows := packed(table)) is not None:
            arrays[name], description[name] = rows, None
    sections = {name: _little_endian(array) for name, array in arrays.items()}
    write_sections(file, {"description": memoryview(encode(description)), **sections})


def _little_endian(array: NDArray[Any]) -> memoryview:
    return np.ascontiguousarray(array, array.dtype.newbyteorder("<")).view(np.uint8).data


def read(source: Source, targets: Catalogue[Target]) -> Form:
    """A checksum only guards against accidents, so everything is checked again."""
    sections = read_sections(source)
    try:
        description = _description(sections)
        trace = _trace(sections, description)
        weights, costs = (
            PackedTable(_array(sections[key], np.int64), trace.variables)
            if key in sections
            else _value_table(description[key], trace.variables)
            for key in ("weights", "costs")
        )
    except KeyError as error:
        raise source.error(f"the file is damaged: it lacks {error}") from None
    except (ValueError, TypeError, LookupError, ArithmeticError, InputError) as error:
        raise source.error(f"the file is damaged: {error}") from None
    name, engine = description["target"], description["engine"]
    if name not in targets:
        raise source.error(f"it holds a form of target {name!r}, whose plugin is not installed")
    try:
        return _form(trace, targets[name], engine=engine, weights=weights, costs=costs)
    except (InputError, UnsupportedError) as error:
        cause = str(error).removeprefix("the form is damaged: ")
        raise source.error(f"the file is damaged: {cause}") from None


def _description(sections: Mapping[str, memoryview]) -> dict[str, Any]:
    """A section whose name is damaged would otherwise pass for an optional one that is absent."""
    if unknown := sections.keys() - _SECTIONS:
        raise ValueError(f"section {min(unknown)!r} is unknown")
    description = decode(sections["description"])
    _require(isinstance(description, dict), "the description is no mapping")
    name, engine = description["target"], description["engine"]
    _require(isinstance(name, str) and isinstance(engine, str | None), "a name is no text")
    return dict(description)


def _form(trace: Trace, target: Target, **parts: Any) -> Form:
    if unheld := trace.variables.kinds.difference(target.accepts):
        raise InputError(f"{target.name!r} holds no {min(unheld)} variables")
    if trace.valuation is not None and not target.valuations:
        raise InputError(f"{target.name!r} holds no costs or probabilities")
    form = target.form(trace, target=target, **parts)
    if fault := form._fault():
        raise InputError(fault)
    return form


def _require(condition: bool, cause: str) -> None:
    if not condition:
        raise ValueError(cause)


def _array(content: memoryview, dtype: type[np.generic]) -> NDArray[Any]:
    if sys.byteorder == "little":
        return np.frombuffer(content, dtype)
    return np.frombuffer(content, np.dtype(dtype).newbyteorder("<")).astype(dtype, copy=False)


def _trace(sections: Mapping[str, memoryview], description: Mapping[str, Any]) -> Trace:
    _require(isinstance(description["notes"], dict), "the notes are no mapping")
    flags = description["flags"]
    _require(isinstance(flags, tuple) and set(flags) <= set(FLAGS), "a flag is unknown")
    parts: dict[str, Any] = dict.fromkeys(flags, True)
    parts |= {name: _array(sections[name], dtype) for name, dtype in ARRAY_TYPES.items()}
    trace = Trace(
        variables=_variables(sections, description),
        order=tuple(_array(sections["order"], np.int32).tolist()) if "order" in sections else None,
        notes=description["notes"],
        valuation=_valuation(description["valuation"]),
        **parts,
    )
    if fault := trace.fault() or trace.false_claim():
        raise ValueError(fault)
    return trace


def _valuation(parts: Any) -> ArcValuation | None:
    if parts is None:
        return None
    valuation = ArcValuation(**parts)
    table = valuation.by_value
    _require(
        isinstance(valuation.numbers, tuple)
        and isinstance(table, dict)
        and all(isinstance(row, dict) for row in table.values()),
        "the valuation is malformed",
    )
    return valuation


def _variables(sections: Mapping[str, memoryview], description: Mapping[str, Any]) -> Variables:
    names, domains = description["names"], description["domains"]
    domain_of = _array(sections["domain_of"], np.int32)
    numbers = _array(sections["numbers"], np.int32) if "numbers" in sections else None
    _require(_is_distinct(names) and len(names) == len(domain_of), "the names are malformed")
    _require(numbers is None or _are_numbers(numbers, len(names)), "the numbers are malformed")
    _require(isinstance(domains, tuple) and all(map(_is_domain, domains)), "a domain is malformed")
    _require(not np.count_nonzero(domain_of.view(np.uint32) >= len(domains)), "a domain is missing")
    eliminated = description["eliminated"]
    _require(
        isinstance(eliminated, tuple) and _is_distinct(eliminated),
        "the eliminated variables are malformed",
    )
    return Variables(names, domains, domain_of, numbers, eliminated)


def _are_numbers(numbers: NDArray[np.int32], count: int) -> bool:
    if len(numbers) != count or numbers.min(initial=1) < 1:
        return False
    return bool((numbers[:-1] < numbers[1:]).all()) or len(np.unique(numbers)) == count


def _is_distinct(items: object) -> bool:
    return isinstance(items, range) or (isinstance(items, tuple) and len(set(items)) == len(items))


def _is_domain(domain: Any) -> bool:
    if isinstance(domain, Reals):
        return float(domain.low) <= float(domain.high)
    if isinstance(domain, range):
        return domain.step == 1 and len(domain) <= Maximum.DOMAIN_SIZE
    if not _is_distinct(domain):
        return False
    return not all(type(value) is int for value in domain) or domain == tuple(sorted(domain))


def _value_table(table: Any, variables: Variables) -> ValueTable | None:
    if table is None:
        return None
    _require(isinstance(table, dict), "the weights or costs are no mapping")
    sizes = variables.sizes.tolist()
    for variable, row in table.items():
        _require(
            type(variable) is int
            and 0 <= variable < len(sizes)
            and isinstance(row, dict)
            and all(type(value) is int and 0 <= value < sizes[variable] for value in row)
            and all(map(is_finite_number, row.values())),
            "a weight or a cost is malformed",
        )
    return dict(table)
