"""AAC, WebM and the other sound formats of FFmpeg: through PyAV, or else an ffmpeg program."""

import gc
import os
import shutil
import struct
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..._base.loading import install_command
from ..._base.storage.atomic import uninterrupted
from ..._base.units import DAY_S
from .._log import Damaged, Log, NoSensorData, Unsupported
from .._source import Source, no_room
from .._track import Decoder, Gap, Samples, Sound
from .audio import FOR_LIBSNDFILE

_BLOCK_FRAMES = 1 << 16
_SLACK_S = 0.5  # of stamps, which an encoder that skips silence leaves this far apart
_STATING_LENGTH = ("mp4", "matroska")  # that of the others is a guess
_LONGEST_GAP_S = DAY_S
_AU_HEADER = struct.Struct(">4s5I")


def is_installed() -> bool:
    return bool(find_spec("av") or shutil.which("ffmpeg"))


def blocks_after(source: Source, container: str, earlier: Decoder, frames: int) -> Iterator[Sound | Gap]:
    """What FFmpeg finds beyond the `frames` that an `earlier` decoder gave."""
    with suppress(Damaged, NoSensorData):
        own = decoder(source, container)
        for block in own.blocks(Log()) if (own.rate, own.channels) == (earlier.rate, earlier.channels) else ():
            size = round(block.seconds * own.rate) if isinstance(block, Gap) else len(block)
            if size > frames:
                yield Gap((size - frames) / own.rate) if isinstance(block, Gap) else block[frames:]
            frames = max(frames - size, 0)


def decoder(source: Source, container: str) -> Decoder:
    if find_spec("av"):
        return _library_decoder(source, container)
    if program := shutil.which("ffmpeg"):
        return _program_decoder(source, container, program)
    what = f"{container.upper()} audio"
    if container in FOR_LIBSNDFILE:
        what += " with a damaged header or a rare encoding"
    raise Unsupported(
        f"{source.name} is {what}, which needs FFmpeg to decode: {install_command('media')}, "
        "put ffmpeg on the PATH, or convert it to WAV"
    )


def _undecodable(source: Source) -> Damaged:
    return Damaged(f"{source.name} has no sound that can be decoded; it may be cut short, so copy or export it again")


