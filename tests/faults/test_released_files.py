"""Files of every format version load in every later release, and answer as they did.

The files under `released/` never change. `python -m faults.test_released_files`, run in `tests/`,
adds those that the current version lacks.
"""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import tracecomp
from tracecomp._host.registry import registry
from tracecomp._tcf.container import HEADER, VERSION

from .questions import questions
from .specimens import RECIPES, specimen

RELEASED = Path(__file__).with_name("released")
CURRENT = RELEASED / f"version-{VERSION}"
FILES = sorted(RELEASED.glob("*/*.tcf"))
# Operations with one right answer, which no release may change.
PINNED = (
    *("count", "bounds", "weighted_count", "marginals", "volume", "optimize", "value"),
    *("is_consistent", "is_model", "entails", "domains", "classify"),
)


def as_json(answer):
    if hasattr(answer, "solution"):
        return as_json(answer.value)
    if hasattr(answer, "tolist"):
        return answer.tolist()
    if isinstance(answer, dict):
        return {repr(key): as_json(value) for key, value in answer.items()}
    if isinstance(answer, list | tuple):
        return list(map(as_json, answer))
    return float(f"{float(answer):.9g}") if isinstance(answer, float | Fraction) else answer


def answers(form):
    found = {name: getattr(form, name) for name in ("target", "variables", "partial", "nodes")}
    found["eliminated"] = form.trace.variables.eliminated
    for name, call in questions(form).items():
        if name in PINNED:
            try:
                found[name] = call()
            except tracecomp.Error:
                continue
    return {name: as_json(answer) for name, answer in found.items()}


def pinned(folder):
    rows = map(json.loads, (folder / "answers.jsonl").read_text().splitlines())
    return {row.pop("file"): row for row in rows}


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_file_answers_as_it_did(path):
    assert path.parent.name == f"version-{HEADER.unpack_from(path.read_bytes())[1]}"
    expected, found = pinned(path.parent)[path.name], answers(tracecomp.load(path))
    assert {name: found.get(name) for name in expected} == expected


def test_every_target_and_every_specimen_has_a_file():
    paths = list(CURRENT.glob("*.tcf"))
    assert {path.stem for path in paths} >= set(RECIPES)
    targets = {tracecomp.load(path).target for path in paths}
    assert targets >= {target.name for target in registry().targets}


if __name__ == "__main__":
    CURRENT.mkdir(parents=True, exist_ok=True)
    with (CURRENT / "answers.jsonl").open("a") as lines:
        for name in RECIPES:
            if not (path := CURRENT / f"{name}.tcf").exists():
                specimen(name).save(path)
                print(json.dumps({"file": path.name, **answers(specimen(name))}), file=lines)
