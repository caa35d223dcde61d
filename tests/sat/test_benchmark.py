"""The race against d4, and the runner that all benchmarks share."""

import importlib
import math

import pytest

import tracecomp


@pytest.fixture
def benchmarks(monkeypatch, examples):
    monkeypatch.chdir(examples.parent)
    monkeypatch.syspath_prepend(examples.parent)
    return lambda name: importlib.import_module(f"benchmarks.{name}")


def test_the_copy_has_clauses_only_and_the_same_count(benchmarks, write, tmp_path):
    source = write("a.cnf", "p cnf 9 2\nc p show 1 2 0\n1 2 0\nx 1 -2 3 4 5 6 7 8 0\n")
    benchmarks("cnf_files").write_clauses_only(source, tmp_path / "copy.cnf")
    assert tracecomp.read(tmp_path / "copy.cnf").features == {"boolean", "clauses"}
    form = tracecomp.compile(tmp_path / "copy.cnf", engine="sat")
    assert form.count() == 3 * 2**6
    assert form.count([1, 2, -3, -4, -5, -6, -7, -8]) == 2


def test_a_finished_job_is_not_run_again(benchmarks, write, tmp_path):
    source = write("a.cnf", "p cnf 3 1\n1 2 0\n")

    def run():
        runner = benchmarks("runner").Runner(20, results=tmp_path / "results")
        return runner.run("a", "benchmarks.boolean_job", "sat", source)

    first = run()
    source.unlink()
    assert (first["status"], first["count"]) == ("ok", "6")
    assert run() == first


def test_a_failing_job_gives_its_message(benchmarks):
    result = benchmarks("runner").Runner(20).run("a", "benchmarks.absent")
    assert result["status"] == "error"
    assert "benchmarks.absent" in result["message"]


def test_ratios_are_to_the_faster_setting_and_time_skips_easy_files(benchmarks):
    boolean = benchmarks("boolean")

    def race(ours, *theirs):
        done = {"status": "ok", "peak_bytes": 1, "edges": 1, "count": "1"}
        results = [
            done | {"cpu_seconds": s} if s else {"status": "timeout"} for s in (ours, *theirs)
        ]
        return boolean.Race("a", dict(zip(["sat", *boolean.D4_SETTINGS], results, strict=True)))

    races = [race(1, 9, 2), race(1, 8, None), race(1, 0.1, 5), race(1, None, None)]
    assert boolean.summary_row("all", races, "sat") == pytest.approx(
        ["all", 4, 4, 3, 2, math.sqrt(1 / 2 / 8), 1 / 2, 1, 1]
    )


def test_the_scale_problems_have_their_stated_counts(benchmarks, write):
    inputs = benchmarks("scale_inputs")
    for name, shape in inputs.SHAPES.items():
        for format in shape.formats:
            lines = inputs.FILES.get(format)
            problem = (
                write("input", "\n".join(lines(name, 30))) if lines else inputs.model(name, 30)
            )
            assert tracecomp.compile(problem).count() == shape.count(30), (name, format)


def test_counting_is_set_against_the_faster_peer_on_each_file(benchmarks):
    counting = benchmarks("counting")

    def race(*times):
        results = (
            {"status": "ok", "cpu_seconds": s, "process_seconds": s + 1}
            if s
            else {"status": "timeout"}
            for s in times
        )
        return dict(zip(["tracecomp", *counting.PEERS], results, strict=True))

    races = [race(1, 3, 7), race(1, None, 3), race(None, 2, 2), race(1, None, None)]
    assert counting.summary_row("all", races) == pytest.approx(["all", 4, 3, 3, 1, 1 / 3, 1 / 2])