@cache
def _collect_before_forks() -> None:
    """PyAV leaves its resamplers to the garbage collector. Freeing one in a forked child waits for ever on threads."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=gc.collect)


def _library_decoder(source: Source, container: str) -> Decoder:
    import av

    _collect_before_forks()

    def frames(log: Log) -> Iterator[Any]:
        decoded = False
        with source.open() as file:
            try:
                for frame in _frames(source, file, container, log):
                    decoded = True
                    yield frame
            except av.FFmpegError as error:
                if not decoded:
                    raise _undecodable(source) from error
                log.repair("cut_off_files")

    first = next(frames(Log()), None)
    if first is None:
        raise _undecodable(source)
    rate, channels, layout = first.sample_rate, len(first.layout.channels), first.layout

    def blocks(log: Log) -> Iterator[Samples | Gap]:
        converter, setup = None, None
        due = None
        for frame in frames(log):
            start = due if frame.time is None else frame.time
            if due is not None and _SLACK_S < start - due < _LONGEST_GAP_S:
                yield from _arrays(converter.resample(None) if converter else [], channels)
                converter, setup = None, None
                log.repair("damaged_blocks")
                yield Gap(start - due)
            due = None if start is None else start + frame.samples / frame.sample_rate
            if setup != (found := (frame.format.name, frame.layout.name, frame.sample_rate)):
                yield from _arrays(converter.resample(None) if converter else [], channels)
                converter, setup = av.AudioResampler("flt", layout, rate, _BLOCK_FRAMES), found
            frame.pts = None
            yield from _arrays(converter.resample(frame) if converter else [], channels)
        yield from _arrays(converter.resample(None) if converter else [], channels)

    return Decoder(container.upper(), rate, channels, blocks)


def _frames(source: Source, file: IO[bytes], container: str, log: Log) -> Iterator[Any]:
    import av

    # An older PyAV refuses a tag that is not UTF-8, and a newer one refuses this option.
    lenient: dict[str, Any] = {"metadata_errors": "ignore"} if int(av.__version__.partition(".")[0]) < 19 else {}
    with uninterrupted():  # FFmpeg reads through callbacks, where Ctrl-C would be lost
        media = av.open(file, "r", container, **lenient)
    with media:
        if not media.streams.audio:
            raise NoSensorData(f"{source.name} has no sound track; record with the microphone on")
        if media.streams.audio[0].codec_context is None:  # PyAV before 18.1 would crash on it
            raise _undecodable(source)
        stream = media.streams.audio[0]
        reached = stream.start_time or 0
        for packet in _packets(media):
            reached = max(reached, (packet.pts or 0) + (packet.duration or 0))
            log.progress(min((packet.pos or source.size) / source.size, 1.0))
            try:
                yield from packet.decode()
            except av.FFmpegError:
                log.repair("damaged_blocks")
        if container in _STATING_LENGTH:
            reached_s = (reached - (stream.start_time or 0)) * stream.time_base
            log.repair("cut_off_files", reached_s + _SLACK_S < _stated_seconds(media))


def _stated_seconds(media: Any) -> float:
    stream = media.streams.audio[0]
    if stream.duration:
        return float(stream.duration * stream.time_base)
    return float(media.duration or 0) / 1e6 if len(media.streams) == 1 else 0.0


def _packets(media: Any) -> Iterator[Any]:
    packets = media.demux(media.streams.audio[0])
    while True:
        with uninterrupted():
            packet = next(packets, None)
        if packet is None:
            return
        yield packet


def _arrays(frames: list[Any], channels: int) -> list[Samples]:
    return [frame.to_ndarray().reshape(-1, channels) for frame in frames]


def _program_decoder(source: Source, container: str, program: str) -> Decoder:
    def blocks(log: Log) -> Iterator[Samples]:
        with _decoding(source, container, program) as (has_failed, pipe, _, channels):
            while data := pipe.read(4 * channels * _BLOCK_FRAMES):
                whole = len(data) // (4 * channels) * channels
                yield np.frombuffer(data, ">f4", whole).astype(np.float32).reshape(-1, channels)
            log.repair("damaged_blocks", has_failed())

    with _decoding(source, container, program) as (_, _, rate, channels):
        return Decoder(container.upper(), rate, channels, blocks)


@contextmanager
def _decoding(source: Source, container: str, program: str) -> Iterator[tuple[Callable[[], bool], IO[bytes], int, int]]:
    """Run ffmpeg into a pipe, in the AU format: a short header with the rate and channels, then plain samples.

    The function waits for the end, and says whether ffmpeg met any damage.
    """
    with ExitStack() as stack:
        path = source.on_disk
        if path is None:  # MP4 cannot be read from a pipe
            with source.open() as file:
                try:
                    path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "sound"
                    with path.open("wb") as copy:
                        shutil.copyfileobj(file, copy)
                except OSError as error:
                    raise no_room(error) from error
        command = [program, "-nostdin", "-v", "error", "-protocol_whitelist", "file", "-f", container]
        command += ["-i", f"file:{path}", "-map", "0:a:0", "-c:a", "pcm_f32be", "-f", "au", "pipe:1"]
        try:
            errors = stack.enter_context(tempfile.TemporaryFile())
        except OSError as error:
            raise no_room(error) from error
        process = stack.enter_context(
            subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors)
        )
        stack.callback(process.kill)
        assert process.stdout
        header = process.stdout.read(_AU_HEADER.size)
        if len(header) < _AU_HEADER.size:
            raise _undecodable(source)
        _, offset, _, _, rate, channels = _AU_HEADER.unpack(header)
        process.stdout.read(offset - _AU_HEADER.size)
        yield lambda: bool(process.wait() or errors.seek(0, os.SEEK_END)), process.stdout, rate, channels
