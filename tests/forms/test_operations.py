import pytest

import tracecomp
from tracecomp import UnsupportedError
from tracecomp._host.registry import registry
from tracecomp.components import Discipline, Target
from tracecomp.forms import Form, GraphForm


def test_the_targets_list_what_a_graph_form_implements():
    public = [name for name in dir(GraphForm) if name[0] != "_" and name != "operations"]
    implemented = {name for name in public if getattr(GraphForm, name) is not getattr(Form, name)}
    implemented.add("configurator")  # every Form has it
    for target in ["ddnnf", "mddg"]:
        assert tracecomp.compile([[1]], target=target).operations == implemented


def test_a_refusal_names_the_targets_that_offer_the_operation():
    form = tracecomp.compile([[1]])
    with pytest.raises(UnsupportedError, match=r"targets that do: .*mddg"):
        Form(form.trace, target=registry().targets["ddnnf"]).count()
    for attempt in [lambda: ~form, lambda: form & form, lambda: form | form, form.volume]:
        with pytest.raises(UnsupportedError, match="this ddnnf form does not offer"):
            attempt()


def test_a_refusal_does_not_recommend_the_target_that_refuses():
    model = tracecomp.Model()
    model.real("x", 0, 1)
    with pytest.raises(UnsupportedError, match=r"this fia form .* targets that do: (?!.*fia)"):
        tracecomp.compile(model).count()


def test_an_operation_of_a_strangers_target_is_refused_too(monkeypatch):
    stranger = Target(
        name="odd", help="", discipline=Discipline(), accepts=(), operations=["fold"], form=Form
    )
    form = tracecomp.compile([[1]])
    monkeypatch.setitem(registry().targets._components, "odd", stranger)
    with pytest.raises(UnsupportedError, match="fold; targets that do: odd"):
        form.fold(1, twice=True)
    assert not hasattr(form, "unfold")
