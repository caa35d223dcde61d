"""A short run of the fuzzer, and a case of each fault that longer ones have found."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from readings import FOLDER

import tracecomp


def test_no_mutant_meets_a_fault():
    """In a process of its own, which a crash may end."""
    command = [sys.executable, Path(__file__).with_name("fuzz.py"), "--rounds", "30"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    outcomes = {name: int(count) for count, name in re.findall(r"(\d+) (\w+)", done.stdout)}
    assert min(outcomes["counted"], outcomes["read"], outcomes["refused"]) >= 10


def test_limits_too_large_for_a_float_limit_nothing(write):
    config = write("a.toml", f"time_limit = {10**400}\nmemory_limit = {10**400}")
    assert tracecomp.compile([[1, 2]], config=config).count() == 3


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [("[[]]", "must be a path"), (f"'{'a' * 400}'", "no file matches")],
    ids=["empty group", "long name"],
)
def test_odd_inputs_of_a_batch(write, inputs, cause):
    with pytest.raises(tracecomp.InputError, match=f"a.toml:1: .*{cause}"):
        tracecomp.batch(write("a.toml", f"inputs = {inputs}"))


def test_a_table_without_rows_has_no_index_to_read(write):
    """The length makes a comparison impossible, and so a table empty. A sanitizer would tell."""
    text = (FOLDER / "globals.xml").read_text().replace("<lengths> 0", f"<lengths> {2**32}")
    problem = tracecomp.read(write("a.xml", text))
    assert (
        tracecomp.compile(problem).count() == tracecomp.compile(problem, engine="ortools").count()
    )
