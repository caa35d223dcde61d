"""Damages a `.tcf` file, and recomputes its checksum so that the loader has to look inside."""

import io
import math
from fractions import Fraction

import numpy as np

from tracecomp._host.registry import registry
from tracecomp._tcf import container, values
from tracecomp.files import Source
from tracecomp.problem import Reals
from tracecomp.trace._trace import ARRAY_TYPES, FLAGS

TYPES = ARRAY_TYPES | dict.fromkeys(("weights", "costs"), np.int64)
ODD_VALUES = (
    *(None, True, 0, 1, -1, 2, 7, 2**31, 2**70, -(10**400), Fraction(-1, 3), Fraction(1, 10**400)),
    *(0.0, -0.5, 1e308, 5e-324, math.inf, math.nan, "", "sum", "product", "affine", b"x"),
    *((), (1,), ("a", "b"), (1, 0), ((),), ([],), [1], {}, {0: {0: 1}}, {0: 1}, frozenset()),
    *(range(0), range(1), range(3), range(4, 0, -2), range(2**40), range(2**70, 2**70 + 2)),
    *(Reals(0, 1), Reals(-math.inf, math.inf), Reals(0, 10**400), Reals(1.0, 1.0)),
)


def sections_of(path):
    return {name: bytes(view) for name, view in container.read_sections(Source.open(path)).items()}


def sealed(sections):
    file = io.BytesIO()
    container.write_sections(file, {name: memoryview(data) for name, data in sections.items()})
    return file.getvalue()


def damaged(sections, random):
    sections = dict(sections)
    for _ in range(random.choice([1, 1, 1, 2, 3])):
        random.choice(DAMAGES)(sections, random)
    if random.random() < 0.1:
        random.choice([change_byte, change_section])(sections, random)
    return sealed(sections)


def change_item(sections, random):
    """Mostly to another item of the array, which keeps it in range."""
    name = random.choice([name for name in sections if name != "description" and sections[name]])
    array = np.frombuffer(sections[name], TYPES.get(name, np.int32)).copy()
    place, other = random.randrange(len(array)), random.randrange(len(array))
    extremes = [math.nan, math.inf, -math.inf, 0.5] if array.dtype == float else [-1, 2**31 - 1]
    if random.random() < 0.2:
        array[[place, other]] = array[[other, place]]
    else:
        near = [array[place].item() + step for step in (-1, 1)]
        items = [array[other], array[other], *near, random.randrange(8), random.choice(extremes)]
        array[place] = np.array(random.choice(items)).astype(array.dtype)
    sections[name] = array.tobytes()


def in_description(change):
    def damage(sections, random):
        description = values.decode(memoryview(sections["description"]))
        sections["description"] = values.encode(description | change(description, random))

    return damage


@in_description
def change_flag(description, random):
    return {"flags": tuple(sorted(set(description["flags"]) ^ {random.choice(FLAGS)}))}


@in_description
def change_target(description, random):
    return {"target": random.choice([target.name for target in registry().targets])}


@in_description
def change_value(description, random):
    key = random.choice([key for key in description if key != "flags"])
    return {key: changed(description[key], random)}


def changed(value, random):
    if not isinstance(value, dict | tuple) or not value or random.random() < 0.15:
        return random.choice(ODD_VALUES)
    if isinstance(value, dict):
        key = random.choice(list(value))
        return value | {key: changed(value[key], random)}
    place = random.randrange(len(value))
    items = random.choice([(), (random.choice(value),), *[(changed(value[place], random),)] * 4])
    return value[:place] + items + value[place + 1 :]


def change_byte(sections, random):
    name = random.choice(["description", random.choice(list(sections))])
    data = bytearray(sections[name] or b"\0")
    data[random.randrange(len(data))] ^= 1 << random.randrange(8)
    sections[name] = bytes(data)


def change_section(sections, random):
    name = random.choice(list(sections))
    data = sections.pop(name)
    new_name = random.choice([name, name, name, "order", "numbers", "costs", "extra", None])
    if new_name:
        sections[new_name] = random.choice([data, data[:-4], data[4:], data + data[-4:], b""])


DAMAGES = (*[change_item] * 6, change_flag, change_target, change_value, change_value)
