"""Made-up studies in the layouts of Beiwe and AWARE, and tasks that bring their worker down."""

import csv
import errno
import os
from concurrent.futures import Future
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from jigsaw.apps._study import run
from jigsaw.apps._study.tasks import analyze_participant
from tests.io.samples import G, table, write
from tests.signals import moving

NOON = datetime(2025, 6, 2, 12, tzinfo=UTC).timestamp()
WALK = moving(("stationary", 20), ("walking", 40))[0].astype(float).round(4)
MS = 20 * np.arange(len(WALK))


def beiwe(folder, hours=(0, 24), seconds=60):
    """A walk and some fixes in each of `hours` from noon, beside streams that Jigsaw does not use."""
    for hour in hours:
        ms = (int(1000 * (NOON + 3600 * hour)) + MS)[: 50 * seconds]
        name = f"{datetime.fromtimestamp(ms[0] / 1000, UTC):%Y-%m-%d %H_00_00}+00_00.csv"
        utc, xyz = np.datetime_as_string(ms.astype("datetime64[ms]")), WALK[: len(ms)]
        write(
            folder / "accelerometer" / name,
            table("timestamp,UTC time,accuracy,x,y,z", ms, utc, ["unknown"] * len(ms), xyz),
        )
        write(folder / "gyro" / name, table("timestamp,UTC time,x,y,z", ms[:200], utc[:200], xyz[:200]))
        fixes = np.tile([42.34, -71.12, 25, 8], (len(ms[::100]), 1))
        write(
            folder / "gps" / name,
            table("timestamp,UTC time,latitude,longitude,altitude,accuracy", ms[::100], utc[::100], fixes),
        )
    write(
        folder / "identifiers" / name, f"timestamp,UTC time,patient_id,device_id\n{ms[0]},{utc[0]},{folder.name},ab\n"
    )
    write(folder / "wifi" / name, f"timestamp,UTC time,hashed MAC,frequency,RSSI\n{ms[0]},{utc[0]},x,2437,-60\n")
    return folder


def aware(folder, seconds_by_device):
    """Tables in which the devices' rows take turns. The first device has fixes too."""
    rows = sorted(
        (int(1000 * NOON) + ms, device, *(xyz * G).round(4))
        for device, seconds in seconds_by_device.items()
        for ms, xyz in zip(MS[: 50 * seconds].tolist(), WALK, strict=False)
    )
    header = "_id,timestamp,device_id,double_values_0,double_values_1,double_values_2,accuracy,label\n"
    text = header + "".join(f"{n},{','.join(map(str, row))},3,\n" for n, row in enumerate(rows))
    write(folder / "accelerometer.csv", text)
    write(folder / "gyroscope.csv", text)
    first = next(iter(seconds_by_device))
    header = "timestamp,device_id,double_latitude,double_longitude,double_speed,provider,accuracy\n"
    write(
        folder / "locations.csv",
        header + "".join(f"{rows[0][0] + 9000 * n},{first},65.06,25.47,0,gps,9\n" for n in range(7)),
    )
    write(folder / "aware_device.csv", f"_id,timestamp,device_id,brand\n1,{rows[0][0]},{first},acme\n")
    return folder


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def contents(out):
    files = (path for path in out.rglob("*") if path.is_file() and ".jigsaw-study" not in path.parts)
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in files}


def deadly(job, draft):
    """Dies with its results written: always for "poison", and the first time for "unlucky". Each death is a byte."""
    analyze_participant(job, draft)
    if not job.paths:
        return
    name, died = job.paths[0].name, job.paths[0] / ".died"
    if name == "poison" or (name == "unlucky" and not died.exists()):
        with died.open("a") as file:
            file.write("x")
        os._exit(9)


def hold_open(monkeypatch, held):
    """As Windows does for a spreadsheet: neither the file nor a folder above it can be moved or replaced."""
    replace = os.replace

    def guarded(source, target):
        if {Path(source), Path(target)} & {held, *held.parents}:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", guarded)


class _InProcess:
    """Spares the tests of everything but the workers the time to start them."""

    def __init__(self, _count):
        self.check = self.close = lambda: None

    def submit(self, function, *arguments):
        (future := Future()).set_result(function(*arguments))
        return future


def work_in_this_process(monkeypatch):
    monkeypatch.setattr(run, "Processes", _InProcess)
