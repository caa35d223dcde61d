"""What is public is listed in `docs/interface.txt`, and nothing else looks public."""

import inspect
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import tracecomp
from tracecomp._host.registry import registry

ROOT = Path(__file__).resolve().parents[2]
LISTED = (ROOT / "docs/interface.txt").read_text()
MODULES = re.findall(r"(?m)^tracecomp(?:\.\w+)?$", LISTED)


def test_the_surface_is_the_listed_one():
    """After an addition, run the command at the top of `surface.py`. Nothing may go or change."""
    script = Path(__file__).with_name("surface.py")
    found = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert found.stdout.splitlines() == LISTED.splitlines(), found.stderr


def test_every_other_module_has_an_underscore():
    files = [path.relative_to(ROOT) for path in (ROOT / "tracecomp").rglob("*.py")]
    files += [path.relative_to(ROOT / "plugins") for path in (ROOT / "plugins").rglob("*.py")]
    names = {".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in files}
    plugins = {path.parent.name for path in ROOT.glob("plugins/*/__init__.py")}
    assert {name for name in names if "._" not in name} == {*MODULES, "tracecomp.cli", *plugins}


@pytest.mark.parametrize("name", MODULES)
def test_public_functions_and_classes_are_documented(name):
    module = import_module(name)
    members = {name: getattr(module, name) for name in module.__all__}
    own = {n: m for n, m in members.items() if inspect.isfunction(m) or inspect.isclass(m)}
    # A dataclass without a text of its own gets its signature for one.
    assert [n for n, m in own.items() if not m.__doc__ or m.__doc__.startswith(f"{n}(")] == []


def private_names(classes):
    source = "".join(map(inspect.getsource, classes))
    return set(re.findall(r"(?:\.|def )(_[a-z]\w*)\b(?! import)", source))


def test_the_built_in_forms_use_only_what_any_subclass_may():
    allowed = set(re.findall(r"(?m)^    (_[a-z]\w*)", LISTED))
    for target in registry().targets:
        classes = type(tracecomp.compile([[1]], target=target.name)).__mro__
        host = [each for each in classes if each.__module__.startswith("tracecomp.")]
        plugin = [each for each in classes if each.__module__.startswith("tracecomp_")]
        assert private_names(plugin) & private_names(host) <= allowed | {"_repr_svg_"}, target


def test_importing_tracecomp_is_enough_to_reach_its_packages():
    assert [f"tracecomp.{name}" for name in tracecomp._PACKAGES] == MODULES[1:]
    subprocess.run([sys.executable, "-c", "import tracecomp; tracecomp.testing.pairs"], check=True)
