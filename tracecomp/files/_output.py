"""Writing files so that they appear whole or not at all."""

from __future__ import annotations

import os
import stat
from contextlib import ExitStack, suppress
from pathlib import Path
from types import TracebackType
from typing import BinaryIO

from tracecomp._errors import InputError

_OPEN_FILES = "/proc/self/fd"


class Output:
    """A context in which files are written aside, and take their places if all goes well."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self._cleanup = ExitStack()
        self._drafts: list[_Draft] = []

    def open(self, suffix: str | None = None) -> BinaryIO:
        """The file itself or, given a suffix, a companion beside it. Do not close it."""
        if suffix is not None and _is_stream(self.path):
            cause = f"this format needs a {suffix} file beside it, so name an ordinary file"
            raise InputError(cause, str(self.path))
        path = self.path if suffix is None else self.path.with_suffix(suffix)
        if _is_stream(path):
            return self._cleanup.enter_context(path.open("ab"))
        self._drafts.append(_Draft(path.resolve(), self._cleanup))  # writes through a symbolic link
        return self._drafts[-1].file

    def __enter__(self) -> Output:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        try:
            with self._cleanup:
                if error is None:
                    self._commit()
        except OSError as failure:
            error = error or failure
        if isinstance(error, OSError) and not isinstance(error, BrokenPipeError):
            raise InputError(f"cannot write it: {error.strerror}", str(self.path)) from error

    def _commit(self) -> None:
        """Whatever needs space or time is done for all the files before any is replaced."""
        for step in _Draft.flush, _Draft.name, _Draft.replace:
            for draft in self._drafts:
                step(draft)


class _Draft:
    """Where the system allows, it has no name until it is whole, so a kill leaves nothing."""

    def __init__(self, path: Path, cleanup: ExitStack) -> None:
        self._path = path
        self._temporary = path.with_name(f".{path.name[:40]}.{os.urandom(6).hex()}.tmp")
        cleanup.callback(self._temporary.unlink, missing_ok=True)
        nameless = _nameless_file(path.parent)
        self._is_nameless = nameless is not None
        self.file = cleanup.enter_context(nameless or self._temporary.open("xb"))
        with suppress(OSError):
            os.fchmod(self.file.fileno(), stat.S_IMODE(path.stat().st_mode))

    def flush(self) -> None:
        self.file.flush()
        os.fsync(self.file.fileno())

    def name(self) -> None:
        if not self._is_nameless:
            return
        descriptor = self.file.fileno()
        try:
            # The path is absolute, but only with a descriptor does Python make the call follow it.
            os.link(f"{_OPEN_FILES}/{descriptor}", self._temporary, src_dir_fd=descriptor)
        except OSError:
            self._copy()

    def _copy(self) -> None:
        """For a file system without hard links."""
        from shutil import copyfileobj

        self.file.seek(0)
        with self._temporary.open("xb") as copy:
            os.fchmod(copy.fileno(), stat.S_IMODE(os.fstat(self.file.fileno()).st_mode))
            copyfileobj(self.file, copy)
            copy.flush()
            os.fsync(copy.fileno())

    def replace(self) -> None:
        self._temporary.replace(self._path)


def _is_stream(path: Path) -> bool:
    """A pipe or a device cannot be replaced, and nor can a file that the shell has opened."""
    is_descriptor = path == Path("/dev/stdout") or path.parent == Path("/dev/fd")
    return is_descriptor or (path.exists() and not path.is_file())


def _nameless_file(folder: Path) -> BinaryIO | None:
    if not hasattr(os, "O_TMPFILE"):
        return None
    try:
        return open(os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666), "w+b")
    except OSError:
        return None
