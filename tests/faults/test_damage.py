"""Files whose arrays are all in range, but which break what their target promises."""

import math
from dataclasses import replace

import numpy as np
import pytest

import tracecomp
from tracecomp._tcf import values
from tracecomp.problem import Reals, Variables
from tracecomp.trace import Kind, Recorder

from .damage import sealed, sections_of
from .specimens import specimen

TRUE, FALSE = Recorder.TRUE, Recorder.FALSE
FLAGS = {"deterministic": True, "decomposable": True}


@pytest.fixture
def refusal(tmp_path):
    """`refusal(name, trace, **description)` is what loading says of that specimen, so changed."""

    def of(name, trace=None, **changes):
        path, form = tmp_path / "damaged.tcf", specimen(name)
        type(form)(trace or form.trace, target=form._target).save(path)
        sections = sections_of(path)
        description = values.decode(memoryview(sections["description"])) | changes
        path.write_bytes(sealed(sections | {"description": values.encode(description)}))
        with pytest.raises(
            tracecomp.InputError, match=r"damaged\.tcf: the file is damaged"
        ) as info:
            tracecomp.load(path)
        return info.value.cause

    return of


@pytest.fixture
def recorder():
    return Recorder(Variables.boolean(3))


def test_labels_that_overlap(refusal, recorder):
    root = recorder.add(Kind.DECISION, 0, [(TRUE, [1, 2]), (TRUE, [1, 4])])
    assert "not deterministic" in refusal("ddnnf", recorder.finish(root, **FLAGS))


@pytest.mark.parametrize("name", ["ddnnf", "mddg", "edt"])
def test_parts_that_share_a_variable(refusal, recorder, name):
    parts = [recorder.add(Kind.DECISION, v, [(TRUE, [2 * v, 4])]) for v in (0, 1)]
    root = recorder.add(Kind.AND, -1, [(part, []) for part in parts])
    assert "not decomposable" in refusal(name, recorder.finish(root, **FLAGS))


def test_a_disjunction_of_a_tree_whose_parts_share_a_variable(refusal, recorder):
    parts = [recorder.add(Kind.DECISION, v, [(TRUE, [2 * v, 4])]) for v in (0, 1)]
    root = recorder.add(Kind.OR, -1, [(part, []) for part in parts])
    assert "not decomposable" in refusal("edt", recorder.finish(root, decomposable=True))


def test_parts_that_a_parity_ties(refusal, recorder):
    parts = [recorder.add(Kind.DECISION, v, [(TRUE, [2 * v])]) for v in (0, 1)]
    both = recorder.add(Kind.AND, -1, [(part, []) for part in parts])
    root = recorder.add(Kind.PARITY, recorder.parity([0, 1, 2]), [(both, []), (FALSE, [])])
    assert "that parities tie" in refusal("eadt", recorder.finish(root, **FLAGS))


def test_a_variable_repeated_until_its_fingerprint_overflows(refusal, recorder):
    node = recorder.add(Kind.DECISION, 0, [(TRUE, [0]), (TRUE, [1])])
    for _ in range(64):
        node = recorder.add(Kind.AND, -1, [(node, []), (node, [])])
    root = recorder.add(Kind.DECISION, 0, [(node, [0, 2, 4])])
    assert "repeated" in refusal("ddnnf", recorder.finish(root, smooth=True, **FLAGS))


def test_a_split_that_nothing_narrows(refusal, recorder):
    root = recorder.add(Kind.SPLIT, 0, [(TRUE, [0, 2]), (TRUE, [1, 3])])
    assert "no final label" in refusal("mddg", recorder.finish(root, **FLAGS))


@pytest.mark.parametrize("name", ["obdd", "mdd", "sldd-sum", "aadd"])
def test_another_order(refusal, name):
    trace = specimen(name).trace
    assert "breaks the order" in refusal(name, replace(trace, order=trace.order[::-1]))


def test_a_subject_where_nothing_is_tested(refusal):
    trace = specimen("sd").trace
    changed = replace(trace, subject=np.maximum(trace.subject, 0))
    assert "tests nothing" in refusal("sd", changed)


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("ddnnf", {"flags": ("deterministic",)}, "no decomposable graph"),
        ("ddnnf", {"target": "obdd"}, "is no obdd"),
        ("ddnnf", {"weights": {0: {0: math.nan}}}, "weight or a cost"),
        ("eadt", {"target": "ddnnf"}, "no decomposable graph"),
        ("eadt", {"target": "edt"}, "no PARITY nodes"),
        ("edt", {"target": "dt"}, "no AND nodes"),
        ("sd", {"target": "fsd"}, "does not focus"),
        ("sd", {"domains": (range(8, -2, -2), ("a", "b", "c"))}, "domain is malformed"),
        ("sd", {"domains": ((4, 3, 2, 1, 0), ("a", "b", "c"))}, "domain is malformed"),
        ("sd", {"notes": {"meshed": ("a",)}}, "no mesh"),
        ("ia", {"target": "fia"}, "does not focus"),
        ("ia", {"domains": (Reals(0, 10**400), Reals(-1, 1))}, "too large"),
        ("sldd-sum", {"target": "mdd"}, "holds no costs"),
        ("sldd-sum", {"target": "aadd"}, "not of the kind"),
        ("aadd", {"target": "mddg"}, "no affine arcs"),
        ("add", {"target": "sldd-sum"}, "kind that its language lacks"),
    ],
)
def test_a_description_that_does_not_fit(refusal, name, changes, cause):
    assert cause in refusal(name, **changes)


@pytest.mark.parametrize("ceiling", [(), "", math.nan])
def test_a_ceiling_that_is_no_number(refusal, ceiling):
    trace = specimen("aadd").trace
    changed = replace(trace, valuation=replace(trace.valuation, ceiling=ceiling))
    assert "finite number" in refusal("aadd", changed)


def test_an_optional_section_with_a_damaged_name(tmp_path):
    specimen("ddnnf-weighted").save(path := tmp_path / "a.tcf")
    sections = sections_of(path)
    sections["weighty"] = sections.pop("weights")
    path.write_bytes(sealed(sections))
    with pytest.raises(tracecomp.InputError, match=r"a\.tcf: .*'weighty' is unknown"):
        tracecomp.load(path)
