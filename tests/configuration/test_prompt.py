import io

import pytest

import tracecomp
from tracecomp.cli import run
from tracecomp.cli._configure.completion import completions
from tracecomp.cli._configure.dialogue import Dialogue


@pytest.fixture
def configure(examples, monkeypatch, capsys):
    def session(script, *flags, model=examples / "van.xml"):
        monkeypatch.setattr("sys.stdin", io.StringIO(script))
        status = run(["configure", str(model), *map(str, flags)])
        out, err = capsys.readouterr()
        return status, out.splitlines(), err.splitlines()

    return session


def test_a_piped_session(configure):
    script = (
        "towbar=yes\n\n# a note\nengine != diesel\nprice body\nwhy body=camper\nundo\nchoices\n"
    )
    assert configure(script + "assign body crew\nretract towbar\nquit\nreset\n") == (
        0,
        [
            "5 of 5 variables free, price 24000 to 52900",
            "4 of 5 variables free, price 24650 to 47650",
            "4 of 5 variables free, price 24650 to 37150",
            "cargo  24650 to 27350",
            "crew   28150 to 37150",
            "body=camper is ruled out; to get it, retract towbar=yes",
            "4 of 5 variables free, price 24650 to 47650",
            "towbar=yes",
            "2 of 5 variables free, price 28150 to 37150",
            "3 of 5 variables free, price 27500 to 37150",
        ],
        [],
    )


def test_completion_of_a_configuration(configure):
    _, out, _ = configure("complete\nfree\n", "--given", "engine=electric")
    assert out[1:] == [
        "body=cargo engine=electric gearbox=automatic roof=low towbar=no",
        "0 of 5 variables free, price 33000",
        "no variable is free",
    ]


def test_recommendations(configure, examples):
    _, out, _ = configure("body=crew\nrecommend engine\n", "--history", examples / "van_sales.csv")
    assert out[2:] == ["petrol     55.6%", "diesel     33.3%", "electric   11.1%"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("roof=high", "roof=high is ruled out; to get it, retract body=crew"),
        ("rof=low", "unknown variable 'rof'; did you mean 'roof'?"),
        ("roof=lo", "variable 'roof' has no value 'lo'; did you mean 'low'?"),
        ("udno", "unknown command 'udno'; did you mean 'undo'?"),
        ("assign", "assign takes NAME=VALUE"),
        ("assign roof", "'roof' needs a value, as in NAME=VALUE"),
        ("undo 2", "undo takes no argument"),
        ("retract roof", "there is no such choice to take back: roof"),
        ("recommend roof", "there is no sales history: start with --history CSV"),
    ],
)
def test_a_fault_is_reported_and_the_session_goes_on(configure, line, message):
    status, out, err = configure(f"body=crew\n{line}\nchoices\n")
    assert (status, out[-1], err) == (2, "body=crew", [f"tracecomp: error: <stdin>:2: {message}"])


def test_a_form_without_its_objective_has_no_prices(configure, write, tmp_path):
    model = write(
        "m.xml",
        '<instance format="XCSP3" type="COP"><variables><var id="x">0..2</var></variables>'
        "<objectives><minimize>x</minimize></objectives></instance>",
    )
    assert configure("", model=model)[1] == ["1 of 1 variables free, price 0 to 2"]
    tracecomp.compile(model).save(tmp_path / "m.tcf")
    _, out, err = configure("x=1\nprice\n", model=tmp_path / "m.tcf")
    assert out == ["1 of 1 variables free", "0 of 1 variables free"]
    assert "objective was not compiled" in err[0]


def test_names_stay_text(configure, tmp_path):
    model = tracecomp.Model()
    model.symbolic("a\x1b[2J b=c", ["[red]x", "y\nz"])
    tracecomp.compile(model).save(tmp_path / "odd.tcf")
    status, out, _ = configure(
        "domains\na\\x1b[2J b=c=y\\nz\nchoices\n", model=tmp_path / "odd.tcf"
    )
    assert (status, out[1], out[3]) == (0, "a\\x1b[2J b=c  [red]x, y\\nz", "a\\x1b[2J b=c=y\\nz")


@pytest.mark.parametrize(
    ("start", "lines"),
    [
        ("re", ["retract ", "reset", "recommend "]),
        ("e", ["exclude ", "engine="]),
        ("roof=", ["roof=low"]),
        ("body=c", ["body=camper", "body=cargo", "body=crew"]),
        ("exclude engine=d", ["exclude engine=diesel"]),
        ("why roof=p", ["why roof=pop-up"]),
        ("price g", ["price gearbox"]),
        ("retract ", ["retract body"]),
        ("undo ", []),
    ],
)
def test_tab_completes_commands_names_and_valid_values(van, start, lines):
    assert completions(Dialogue(van.configurator({"body": "crew"}), None), start) == lines
