"""Sound files: picks a decoder, and finds when the sound began if anything says so."""

import re
from collections.abc import Iterator

from .._claims import by_file, by_option, known, strongest
from .._clock import EARLIEST_S, Clock
from .._log import Damaged, Log, NoSensorData
from .._options import Options
from .._source import Source
from .._table.base import stamp
from .._track import AudioTrack, Decoder, Gap, Sound
from .._vendors import sensor_logger

# How each container starts, and its name in FFmpeg. Naming it keeps a playlist from opening other files.
_CONTAINERS = {
    rb"(RIFF|RIFX|RF64|BW64)....WAVE": "wav",
    rb"riff\x2e\x91\xcf\x11": "w64",
    rb"fLaC": "flac",
    rb"OggS": "ogg",
    rb"FORM....AIF": "aiff",
    rb"caff\x00": "caf",
    rb"\.snd\x00": "au",
    rb"#!AMR": "amr",
    rb"....(ftyp(?!hei|mif1|avif)|moov|mdat)": "mp4",
    rb"\x1a\x45\xdf\xa3": "matroska",
    rb"\xff[\xf0\xf1\xf8\xf9]": "aac",
    rb"ID3[\x02-\x04]|\xff[\xe2\xe3\xf2\xf3\xfa\xfb]": "mp3",
}
FOR_LIBSNDFILE = ("wav", "w64", "flac", "ogg", "aiff", "caf", "au", "mp3")


def recognises(head: bytes) -> bool:
    return _container(head) is not None


def open_audio(source: Source, options: Options) -> list[AudioTrack]:
    """A track for each of the files that were joined into this one."""
    from .sound_layout import parts_of

    container = _container(source.head(16)) or ""
    file = source.seekable()
    first, *later = parts_of(file, container)
    try:
        tracks = [_track(first, container, options)]
    except Damaged:
        if not later:
            raise
        return [_track(file, container, options)]  # what looked like a start may be a part of the first file
    for part in later:
        try:
            tracks.append(_track(part, container, options))
        except (Damaged, NoSensorData) as error:
            tracks[0].log.repair("damaged_blocks")
            tracks[0].log.note(f"Left out: {error}")
    return tracks


def _track(source: Source, container: str, options: Options) -> AudioTrack:
    decoder = _decoder(source, container)
    if next(decoder.blocks(Log()), None) is None:
        raise Damaged(f"{source.name} has a header but no sound; record or export it again")
    log = Log()
    start, zone = sensor_logger.sound_start(source), sensor_logger.zone(source)
    if start is not None:
        log.note("The sound is timed from the start of the recording; after a pause it runs ahead of the other sensors")
    elif (named := stamp(source.path.stem)) and named.offset is not None and named.seconds > EARLIEST_S:
        start = named.seconds  # as Beiwe names its files
    return AudioTrack(
        source=source,
        name=source.name,
        format=decoder.format,
        clock=Clock("elapsed") if start is None else Clock("utc", options.zone or zone),
        start=start or 0.0,
        log=log,
        claims=known(tz=None if start is None else strongest(by_option("tz", options.zone), by_file(zone, "the file"))),
        blocks=decoder.blocks,
        rate=decoder.rate,
        channels=decoder.channels,
    )


def _decoder(source: Source, container: str) -> Decoder:
    """libsndfile is always there, but only FFmpeg reads on after damage, and knows how much was lost."""
    from . import ffmpeg, sndfile
    from .sound_layout import fault_of

    fault = fault_of(source, container)
    for_ffmpeg = container not in FOR_LIBSNDFILE or (fault == "damaged_blocks" and ffmpeg.is_installed())
    usual = None if for_ffmpeg else sndfile.decoder(source)
    decoder = usual or ffmpeg.decoder(source, container)

    def blocks(log: Log) -> Iterator[Sound | Gap]:
        done = 0
        try:
            for block in decoder.blocks(log):
                done += 0 if isinstance(block, Gap) else len(block)
                yield block
        except sndfile.Stopped:
            goes_on = False
            for block in ffmpeg.blocks_after(source, container, decoder, done):
                goes_on = True
                yield block
            log.repair("damaged_blocks" if goes_on else "cut_off_files")
        if fault and not log.repairs[fault]:
            log.repair(fault)

    return decoder._replace(blocks=blocks)


def _container(head: bytes) -> str | None:
    return next((name for start, name in _CONTAINERS.items() if re.match(start, head, re.DOTALL)), None)
