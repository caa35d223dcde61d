"""What `verify` tries case by case: the numbers on arcs, and the boxes of real forms."""

from dataclasses import replace
from fractions import Fraction

import pytest

import tracecomp
from tracecomp import verify
from tracecomp.cli import run
from tracecomp.modelling import sin, sqrt
from tracecomp.testing import brute_force_values, random_valued_network


def shifted(problem):
    """With other numbers for the rows of the first factor."""
    first, *others = problem.valuation.factors
    first = replace(first, numbers=[number * 2 for number in first.numbers])
    return replace(problem, valuation=replace(problem.valuation, factors=(first, *others)))


@pytest.mark.parametrize("kind", ["sum", "product"])
@pytest.mark.parametrize("target", ["mddg", "add", "sldd-sum", "aadd"])
def test_numbers_are_proved_or_refuted(kind, target):
    refuted = 0
    for seed in range(12):
        problem = random_valued_network(seed, kind)
        form = tracecomp.compile(problem, target=target)
        assert verify(form, problem).proved, seed
        if problem.valuation.factors:
            other = shifted(problem)
            differs = brute_force_values(other) != brute_force_values(problem)
            assert verify(form, other)["same numbers"].status == ("failed" if differs else "proved")
            refuted += differs
    assert refuted


def priced(last):
    model = tracecomp.Model()
    items = [model.boolean(index) for index in range(300)]
    model.cost(items[:2], {(1, 1): 5})
    model.cost(items[-2:], {(1, 1): last})
    return model


def test_many_solutions_are_sampled():
    form = tracecomp.compile(priced(7))
    assert verify(form, priced(7))["same numbers"].status == "unproved"
    fault = verify(form, priced(8)).counterexample
    assert fault[298] == fault[299] == 1


def test_an_objective_on_a_hidden_variable(write):
    text = """<instance format="XCSP3" type="COP">
    <variables><array id="x" size="[3]"> 0..3 </array></variables>
    <constraints><allDifferent> x[] </allDifferent></constraints>
    <objectives><minimize type="%s"> x[] </minimize></objectives></instance>"""
    options = {"objective": True}
    right, wrong = write("a.xml", text % "maximum"), write("b.xml", text % "minimum")
    form = tracecomp.compile(right, options=options)
    assert verify(form, right, options=options).proved
    assert verify(form, wrong, options=options).failed
    assert verify(form, right)["same numbers"].status == "unproved"


def ring(radius):
    model = tracecomp.Model()
    x, y, gear = model.real("x", -2, 2), model.real("y"), model.integer("gear", 1, 2)
    model.add(sqrt(x**2 + y**2) <= radius, (gear == 2).implies(sin(x) > Fraction(1, 10)))
    return model


def test_a_real_form_is_tried_at_points():
    form = tracecomp.compile(ring(1), options={"precision": 0.05})
    report = verify(form, ring(1))
    assert not report.failed and not report.proved
    too_many = verify(form, ring(0.8))["lower bound implies input"].counterexample
    assert 0.64 < too_many["x"] ** 2 + too_many["y"] ** 2 <= 1
    too_few = verify(form, ring(1.3))["input implies upper bound"].counterexample
    assert 1 < too_few["x"] ** 2 + too_few["y"] ** 2 <= 1.69


def test_the_command_says_that_a_real_form_is_not_proved(examples, tmp_path, capsys):
    tracecomp.compile(examples / "arm.rp", options={"precision": 0.1}).save(tmp_path / "a.tcf")
    assert run(["verify", str(tmp_path / "a.tcf"), str(examples / "arm.rp")]) == 0
    assert "not proved" in capsys.readouterr().err
