"""Tells a file's format by its content and opens it. Each format's library is loaded only when it is needed."""

import re
from collections.abc import Iterable

from .. import _text as text
from .._log import Damaged, Log, NoSensorData, Unsupported
from .._options import Options, checked
from .._source import Source
from .._table.base import Table
from .._table.delimited import open_text
from .._table.tracks import find_tracks
from .._track import Track
from .._vendors import datasets, facts_of
from .._walk import GT3X_INFO, GT3X_SAMPLES, WORKBOOK_MAGIC
from . import audio, gnss_logger, igc, nmea, owntracks, page_labels

_HEAD_BYTES = 8192
# JSON has no comments, but loggers and people put them above it.
_COMMENTS = rb"(?:\s*+(?:(?:#|//)[^\r\n]*+|/\*.*?\*/))*+"
_JSON_VALUE = rb'[-\d"{\[\]]|(?:null|true|false|NaN|Infinity)\b'  # unlike the name of a [[section]]
_JSON_START = re.compile(rb'(%b)\s*(?:\{\s*["}]|\[\s*(?:[{\]]|\[\s*(?:%b)))' % (_COMMENTS, _JSON_VALUE), re.DOTALL)
# Beiwe writes thousands of small, regular files, where judging each at length would cost more than reading it.
_BEIWE_HEADING, _BEIWE_LINES = b"timestamp,UTC time,", 64
# Where it starts, how it starts, what it is, and the way out.
_FOREIGN = (
    (
        0,
        b"MATLAB ",
        "a MATLAB file, whose timetables only MATLAB can read",
        "save it with writetimetable(Acceleration, 'a.csv')",
    ),
    (68, b"JgHi", "the history of jigsaw serve", "give that file or its zip, and no other, to jigsaw analyze"),
    (0, b"SQLite format 3", "an SQLite database", "export the sensor's table as CSV"),
    (0, b"\x89HDF", "an HDF5 file", "export the sensor's table as CSV or Parquet"),
    (0, b"Obj\x01", "an Avro file", "export the sensor's table as CSV or Parquet"),
    (0, b"ARROW1", "an Arrow or Feather file", "save it as Parquet"),
    (0, b"\x93NUMPY", "a NumPy file", "save it as CSV, or pass the array to jigsaw.read"),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", "unpack it and give the folder"),
    (0, b"Rar!", "a RAR archive", "unpack it and give the folder"),
    (257, b"ustar", "a tar archive", "unpack it and give the folder"),
    (0, b"BZh9", "packed with bzip2", "unpack it first"),
    (0, b"\xfd7zXZ", "packed with xz", "unpack it first"),
    (0, b"\x28\xb5\x2f\xfd", "packed with Zstandard", "unpack it first"),
    (0, b"version https://git-lfs", "a Git LFS pointer, not the data", "fetch the data with git lfs pull"),
)


def open_source(source: Source, options: Options, log: Log) -> list[Track]:
    head = source.head(_HEAD_BYTES)
    if not head:
        raise NoSensorData(f"{source.name} is empty; record or export it again")
    if head.startswith(text.HOLE):
        raise Damaged(f"{source.name} begins with zeros, so it is damaged; copy it from the device again")
    for offset, magic, what, way_out in _FOREIGN:
        if head.startswith(magic, offset):
            raise Unsupported(f"{source.name} is {what}; {way_out}")
    if track := _open_binary(source, head, options):
        return [track]
    if audio.recognises(head):
        return [*audio.open_audio(source, options)]
    return tracks_of(source, _contents(source, head, options), options, log)


def _open_binary(source: Source, head: bytes, options: Options) -> Track | None:
    """The formats that devices write, which hold one stream and are no tables."""
    if head.startswith(b"MD\xfc\x03"):
        from .cwa import open_cwa

        return open_cwa(source, options)
    if head.startswith(b".FIT", 8):
        from .fit import open_fit

        return open_fit(source, options)
    if source.path.name in GT3X_SAMPLES and any(map(source.sibling, GT3X_INFO)):
        from .gt3x import open_gt3x

        return open_gt3x(source, options)
    return None


def tables_of(source: Source) -> Iterable[Table]:
    return (part for part in _contents(source, source.head(_HEAD_BYTES), checked({})) if isinstance(part, Table))


def tracks_of(source: Source, contents: Iterable[Table | Track], options: Options, log: Log) -> list[Track]:
    tracks: list[Track] = []
    refusals: list[NoSensorData] = []
    for part in contents:
        try:
            tracks += find_tracks(part, facts_of(part), options, log) if isinstance(part, Table) else [part]
        except NoSensorData as error:
            refusals.append(error)
    if not tracks:
        nothing = NoSensorData(f"{source.name} holds no records of acceleration or position; check the export")
        raise max(refusals, key=lambda error: isinstance(error, Unsupported), default=nothing)
    for refusal in refusals:
        if isinstance(refusal, Unsupported):
            log.warn(f"Left out: {refusal}")
    return tracks


def _contents(source: Source, head: bytes, options: Options) -> Iterable[Table | Track]:
    if head.startswith(b"PAR1"):
        from .parquet import open_parquet

        return [open_parquet(source.seekable())]
    if head.startswith(WORKBOOK_MAGIC):
        from .workbook import open_workbook

        return open_workbook(source.seekable())
    return _text_contents(text.unmarked(source), options)


def _text_contents(source: Source, options: Options) -> Iterable[Table | Track]:
    head = source.head(_HEAD_BYTES)
    if head.lstrip().startswith(b"Device Identity"):
        from .geneactiv_bin import open_geneactiv

        return [open_geneactiv(source, options)]
    if gnss_logger.recognises(head):  # before NMEA, which it may hold too
        return gnss_logger.open_gnss_log(source)
    if igc.recognises(head):
        return [igc.open_igc(source, options)]
    if nmea.recognises(head):
        return [nmea.open_nmea(source)]
    if text.is_binary(head):
        raise NoSensorData(f"{source.name} is in no format that Jigsaw knows; export the data as CSV")
    if head.lstrip().startswith(b"<"):
        return [_open_xml(source, head)]
    if owntracks.recognises(head):
        return [owntracks.open_rec(source)]
    if found := _JSON_START.match(head):
        from .json_files import open_json

        return open_json(text.after(source, len(found[1])), head[len(found[1]) :], options)
    if page_labels.recognises(head):
        return [page_labels.open_labels(source, options)]
    if datasets.is_geolife(head):
        return [open_text(source, datasets.GEOLIFE_FORMAT, skip_lines=datasets.GEOLIFE_TITLE_LINES)]
    if head.startswith(_BEIWE_HEADING):
        return [open_text(source, delimiter=",", most_lines=_BEIWE_LINES)]
    return [open_text(source)]


def _open_xml(source: Source, head: bytes) -> Table:
    from . import gpx_tcx, kml, xml_stream

    match xml_stream.root_of(head):
        case "gpx" | "":  # a long comment can hide the root
            return gpx_tcx.open_track(source, gpx_tcx.GPX)
        case "trainingcenterdatabase":
            return gpx_tcx.open_track(source, gpx_tcx.TCX)
        case "kml":
            return kml.open_kml(source)
    raise NoSensorData(f"{source.name} is XML but not GPX, TCX or KML; export the track as one of those, or as CSV")
