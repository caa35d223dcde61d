"""From files and Python objects to a Problem, or to a form that was compiled before."""

from __future__ import annotations

import gc
import io
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

from tracecomp import _tcf
from tracecomp._errors import Error, InputError, LimitError, PluginError, suggest
from tracecomp._host.registry import registry, warn_left_out
from tracecomp._host.traces import well_formed
from tracecomp.components import FormReader, ModelReader, Option, Reader
from tracecomp.components._options import refuse_unknown, settle
from tracecomp.files import Source
from tracecomp.forms import Form
from tracecomp.problem import Problem, Variables
from tracecomp.search import Limits

SHOW = Option("show", list, None, "project the solutions on these variables")


def read(
    *inputs: Any, format: str | None = None, options: Mapping[str, Any] | None = None
) -> Problem:
    """One Problem from one or more paths, or from a library's model object.

    The format is known from the content, unless `format` names it. `options` are the reader's,
    and `show`, a list of the variables to project on.
    """
    opened = Input(inputs, format)
    opened.refuse_unknown(options or {})
    return opened.problem(options or {})


def load(path: str | os.PathLike[str], *, format: str | None = None, **options: Any) -> Form:
    """A compiled form from a `.tcf` file, or from another compiler's file.

    The keywords are the reader's options, such as `variables` for a file that d4 wrote.
    """
    return Input([Source.open(path)], format).form(options)


class Input:
    """What the user passed, with the reader that takes it."""

    def __init__(
        self, inputs: Sequence[Any], format: str | None = None, limits: Limits | None = None
    ) -> None:
        if len(inputs) == 1 and _is_list_of_paths(inputs[0]):
            inputs = inputs[0]
        self._sources: list[Source] = []
        self._limits = limits
        self._model: Any = None
        self._reader: Reader | FormReader | ModelReader | None = None
        if _is_list_of_paths(inputs):
            with self._reading():
                self._sources = [p if isinstance(p, Source) else Source.open(p) for p in inputs]
                if not _tcf.recognises(self._sources[0]):
                    self._reader = _file_reader(self._sources, format)
        elif len(inputs) == 1:
            self._model = inputs[0]
            if not isinstance(self._model, Problem):
                self._reader = _model_reader(self._model)
        else:
            raise InputError("give one or more paths, or one model")

    @property
    def is_compiled(self) -> bool:
        return bool(self._sources) and not isinstance(self._reader, Reader)

    @property
    def options(self) -> Sequence[Option]:
        """The reader's, and those that the host applies to every problem."""
        own = self._reader.options if self._reader else ()
        return own if self.is_compiled else (*own, SHOW)

    def refuse_unknown(self, options: Mapping[str, Any]) -> None:
        refuse_unknown(options, (option.name for option in self.options), "this input")

    def problem(self, options: Mapping[str, Any]) -> Problem:
        """Reads it, with those of the options that are the reader's."""
        if self.is_compiled:
            raise self._sources[0].error("this is a compiled form already: load it, or export it")
        settled = settle(self.options, options)
        with self._reading():
            if isinstance(self._reader, Reader):
                problem = self._reader.read(self._sources, settled)
            elif isinstance(self._reader, ModelReader):
                problem = self._reader.read(self._model, settled)
            else:
                problem = self._model
            if not isinstance(problem, Problem):
                raise PluginError(f"{self._reader} returned no Problem")
            problem.variables._check_size()
        for source in self._sources:
            source._warn_of_misread(_names_and_symbols(problem.variables))
        self._sources = []  # the text would otherwise stay in memory throughout the search
        names = SHOW.checked(options.get("show"))
        return problem if names is None else problem.project(names)

    def form(self, options: Mapping[str, Any]) -> Form:
        source, *others = self._sources
        if not self.is_compiled:
            raise source.error("this is no compiled form: compile it first")
        if others:
            raise others[0].error(f"it cannot be combined with the compiled form {source.name}")
        self.refuse_unknown(options)
        if not isinstance(self._reader, FormReader):
            return _tcf.read(source, registry().targets)
        trace = self._reader.read(source, settle(self.options, options))
        trace = well_formed(trace, f"reader {self._reader.name!r}")
        target = registry().targets[self._reader.target]
        return target.form(trace, target=target)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """Holds a reader to the limits, and names the file in the errors that do not."""
        # Readers make millions of objects and no garbage. Looking for some doubles their time.
        if was_collecting := gc.isenabled():  # else another thread may be about to enable it
            gc.disable()
        try:
            with self._limits._for_reading()._enforced() if self._limits else nullcontext():
                yield
        except InputError as error:
            if error.file is not None or not self._sources:
                raise
            raise self._sources[0].error(error.cause) from None
        except MemoryError:
            raise LimitError("the machine has no memory left", "memory") from None
        finally:
            if was_collecting:
                gc.enable()


