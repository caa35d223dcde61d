"""A full disk, Ctrl-C or a kill during a save leaves the old file whole, and nothing else."""

import errno
import os
import re
import resource
import signal
import sys
from contextlib import contextmanager

import pytest

import tracecomp
from tracecomp._host.registry import registry
from tracecomp.files import _output

from .specimens import specimen

SUFFIXES = [".tcf", *(writer.suffixes[0] for writer in registry().writers)]


def content(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(params=SUFFIXES)
def old(request, tmp_path):
    """An earlier export, which must be as it was when the test ends."""
    path = tmp_path / f"form{request.param}"
    specimen("obdd").export(path)
    before = content(tmp_path)
    yield path
    assert content(tmp_path) == before


@pytest.fixture(params=["nameless", "named"])
def any_file_system(request, monkeypatch):
    if request.param == "named":
        monkeypatch.setattr(_output, "_nameless_file", lambda folder: None)


@contextmanager
def room_for(size):
    """A write past it fails in the system, as on a full disk."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def raising(error):
    def call(*arguments, **keywords):
        raise error

    return call


def test_a_full_disk(old, any_file_system, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # an import would leave a cut .pyc
    form = specimen("ddnnf")
    with pytest.raises(tracecomp.InputError, match=f"{old.name}: cannot write it"), room_for(40):
        form.export(old)


@pytest.mark.parametrize("call", ["fsync", "replace"])
def test_ctrl_c(old, any_file_system, call, monkeypatch):
    monkeypatch.setattr(os, call, raising(KeyboardInterrupt()))
    with pytest.raises(KeyboardInterrupt):
        specimen("ddnnf").export(old)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_kill(old):
    if (probe := _output._nameless_file(old.parent)) is None:
        pytest.skip("this file system has no nameless files")
    probe.close()
    form = specimen("ddnnf")
    if (child := os.fork()) == 0:
        try:
            os.fsync = lambda descriptor: os.kill(os.getpid(), signal.SIGKILL)
            form.export(old)
        finally:
            os._exit(1)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL


@pytest.mark.parametrize("has_links", [True, False])
def test_a_save_keeps_the_mode_and_the_link(tmp_path, any_file_system, has_links, monkeypatch):
    if not has_links:
        monkeypatch.setattr(os, "link", raising(OSError(errno.EPERM, "no hard links")))
    (real := tmp_path / "real.tcf").touch(0o640)
    (link := tmp_path / "link.tcf").symlink_to(real)
    specimen("ddnnf").save(link)
    assert sorted(content(tmp_path)) == ["link.tcf", "real.tcf"]
    assert (link.is_symlink(), real.stat().st_mode & 0o777) == (True, 0o640)
    assert tracecomp.load(real).count() == specimen("ddnnf").count()


def test_a_file_that_the_shell_has_opened_is_continued(tmp_path):
    with (tmp_path / "log").open("ab", buffering=0) as log:
        log.write(b"before\n")
        specimen("ddnnf").export(f"/dev/fd/{log.fileno()}", format="nnf")
        log.write(b"after\n")
    assert re.fullmatch(r"(?s)before\nnnf .*\nafter\n", (tmp_path / "log").read_text())


def test_a_device_gets_no_header_beside_it(tmp_path):
    (device := tmp_path / "null.c").symlink_to(os.devnull)
    with pytest.raises(tracecomp.InputError, match=r"needs a \.h file beside it"):
        specimen("obdd").export(device)
    assert list(tmp_path.iterdir()) == [device]
