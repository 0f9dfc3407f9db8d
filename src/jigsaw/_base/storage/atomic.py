"""Steps that happen whole or not at all: writing a file, and work that Ctrl-C must not cut in two."""

import errno
import os
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from pathlib import Path
from typing import BinaryIO, NamedTuple, TypeVar

from ...errors import OutputError
from . import StrPath

_OWNER_ONLY = 0o600
_PAUSES_S = (0.01,) * 100 if sys.platform == "win32" else ()
_Result = TypeVar("_Result")


class _Draft(NamedTuple):
    path: Path
    target: Path
    name: str  # as the user gave it


class InUse(OutputError):
    """A file cannot be replaced or moved, as on Windows while a spreadsheet has it open."""


_waiting: ContextVar[list[_Draft] | None] = ContextVar("waiting", default=None)


@contextmanager
def atomic_write(path: StrPath, *, private: bool = False) -> Iterator[BinaryIO]:
    """Yield a binary file that replaces `path` when the block ends without an error.

    Only its owner may read a `private` file, from its first byte on.
    """
    target = Path(os.path.realpath(path))
    draft = _Draft(_spare_name(target), target, os.fspath(path))
    with _drafts() as drafts, _reporting(draft.name):
        if target.exists() and not target.is_file():
            raise OSError("it exists and is not a plain file")
        target.parent.mkdir(parents=True, exist_ok=True)
        if private and target.exists():
            target.chmod(_OWNER_ONLY)  # the new file takes the mode of the old
        drafts.append(draft)
        with open(draft.path, "xb", opener=partial(os.open, mode=_OWNER_ONLY if private else 0o666)) as file:
            yield file
            file.flush()
            _sync(file.fileno())


def _spare_name(beside: Path) -> Path:
    return beside.parent / f".jigsaw-{os.urandom(6).hex()}.part"


def _sync(descriptor: int) -> None:
    os.fsync(descriptor)
    if sys.platform == "darwin":  # there, fsync leaves the data in the drive's cache
        import fcntl

        with suppress(OSError):  # not every file system has it
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)


@contextmanager
def together() -> Iterator[None]:
    """The files of every `atomic_write` in this block appear at its end: all of them, or after an error none."""
    with _drafts() as drafts:
        token = _waiting.set(drafts)
        try:
            yield
        finally:
            _waiting.reset(token)


def patiently(step: Callable[..., _Result], *arguments: object) -> _Result:
    """Windows denies a move while a reader or a virus scanner has the file open, and an opening during a move."""
    for pause_s in _PAUSES_S:
        with suppress(PermissionError):
            return step(*arguments)
        time.sleep(pause_s)
    return step(*arguments)


def replace_all(changes: Sequence[tuple[Path | None, Path]]) -> None:
    """Put each draft in place of its target, or with None remove the target. After an error, nothing has changed."""
    moved: list[tuple[Path, Path]] = []
    old: list[Path] = []
    with uninterrupted():
        try:
            for place, (draft, target) in enumerate(changes, 1):
                if draft:
                    with suppress(FileNotFoundError):
                        draft.chmod(target.stat().st_mode)  # a private file stays private
                # Nothing can fail after the last draft, so its target needs no way back.
                if os.path.lexists(target) and not (draft and place == len(changes)):
                    patiently(os.replace, target, aside := _spare_name(target))
                    moved.append((target, aside))
                    old.append(aside)
                if draft:
                    patiently(os.replace, draft, target)
                    moved.append((draft, target))
        except OSError as error:
            for origin, path in reversed(moved):
                patiently(os.replace, path, origin)
            if error.errno in (errno.EACCES, errno.EPERM, errno.EBUSY):
                way_out = "if another program has it open, close it there and try again"
                raise InUse(f"cannot replace {target}: {error.strerror}; {way_out}") from error
            raise
        for path in old:
            _discard(path)


def _discard(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()


@contextmanager
def _drafts() -> Iterator[list[_Draft]]:
    """Put the listed drafts in place, or leave that to an enclosing `together`. After an error, delete them."""
    drafts: list[_Draft] = []
    waiting = _waiting.get()
    try:
        yield drafts
        with uninterrupted():
            if waiting is not None:
                waiting += drafts
                drafts.clear()
            if drafts:
                with _reporting(", ".join(draft.name for draft in drafts)):
                    replace_all([(draft.path, draft.target) for draft in drafts])
    finally:
        for draft in drafts:
            with suppress(OSError):
                draft.path.unlink()


@contextmanager
def _reporting(name: str) -> Iterator[None]:
    try:
        yield
    except OutputError:
        raise
    except OSError as error:
        raise OutputError(f"cannot write {name}: {error.strerror or error}") from error


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Put Ctrl-C off until a short block has ended."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    heard = []
    signal.signal(signal.SIGINT, lambda *arguments: heard.append(arguments))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if heard:
            handler(*heard[0])
