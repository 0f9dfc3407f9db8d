"""Encodings. Digits are the same bytes in UTF-8 and the legacy code pages, so only UTF-16 and UTF-32 are converted."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import IO

from . import _limits as limits
from ._log import Log
from ._source import GeneratorFile, Source

DELIMITERS = ",;\t|"
TITLE_LINES = 30  # how far down a heading is looked for, where no numbers show where the data start
_BLOCK_BYTES = 1 << 20
_LONGEST_QUOTED = 1 << 16  # as the native parser has it
HOLE = bytes(64)  # a card or disk that fails leaves zeros where the text was
_HOLE = re.compile(HOLE + rb"\0*")
_CONTROLS = bytes([*range(9), *range(14, 27)])
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# A code page shows in the word for "time" that it spells; Western European is the fallback.
_TIME_WORDS = {
    "cp1251": ("время",),
    "gbk": ("时间",),
    "cp932": ("時間", "時刻"),
    "cp949": ("시간",),
    "cp950": ("時間",),
}


def _marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _BOMS:
        if head.startswith(mark):
            return encoding
    for encoding, high, low in (("utf-16-le", head[1:64:2], head[:64:2]), ("utf-16-be", head[:64:2], head[1:64:2])):
        if len(high) >= 4 and high.count(0) >= 0.8 * len(high) and 0 not in low:
            return encoding
    return None


def unmarked(source: Source) -> Source:
    """`source` with no byte-order mark, and as UTF-8 if it was in a wide encoding."""
    encoding = _marked_encoding(source.head(64))
    if encoding is None:
        return source

    def pieces() -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(encoding)("replace")
        with source.opener() as file:
            while piece := file.read(1 << 16):
                yield decoder.decode(piece).encode()

    size = source.size // {"utf-16": 2, "utf-32": 4}.get(encoding[:6], 1)
    return replace(source, size=size, opener=lambda: io.BufferedReader(GeneratorFile(pieces())))


def after(source: Source, skip: int) -> Source:
    """`source` without its first `skip` bytes."""

    def opener() -> IO[bytes]:
        file = source.opener()
        file.read(skip)
        return file

    return replace(source, size=source.size - skip, opener=opener, random_access=False) if skip else source


def guess_encoding(head: bytes) -> str:
    text = head.decode("utf-8", "replace")[:-1]
    if "\ufffd" not in text or 2 * text.count("\ufffd") <= sum(char > "\x7f" for char in text[:20_000]):
        return "utf-8"
    for encoding, words in _TIME_WORDS.items():
        if any(word in head[:20_000].decode(encoding, "replace").lower() for word in words):
            return encoding
    return "cp1252"


def is_binary(head: bytes) -> bool:
    start = _HOLE.sub(b"", head[:4096]).rstrip(b"\0")
    return len(start) - len(start.translate(None, _CONTROLS)) > 0.05 * len(start)


def line_blocks(source: Source, log: Log, skip: int = 0) -> Iterator[memoryview]:
    """Yield large runs of whole lines after the first `skip` bytes. Only the last can lack a line end.

    Each run is overwritten by the next. Lines with a hole of zeros are counted and left out.
    """
    block = bytearray(_BLOCK_BYTES)
    with source.open() as file:
        done = len(file.read(skip))
        rest = b""
        while True:
            if 2 * len(rest) > len(block):
                block = bytearray(len(rest) + _BLOCK_BYTES)
            block[: len(rest)] = rest
            size, ended = _fill(file, block, len(rest))
            if ended:
                log.repair("cut_off_files")
            done += size - len(rest)
            log.progress(min(done / max(source.size, 1), 1.0))
            if block.find(0, 0, size) >= 0 and block.find(HOLE, 0, size) >= 0:
                whole, rest = _intact_lines(bytes(block[:size]), log, is_last=size < len(block))
                yield from [memoryview(whole)] if whole else []
                if size < len(block):
                    return
                limits.check_length(source.name, "line", len(rest))
                continue
            if size < len(block):
                yield from [memoryview(block)[:size]] if size else []
                return
            cut = _last_row_end(block)
            limits.check_length(source.name, "line", size - cut)
            rest = bytes(block[cut:])
            if cut:
                yield memoryview(block)[:cut]


def _intact_lines(data: bytes, log: Log, *, is_last: bool) -> tuple[bytes, bytes]:
    """The lines that have no hole, and the start of the next line."""
    lines = shrunk_holes(data).splitlines(keepends=True)
    rest = b"" if is_last or lines[-1].endswith((b"\n", b"\r")) else lines.pop()
    intact = [line for line in lines if HOLE not in line]
    log.repair("damaged_blocks", len(lines) - len(intact))
    return b"".join(intact), rest


def shrunk_holes(data: bytes, to: bytes = HOLE) -> bytes:
    return _HOLE.sub(to, data) if 0 in data else data


def _fill(file: object, block: bytearray, size: int) -> tuple[int, bool]:
    """Read until `block` is full. Returns its size, and whether packed data ended before its end mark."""
    assert isinstance(file, io.BufferedIOBase)
    try:
        while size < len(block) and (count := file.readinto1(memoryview(block)[size:])):
            size += count
    except EOFError:
        return size, True
    return size, False


def _last_row_end(block: bytearray) -> int:
    """The offset after the last line end, stepping back over any that lie inside quotes."""
    ending = b"\n" if b"\n" in block else b"\r"
    cut = last = block.rfind(ending) + 1
    if block.find(b'"', max(cut - _LONGEST_QUOTED, 0)) >= 0:
        quotes = block.count(b'"', 0, cut)
        for _ in range(8):
            if quotes % 2 == 0 and cut:
                return cut
            earlier = block.rfind(ending, 0, max(cut - 1, 0)) + 1
            quotes -= block.count(b'"', earlier, cut)
            cut = earlier
    return last


def lines(source: Source, log: Log) -> Iterator[bytes]:
    for block in line_blocks(source, log):
        yield from bytes(block).splitlines()


def blocks(source: Source, size: int, log: Log) -> Iterator[bytes]:
    """Yield the bytes of `source`, as far as they go if it is packed and cut short."""
    block = bytearray(size)
    done = 0
    with source.open() as file:
        while True:
            filled, ended = _fill(file, block, 0)
            log.repair("cut_off_files", ended)
            done += filled
            log.progress(min(done / max(source.size, 1), 1.0))
            if filled:
                yield bytes(memoryview(block)[:filled])
            if filled < size:
                return
