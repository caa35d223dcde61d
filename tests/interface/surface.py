"""Prints the public surface: `python tests/interface/surface.py > docs/interface.txt`."""

import contextlib
import dataclasses
import enum
import importlib
import inspect
import io
import json
import pkgutil
import re
import tempfile
import textwrap
from pathlib import Path

import click

import tracecomp
from tracecomp import hookspecs
from tracecomp._host import settings
from tracecomp._host.entry_points import entry_points
from tracecomp._host.reading import SHOW
from tracecomp._host.registry import registry
from tracecomp.campaign import _plan, _runs
from tracecomp.cli import run
from tracecomp.cli._configure.dialogue import Dialogue
from tracecomp.cli._group import commands
from tracecomp.forms import Form, GraphForm

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
OPERATORS = re.compile(
    r"__(r?(add|sub|mul|truediv|floordiv|mod|pow|and|or|xor)|neg|abs|invert|[lg][te]"
    r"|bool|len|iter|getitem|enter|exit)__"
)
# Only tracecomp makes these, so their constructors are private.
RESULTS = {
    "Check",
    "Expression",
    "History",
    "NoPolicyError",
    "Output",
    "Report",
    "Results",
    "Variable",
}
FOR_SUBCLASSES = {
    Form: (
        "_costs _cut_short _derived _fault _is_weighted _linear _svg _target _unsupported _weights"
    ),
    GraphForm: "_has_ceiling _refusal _refused _require _sorted _weight_table",
}


def signature(function):
    """Without annotations, which may be made more precise."""
    parameters = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(function).parameters.values()
        if each.name not in ("self", "cls")
    ]
    text = str(inspect.Signature(parameters))
    return re.sub(r"frozenset\(\{.*?\}\)|<[^<>]*>", "...", text)


def member(owner, name):
    if issubclass(owner, enum.Enum):
        return f"{name} = {owner[name].value}"
    found = getattr(owner, name, None)
    is_python = inspect.isfunction(found) or inspect.ismethod(found)
    if is_python:
        return name + signature(found)
    # A kernel's method has its signature in the first line of its text.
    if declared := re.match(rf"{name}\(self(.*)\) ->", getattr(found, "__doc__", None) or ""):
        parameters = re.findall(r", (\w+): ", declared[1])
        return f"{name}({', '.join(parameters)})"
    return name


def member_names(owner):
    if issubclass(owner, enum.Enum):
        return {each.name for each in owner}
    names = set()
    for base in (base for base in owner.__mro__ if base.__module__.startswith("tracecomp")):
        names |= {*vars(base), *inspect.get_annotations(base)}
        if inspect.isfunction(start := vars(base).get("__init__")):
            with contextlib.suppress(OSError):  # that of a dataclass has no source
                names |= set(re.findall(r"\bself\.(\w+)", inspect.getsource(start)))
    return {name for name in names if name[0] != "_" or OPERATORS.fullmatch(name)}


def class_lines(name, owner, public):
    """With the members that it adds to those of its nearest public base, or changes."""
    base = next((each for each in owner.__mro__[1:] if each in public), None)
    is_made_in_python = inspect.isfunction(owner.__init__) or hasattr(owner, "_fields")
    is_made_by_users = (
        is_made_in_python and name not in RESULTS and not issubclass(owner, enum.Enum)
    )
    arguments = signature(owner) if is_made_by_users else ""
    builtin = next(each for each in owner.__mro__ if not each.__module__.startswith("tracecomp"))
    parent = base or (None if builtin.__name__ in ("object", "ABC") else builtin)
    yield f"  class {name}{arguments}" + (f": {parent.__name__}" if parent else "")
    inherited = {member(base, each) for each in member_names(base)} if base else set()
    names = sorted(member_names(owner)) + FOR_SUBCLASSES.get(owner, "").split()
    own = [text for each in names if (text := member(owner, each)) not in inherited]
    is_field = dataclasses.is_dataclass(owner) or hasattr(owner, "_fields")
    fields = re.findall(r"\w+", arguments) if is_field else ()
    yield from (f"    {text}" for text in own if text not in fields)


def public_modules():
    names = [each.name for each in pkgutil.iter_modules(tracecomp.__path__, "tracecomp.")]
    public = [name for name in names if "._" not in name and name != "tracecomp.cli"]
    return [tracecomp, *map(importlib.import_module, sorted(public))]


def python():
    named = [(m, name, getattr(m, name)) for m in public_modules() for name in sorted(m.__all__)]
    classes = [found for *_, found in named if isinstance(found, type)]
    home, last = {}, None
    for module, name, found in named:
        if module is not last:
            yield (last := module).__name__
        if callable(found) and home.setdefault(id(found), module) is not module:
            yield f"  {name}, as in {home[id(found)].__name__}"
        elif isinstance(found, type):
            yield from class_lines(name, found, classes)
        else:
            yield f"  {name}{signature(found) if inspect.isfunction(found) else ''}"


