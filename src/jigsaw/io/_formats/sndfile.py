"""WAV, FLAC, Ogg and MP3 through libsndfile, trusting the data over the header."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import IO, Any, cast

import numpy as np
import soundfile

from ..._base.storage.atomic import uninterrupted
from .._log import Damaged, Log
from .._source import Source
from .._track import Decoder, Gap, Sound
from .sound_layout import has_unstated_samples, plain_samples, section, states_mp3_length

_BLOCK_SAMPLES = 1 << 18
_STORED_SAMPLES = 1 << 20  # each block costs the later stages some Python, which 16-bit sound is quick enough to show
_SLACK_S = 0.1  # encoders count an MP3's frames in different ways
_UNREAD_BYTES = 2048  # of a last frame, too few to open
_NO_LENGTH = 1 << 60
_BIG_ENDIAN = ("AIFF", "CAF", "AU")
_UNCOMPRESSED = ("WAV", "WAVEX", "RF64", "W64", "AIFF", "CAF", "AU", "RAW")
_RAW_SUBTYPES = ("PCM_S8", "PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ULAW", "ALAW")


class Stopped(Exception):
    """libsndfile gave up before the end of the file."""


class _UnseekableSound(soundfile.SoundFile):  # type: ignore[misc]
    """It reads through callbacks from C, where Ctrl-C would be lost and pass for the end of the file."""

    def __init__(self, file: io.RawIOBase, **layout: Any) -> None:
        with uninterrupted():
            super().__init__(file, **layout)

    def seekable(self) -> bool:
        """soundfile seeks after each read, which restarts an MP3 decoder and fails at the end of a cut FLAC."""
        return False


def decoder(source: Source) -> Decoder | None:
    """None if libsndfile does not know the encoding."""
    try:
        with _opened(source, Log()) as (sound, _):
            rate, channels, format = sound.samplerate, sound.channels, f"{sound.format} {sound.subtype}"
    except soundfile.SoundFileError:
        return None
    return Decoder(format, rate, channels, lambda log: _blocks(source, log))


def _blocks(source: Source, log: Log) -> Iterator[Sound | Gap]:
    with _opened(source, log) as (sound, file):
        if sound.subtype == "PCM_16" and sound.format in _UNCOMPRESSED:
            yield from _stored_blocks(sound, log)
            return
        done, promised = 0, sound.frames
        while done < promised:
            # After an error the count is lost, so what was decoded shows only by having been overwritten.
            size = min(max(_BLOCK_SAMPLES // sound.channels, 1), promised - done)
            block = np.full((size, sound.channels), np.nan, np.float32)
            try:
                with uninterrupted():
                    frames = len(sound.read(out=block))
            except soundfile.SoundFileError as error:
                frames = int(np.isfinite(block[:, -1]).sum())
                if not done + frames:
                    raise Damaged(f"{source.name} cannot be decoded ({error}); copy or export it again") from error
                yield block[:frames]
                raise Stopped from error
            if not frames:
                break
            done += frames
            log.progress(done / promised)
            yield block[:frames]
        if sound.format == "MP3" and not states_mp3_length(source):
            yield from _rest_of_mp3(section(source, file.tell(), source.size), sound, log)
        elif done + _SLACK_S * sound.samplerate < promised < _NO_LENGTH:
            log.repair("damaged_blocks" if sound.format == "OGG" else "cut_off_files")


def _rest_of_mp3(rest: Source, sound: Any, log: Log) -> Iterator[Sound | Gap]:
    """If an MP3 states no length, libsndfile guesses it from the first frame, and stops there."""
    more = decoder(rest) if sound.frames and rest.head(1) == b"\xff" else None
    if more and (more.rate, more.channels) == (sound.samplerate, sound.channels):
        yield from more.blocks(replace(log, progress=lambda _fraction: None))
    elif rest.size > _UNREAD_BYTES and not rest.head(3).startswith((b"TAG", b"APE", b"ID3", b"LYR")):
        raise Stopped


def _stored_blocks(sound: Any, log: Log) -> Iterator[Sound]:
    """Nothing is decoded, so nothing can fail, and libsndfile reads straight into the block."""
    done = 0
    while True:
        block = np.empty((max(_STORED_SAMPLES // sound.channels, 1), sound.channels), np.int16)
        with uninterrupted():
            frames = sound.buffer_read_into(block, "int16")
        if not frames:
            return
        done += frames
        log.progress(min(done / max(sound.frames, 1), 1.0))
        yield block[:frames]


@contextmanager
def _opened(source: Source, log: Log) -> Iterator[tuple[Any, IO[bytes]]]:
    samples = plain_samples(source)
    is_understated = samples is not None and has_unstated_samples(source, samples)
    with source.open() as file, _UnseekableSound(_CallbackFile(file)) as sound:
        if not (samples and is_understated and sound.subtype in _RAW_SUBTYPES):
            log.repair("damaged_blocks", is_understated)
            yield sound, file
            return
        usual_endian = "BIG" if sound.format in _BIG_ENDIAN else "LITTLE"
        layout = {"samplerate": sound.samplerate, "channels": sound.channels, "subtype": sound.subtype}
        layout["endian"] = usual_endian if sound.endian == "FILE" else sound.endian
    log.note(f"The header of {source.name} understates its length; all of its data is read")
    with (
        section(source, samples.offset, source.size).open() as file,
        _UnseekableSound(_CallbackFile(file), format="RAW", **layout) as sound,
    ):
        yield sound, file


class _CallbackFile(io.RawIOBase):
    """libsndfile calls these from C, where an exception could only be printed. It also hides the file's name."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        try:
            return self._file.seek(offset, whence)
        except (OSError, ValueError, OverflowError):
            return self._file.tell()

    def tell(self) -> int:
        return self._file.tell()

    def readinto(self, buffer: Any) -> int:
        return cast(io.BufferedIOBase, self._file).readinto(buffer)
