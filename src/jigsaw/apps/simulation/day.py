"""The morning's plan, and the files that a phone would have recorded of it."""

import wave
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..._base.storage.atomic import atomic_write
from ..._base.units import METRES_A_DEGREE
from . import motion, sound
from .noise import Signal, drift


class Scene(NamedTuple):
    minutes: float
    activity: str
    sound: str
    heading_degrees: float = 0


MORNING = (
    Scene(3, "stationary", "shower"),
    Scene(3, "stationary", "silence"),
    Scene(2, "stationary", "vacuuming"),
    Scene(1, "walking", "street", 80),
    Scene(6, "cycling", "street", 40),
    Scene(1, "walking", "street", 0),
    Scene(7, "stationary", "typing"),
    Scene(4, "stationary", "voice"),
    Scene(2, "walking", "street", 150),
    Scene(5, "vehicle", "street", 200),
    Scene(1, "walking", "street", 280),
    Scene(4, "running", "street", 320),
    Scene(1, "walking", "street", 0),
    Scene(7, "stationary", "voice"),
)
START = datetime.fromisoformat("2025-06-02T08:00:00+02:00")
_HOME = 52.09, 5.11
_SPEEDS_MPS = {"stationary": 0, "walking": 1.35, "running": 2.9, "cycling": 4.8, "vehicle": 11}
_FIX_EVERY_S = 5


def _speed(activity: str, t: Signal, rng: np.random.Generator) -> Signal:
    speed = _SPEEDS_MPS[activity] * (1 + 0.05 * drift(t, 15, rng))
    if activity == "vehicle":  # it pulls away, waits 30 s at a light halfway, and pulls up
        from_a_stop_s = np.minimum(np.minimum(t, t[-1] - t), np.abs(t - t[-1] / 2) - 15)
        speed *= np.sin(np.pi / 2 * np.clip(from_a_stop_s / 12, 0, 1)) ** 2
    return speed


def _write_table(path: Path, columns: dict[str, object]) -> Path:
    import pyarrow as pa
    import pyarrow.csv

    with atomic_write(path) as file:
        pyarrow.csv.write_csv(pa.table(columns), file)
    return path


def _write_fixes(path: Path, t: Signal, velocity: Signal, rng: np.random.Generator) -> Path:
    every = _FIX_EVERY_S * motion.RATE_HZ
    t, (east, north) = t[::every], np.cumsum(velocity, 0)[::every].T / motion.RATE_HZ
    latitude = _HOME[0] + (north + 4 * drift(t, 30, rng)) / METRES_A_DEGREE
    longitude = _HOME[1] + (east + 4 * drift(t, 30, rng)) / METRES_A_DEGREE / np.cos(np.radians(_HOME[0]))
    times = [datetime.fromtimestamp(second, START.tzinfo).isoformat() for second in t.round()]
    return _write_table(path, {"time": times, "latitude": latitude.round(6), "longitude": longitude.round(6)})


def record(folder: Path, seed: int = 0) -> list[Path]:
    """Write the morning's acceleration, position and sound into `folder`."""
    rng = np.random.default_rng(seed)
    readings, velocities = [], []
    for scene in MORNING:
        t = np.arange(round(scene.minutes * 60 * motion.RATE_HZ)) / motion.RATE_HZ
        speed, heading = _speed(scene.activity, t, rng), np.radians(scene.heading_degrees + 15 * drift(t, 40, rng))
        readings.append(motion.acceleration(scene.activity, t, speed, rng))
        velocities.append(speed[:, None] * np.column_stack([np.sin(heading), np.cos(heading)]))
    x, y, z = np.concatenate(readings).round(4).T
    t = START.timestamp() + np.arange(len(x)) / motion.RATE_HZ
    jittered = (t + rng.uniform(0, 0.002, len(t))).round(4)
    sound_path = folder / f"{START.isoformat(' ').replace(':', '_')}.wav"  # the name gives the sound its clock
    # Not soundfile, which writes through callbacks that lose a full disk's error and Ctrl-C.
    with atomic_write(sound_path) as file, wave.open(file, "wb") as wav:
        wav.setparams((1, 2, sound.RATE_HZ, 0, "NONE", ""))
        for scene in MORNING:
            samples = np.floor(32768 * sound.heard(scene.sound, scene.minutes * 60, rng))
            wav.writeframes(samples.clip(-32768, 32767).astype(np.int16).tobytes())
    return [
        _write_table(folder / "accelerometer.csv", {"time": jittered, "x (g)": x, "y (g)": y, "z (g)": z}),
        _write_fixes(folder / "location.csv", t, np.concatenate(velocities), rng),
        sound_path,
    ]
