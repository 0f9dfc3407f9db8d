"""WiFi scans from tables with a row for each reading: plain ones, and Beiwe's, AWARE's and Sensor Logger's."""

import math
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import tzinfo
from typing import Any, NamedTuple

import numpy as np

from .._base.loading import naming_missing_packages
from .._base.storage import StrPath
from ..errors import InputError
from ._log import REPAIRS, Damaged, Log, NoSensorData, listing
from ._options import Options, ReadOptions, checked
from ._recording import _path
from ._source import Source
from ._table.base import SAMPLE_ROWS, Facts, number
from ._table.names import Sensor
from ._table.times import plan_timing, time_columns
from ._typed_cells import respellings
from ._walk import Walk

_WEAKEST_DBM = -127
_ONE_SCAN_S = 0.5  # some apps stamp each reading as they write it
_STAMPED_NAME = re.compile(r"(?:.*_)?(\d{13})")  # Beiwe's raw files hold one scan, timed by the name


class WifiScan(NamedTuple):
    """One WiFi scan, with the labels that its file gives it. A missing label is an empty string.

    Attributes
    ----------
    heard : dict of str to float
        Each access point's signal strength, in dBm.
    t : float or None
        The time, in seconds on the file's clock.
    building, floor, room : str
        Where the scan was made.
    device, visit, split : str
        The device that made it, the visit that it belongs to, and its part of a data set.

    Examples
    --------
    >>> jigsaw.io.WifiScan({"router": -45.0}, room="kitchen").heard
    {'router': -45.0}
    """

    heard: dict[str, float]
    t: float | None = None
    building: str = ""
    floor: str = ""
    room: str = ""
    device: str = ""
    visit: str = ""
    split: str = ""


class _Reading(NamedTuple):
    labels: tuple[str, ...]
    time: float
    scan: str
    bssid: str
    dbm: float


def read_scans(
    source: StrPath | Iterable[StrPath],
    *,
    tz: str | tzinfo | None = None,
    time_unit: str | None = None,
    date_order: str | None = None,
    device: str | None = None,
) -> list[WifiScan]:
    """Read WiFi scans from tables that have one row per access point and scan. Each repair causes a warning.

    Parameters
    ----------
    source : path or list of paths
        Files, folders or zips.
    tz, time_unit, date_order, device : optional
        As in `ReadOptions`.

    Returns
    -------
    list of WifiScan
        File by file, in the order of recording.

    Examples
    --------
    >>> scans = jigsaw.io.read_scans("survey.csv")
    >>> len(scans), len({scan.room for scan in scans})
    (48, 4)
    """
    options, log = checked(ReadOptions(tz=tz, time_unit=time_unit, date_order=date_order, device=device)), Log()
    paths = [source] if isinstance(source, str | os.PathLike) or not isinstance(source, Iterable) else list(source)
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"WiFi scans are read from a path or a list of paths, got {source!r:.60}")
    scans = [scan for path in paths for scan in _scans_under(path, options, log)]
    log.emit()
    own = [scan for scan in scans if options.device in (None, scan.device)]
    if not own:
        present = listing(sorted({repr(scan.device) for scan in scans if scan.device})) or "none named"
        raise InputError(f"no scan is of the device {options.device!r}; the devices are {present}")
    return own


@naming_missing_packages()
def _scans_under(path: StrPath, options: Options, log: Log) -> list[WifiScan]:
    """A file that is named must hold scans. Inside a folder or archive, others are passed over."""
    scans: list[WifiScan] = []
    refusals: list[InputError] = []
    for source in Walk(log).sources(_path(path)):
        try:
            scans += _scans_in(source, options, log)
        except (NoSensorData, Damaged) as error:
            refusals.append(error)
    damaged = [error for error in refusals if isinstance(error, Damaged)]
    if not scans:
        nothing = InputError(f"{os.fspath(path)} holds no WiFi scans; look for a table with columns bssid and rssi")
        raise damaged[0] if damaged else refusals[0] if len(refusals) == 1 else nothing
    for refusal in damaged:
        log.warn(f"Left out: {refusal}")
    return scans


def _scans_in(source: Source, options: Options, log: Log) -> list[WifiScan]:
    from ._wifi_tables import wifi_tables

    own = Log()
    tables = [list(_readings(source, table, options, own)) for table in wifi_tables(source, own)]
    scans = [scan for readings in tables for scan in _scans(readings, own)]
    repairs = "; ".join(f"{REPAIRS[kind]}: {count:,}" for kind, count in own.repairs.items())
    if repairs and not scans:
        raise Damaged(f"{source.name} has no usable reading ({repairs}); strengths are in dBm, from -127 to 0")
    log.absorb(own)
    if repairs:
        log.warn(f"{source.name}: {repairs}")
    return scans


