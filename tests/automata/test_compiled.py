"""Automata from the engine `interval`, whose pavings are reduced in one pass."""

import json
import math

import numpy as np
import pytest
from click.testing import CliRunner

import tracecomp
from tracecomp import Diagram, Model
from tracecomp.cli._group import commands
from tracecomp.problem import Reals


@pytest.fixture(scope="module")
def shells():
    """Three discs around one centre."""
    model = Model()
    x, y, n = model.real("x", -2, 2), model.real("y", -2, 2), model.integer("n", 1, 3)
    model.add(x**2 + y**2 <= n)
    return model


@pytest.mark.parametrize("options", [{}, {"order": ["n", "x"]}, {"parts": 3}])
def test_reduction_keeps_the_status_of_every_point(shells, options):
    options = {"precision": 0.05, **options}
    form = tracecomp.compile(shells, options=options)
    assert (form.target, form.partial) == ("fia", False)
    random = np.random.default_rng(0)
    points = np.column_stack(
        [random.integers(-64, 65, (3000, 2)) / 32, random.integers(1, 4, 3000)]
    )
    statuses, holds = form.classify(points), (points[:, :2] ** 2).sum(axis=1) <= points[:, 2]
    assert (statuses[holds] > 0).all()
    assert holds[statuses == 2].all()
    domains = {"x": Reals(-2, 2), "y": Reals(-2, 2), "n": range(1, 4)}
    for same in (
        form.restrict({}),
        form.convert("fsd").convert("fia"),
        Diagram(domains).union(form.boxes()),
    ):
        assert (same.classify(points) == statuses).all()
        assert same.volume() == pytest.approx(form.volume())
    assert (form.inner().classify(points) == statuses & 2).all()
    inner, outer = form.volume()
    assert 0.9 * outer < inner < 6 * math.pi < outer


def test_a_large_batch_keeps_its_order(shells):
    form = tracecomp.compile(shells, options={"precision": 0.0005})
    assert form.edges > 50_000
    points = np.random.default_rng(0).uniform([-2, -2, 1], [2, 2, 1], (5000, 3))
    points[0, 0] = math.inf
    in_parts = np.concatenate([form.classify(part) for part in np.split(points, 10)])
    assert (form.classify(points) == in_parts).all()


def test_a_slice_along_a_bisection_is_counted_once(shells):
    form = tracecomp.compile(shells, options={"precision": 0.01})
    inner, outer = form.condition({"x": 0, "n": 1}).volume()
    assert 1.9 < inner <= 2 <= outer < 2.1


def test_integers_under_real_arithmetic_can_be_counted():
    model = Model()
    model.add(model.integer("a", 1, 9) / model.integer("b", 0, 9) == 0.5)
    form = tracecomp.compile(model)
    assert (form.target, form.count(), form.volume()) == ("fia", 4, (4, 4))
    assert sorted(each["a"] for each in form.solutions()) == [1, 2, 3, 4]


def test_the_volume_command(write, examples):
    def volume(*arguments):
        return json.loads(
            CliRunner().invoke(commands, ["volume", "--json", *map(str, arguments)]).output
        )

    strip = write("strip.rp", "Variables x in [0, +inf], y in [0, 2]; Constraints y <= 1;")
    assert volume(strip) == {"inner": "inf", "outer": "inf"}
    assert volume(strip, "--given", "x=1..4") == pytest.approx({"inner": 3, "outer": 3}, 0.05)
    arm = volume(examples / "arm.rp", "-s", "precision=0.02")
    assert 0.9 * arm["outer"] < arm["inner"] < arm["outer"]
