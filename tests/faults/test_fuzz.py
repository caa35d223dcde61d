"""A file that is damaged under a fresh checksum is refused by name, or is a form like any other.

Set TRACECOMP_FUZZ to the number of files to try for each specimen, for a longer run.
"""

import os
import warnings
from contextlib import suppress
from functools import partial
from random import Random

import pytest

import tracecomp
from tracecomp._host.registry import registry
from tracecomp.testing import trace_solutions

from .damage import damaged, sections_of
from .questions import plain, questions
from .specimens import RECIPES, specimen

ROUNDS = int(os.environ.get("TRACECOMP_FUZZ", 40))
MOST_VALUES = 10_000  # a byte can make a domain vast, and listing it is then slow but right


def uses(form, folder):
    yield from questions(form).values()
    yield partial(tracecomp.verify, form)
    yield partial(form.save, folder / "again.tcf")
    for writer in registry().writers:
        yield partial(form.export, folder / "exported", format=writer.name)
    for converter in registry().converters:
        if form.target in converter.sources:
            yield partial(form.convert, converter.target)


def check_count(form):
    """It may be wrong only if `verify` says that the form is."""
    if "count" in form.operations and form.trace.variables.sizes.prod(dtype=float) < MOST_VALUES:
        assert form.count() == len(trace_solutions(form.trace)) or not tracecomp.verify(form).proved


def try_file(path):
    """Whether it loads."""
    try:
        form = tracecomp.load(path)
    except tracecomp.InputError as error:
        assert error.file == str(path)
        return False
    if form.trace.variables.sizes.sum() < MOST_VALUES:
        for use in (*uses(form, path.parent), partial(check_count, form)):
            with suppress(tracecomp.Error), warnings.catch_warnings(action="ignore"):
                plain(use())
    return True


@pytest.mark.parametrize("name", RECIPES)
def test_damage_is_refused_or_harmless(name, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)  # most of the time, otherwise
    path = tmp_path / "damaged.tcf"
    specimen(name).save(path)
    assert try_file(path)
    sections, refused = sections_of(path), 0
    for seed in range(ROUNDS):
        path.write_bytes(damaged(sections, Random(f"{name} {seed}")))
        refused += not try_file(path)
    assert refused >= ROUNDS / 8
