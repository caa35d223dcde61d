"""A sample of each kind of file that tracecomp parses, and what it makes of a file of that kind."""

import shutil
from functools import cache
from pathlib import Path

import tracecomp
from tracecomp._host.reading import Input
from tracecomp.campaign._plan import make_plan
from tracecomp.configuration import History

FOLDER = Path(__file__).with_name("samples")
SAMPLES = sorted(path.name for path in FOLDER.iterdir())
_GOES_WITH = {"prices.xml": "cafe.xcsp", "rain.evid": "rain.uai"}


def problem(sample, path):
    """None if such a file holds no problem."""
    if sample.endswith((".nnf", ".csv", ".toml")):
        return None
    first = [FOLDER / _GOES_WITH[sample]] if sample in _GOES_WITH else []
    opened = Input([*first, path])
    return opened.problem({"objective": True})  # for the readers that have that option


def result(sample, path):
    """Plain data that shows how the file at `path`, of the kind of `sample`, was understood."""
    if sample == "sales.csv":
        history = History.read(path, _cafe(), threshold=1)
        return history.count(), {name: history.recommend(name) for name in history.variables}
    if sample == "config.toml":
        form = tracecomp.compile(FOLDER / "cafe.xcsp", config=path)
        return form.engine, form.target, form.variables
    if sample == "batch.toml":
        shutil.copy(FOLDER / "cafe.cnf", Path(path).parent)
        return [(job.instance.name, job.run) for job in make_plan(path, {}).jobs]
    if sample.endswith(".nnf"):
        return answers(tracecomp.load(path, **({"variables": 3} if sample == "d4.nnf" else {})))
    return answers(compiled(problem(sample, path)))


def compiled(problem):
    is_real = "real" in problem.features or "real arithmetic" in problem.features
    return tracecomp.compile(problem, options={"precision": 1} if is_real else {})


def answers(form):
    if "volume" in form.operations and form.engine == "interval":
        return form.variables, form.volume()
    if "count" not in form.operations:
        return form.domains()
    kind = form.trace.valuation and form.trace.valuation.kind
    number = form.optimize() if kind == "sum" else form.weighted_count()
    return form.domains(), form.count(), getattr(number, "value", number)


@cache
def _cafe():
    return tracecomp.compile(FOLDER / "cafe.xcsp")
