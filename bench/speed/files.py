"""Long made-up files: research devices' recordings at 100 Hz, and Google's location histories."""

import json
import struct
import zipfile
from datetime import UTC, datetime
from itertools import chain, cycle, pairwise

import numpy as np

from tests.io import devices
from tests.io.samples import EPOCH
from tests.measures.wrists import DAY, NOON, scene

RATE = 100
_DAY_S = 86_400
_GT3X_BATTERY, _GT3X_LUX, _GT3X_PARAMETERS = 2, 5, 21  # kinds of record
# The address space, number and value of the scale, which is 256 as 0.5 * 2**9, and of the rate.
_GT3X_SETUP = struct.pack("<HHIHHI", 0, 55, 9 << 24 | 1 << 22, 1, 10, RATE)
_CWA_BLOCK = 120  # samples
_CWA_FAST = 1.012  # an AX3's sensor runs a percent or two off its nominal rate


def wrist_minutes(hours):
    """Up to ten minutes at a time, in g, from a sensor that needs calibrating. Each day begins at noon."""
    rng = np.random.default_rng(0)
    left = round(60 * hours)
    for name, minutes in cycle(DAY):
        if not left:
            return
        minutes = min(minutes, left)
        left -= minutes
        xyz = scene(name, 60 * minutes, RATE, rng) * np.float32([1.02, 0.99, 1.01]) + np.float32([0.02, -0.03, 0.04])
        yield from np.split(xyz, range(600 * RATE, len(xyz), 600 * RATE))


