import pytest

import tracecomp
from tracecomp import testing


@pytest.mark.parametrize("pair", testing.pairs(engine="choco") + testing.pairs(target="cubes"))
def test_conformance(pair):
    testing.check_pair(*pair, seeds=range(4))


@pytest.mark.parametrize("pair", testing.pairs(target="mddg"))
def test_heuristic(pair):
    testing.check_pair(*pair, seeds=range(2), options={"heuristic": "busiest"})


def test_all_four_by_name_in_a_batch(tmp_path):
    (tmp_path / "square").write_text("edges\na b\nb c\nc d\nd a\n")
    (tmp_path / "batch.toml").write_text(
        'inputs = ["square"]\nworkers = 1\n[[run]]\nengine = "choco"\ntarget = "cubes"\n'
        'options = { heuristic = "busiest", colours = [2, 3, 4] }\n'
    )
    assert [row["count"] for row in tracecomp.batch(tmp_path / "batch.toml")] == ["2", "18", "84"]


def test_a_bad_edge(tmp_path):
    (tmp_path / "a.edges").write_text("edges\na b c\n")
    with pytest.raises(tracecomp.InputError, match=r"a\.edges:2: an edge has two vertices"):
        tracecomp.read(tmp_path / "a.edges")