def _names_and_symbols(variables: Variables) -> Iterator[object]:
    yield from variables.names
    for domain in variables.domains:
        yield from domain if isinstance(domain, tuple) else ()


def _is_list_of_paths(value: object) -> bool:
    return (
        isinstance(value, list | tuple)
        and len(value) > 0
        and all(isinstance(item, str | os.PathLike | Source) for item in value)
    )


def _file_reader(sources: Sequence[Source], format: str | None) -> Reader | FormReader:
    readers = [reader for reader in registry().readers if not isinstance(reader, ModelReader)]
    if format is not None:
        return _named_reader(format, readers)
    # The first file may be one that only goes with another, as evidence does.
    for source in sources:
        if not source.utf8 or source.utf8.isspace():
            continue
        # The suffix's readers are asked first, which mostly spares the others their set-up.
        by_suffix = [reader for reader in readers if source.suffix in reader.suffixes]
        for reader in by_suffix + [reader for reader in readers if reader not in by_suffix]:
            if _recognises(reader, source):
                return reader
        if by_suffix:
            return by_suffix[0]
    raise sources[0].error(_why_unknown(sources[0], sorted(each.name for each in readers)), 1)


def _named_reader(format: str, readers: Sequence[Reader | FormReader]) -> Reader | FormReader:
    if format in registry().readers:
        named = registry().readers[format]
        if isinstance(named, ModelReader):
            raise InputError(f"format {format!r} is for Python objects, not for files")
        return named
    suffix = "." + str(format).lower().removeprefix(".")
    if suffix == _tcf.SUFFIX:
        raise InputError("this is no .tcf file")
    # People call a format by its suffix, and the name nearest to "cnf" is that of another.
    meant = " or ".join(repr(reader.name) for reader in readers if suffix in reader.suffixes)
    hint = f"; did you mean {meant}?" if meant else suggest(format, (r.name for r in readers))
    raise InputError(f"unknown format {format!r}{hint}")


def _why_unknown(source: Source, formats: Sequence[str]) -> str:
    if not source.utf8.strip():
        return "the file is empty"
    if "\0" in source.head:
        return "the format is not recognised: it is neither text nor a compiled form"
    return f"the format is not recognised; name one of: {', '.join(formats)}"


def _model_reader(model: object) -> ModelReader:
    if isinstance(model, io.IOBase):  # it iterates, and at its end would pass for no clauses
        raise InputError("give the path of a file, not an open file")
    for reader in registry().readers:
        if isinstance(reader, ModelReader) and _recognises(reader, model):
            return reader
    raise InputError(f"no reader takes a {type(model).__qualname__}")


def _recognises(reader: Reader | FormReader | ModelReader, what: Any) -> bool:
    """Every reader sees every input, so one that fails must not stop the others."""
    try:
        return reader.recognises(what)
    except (InputError, LimitError, MemoryError):
        raise
    except Exception as error:
        cause = error if isinstance(error, Error) else f"{type(error).__name__}: {error}"
        warn_left_out(f"reader {reader.name!r} is left out: {cause}")
        return False
