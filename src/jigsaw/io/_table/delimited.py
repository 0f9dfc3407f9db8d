"""Tables in delimited text, parsed natively a block at a time."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from ..._base import backends
from ..._native import io as native
from ...errors import InputError
from .. import _limits as limits
from .. import _text as text
from .._log import Log
from .._options import DATE_ORDERS
from .._source import Source
from .base import Block, Kind, Table
from .layout import find_layout

_HEAD_BYTES = (96 << 10, 2 * limits.LINE_BYTES)
_ENOUGH_LINES = 300
_MOST_THREADS = 4
_THREADED_BYTES = 128 << 20  # threads cost a third more CPU, which is worth it once the wait is seconds
_In = TypeVar("_In")
_Out = TypeVar("_Out")


@dataclass(frozen=True)
class Scanner:
    source: Source
    delimiter: str
    width: int
    min_cells: int = 1
    skip: int = 0
    encoding: str = "utf-8"
    record_end: bytes | None = None  # ends a row as a line end does

    def __call__(self, kinds: Mapping[int, Kind], order: str, log: Log) -> Iterator[Block]:
        wanted = [kinds.get(column, 0) for column in range(self.width)]
        vectors = backends.vectors()

        def parse(block: bytes | memoryview) -> tuple[Block, int]:
            values, keys, ragged = native.parse_rows(
                block, ord(self.delimiter), self.min_cells, wanted, DATE_ORDERS.index(order), vectors
            )
            decoded = [key.decode(self.encoding, "replace") for key in keys]
            return Block(dict(zip(sorted(kinds), values, strict=True)), decoded), ragged

        blocks = self._blocks(log)
        is_long = self.source.size > _THREADED_BYTES
        for block, ragged in _map_ahead(parse, map(bytes, blocks)) if is_long else map(parse, blocks):
            log.repair("ragged_rows", ragged)
            yield block

    def _blocks(self, log: Log) -> Iterator[bytes | memoryview]:
        block: bytes | memoryview
        for block in text.line_blocks(self.source, log, self.skip):
            if self.record_end:
                block = bytes(block).replace(self.record_end, b"\n")
            yield block if block[-1] in b"\r\n" else self._finished(bytes(block), log)

    def _finished(self, block: bytes, log: Log) -> bytes:
        """End the last line, or drop it if its last cell is plainly shorter than those above."""
        *above, last = [line.rpartition(self.delimiter.encode())[2] for line in block[-8192:].splitlines()[-30:]]
        if len(above) >= 5 and len(last) < min(map(len, above[1:])) - 1:
            log.repair("cut_off_rows")
            return block[: max(block.rfind(b"\n"), block.rfind(b"\r")) + 1]
        return block + b"\n"


def open_text(
    source: Source,
    format: str = "CSV",
    *,
    skip_lines: int = 0,
    delimiter: str | None = None,
    most_lines: int | None = None,
) -> Table:
    """The layout is judged from the first `most_lines`, or else from as many as are usually needed."""
    lines = _head_lines(source)[:most_lines]
    skip, lines = sum(map(len, lines[:skip_lines])), lines[skip_lines:]
    encoding = text.guess_encoding(b"".join(lines))
    decoded = _decoded(lines, encoding)
    # Some logs end each record with a semicolon, and not always with a new line.
    late = [line.rstrip() for line in decoded[-20:] if line.strip()]
    terminated = sum(line.endswith(";") and line.count(",") >= 3 * line.count(";") for line in late) > 0.7 * len(late)
    if terminated:
        lines = [part + b"\n" for part in b"".join(lines).replace(b";", b"\n").split(b"\n")]
        decoded = _decoded(lines, encoding)
    layout = find_layout(source.name, decoded, delimiter)
    skip += sum(map(len, lines[: layout.first_line]))
    width, record_end = len(layout.names), b";" if terminated else None
    scanner = Scanner(source, layout.delimiter, width, layout.min_cells, skip, encoding, record_end)
    log = Log()
    log.repair("damaged_blocks", skip > len(text.HOLE) and text.HOLE in source.head(skip))  # it passed for a title
    return Table(source, format, layout.names, layout.sample, scanner, title=layout.title, log=log)


def open_side_file(source: Source, *names: str) -> Table | None:
    """The first of the tables `names`, relative to `source`, that exists and can be read."""
    for found in filter(None, map(source.sibling, names)):
        with suppress(InputError):
            return open_text(text.unmarked(found))
    return None


def _decoded(lines: list[bytes], encoding: str) -> list[str]:
    joined = b"".join(lines)
    if joined.isascii() and len(decoded := joined.decode().splitlines()) == len(lines):
        return decoded
    return [line.rstrip(b"\r\n").decode(encoding, "replace") for line in lines]


def _head_lines(source: Source) -> list[bytes]:
    for size in _HEAD_BYTES:
        head = source.head(size)
        lines = head.splitlines(keepends=True)
        if len(head) > limits.LINE_BYTES:
            limits.check_length(source.name, "line", max(len(text.shrunk_holes(line)) for line in lines))
        if len(head) < size:
            return lines
        if len(lines) > _ENOUGH_LINES:
            break
    return lines[:-1]


def _map_ahead(function: Callable[[_In], _Out], items: Iterable[_In]) -> Iterator[_Out]:
    """Map in order, a few items ahead on other threads. A glance at the first two starts none."""
    from concurrent.futures import Future, ThreadPoolExecutor

    rest = iter(items)
    yield from map(function, islice(rest, 2))
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    with ThreadPoolExecutor(threads, "jigsaw-read") as pool:
        pending: deque[Future[_Out]] = deque()
        for item in rest:
            pending.append(pool.submit(function, item))
            if len(pending) > 3 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