def _readings(source: Source, table: Any, options: Options, log: Log) -> Iterator[_Reading]:
    from ._table.arrow import _texts
    from ._wifi_tables import LABELS, roles

    places = roles(table.column_names)
    cells = {role: _texts(table.column(at)) for role, at in places.items()}
    for role in set(LABELS) & set(cells):  # one name typed on two keyboards is one label
        plain = {cell: unicodedata.normalize("NFC", cell).strip("\0") for cell in set(cells[role])}
        cells[role] = [plain[cell] for cell in cells[role]]
    for role in sorted({"building", "floor", "room"} & set(cells)):
        usual = respellings(cells[role], f"{role} in {source.name}", log.warn)
        cells[role] = [usual.get(cell, cell) for cell in cells[role]]
    if "floor" in cells:  # a column of whole numbers with a gap is saved as floats
        whole = {cell: re.sub(r"^(-?\d+)[.,]0+$", r"\1", cell) for cell in set(cells["floor"])}
        cells["floor"] = [whole[cell] for cell in cells["floor"]]
    strength = {cell: number(cell.lower().removesuffix("dbm").strip()) for cell in set(cells["rssi"])}
    blank, times = [""] * len(table), _times(source, table, options, log)
    labels = zip(*(cells.get(role, blank) for role in LABELS), strict=True)
    # Without a scan's number, only its time holds a scan together.
    needs_time = "scan" not in cells and not all(map(math.isnan, times))
    dbm = map(strength.__getitem__, cells["rssi"])
    for reading in map(_Reading, labels, times, cells.get("scan", blank), cells["bssid"], dbm):
        untied = math.isnan(reading.time) if needs_time else "scan" in cells and not reading.scan
        if not reading.bssid or not reading.bssid.isprintable() or math.isnan(reading.dbm) or untied:
            log.repair("unreadable_rows")
        elif not _WEAKEST_DBM <= reading.dbm <= 0:
            log.repair("impossible_values")
        else:
            yield reading


def _times(source: Source, rows: Any, options: Options, log: Log) -> list[float]:
    from ._table.arrow import arrow_table
    from ._table.names import parse

    rows = rows.select([at for at, name in enumerate(rows.column_names) if parse(name).is_time])
    table = arrow_table(
        source, "WiFi", rows.slice(0, SAMPLE_ROWS), lambda places, _: [[rows[at].combine_chunks() for at in places]]
    )
    columns = time_columns(table, Facts(), options, {}, Sensor.POSITION) if any(map(any, table.sample)) else []
    if not columns:
        if any(map(any, table.sample)):
            log.warn(f"{source.name}: the times in {table.heading(0)} cannot be read, and are not used")
        named = _STAMPED_NAME.fullmatch(source.path.stem)
        return [int(named[1]) / 1e3 if named else math.nan] * int(rows.num_rows)
    timing = plan_timing(table, columns, Facts(), options, log)
    seconds = timing.reader()(next(table.scan(timing.kinds, timing.order, log)))
    times: list[float] = np.where(np.isfinite(seconds), seconds, np.nan).tolist()
    return times


def _scans(readings: list[_Reading], log: Log) -> list[WifiScan]:
    if readings and readings[0].scan:
        return _by_number(readings, log)
    if readings and not math.isnan(readings[0].time):
        distinct = sorted(dict.fromkeys(readings), key=lambda reading: reading.time)
        log.repair("duplicate_rows", len(readings) - len(distinct))
        return _by_time(distinct)
    return _by_time(readings)


def _begun(reading: _Reading) -> WifiScan:
    return WifiScan({}, None if math.isnan(reading.time) else reading.time, *reading.labels)


def _by_number(readings: list[_Reading], log: Log) -> list[WifiScan]:
    """Numbers may start again in each room, or on each device."""
    scans: dict[tuple[str, tuple[str, ...]], WifiScan] = {}
    for reading in readings:
        if (key := (reading.scan, reading.labels)) not in scans:
            scans[key] = _begun(reading)
        heard = scans[key].heard
        log.repair("duplicate_rows", reading.bssid in heard)
        heard[reading.bssid] = max(reading.dbm, heard.get(reading.bssid, _WEAKEST_DBM))
    return list(scans.values())


def _by_time(readings: list[_Reading]) -> list[WifiScan]:
    """A scan ends at a pause, or when an access point comes again."""
    scans: list[WifiScan] = []
    latest: dict[tuple[str, ...], tuple[WifiScan, float]] = {}
    for reading in readings:
        scan, time = latest.get(reading.labels, (None, math.nan))
        if scan is None or reading.time - time > _ONE_SCAN_S or reading.bssid in scan.heard:
            scans.append(scan := _begun(reading))
        scan.heard[reading.bssid] = reading.dbm
        latest[reading.labels] = scan, reading.time
    return scans