def write_gt3x(path, hours):
    """A zip that is stored without compression, as the devices' are, with no idle sleep."""
    second = round(NOON - EPOCH)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("info.txt", devices.gt3x_info(RATE, "Acceleration Scale: 256.0"))
        with archive.open("log.bin", "w") as log:
            log.write(devices.gt3x_record(_GT3X_PARAMETERS, second, _GT3X_SETUP))
            for xyz in wrist_minutes(hours):
                for minute in np.split(xyz, len(xyz) // (60 * RATE)):
                    log.write(devices.gt3x_record(_GT3X_BATTERY, second, (4100).to_bytes(2, "little")))
                    for record in devices.gt3x_samples(minute, RATE, second):
                        log.write(record + devices.gt3x_record(_GT3X_LUX, second, bytes(2)))
                        second += 1
    return path


def write_geneactiv(path, hours):
    pages = round(hours * 3600 * RATE / 300)
    header = devices.geneactiv_header(RATE)
    start = datetime.fromtimestamp(NOON, UTC)
    with path.open("w", newline="\r\n") as file:
        # Real headers have 59 lines, and actfast counts on that.
        file.write(header + "\n" * (56 - header.count("\n")) + f"Memory Status\nNumber of Pages:{pages}\n\n")
        for number, digits in enumerate(chain.from_iterable(map(devices.geneactiv_digits, wrist_minutes(hours)))):
            file.write(devices.geneactiv_page(number, digits, RATE, start=start))
    return path


def write_cwa(path, hours):
    header = bytearray(b"MD\xfc\x03".ljust(1024, b"\0"))
    header[35:37] = 0xFF, 0x4A  # no gyroscope, and the rate
    written = 0
    with path.open("wb") as file:
        file.write(header)
        for xyz in wrist_minutes(hours):
            file.write(blocks := _cwa_blocks(xyz, written))
            written += len(blocks)
    return path


def _cwa_blocks(xyz, first_block):
    """An AX3's packed blocks, at 256 counts to 1 g."""
    counts = np.round(xyz * 256).astype(np.int32).reshape(-1, _CWA_BLOCK, 3)
    exponent = np.searchsorted([512, 1024, 2048], np.abs(counts).max(axis=2), "right")
    tens = (counts >> exponent[..., None]) & 0x3FF
    number = first_block + np.arange(len(counts))
    # Each block is stamped at its first whole second.
    second = np.ceil(number * _CWA_BLOCK / (RATE * _CWA_FAST)).astype(int)
    moment = (int(NOON) + second).astype("datetime64[s]")
    month = moment.astype("datetime64[M]")
    day, rest = np.divmod((moment - month).astype(int), _DAY_S)
    years, months = np.divmod(month.astype(int), 12)
    stamp = (years - 30) << 26 | (months + 1) << 22 | (day + 1) << 17
    stamp |= rest // 3600 << 12 | rest // 60 % 60 << 6 | rest % 60
    words = np.zeros((len(counts), 256), "<u2")
    words[:, :2] = np.frombuffer(b"AX\xfc\x01", "<u2")
    words[:, 5:9] = np.column_stack([number, stamp]).astype("<u4").view("<u2")
    words[:, 10] = 280  # the temperature
    words[:, 12] = 0x304A  # three packed axes, 100 Hz and 8 g
    words[:, 13] = np.round(second * RATE * _CWA_FAST) - number * _CWA_BLOCK
    words[:, 14] = _CWA_BLOCK
    packed = tens[..., 0] | tens[..., 1] << 10 | tens[..., 2] << 20 | exponent << 30
    words[:, 15:255] = packed.astype("<u4").view("<u2")
    words[:, 255] = -words.sum(axis=1, dtype=np.uint16)
    return words


WEARABLES = {"cwa": write_cwa, "gt3x": write_gt3x, "bin": write_geneactiv}


def _commute(days, step_s):
    """Times, and degrees that go 9 km to work at eight and come home at five."""
    t = EPOCH // _DAY_S * _DAY_S + np.arange(0, days * _DAY_S, step_s)
    away = np.interp(t % _DAY_S / 3600, [8, 8.5, 17, 17.5], [0, 1, 1, 0])
    lat, lon = np.array([[47.3], [8.4]]) + 0.07 * away + np.random.default_rng(0).normal(0, 1e-4, (2, len(t)))
    return t, lat.round(7).tolist(), lon.round(7).tolist()


def _stamps(t, zone="Z"):
    return [f"{text}{zone}" for text in np.datetime_as_string((np.asarray(t) * 1000).astype("datetime64[ms]"))]


def write_records(path, days, every_s=60):
    """Records.json: the fewest fields that real ones have, and a guess with every third fix."""
    t, lat, lon = _commute(days, every_s)
    records = [
        {"latitudeE7": round(a * 1e7), "longitudeE7": round(b * 1e7), "accuracy": 15, "deviceTag": 7, "timestamp": at}
        for at, a, b in zip(_stamps(t), lat, lon, strict=True)
    ]
    for record in records[::3]:
        guesses = [{"type": "STILL", "confidence": 90}, {"type": "UNKNOWN", "confidence": 10}]
        record["activity"] = [{"activity": guesses, "timestamp": record["timestamp"]}]
    path.write_text(json.dumps({"locations": records}))
    return path


def write_timeline(path, days):
    """Android's Timeline.json: paths of two hours, the visits and trips, and raw fixes for the last 30 days."""
    t, lat, lon = _commute(days, 120)
    stamps = _stamps(t, "+00:00")
    points = [f"{a}°, {b}°" for a, b in zip(lat, lon, strict=True)]
    segments = []
    for first in range(0, len(t), 60):
        path_points = [{"point": points[at], "time": stamps[at]} for at in range(first, first + 60, 5)]
        segments.append({"startTime": stamps[first], "endTime": stamps[first + 59], "timelinePath": path_points})
    edges = np.flatnonzero(np.isin(t % _DAY_S / 3600, [8, 8.5, 17, 17.5])).tolist()
    for number, (first, last) in enumerate(pairwise(edges)):
        start, end = ({"latLng": points[at]} for at in (first, last))
        trip = {"activity": {"start": start, "end": end, "topCandidate": {"type": "IN_BUS", "probability": 0.9}}}
        visit = {"visit": {"hierarchyLevel": 0, "topCandidate": {"placeId": "a", "placeLocation": start}}}
        segments.append({"startTime": stamps[first], "endTime": stamps[last], **(visit if number % 2 else trip)})
    signals = [
        {"position": {"LatLng": point, "accuracyMeters": 15, "source": "WIFI", "timestamp": at}}
        for point, at in zip(points[-30 * 720 :], stamps[-30 * 720 :], strict=True)
    ]
    path.write_text(json.dumps({"semanticSegments": segments, "rawSignals": signals}, indent=2))
    return path


HISTORIES = {"Records.json": write_records, "Timeline.json": write_timeline}
