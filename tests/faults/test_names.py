"""Names and values from an input stay text, wherever they are shown."""

import json
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import tracecomp
from tracecomp.cli import run

NAMES = [
    '"]; injected [label="',
    "</text><script>alert(1)</script>]]>&amp;",
    "*/ int injected; /* ??/",
    "\x1b[31m\x9b2J\x07\r\n\u202e\u2028\ufffe",
    "[bold red]$x {0} %s :smile: \\N \\",
    "\0\udc80",
    "",
]
CONTROL = re.compile("[\0-\t\v-\x1f\x7f-\x9f\u202e\u2028]")


@pytest.fixture(params=["finite", "real"])
def form(request):
    model = tracecomp.Model()
    variables = [model.symbolic(name, NAMES) for name in NAMES[:-1]]
    model.add(variable == value for variable, value in zip(variables[1:], NAMES, strict=False))
    model.add(variables[0] != "")
    if request.param == "real":
        model.add(model.real(NAMES[1] + NAMES[3], 0, 1) <= 0.5)
    return tracecomp.compile(model)


def exported(form, path, **options):
    form.export(path, **options)
    text = path.read_bytes().decode()
    assert not CONTROL.search(text)
    return text


def test_dot(form, tmp_path):
    lines = exported(form, tmp_path / "a.dot").splitlines()[3:-1]
    statement = r'  n\d+( -> n\d+)? \[label="([^"\\]|\\["\\n])*"(, \w+=(\w+|"#\w+"))*\];'
    assert [line for line in lines if not re.fullmatch(statement, line)] == []


@pytest.mark.parametrize("graph", [False, True])
def test_svg(form, tmp_path, graph):
    elements = list(ElementTree.fromstring(exported(form, tmp_path / "a.svg", graph=graph)).iter())
    tags = {element.tag.partition("}")[2] for element in elements}
    assert tags <= {"svg", "g", "rect", "path", "text", "title"}
    assert any("<script>" in (element.text or "") for element in elements)


@pytest.mark.skipif(shutil.which("cc") is None, reason="there is no C compiler")
def test_c(form, tmp_path):
    path = tmp_path / '??) *"; injected\n.c'
    exported(form, path)
    flags = ["-std=c99", "-trigraphs", "-Wall", "-Wextra", "-pedantic", "-Werror", "-x", "c"]
    for file in path, path.with_suffix(".h"):
        subprocess.run(["cc", *flags, "-fsyntax-only", file], check=True)
        code = subprocess.run(["cc", *flags, "-E", "-P", file], check=True, capture_output=True)
        assert not re.search(rb"\binjected\b", code.stdout)


def test_nnf_holds_no_names(tmp_path):
    model = tracecomp.Model()
    model.add(model.boolean("\nL 1\n") | model.boolean(NAMES[3]))
    assert re.fullmatch(
        r"nnf[\d ]+\n([LAO][-\d ]+\n)+", exported(tracecomp.compile(model), tmp_path / "a.nnf")
    )


COMMANDS = ["info", "count", "domains", "marginals", "solutions", "sample", "optimize", "verify"]


@pytest.mark.parametrize("command", COMMANDS)
def test_the_terminal(form, command, tmp_path, capsys):
    path = str(tmp_path / "\x1b[31m.tcf")
    form.save(path)
    for more in [], ["--json"], ["--given", f"{NAMES[3]}=?"], ["--given", "\x1b[31m=1"], [NAMES[3]]:
        status = run([command, path, *more])
        shown = capsys.readouterr()
        assert status in (0, 1, 2, 3), shown.err
        assert not CONTROL.search(shown.out + shown.err)


def test_json_keeps_them_exactly(form, tmp_path, capsys):
    form.save(path := str(tmp_path / "a.tcf"))
    assert run(["domains", path, "--json"]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert shown.get("domains", shown)[NAMES[4]] == [NAMES[3]]


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 1 1\n\x1b[31m 0\n",
        "features\n\t\x1b[31m\n",
        "Variables \x1b[31m in [0, 1];",
        '<instance format="XCSP3" type="&#x9b;"><variables/></instance>',
    ],
)
def test_the_message_of_an_exception(write, text):
    with pytest.raises(tracecomp.InputError) as raised:
        tracecomp.compile(write("\x1b[31m", text))
    assert not CONTROL.search(str(raised.value))


def test_a_report(write, tmp_path, capsys):
    names = ["<script>alert(1)\x1b[31m.cnf", "[bold]\"onclick='x\udc80.cnf"]
    inputs = [write(names[0], "p cnf 1 0\n"), write(names[1], "p cnf 1 1\n<script>\x1b 0\n")]
    table = f"inputs = {json.dumps([str(inputs[0].parent / '*.cnf')])}\n"
    run(["batch", str(write("batch.toml", table + f"output = '{tmp_path / 'out'}'\n"))])
    page, shown = (tmp_path / "out" / "report.html").read_text(), capsys.readouterr()
    assert (page.count("<script>"), '"onclick' in page) == (1, False)
    assert "[bold]" in shown.out
    assert not CONTROL.search(page + shown.out + shown.err)
