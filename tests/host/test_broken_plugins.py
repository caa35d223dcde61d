"""A plugin that breaks its contract is named, and the others keep working."""

from dataclasses import replace

import pytest

import tracecomp
from tracecomp import InputError, PluginError, PluginWarning, testing
from tracecomp._host.registry import registry
from tracecomp.cli import run
from tracecomp.components import Converter, FormReader, Heuristic, ModelReader, Reader, deferred
from tracecomp.problem import Problem, Variables
from tracecomp.trace import Kind, Recorder


def engine_that(search):
    return replace(registry().engines["cp"], name="mine", search=search, priority=-1)


@pytest.mark.parametrize("text", ["raise SystemExit('no licence')", "def (", "import no_such"])
def test_a_listed_plugin_that_cannot_be_imported(plug_in, write, text):
    with pytest.warns(PluginWarning, match=r"mine\.py' failed to import"):
        assert tracecomp.compile([[1, 2]], plugins=[write("mine.py", text)]).count() == 3


@pytest.mark.parametrize("reference", ["no_such_module:search", "math:search"])
def test_deferred_code_that_cannot_be_imported(plug_in, reference):
    plug_in(engine_that(deferred(reference)))
    with pytest.raises(PluginError, match=f"{reference}' failed to import"):
        tracecomp.compile([[1, 2]], engine="mine")


def test_a_reader_that_fails_on_the_inputs_of_others(plug_in, write):
    broken = {"help": "", "priority": 1000, "recognises": lambda _: 1 / 0, "read": None}
    plug_in(Reader(name="files", suffixes=[], **broken), ModelReader(name="objects", **broken))
    for name, formula in ("files", write("a", "p cnf 2 1\n1 2 0\n")), ("objects", [[1, 2]]):
        with pytest.warns(PluginWarning, match=f"reader '{name}' is left out: ZeroDivisionError"):
            assert tracecomp.compile(formula).count() == 3


def test_a_trace_over_other_domains(plug_in):
    other = tracecomp.compile(Problem(Variables.of({"a": range(3), "b": range(5)})))
    plug_in(engine_that(lambda task: other.trace))
    with pytest.raises(PluginError, match="engine 'mine' returned a trace over other variables"):
        tracecomp.compile([[1, 2]], engine="mine")


def test_an_engine_that_misuses_the_recorder(plug_in, write, capsys):
    plug_in(engine_that(lambda task: Recorder(task.problem.variables).finish(99)))
    assert run(["count", str(write("a.cnf", "p cnf 1 0")), "-e", "mine"]) != 0
    assert "no such node, in engine 'mine'" in capsys.readouterr().err


def test_a_graph_that_is_not_decomposable_as_claimed(plug_in):
    def search(task):
        recorder = Recorder(task.problem.variables)
        test = recorder.add(Kind.DECISION, 0, [(Recorder.TRUE, [recorder.value_literal(0, 1)])])
        root = recorder.add(Kind.AND, -1, [(test, []), (test, [])])
        return recorder.finish(root, deterministic=True, decomposable=True)

    plug_in(engine_that(search))
    with pytest.raises(tracecomp.Error, match="not decomposable; engine 'mine' compiled it"):
        tracecomp.compile([[1]], engine="mine").count()


def test_no_trace_from_a_reader_or_a_converter(plug_in, write):
    nothing = {"name": "mine", "help": "", "target": "dt", "priority": 1000}
    plug_in(
        FormReader(**nothing, suffixes=[], recognises=lambda _: False, read=lambda *_: None),
        Converter(**nothing, sources=["ddnnf"], convert=lambda *_: None),
    )
    with pytest.raises(PluginError, match="reader 'mine' returned no Trace"):
        tracecomp.load(write("a.txt", "a"), format="mine")
    with pytest.raises(PluginError, match="converter 'mine' returned no Trace"):
        tracecomp.compile([[1, 2]]).convert("dt")


@pytest.mark.parametrize("ranking", [None, ["x"], [0.5], [2], [-1]])
def test_a_ranking_of_no_variables(plug_in, ranking):
    plug_in(Heuristic(name="mine", help="", rank=lambda task: ranking))
    with pytest.raises(PluginError, match="heuristic 'mine'"):
        tracecomp.compile([[1, 2]], options={"heuristic": "mine"})


@pytest.mark.parametrize("kind", ["engine", "target"])
def test_a_plugin_that_did_not_load_cannot_pass_conformance(kind):
    with pytest.raises(InputError, match=f"unknown {kind} 'mine'"):
        testing.pairs(**{kind: "mine"})
