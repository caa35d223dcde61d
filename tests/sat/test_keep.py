"""The option `keep`: what stays is answered rightly, and what is eliminated is refused."""

import pickle
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

import tracecomp
from tracecomp.cli import run
from tracecomp.problem import Rows
from tracecomp.testing import brute_force, check_form
from tracecomp_sat import _engine

# 3 is "1 and 2", and 4 is "2 or 3".
GATES = "p cnf 4 6\nc 3 both\n-3 1 0 -3 2 0 3 -1 -2 0\n4 -2 0 4 -3 0 -4 2 3 0\n"


@pytest.fixture
def gates(write):
    return write("gates.cnf", GATES)


def near_circuit(make, seed, inputs=4, gates=7):
    """Gates, of which some lack a clause, under a few random clauses. Some variables are hidden."""
    random, variables = Random(seed), range(1, inputs + gates + 1)
    clauses = list(make.circuit(seed, inputs, gates).clauses)[1:]
    clauses = [clause for clause in clauses if random.random() < 1 - 0.3 / gates]
    clauses += make.three_sat(seed, len(variables), random.random() / 2).clauses
    shown = [each for each in variables if seed % 3 or random.random() < 0.7]
    problem = make.problem(len(variables), clauses, shown)
    return replace(problem, parities=Rows.of([[1, 2, 5]] * (seed % 7 == 0)))


@pytest.mark.parametrize("rounds", [False, True])
def test_random_formulas_keep_their_count_and_their_answers(make, rounds, request):
    if rounds:
        request.getfixturevalue("impatient")
    eliminated = 0
    for seed in range(80):
        problem = near_circuit(make, seed)
        names = list(problem.shown_variables.names)
        keep = Random(seed).sample(names, min(seed % 4, len(names)))
        form = tracecomp.compile(problem, engine="sat", options={"keep": keep})
        assert set(keep) <= set(form.variables)
        assert form.count() == len(brute_force(problem))
        if len(form.variables) < len(names):
            eliminated += 1
            assert tracecomp.verify(form, problem).proved
            check_form(form, problem.project(form.variables))
    assert eliminated > 50


@pytest.mark.parametrize("seed", [2, 4, 5])
def test_larger_circuits(make, impatient, seed):
    problem = near_circuit(make, seed, 16, 60)
    whole, lean = (tracecomp.compile(problem, options={"keep": k}) for k in (None, [5, 50]))
    assert len(lean.variables) < len(whole.variables)
    for given in [], [5], [-5, 50], [-50]:
        assert lean.count(given) == whole.count(given)


def test_a_query_on_an_eliminated_variable_is_refused(gates, tmp_path):
    form = tracecomp.compile(gates, options={"keep": [1]})
    form.save(tmp_path / "lean.tcf")
    copies = pickle.loads(pickle.dumps(form)), tracecomp.load(tmp_path / "lean.tcf")
    for each in form, *copies, form.condition({1: 1}), form.restrict({1: 1}):
        assert "both" not in each.variables
        for given in {"both": 1}, {3: 1}, [-3]:
            with pytest.raises(tracecomp.UnsupportedError, match=r"eliminated.*keep"):
                each.count(given)
        with pytest.raises(tracecomp.UnsupportedError, match="eliminated"):
            each.weighted_count(weights={"both": {1: 2}})


def test_what_depends_on_the_missing_variables_is_refused(gates):
    form = tracecomp.compile(gates, options={"keep": []})
    assert not {"is_valid", "is_implicant"} & form.operations
    for attempt in form.is_valid, lambda: form.is_implicant([1]), lambda: form.convert("obdd"):
        with pytest.raises(tracecomp.UnsupportedError, match="without 'keep'"):
            attempt()
    with pytest.raises(tracecomp.UnsupportedError):
        tracecomp.compile(gates, target="obdd").conjoin(form)


def test_variables_with_weights_or_a_place_in_the_order_stay(write, gates):
    weighted = write("weighted.cnf", GATES + "c p weight 3 0.25 0\nc p weight -3 0.75 0\n")
    form = tracecomp.compile(weighted, options={"keep": []})
    assert form.weighted_count(exact=True) == Fraction(5, 2)
    assert "both" in tracecomp.compile(gates, options={"keep": [], "order": [3]}).variables


def test_all_variables_stay_for_a_needed_operation(gates):
    form = tracecomp.compile(gates, need=["is_valid"], options={"keep": []})
    assert len(form.variables) == 4
    assert not form.is_valid()


def test_all_variables_stay_for_a_target_that_negates(gates, monkeypatch):
    tasks, prepared = [], _engine.prepared
    monkeypatch.setattr(_engine, "prepared", lambda task: tasks.append(task) or prepared(task))
    assert tracecomp.compile(gates, target="obdd", options={"keep": []}).negate().count() == 12
    assert tasks[0].kept.all()


def test_an_nnf_file_comes_with_a_warning(tmp_path):
    form = tracecomp.compile([[-3, 1], [-3, 2], [3, -1, -2]], options={"keep": []})
    with pytest.warns(UserWarning, match="only the 2 variables that 'keep' left"):
        form.export(tmp_path / "lean.nnf", dialect="d4")


@pytest.mark.parametrize("target", ["ddnnf", "obdd", "eadt"])
def test_an_unknown_name_is_an_error(gates, target):
    with pytest.raises(tracecomp.InputError, match="unknown variable 'bath'"):
        tracecomp.compile(gates, target=target, options={"keep": ["bath"]})


@pytest.mark.parametrize(
    ("given", "count", "kept"),
    [([], 4, []), (["-g", "both=1"], 1, [2]), (["-g", "-3,1"], 1, [0, 2])],
)
def test_a_one_off_count_keeps_what_it_is_given(gates, capsys, monkeypatch, given, count, kept):
    tasks, prepared = [], _engine.prepared
    monkeypatch.setattr(_engine, "prepared", lambda task: tasks.append(task) or prepared(task))
    assert run(["count", str(gates), *given]) == 0
    assert capsys.readouterr().out == f"{count}\n"
    assert tasks[0].kept.nonzero()[0].tolist() == kept


def test_verify_refutes_an_elimination_that_loses_solutions(gates, write):
    form = tracecomp.compile(gates, options={"keep": [1, 2, 4]})
    looser = write("looser.cnf", GATES.replace("cnf 4 6", "cnf 4 5").replace(" 3 -1 -2 0", ""))
    failed = [
        each.name for each in tracecomp.verify(form, looser).checks if each.status == "failed"
    ]
    assert failed == ["eliminated are defined"]


def test_elimination_does_not_widen_a_narrow_formula(corpus):
    """Unchecked, resolvents take this one from a width of 6 to 32."""
    path = corpus / "boolean" / "mcc" / "mc2022_track1_037.cnf"
    whole, lean = (
        tracecomp.compile(path, options={"keep": keep}, memory_limit="200M") for keep in (None, [])
    )
    assert lean.count() == whole.count()
    assert lean.edges <= whole.edges
