"""A target chosen by need offers what was asked, in whatever order it is run."""

from itertools import combinations

import pytest

import tracecomp
from tracecomp import UnsupportedError
from tracecomp.cli import run
from tracecomp.testing import random_network

CLAUSES = [[1, 2, 3], [-1, 4], [-2, -4, 5], [3, -5]]
TRANSFORMATIONS = {
    "condition": lambda form: form.condition({form.variables[0]: 1}),
    "forget": lambda form: form.forget(form.variables[:1]),
    "forall": lambda form: form.forall(form.variables[:1]),
    "negate": lambda form: ~form,
    "conjoin": lambda form: form & form.restrict({form.variables[1]: 1}),
    "disjoin": lambda form: form | form.restrict({form.variables[1]: 1}),
}


@pytest.mark.parametrize("query", ["count", "sample", "domains", "optimize"])
def test_a_query_is_still_offered_after_the_transformations(query):
    for names in combinations(TRANSFORMATIONS, 2):
        form = tracecomp.compile(CLAUSES, need=[query, *names])
        for name in names:
            form = TRANSFORMATIONS[name](form)
            assert query in form.operations, (names, form)


def test_the_reason_names_what_forgetting_costs():
    form = tracecomp.compile(random_network(3), need="count,forget")
    assert form.target == "mdd"
    assert "mddg, sd, fsd without count after forget" in form.trace.notes["why"]
    assert tracecomp.compile(CLAUSES, need="domains,forget").target == "ddnnf"


def test_no_real_target_measures_after_forgetting(examples):
    with pytest.raises(UnsupportedError, match="fia without volume after forget"):
        tracecomp.compile(examples / "arm.rp", need="volume,forget")


def test_a_compiled_form_that_lacks_what_is_needed_is_refused(tmp_path, capsys):
    tracecomp.compile(CLAUSES).save(path := str(tmp_path / "a.tcf"))
    assert run(["info", path, "--need", "negate", "-t", "obdd"]) == 0
    assert run(["info", path, "--need", "negate"]) == 2
    assert "ddnnf without negate" in capsys.readouterr().err
