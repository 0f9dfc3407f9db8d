"""Finds the files in folders, zips and gzips, within the limits. No member is written to disk by its name."""

import gzip
import io
import os
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from ..errors import InputError
from . import _limits as limits
from ._log import Damaged, Log
from ._results import EarlierResults
from ._source import GeneratorFile, Source, no_room

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
GT3X_SAMPLES = ("log.bin", "activity.bin")
GT3X_INFO = ("info.txt", "info.json")  # the second is that of an .agdc
WORKBOOK_MAGIC = (*ZIP_MAGIC, b"\xd0\xcf\x11\xe0")  # the last is old Excel's
_GZIP_MAGIC = b"\x1f\x8b\x08"
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_TYPICAL_GZIP_RATIO = 4


class _UnpackBudget:
    """How many bytes one file may unpack to, with all that is packed inside it."""

    def __init__(self, packed_bytes: int) -> None:
        self._left = limits.most_unpacked(packed_bytes)

    def spend(self, size: int, source: Source) -> None:
        self._left -= size
        if self._left < 0:
            raise _expands_too_far(source)


class Walk:
    """One recording's search for files."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._files = 0
        self._open: tuple[Source, zipfile.ZipFile] | None = None

    def sources(self, path: Path) -> Iterator[Source]:
        try:
            if path.is_dir():
                yield from self._folder(path)
            elif path.is_file():
                yield from self._file(path)
            else:
                path.stat()
                raise InputError(f"{path} is a pipe or device, which cannot be read twice; save it to a file first")
        except OSError as error:
            raise InputError(f"cannot read {error.filename or path}: {error.strerror or error}") from error

    def _folder(self, folder: Path) -> Iterator[Source]:
        for path in files_under(folder, self._log):
            self._count(str(path.parent), 1)
            try:
                yield from self._file(path)
            except Damaged as error:
                self._log.warn(f"Left out: {error}")

    def _file(self, path: Path) -> Iterator[Source]:
        source = Source.of_file(path)
        return self._unpack(source, 0, _UnpackBudget(source.size))

    def _unpack(self, source: Source, depth: int, budget: _UnpackBudget) -> Iterator[Source]:
        magic = source.head(4)
        if not magic.startswith((*ZIP_MAGIC, _GZIP_MAGIC)):
            yield source
        elif depth >= limits.ARCHIVE_DEPTH:
            raise InputError(f"{source.name}: archives nest over {limits.ARCHIVE_DEPTH} deep, the limit; unpack it")
        elif magic.startswith(_GZIP_MAGIC):
            yield from self._unpack(_gunzipped(source, budget), depth + 1, budget)
        else:
            for member in self._members(archive := source.seekable(), budget):
                yield from [member] if member is archive else self._unpack(member, depth + 1, budget)

    def _members(self, archive: Source, budget: _UnpackBudget) -> list[Source]:
        """The archive's files, or itself if it is a workbook."""
        entries = self._archive(archive).infolist()
        self._count(archive.name, len(entries))
        unpacked = sum(entry.file_size for entry in entries)
        budget.spend(unpacked, archive)
        if any(entry.filename in _WORKBOOK_MEMBERS for entry in entries):
            if unpacked > limits.WORKBOOK_BYTES:
                raise InputError(f"{archive.name} unpacks to over {limits.WORKBOOK_BYTES >> 20} MB; save it as CSV")
            return [archive]
        members: dict[PurePosixPath, Source] = {}

        def sibling(folder: PurePosixPath, relative: str) -> Source | None:
            return members.get(folder / relative)

        for entry in sorted(entries, key=lambda entry: entry.filename):
            inner = PurePosixPath(entry.filename.replace("\\", "/").lstrip("/"))
            if inner.parts and not entry.filename.endswith(("/", "\\")) and not any(map(is_clutter, inner.parts)):
                name, opener = f"{archive.name}/{inner}", partial(self._open_member, archive, entry)
                near = partial(sibling, inner.parent)
                path, size = archive.path / inner, entry.file_size
                members[inner] = Source(name, path, size, opener, near, False, archive.container, packed=True)
        return _of_interest(members, archive)

    def _archive(self, source: Source) -> zipfile.ZipFile:
        """Keeps only the latest archive open, so that a folder of them cannot use up file handles."""
        if self._open is None or self._open[0] is not source:
            try:
                self._open = source, zipfile.ZipFile(source.on_disk or source.opener())
            except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError) as error:
                raise Damaged(f"{source.name} is a damaged or incomplete zip; copy or export it again") from error
        return self._open[1]

    def _open_member(self, archive: Source, entry: zipfile.ZipInfo) -> IO[bytes]:
        try:
            return self._archive(archive).open(entry)
        except (RuntimeError, ValueError) as error:
            cause = "needs a password" if entry.flag_bits & 1 else f"cannot be unpacked ({error})"
            raise InputError(f"{archive.name} {cause}; unpack it with another tool and give the folder") from error

    def _count(self, name: str, files: int) -> None:
        self._files += files
        if self._files > limits.FILES:
            raise InputError(f"{name} holds over {limits.FILES:,} files, the limit; give a part of it")


