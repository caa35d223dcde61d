"""Bad input, limits and Ctrl-C: the right status, and no harm to the output file."""

import os
import pty
import signal
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "tracecomp"]


@pytest.fixture
def old(tmp_path):
    """An output file that must be as it was, and alone in its folder, after the test."""
    path = tmp_path / "out" / "old.tcf"
    path.parent.mkdir()
    path.write_bytes(b"old")
    yield path
    assert list(path.parent.iterdir()) == [path]
    assert path.read_bytes() == b"old"


def test_malformed_input(run, write, old):
    path = write("bad.cnf", "p cnf 2 1\n1 two 0\n")
    result = run("compile", path, "-o", old)
    assert (result.status, result.out) == (2, "")
    assert result.err == f"tracecomp: error: {path}:2: expected a literal, but found 'two'\n"
    assert "Traceback" in run("compile", path, "--debug").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["cuont"], "did you mean 'count'"),
        (["count"], "Missing argument"),
        (["count", "absent.cnf"], "absent.cnf: cannot read it"),
        (["count", "."], "cannot read it"),
        (["count", __file__], "format is not recognised"),
        (["count", __file__, "-s", "cache"], "KEY=VALUE"),
        (["count", __file__, "--format", "cnf"], "did you mean 'dimacs'?"),
        (["count", __file__, "--format", "dimax"], "did you mean 'dimacs'?"),
        (["count", __file__, "--format", "tcf"], "this is no .tcf file"),
        (["export", __file__, "-o", "-"], "/dev/stdout"),
    ],
)
def test_bad_usage(run, arguments, message):
    result = run(*arguments)
    assert result.status == 2
    assert message in result.err


@pytest.mark.parametrize("output", ["a.pdf", "absent/a.tcf"])
def test_a_bad_output_is_refused_before_the_search(run, endless, tmp_path, output):
    assert run("compile", endless, "-o", tmp_path / output, "--time-limit", 5).status == 2


def test_the_input_is_not_written_over(run, write, tmp_path):
    model = write("model", "p cnf 2 0\n")
    (link := tmp_path / "link.tcf").symlink_to(model)
    for output in model, link:
        assert "it is the input" in run("compile", model, "-o", output).err
    assert model.read_text() == "p cnf 2 0\n"


def test_a_form_is_converted_in_place(run, bicycle, tmp_path):
    run("compile", bicycle, "-o", form := tmp_path / "a.tcf")
    run("export", form, "-t", "obdd", "-o", form)
    assert run("info", form, "--json").json[0]["target"] == "obdd"


def test_slips_are_called_what_they_are(run, bicycle, tmp_path):
    run("compile", bicycle, "-o", form := tmp_path / "a.tcf")
    assert "the compiled form first" in run("verify", bicycle, form).err
    assert "repeat the flag" in run("count", form, "--given", "motor=1,road=1").err


def test_a_warning_goes_to_standard_error(write):
    path = write("a.cnf", "p cnf 2 9\n1 0\n")
    result = subprocess.run([*COMMAND, "count", path], capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (0, "2\n")
    assert result.stderr.startswith(f"tracecomp: warning: {path}:1: the header declares 9")


@pytest.mark.parametrize("engine", ["sat", "pysat"])
def test_time_limit(run, endless, old, engine):
    result = run("compile", endless, "-e", engine, "-o", old, "--time-limit", 0.2)
    assert result.status == 3
    assert "time limit of 0.2 s" in result.err


def test_memory_limit(endless, old):
    arguments = ["compile", endless, "-o", old, "--memory-limit", "55M"]
    result = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True)
    assert result.returncode == 3
    assert "memory limit of 55M" in result.stderr


def test_a_partial_form_gives_bounds_and_no_estimate(run, endless, tmp_path):
    path = tmp_path / "partial.tcf"
    result = run("compile", endless, "-o", path, "--time-limit", 0.2, "--partial", "--json")
    assert (result.status, result.json[0]["partial"]) == (0, True)
    (counted,) = run("count", path, "--json").json
    assert counted["count"] is None
    assert int(counted["lower"]) < int(counted["upper"]) <= 2**300
    assert run("marginals", path).status == 3


@pytest.mark.parametrize("engine", ["sat", "pysat"])
def test_progress_on_a_terminal_then_ctrl_c(endless, old, engine):
    terminal, device = pty.openpty()
    arguments = ["compile", endless, "-e", engine, "-o", old, "--time-limit", "60"]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen([*COMMAND, *arguments], stderr=device, env=environment) as process:
        os.close(device)
        shown = os.read(terminal, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    os.close(terminal)
    assert b"compiling:" in shown


def test_a_closed_pipe_ends_quietly(write):
    arguments = ["solutions", write("a.cnf", "p cnf 80 0\n")]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, *arguments], **pipes) as process:
        assert process.stdout.readline().count(b"=") == 80
        process.stdout.close()
        assert process.stderr.read() == b""


def test_a_name_that_the_locale_cannot_spell(write):
    path = write("a.cnf", "c 1 café\np cnf 1 1\n1 0\n")
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert (
        subprocess.check_output([*COMMAND, "solutions", path], env=environment) == b"caf\\xe9=1\n"
    )
