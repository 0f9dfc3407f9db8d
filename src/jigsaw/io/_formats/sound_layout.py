"""What the bytes of a sound file show before it is decoded: where files were joined, and what a header leaves out."""

import io
import re
import struct
import zlib
from dataclasses import replace
from typing import IO, Literal, NamedTuple

from .._source import OffsetFile, Source

_BLOCK_BYTES = 1 << 20
_OPENING_BYTES = 64
_FIRST_PAGES_BYTES = 512  # an Ogg file begins once for each of its streams
_TAG_BYTES = 1024  # less than this after the samples is a tag or padding
_MOST_CHUNKS = 100
_MOST_PARTS = 1000
_UNKNOWN_SIZES = (0x7FFF_FFFF, 0xFFFF_FFFF, 0xFFFF_FFFF_FFFF_FFFF)  # of sound that was written to a pipe
_XING = rb"\xff[\xe2-\xfb]..\0{9,32}(?:Xing|Info)"  # the first frame of an MP3, if it states the length
# A word that is quick to find, and the start of a file that holds it.
_OPENINGS = {
    "wav": ((b"WAVE",), rb"(?:RIF[FX]|RF64|BW64)....WAVE"),
    "w64": ((b"riff",), rb"riff\x2e\x91\xcf\x11"),
    "aiff": ((b"FORM",), rb"FORM....AIF[FC]"),
    "caf": ((b"caff",), rb"caff\0\x01\0\0"),
    "au": ((b".snd",), rb"\.snd\0\0\0"),
    "flac": ((b"fLaC",), rb"fLaC[\0\x80]\0\0\x22"),
    "ogg": ((b"OggS\0\2",), rb"OggS\0\x02\0{8}"),
    "mp4": ((b"ftyp",), rb"\0\0\0.ftyp"),
    "matroska": ((b"\x1a\x45\xdf\xa3",), rb"\x1a\x45\xdf\xa3.{1,8}\x42\x86"),
    "mp3": ((b"Xing", b"Info"), _XING),
}
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
_OGG_HEADER = struct.Struct("<4s18xIB")
_Fault = Literal["damaged_blocks", "cut_off_files"]


class _Chunks(NamedTuple):
    """How a container of plain samples is cut into chunks."""

    first: int
    header: struct.Struct  # a name and a size
    align: int
    samples_name: bytes
    before_samples: int = 0
    counts_header: bool = False


_RIFF = _Chunks(12, struct.Struct("<4sI"), 2, b"data")
_CHUNKS = {
    b"RIFF": _RIFF,
    b"RF64": _RIFF,
    b"BW64": _RIFF,
    b"RIFX": _Chunks(12, struct.Struct(">4sI"), 2, b"data"),
    b"FORM": _Chunks(12, struct.Struct(">4sI"), 2, b"SSND", 8),
    b"caff": _Chunks(8, struct.Struct(">4sQ"), 1, b"data", 4),
    b"riff": _Chunks(40, struct.Struct("<4s12xQ"), 8, b"data", counts_header=True),
}


class Samples(NamedTuple):
    """Where a file's samples start, and how many bytes of them its header promises, if it says."""

    offset: int
    stated: int | None


def parts_of(source: Source, container: str) -> list[Source]:
    """The files that were joined end to end into this one. Each decoder would stop after the first."""
    starts = [0]
    with source.open() as file:
        while container in _OPENINGS and len(starts) < _MOST_PARTS:
            own = starts[-1] + _bytes_of_first_file(section(source, starts[-1], source.size))
            if (start := _next_opening(file, own, container)) is None:
                break
            starts.append(start)
    if len(starts) == 1:
        return [source]
    spans = enumerate(zip(starts, [*starts[1:], source.size], strict=True), 1)
    return [replace(section(source, *span), name=f"{source.name} (part {number})") for number, span in spans]


def section(source: Source, start: int, stop: int) -> Source:
    def opened() -> IO[bytes]:
        file = source.opener()

        def read_at(at: int, size: int) -> bytes:
            file.seek(start + at)
            return file.read(min(size, stop - start - at))

        return io.BufferedReader(OffsetFile(read_at, stop - start, file.close))

    return replace(source, size=stop - start, opener=opened, packed=True)


def _bytes_of_first_file(source: Source) -> int:
    """How many of the first bytes cannot begin another file."""
    if samples := plain_samples(source):
        return samples.offset + (samples.stated if samples.stated and samples.stated <= source.size else 0)
    return _id3_bytes(source) + (_FIRST_PAGES_BYTES if source.head(4) == b"OggS" else _OPENING_BYTES)