def hooks():
    return sorted(name + "()" for name in vars(hookspecs) if name.startswith("tracecomp_"))


def built_in(catalogue):
    ours = {point.name for point in entry_points() if point.distribution == "tracecomp"}
    found = [each for each in catalogue if catalogue.plugin_of[each.name] in ours]
    return sorted(found, key=lambda each: each.name)


def forms():
    """The members that some targets' forms have beside those of Form."""
    plain, targets_of = {member(Form, name) for name in member_names(Form)}, {}
    for target in built_in(registry().targets):
        owner = type(tracecomp.compile([[1]], target=target.name))
        for text in {member(owner, name) for name in member_names(owner)} - plain:
            name = text.partition("(")[0]
            if name in target.operations or "(" not in text:
                targets_of.setdefault(text, []).append(target.name)
    return [f"{text}: {' '.join(targets)}" for text, targets in sorted(targets_of.items())]


def option_line(option):
    kinds = " or ".join(kind.__name__ for kind in option.types)
    return f"option {option.name}: {' | '.join(map(str, option.choices)) or kinds}"


def components():
    yield f"every reader of a problem\n  {option_line(SHOW)}"
    for catalogue in registry().catalogues.values():
        for each in built_in(catalogue):
            yield f"{catalogue.noun} {each.name}"
            for field in ("suffixes", "operations", "heuristics", "sources"):
                if values := " ".join(sorted(getattr(each, field, ()))):
                    yield textwrap.fill(f"  {field}: {values}", 100, subsequent_indent="    ")
            yield from sorted(f"  {option_line(option)}" for option in each.options)


def command_line():
    context = click.Context(commands)
    yield f"tracecomp {flags(commands)}"
    shared = flags(commands.get_command(context, "info")).removesuffix(" --json --debug")
    yield f"INPUT stands for: {shared}"
    for name in commands.list_commands(context):
        own = flags(commands.get_command(context, name)).replace(shared, "INPUT")
        yield f"tracecomp {name} {own}"
    dialogue = Dialogue(tracecomp.compile([[1]]).configurator(), None)
    yield f"at the prompt of configure: {' '.join(dialogue.commands)}"


def flags(command):
    return " ".join(
        "/".join(each.opts + each.secondary_opts) + "=" * (not each.is_flag)
        if isinstance(each, click.Option)
        else each.name.upper() + "..." * (each.nargs < 0)
        for each in command.params
    )


def config_keys():
    yield f"config: {' '.join(sorted(settings.KEYS))}"
    yield f"batch, also: {' '.join(sorted(_plan._BATCH_KEYS))}"
    yield f"[[run]]: {' '.join(sorted(_runs._RUN_KEYS))}"


def json_keys():
    """Of each command on small inputs. Some keys appear only where they apply."""
    cnf, network, arm = (str(EXAMPLES / n) for n in ("bicycle.cnf", "greenhouse.bif", "arm.rp"))
    with tempfile.TemporaryDirectory() as folder:
        form = f"{folder}/a.tcf"
        cases = {
            "compile": [[cnf, "-o", form], [cnf, "--need", "negate"]],
            "info": [[form]],
            "count": [[network], [cnf, "--partial", "--time-limit", "1e-9"]],
            **{name: [[network]] for name in ("domains", "marginals", "optimize")},
            "volume": [[arm, "-s", "precision=1"]],
            "verify": [[form, cnf]],
            "plugins": [[]],
        }
        for name, arguments in cases.items():
            keys = {key for each in arguments for key in keys_of(printed(name, *each, "--json"))}
            yield f"{name}: {' '.join(sorted(keys))}"
        rows = tracecomp.batch(inputs=[cnf], output=folder, runs=[{}], workers=1, save=True)
        yield f"results.jsonl: {' '.join(sorted(rows[0]))}"


def printed(*arguments):
    output, errors = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(errors):
        assert run(list(arguments)) == 0, errors.getvalue()
    return json.loads(output.getvalue())


def keys_of(result):
    for key, value in result.items():
        yield key
        for each in value if isinstance(value, list) else ():
            if isinstance(each, dict):
                yield from (f"[].{inner}" for inner in keys_of(each))


SECTIONS = {
    "Command line": command_line,
    "Keys of TOML files": config_keys,
    "Keys of JSON output": json_keys,
    "Python": python,
    "What the forms of some targets add": forms,
    "Hooks": hooks,
    "Built-in components": components,
}

if __name__ == "__main__":
    print("The public surface of tracecomp. interface.md says what that promises.")
    for title, lines in SECTIONS.items():
        print(f"\n# {title}\n", *lines(), sep="\n")
