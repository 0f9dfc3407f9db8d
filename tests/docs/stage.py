"""The files, data and devices that the manual's examples take for granted. All are simulated."""

import threading
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import soundfile

import jigsaw
from tests.apps.studies import beiwe
from tests.indoor.house import ROOMS, scans
from tests.io.samples import EPOCH, table, write, write_zip
from tests.motion.test_calibration import FACES, FAULTY, resting
from tests.signals import moving, sounding
from tests.training.data import beeping, motions, write_folders

SERVER = "localhost:8000"
XYZ, T = moving(("stationary", 60), ("walking", 150), ("running", 150))
FIX_T = np.arange(0, 3600, 5.0)
LATLON = np.c_[48 + 1.4 * FIX_T.clip(900, 2700) / 111_000, np.full(len(FIX_T), 2.5)]


class Unplugged(Exception):
    """Ends an example that would listen for ever."""


def write_inputs(folder):
    walk = table("time,x,y,z", EPOCH + T, XYZ)
    for name in ("walk.csv", "day.csv"):
        write(folder / name, walk)
    write_zip(folder / "recording.zip", {"accelerometer.csv": walk})
    write_zip(folder / "monday.zip", {"accelerometer.csv": table("time,x,y,z", EPOCH + T[:25], XYZ[:25])})
    poses, t = resting(FACES, **FAULTY)
    write(folder / "poses.csv", table("time,x,y,z", t, poses))
    write(folder / "track.gpx", _gpx())
    write_folders(folder / "data", motions(("stationary", "walking"), seconds=90))
    beiwe(folder / "STUDY" / "p01", [0])
    for seed in (1, 2, 3):
        soundfile.write(folder / f"kettle{seed}.wav", beeping(seed), 8000)
    write(folder / "survey.csv", _scans([(ROOMS[room].name, scan) for room in range(4) for scan in scans(room, 12)]))
    write(folder / "scans.csv", _scans([("", scan) for scan in scans(1, seed=5)]))


def _gpx():
    times = np.datetime_as_string((EPOCH + FIX_T).astype("datetime64[s]"))
    points = (
        f'<trkpt lat="{lat:.6f}" lon="{lon}"><time>{time}Z</time></trkpt>'
        for (lat, lon), time in zip(LATLON, times, strict=True)
    )
    return f"<gpx><trk><trkseg>{''.join(points)}</trkseg></trk></gpx>"


def _scans(labelled):
    rows = (
        f"{EPOCH + 10 * n},{room},{point},{dbm}"
        for n, (room, scan) in enumerate(labelled)
        for point, dbm in scan.items()
    )
    return "\n".join(["time,room,bssid,rssi", *rows, ""])


def _microphone():
    frames = iter(np.split(sounding(("silence", 6), ("voice", 4))[: 150 * 512], 150))

    def read(count):
        if (frame := next(frames, None)) is None:
            raise Unplugged
        return frame

    return SimpleNamespace(read=read, off_for=print)


def sound_card():
    """Stands in for the module sounddevice. It records silence."""
    stream = Mock(read=lambda count: (np.zeros((count, 1), np.float32), False))
    return SimpleNamespace(InputStream=lambda **_: stream, PortAudioError=OSError)


def with_test_server(code, server):
    """The code, addressed to the test's own server."""
    return code.replace(SERVER, f"127.0.0.1:{server().port}") if SERVER in code else code


def names():
    """What an example may use without having made it."""
    chunks = [(XYZ[at : at + 500], EPOCH + T[at : at + 500]) for at in range(0, len(T), 500)]
    (event := threading.Event()).set()
    found = {
        "jigsaw": jigsaw,
        "xyz": XYZ,
        "t": T,
        "chunks": chunks,
        "accelerometer": lambda: chunks,
        "samples": sounding(("voice", 8)),
        "microphone": _microphone(),
        "row_for_five_minutes": lambda: found["engine"].push("motion", XYZ, T),
        "event": event,
        "now": 0,
    }
    found |= dict.fromkeys(("handle", "switch", "ask_again_at"), print)
    return found


def names_for_places():
    return {
        "latlon": LATLON,
        "t": FIX_T,
        "metres": np.full(len(FIX_T), 5),
        "timeline": jigsaw.MotionPipeline().process(XYZ, T),
    }
