"""A file as people really save it gives the result of a clean one, or a message with the cause."""

import bz2
import gzip
import io
import lzma
import sys
import tarfile
import unicodedata
import zipfile
from functools import cache

import pytest
from readings import FOLDER, SAMPLES, result

import tracecomp
from tracecomp import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error::tracecomp.InputWarning")


def in_turns(text):
    ends = ["\r\n", "\n", "\r"]
    return "".join(line + ends[i % 3] for i, line in enumerate(text.splitlines()))


def declaring(encoding, text):
    """Only XML says what it is in."""
    body = text.partition("?>")[2] if text.startswith("<?xml") else text
    return f'<?xml version="1.0" encoding="{encoding}"?>{body}' if text[0] == "<" else text


CONTENTS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "mixed line ends": in_turns,
    "no last line end": str.rstrip,
    "blank lines": lambda text: "\n \n" + text.replace("\n", "\n\n\t\n"),
    "trailing spaces": lambda text: text.replace("\n", " \t\n"),
    "tabs": lambda text: text.replace("    ", "\t").replace(" ", "\t").replace("é\tn", "é n"),
    "no-break spaces": lambda text: text.replace(" ", "\N{NO-BREAK SPACE}"),
    "ctrl-z": lambda text: text + "\x1a",
    "bom": lambda text: text.encode("utf-8-sig"),
    "two boms": lambda text: ("\ufeff" + text).encode("utf-8-sig"),
    **{
        encoding: lambda text, encoding=encoding: text.replace("\n", "\r\n").encode(encoding)
        for encoding in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "latin-1")
    },
    "declared latin-1": lambda text: declaring("ISO-8859-1", text).encode("latin-1"),
    "declared utf-16 but not": lambda text: declaring("UTF-16", text),
    "declared utf-8 but not": lambda text: declaring("UTF-8", text).encode("cp1252"),
    "declared latin-1 but utf-16": lambda text: declaring("ISO-8859-1", text).encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip in two parts": lambda text: b"".join(map(gzip.compress, text.encode().partition(b"\n"))),
    "bzip2": lambda text: bz2.compress(text.encode("utf-16")),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
    "lzma": lambda text: lzma.compress(text.encode(), lzma.FORMAT_ALONE, preset=0),
}
NAMES = {
    "capitals": str.upper,
    "no suffix": lambda name: "input",
    "another suffix": lambda name: name + ".txt",
    "another script": lambda name: f"模型 (2) {name}",
}


def text_of(sample):
    return (FOLDER / sample).read_text("utf-8")


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    @cache
    def of(sample):
        path = tmp_path_factory.mktemp("clean") / sample
        path.write_bytes((FOLDER / sample).read_bytes())
        return result(sample, path)

    return of


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize("variant", CONTENTS)
def test_the_way_of_saving_makes_no_difference(write, clean, sample, variant):
    """Without a suffix, so that the format must be known from the content too."""
    assert result(sample, write("input", CONTENTS[variant](text_of(sample)))) == clean(sample)


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize("variant", NAMES)
def test_the_name_makes_no_difference(write, clean, sample, variant):
    assert result(sample, write(NAMES[variant](sample), text_of(sample))) == clean(sample)


@pytest.mark.parametrize("sample", SAMPLES)
def test_standard_input(monkeypatch, tmp_path, clean, sample):
    monkeypatch.chdir(tmp_path)
    piped = io.BytesIO(gzip.compress(text_of(sample).encode("utf-16")))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(piped))
    assert result(sample, "-") == clean(sample)


@pytest.mark.parametrize("file", [io.StringIO(), io.BytesIO(b"p cnf 1 0")])
def test_an_open_file_is_not_taken_for_a_list_of_clauses(file):
    with pytest.raises(InputError, match="the path of a file"):
        tracecomp.compile(file)


def test_evidence_without_a_suffix_may_come_first(write):
    evidence = write("observed", "# Damp.\n" + text_of("rain.evid"))
    assert tracecomp.compile(evidence, FOLDER / "rain.uai").count() == 2


def test_a_history_may_differ_from_the_model_in_case_and_in_its_accents(write, clean):
    text = unicodedata.normalize("NFD", text_of("sales.csv").upper())
    assert result("sales.csv", write("sales.csv", text)) == clean("sales.csv")


def test_utf_8_that_declares_latin_1(write, clean):
    path = write("cafe.xml", declaring("ISO-8859-1", text_of("cafe.xcsp")))
    with pytest.warns(InputWarning, match="declares the encoding ISO-8859-1, but is in UTF-8"):
        assert result("cafe.xcsp", path) == clean("cafe.xcsp")


@pytest.mark.parametrize(("name", "encoding"), [("чай", "cp1251"), ("crème", "gbk")])
def test_a_name_in_another_code_page_gets_a_warning(write, name, encoding):
    path = write("a.cnf", f"p cnf 1 0\nc 1 {name}\n".encode(encoding))
    with pytest.warns(InputWarning, match=r"a\.cnf:2: it is read as Latin-1.*save it as UTF-8"):
        assert tracecomp.compile(path).count() == 2


def zipped(content):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("inside", content)
    return packed.getvalue()


def tarred(content):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("inside"))
    return packed.getvalue()


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (zipped, "a zip archive or a spreadsheet"),
        (tarred, "an archive: unpack it"),
        (lambda content: gzip.compress(content)[:-9], "damaged or cut short"),
        (lambda content: gzip.compress(gzip.compress(content)), "compressed twice"),
        (lambda content: content.decode().encode("utf-16")[:-1], "looks like UTF-16"),
    ],
    ids=["zip", "tar", "cut gzip", "gzip twice", "cut utf-16"],
)
def test_what_cannot_be_read_is_refused_by_name(write, sample, spoil, cause):
    with pytest.raises(InputError, match=f"{sample}: .*{cause}"):
        result(sample, write(sample, spoil((FOLDER / sample).read_bytes())))


@pytest.mark.parametrize(
    "sample", [s for s in SAMPLES if not s.endswith((".toml", ".csv", ".evid"))]
)
def test_an_empty_file_is_called_that(write, sample):
    with pytest.raises(InputError, match=f"{sample}:1: the file is empty"):
        result(sample, write(sample, "\ufeff\r\n"))


def test_a_windows_path_in_a_config_gets_a_hint(write):
    with pytest.raises(InputError, match=r"toml:1:\d+: .*backslashes needs single quotes"):
        result("config.toml", write("a.toml", r'plugins = ["C:\Users\me.py"]'))
