"""A file that can be opened again and again, wherever it lives."""

import io
import lzma
import os
import shutil
import tempfile
import threading
import weakref
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePath
from typing import IO, Any

from ..errors import JigsawError, OutputError
from ._log import Damaged

_SPOOL_MEMORY_BYTES = 1 << 20


@dataclass(frozen=True, eq=False)
class Source:
    name: str  # as shown to the user
    path: PurePath  # for the hints in its name; an archive's member continues the archive's path
    size: int  # unpacked; an estimate for gzip
    opener: Callable[[], IO[bytes]]
    sibling: Callable[[str], "Source | None"] = lambda _relative: None
    random_access: bool = True
    container: Path | None = None  # the file that it is, or is packed in
    packed: bool = False

    @classmethod
    def of_file(cls, path: Path) -> "Source":
        def sibling(relative: str) -> Source | None:
            return cls.of_file(path.parent / relative) if os.path.isfile(path.parent / relative) else None

        full = Path(os.path.abspath(path))
        return cls(str(path), full, path.stat().st_size, lambda: full.open("rb"), sibling, container=full)

    @property
    def on_disk(self) -> Path | None:
        return None if self.packed else self.container

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self.opener() as file:
                yield file
        except JigsawError:
            raise
        except (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
            raise Damaged(f"{self.name} is damaged ({error}); copy or export it again") from error
        except OSError as error:
            raise Damaged(f"cannot read {self.name}: {error.strerror or error}") from error

    def head(self, size: int) -> bytes:
        with self.open() as file:
            return file.read(size)

    def seekable(self) -> "Source":
        """This source, copied to a nameless temporary file if seeking in it would be slow."""
        if self.random_access:
            return self
        spool = Spool()
        with self.open() as file:
            shutil.copyfileobj(file, spool)
        return replace(self, size=spool.size, opener=spool.open, random_access=True)


def no_room(error: OSError) -> OutputError:
    return OutputError(f"cannot write a temporary file: {error.strerror}; set TMPDIR to a roomy disk")


def _discard(file: IO[bytes]) -> None:
    with suppress(OSError):  # closing tries again to write what a full disk refused
        file.close()


class Spool:
    """Bytes written once and read often: in memory while few, else in a temporary file with no name."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_SPOOL_MEMORY_BYTES)  # noqa: SIM115
        self._lock = threading.Lock()
        self.size = 0
        weakref.finalize(self, _discard, self._file)

    def write(self, data: bytes) -> None:
        try:
            self.size += self._file.write(data)
        except OSError as error:
            raise no_room(error) from error

    def read_at(self, offset: int, size: int) -> bytes:
        with self._lock:
            try:
                self._file.seek(offset)  # which also writes out what is buffered
            except OSError as error:
                raise no_room(error) from error
            return self._file.read(size)

    def open(self) -> IO[bytes]:
        return io.BufferedReader(OffsetFile(self.read_at, self.size))


class OffsetFile(io.RawIOBase):
    """A seekable file over a function from an offset and a size to bytes."""

    def __init__(
        self, read_at: Callable[[int, int], bytes], size: int, close: Callable[[], None] = lambda: None
    ) -> None:
        self._read_at = read_at
        self._size = size
        self._close = close
        self._position = 0

    def close(self) -> None:
        self._close()
        super().close()

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = max(0, offset + (0, self._position, self._size)[whence])
        return self._position

    def readinto(self, buffer: Any) -> int:
        data = self._read_at(self._position, len(buffer)) if self._position < self._size else b""
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)


class GeneratorFile(io.RawIOBase):
    """A file over a generator of bytes, which is closed with it."""

    def __init__(self, pieces: Iterator[bytes]) -> None:
        self._pieces, self._left = pieces, memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._left:
            if (piece := next(self._pieces, None)) is None:
                return 0
            self._left = memoryview(piece)
        size = min(len(buffer), len(self._left))
        buffer[:size], self._left = self._left[:size], self._left[size:]
        return size

    def close(self) -> None:
        getattr(self._pieces, "close", lambda: None)()
        super().close()