def _next_opening(file: IO[bytes], at: int, container: str) -> int | None:
    words, opening = _OPENINGS[container]
    while True:
        file.seek(at)
        block = file.read(_BLOCK_BYTES + _OPENING_BYTES)
        if any(word in block for word in words) and (found := re.search(opening, block, re.DOTALL)):
            return at + found.start()
        if len(block) <= _BLOCK_BYTES:
            return None
        at += _BLOCK_BYTES


def _id3_bytes(source: Source) -> int:
    head = source.head(10)
    return 10 + sum(byte << 7 * place for place, byte in enumerate(head[:5:-1])) if head.startswith(b"ID3") else 0


def states_mp3_length(source: Source) -> bool:
    with source.open() as file:
        file.seek(_id3_bytes(source))
        return bool(re.search(_XING, file.read(_OPENING_BYTES), re.DOTALL))


def plain_samples(source: Source) -> Samples | None:
    """Of WAV, AIFF, CAF, W64 and AU. None for other files."""
    head = source.head(36).ljust(36)
    if head.startswith(b".snd"):
        offset, size = struct.unpack_from(">II", head, 4)
        return Samples(offset, None if size in _UNKNOWN_SIZES else size)
    if not (chunks := _CHUNKS.get(head[:4])):
        return None
    at = chunks.first
    with source.open() as file:
        for _ in range(_MOST_CHUNKS):
            if at >= source.size or not (chunk := _chunk_at(file, at, chunks)):
                break
            name, size = chunk
            at += chunks.header.size
            if name == chunks.samples_name:
                size = int.from_bytes(head[28:], "little") if head[12:16] == b"ds64" else size
                stated = None if size in _UNKNOWN_SIZES else max(size - chunks.before_samples, 0)
                return Samples(at + chunks.before_samples, stated)
            at += size + -size % chunks.align
    return None


def _chunk_at(file: IO[bytes], at: int, chunks: _Chunks) -> tuple[bytes, int] | None:
    file.seek(at)
    if len(header := file.read(chunks.header.size)) < chunks.header.size:
        return None
    name, size = chunks.header.unpack(header)
    return name, max(size - chunks.header.size, 0) if chunks.counts_header else size


def has_unstated_samples(source: Source, samples: Samples) -> bool:
    """A recorder that died leaves an old length, and a file over 4 GB one that has wrapped round."""
    end = samples.offset + (samples.stated or 0)
    if samples.stated is None or source.size - end <= (_TAG_BYTES if samples.stated else 0):
        return False
    chunks = _CHUNKS.get(source.head(4))
    with source.open() as file:
        for at in (end, end + -end % chunks.align) if chunks else ():
            name, size = (chunks and _chunk_at(file, at, chunks)) or (b"", 0)
            if name.startswith(b"ID3") or (re.fullmatch(rb"[\w ]{4}", name) and size <= source.size - at):
                return False
        file.seek(end)
        return not samples.stated or any(block.strip(b"\0") for block in iter(lambda: file.read(_BLOCK_BYTES), b""))


def fault_of(source: Source, container: str) -> _Fault | None:
    """The repair that a file needs, by the length in its header, or the checksums of its pages."""
    if samples := plain_samples(source):
        return "cut_off_files" if samples.offset + (samples.stated or 0) > source.size else None
    return _ogg_fault(source) if container == "ogg" else None


def _ogg_fault(source: Source) -> _Fault | None:
    with source.open() as file:
        while header := file.read(_OGG_HEADER.size):
            magic, checksum, segments = _OGG_HEADER.unpack(header.ljust(_OGG_HEADER.size, b"\xff"))
            if not b"OggS".startswith(header[:4]):
                return None if magic.startswith(b"TAG") else "damaged_blocks"
            sizes = file.read(segments)
            body = file.read(sum(sizes))
            if len(sizes) < segments or len(body) < sum(sizes):
                return "cut_off_files"
            # zlib has Ogg's polynomial, but takes the bits in the opposite order.
            page = (header[:22] + bytes(4) + header[26:] + sizes + body).translate(_REVERSED_BITS)
            if f"{zlib.crc32(page, 0xFFFF_FFFF) ^ 0xFFFF_FFFF:032b}"[::-1] != f"{checksum:032b}":
                return "damaged_blocks"
    return None
