import os

import pytest

import tracecomp
from tracecomp import testing

SEEDS = range(int(os.environ.get("TRACECOMP_SEEDS", 25)))


@pytest.mark.parametrize(("engine", "target"), testing.pairs())
def test_every_engine_with_every_target(engine, target):
    testing.check_pair(engine, target, seeds=SEEDS)


def test_the_oracles_refuse_what_is_too_large_to_enumerate():
    with pytest.raises(tracecomp.LimitError, match="brute force"):
        testing.check_structure(tracecomp.compile([[1, 300]]).trace)
