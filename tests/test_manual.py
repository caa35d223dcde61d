"""Every example runs, and so does every snippet of the manual. Its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLES = sorted(
    set((ROOT / "examples").rglob("*.py")) - set((ROOT / "examples/plugin").rglob("*"))
)
FENCED = re.compile(r"^```(\w*)([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# What installs or checks the project, or needs other machines. `.ci/run` covers the first two.
NOT_RUN = re.compile(r"(python3 -m venv|pip |pytest|python tests/|\.ci/|dask )|.* (--scheduler|>) ")
NEEDS_A_CLUSTER = "# Needs a cluster."


class Block(NamedTuple):
    language: str
    title: str
    text: str

    @property
    def file(self):
        """The name to save it under: its title, or the start of its first comment."""
        start = re.match(r"(?:#|/\*) ([\w-]+\.(?:toml|c))\b", self.text)
        return start[1] if start else self.title.removeprefix(" title=")

    @property
    def is_transcript(self):
        return self.language == "console" and self.text.startswith("$ ")


def name(path):
    return str(path.relative_to(ROOT))


def blocks_of(page):
    return [Block(*each) for each in FENCED.findall(page.read_text())]


def is_benchmark(page):
    return page.parent.name == "benchmarks"


@pytest.fixture
def run(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])

    def command(*words):
        options = {"cwd": tmp_path, "env": os.environ | {"PATH": path}, "text": True}
        done = subprocess.run(words, capture_output=True, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return command


@pytest.mark.parametrize("example", EXAMPLES, ids=name)
def test_example(run, example):
    assert run(sys.executable, name(example))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks_of(page) and not is_benchmark(page)], ids=name
)
def test_snippets(run, tmp_path, page):
    blocks = blocks_of(page)
    for block in blocks:
        if block.file:
            (tmp_path / block.file).write_text(block.text)
    python = [block.text for block in blocks if block.language == "python"]
    compile("\n".join(python), name(page), "exec")
    if program := "\n".join(text for text in python if not text.startswith(NEEDS_A_CLUSTER)):
        (tmp_path / "page.py").write_text(program)
        run(sys.executable, "page.py")
    for block in blocks:
        if block.language == "sh":
            run("sh", "-ec", block.text)
        elif block.is_transcript:
            for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", block.text):
                assert run("sh", "-c", f"({command}) 2>&1; true") == shown, command


@pytest.mark.parametrize("page", [page for page in PAGES if not is_benchmark(page)], ids=name)
def test_no_snippet_escapes_being_run(page):
    blocks = blocks_of(page)
    for block in blocks:
        assert block.language in ("python", "sh", "console", "toml", "c", "text"), block
        if block.language in ("toml", "c"):
            users = [each for each in blocks if each is not block and block.file in each.text]
            assert block.file and users, block
        elif block.language == "console" and not block.is_transcript:
            assert all(map(NOT_RUN.match, block.text.splitlines())), block


@pytest.mark.parametrize("page", list(filter(is_benchmark, PAGES)), ids=name)
def test_the_commands_of_a_benchmark_exist(page):
    """They need the corpus and the peers, and take minutes."""
    text = page.read_text().replace("\\\n", " ")
    for module, arguments in re.findall(r"python -m benchmarks\.(\w+)([^\n`]*)", text):
        own = (ROOT / f"benchmarks/{module}.py").read_text()
        imported = " ".join(re.findall(r"(?m)^from benchmarks\b(.*)", own))
        shared = [p for p in ROOT.glob("benchmarks/*.py") if p.stem in re.findall(r"\w+", imported)]
        sources = [own, *(path.read_text() for path in shared)]
        for flag in re.findall(r" (--[\w-]+)", arguments):
            assert any(f'"{flag}"' in source for source in sources), (module, flag)


def links_of(page):
    text = re.sub(r"`[^`\n]*`", "", FENCED.sub("", page.read_text()))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        yield (page.parent / path).resolve() if path else page, anchor


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", FENCED.sub("", page.read_text()))
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links(page):
    for target, anchor in links_of(page):
        assert target.exists() and (not anchor or anchor in anchors_of(target)), (target, anchor)


def test_every_page_is_within_two_links_of_the_readme():
    near = {target for target, _ in links_of(PAGES[0]) if target in PAGES}
    assert set(PAGES[1:]) <= near.union(target for page in near for target, _ in links_of(page))