@contextmanager
def unpacked(archive: Path, name: str) -> Iterator[Path | None]:
    """A private copy of the member with that name, if there is one. Errors about the copy name the member."""
    source = next((source for source in Walk(Log()).sources(archive) if source.path.name == name), None)
    if source is None:
        yield None
        return
    with tempfile.TemporaryDirectory(prefix="jigsaw-") as folder:
        copy = Path(folder, name)
        with source.open() as packed:
            try:
                with copy.open("wb") as file:
                    shutil.copyfileobj(packed, file)
            except OSError as error:
                raise no_room(error) from error
        try:
            yield copy
        except InputError as error:
            raise InputError(str(error).replace(str(copy), source.name)) from error


def files_under(top: Path, log: Log) -> Iterator[Path]:
    """In a fixed order, without clutter and earlier results. Links are followed, but no folder is entered twice."""
    entered = [top.resolve()]  # the top, and the folders that links led to

    def files(folder: Path, depth: int) -> Iterator[Path]:
        if depth > limits.FOLDER_DEPTH:
            raise InputError(f"{folder} lies over {limits.FOLDER_DEPTH} folders deep, the limit; name it directly")
        results = EarlierResults(folder).outputs
        for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
            path = folder / entry.name
            if is_clutter(entry.name) or entry.name in results:
                continue
            if entry.is_symlink() and not os.path.exists(path):
                log.warn(f"Left out: {path} is a link to nothing; is its disk connected?")
            elif entry.is_file():
                yield path
            elif not entry.is_dir():
                log.note(f"{path} is a pipe or device, and was not read")
            elif not entry.is_symlink() or follows(path):
                yield from files(path, depth + 1)

    def follows(link: Path) -> bool:
        target = link.resolve()
        if any(target.is_relative_to(folder) for folder in entered):
            log.note(f"{link} is a link to a folder that is read anyway")
        elif any(folder.is_relative_to(target) for folder in entered):
            log.warn(f"Left out: {link} is a link to a folder that holds this recording")
        else:
            entered.append(target)
            return True
        return False

    return files(top, 0)


def _of_interest(members: dict[PurePosixPath, Source], archive: Source) -> list[Source]:
    """A .gt3x or .kmz is one recording with its attachments, which stay within reach as siblings."""
    if any(PurePosixPath(name) in members for name in GT3X_INFO):
        main = [source for inner, source in members.items() if str(inner) in GT3X_SAMPLES]
    else:
        is_kmz = archive.path.suffix.lower() == ".kmz"
        main = [source for inner, source in members.items() if is_kmz and inner.suffix.lower() == ".kml"]
    return main or list(members.values())


def is_clutter(name: str) -> bool:
    return (name.startswith((".", "~$")) and name != "..") or name == "__MACOSX"


def _expands_too_far(source: Source) -> InputError:
    return InputError(
        f"{source.name} expands over {limits.EXPANSION_RATIO} times, the limit; if you trust it, unpack it first"
    )


def _gunzipped(source: Source, budget: _UnpackBudget) -> Source:
    paid = 0  # the file is read again and again, and each byte counts once

    def pieces() -> Iterator[bytes]:
        nonlocal paid
        with source.opener() as packed, gzip.open(packed) as file:
            while piece := file.read1(1 << 18):
                if file.tell() > limits.most_unpacked(packed.tell()):
                    raise _expands_too_far(source)
                budget.spend(max(file.tell() - paid, 0), source)
                paid = max(paid, file.tell())
                yield piece

    path = source.path.with_suffix("") if source.path.suffix.lower() == ".gz" else source.path
    size = _TYPICAL_GZIP_RATIO * source.size
    return replace(
        source,
        path=path,
        size=size,
        opener=lambda: io.BufferedReader(GeneratorFile(pieces())),
        random_access=False,
        packed=True,
    )
