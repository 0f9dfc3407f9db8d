"""The Python rows that `instructions` counts. It runs this under callgrind, on a folder of input that it has made."""

import gc
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import jigsaw
from jigsaw import motion, sound

Row = tuple[str, float, Callable[[], object]]  # its name, its seconds of signal, and the work
HISTORY_DAYS = 60


def through_engine(sensor: str, pushes: list[tuple[np.ndarray, np.ndarray | None]], **options: object) -> None:
    with jigsaw.Engine(threads=False, location=None, **options) as engine:
        engine.subscribe(sensor, "smooth", lambda row: None)
        for values, t in pushes:
            engine.push(sensor, values, t)


def sound_rows(folder: Path) -> Iterator[Row]:
    floats = np.load(folder / "sound-8000.npy") / np.float32(32768)
    seconds = len(floats) / 8000
    yield "sound features", seconds, lambda: sound.frame_features(floats)
    for rate in (8000, 16_000, 44_100, 48_000):
        samples = floats if rate == 8000 else np.load(folder / f"sound-{rate}.npy")
        pipeline = jigsaw.SoundPipeline(rate)
        yield f"sound from {rate} Hz", seconds, lambda p=pipeline, x=samples: p.process(x)
    pushes = [(chunk, None) for chunk in np.load(folder / "sound-16000.npy").reshape(-1, 160)]
    options = {"motion": None, "sound": {"rate": 16_000}}
    yield "Engine.push, 10 ms at 16000 Hz", seconds, lambda: through_engine("sound", pushes, **options)
    yield "analyze of a 48000 Hz WAV", seconds, lambda: jigsaw.analyze(folder / "sound.wav")


def motion_rows(folder: Path) -> Iterator[Row]:
    slow_xyz, slow_t, xyz, t = (np.load(folder / f"{name}.npy") for name in ("xyz-50", "t-50", "xyz-100", "t-100"))
    seconds = len(t) / 100
    timed, even = jigsaw.MotionPipeline(), jigsaw.MotionPipeline(100)
    yield "motion features", len(xyz) / 32, lambda: motion.frame_features(xyz)
    yield "motion from 50 Hz", seconds, lambda: timed.process(slow_xyz, slow_t)
    yield "motion from 100 Hz", seconds, lambda: timed.process(xyz, t)
    yield "motion from even 100 Hz", seconds, lambda: even.process(xyz)
    yield "count_steps at 100 Hz", seconds, lambda: jigsaw.count_steps(xyz, t)
    pushes = [(xyz[at : at + 10], t[at : at + 10]) for at in range(0, len(t), 10)]
    yield "Engine.push, 10 samples at 100 Hz", seconds, lambda: through_engine("motion", pushes, sound=None)
    yield "analyze of a 100 Hz CSV", seconds, lambda: jigsaw.analyze(folder / "motion.csv")


def history_rows(folder: Path) -> Iterator[Row]:
    for name in ("Records.json", "Timeline.json"):
        yield f"analyze of {name}", HISTORY_DAYS * 86_400, lambda path=folder / name: jigsaw.analyze(path)


def main() -> None:
    folder = Path(sys.argv[1])
    for name, seconds, work in (*sound_rows(folder), *motion_rows(folder), *history_rows(folder)):
        work()  # which pays for imports and caches
        gc.collect()
        gc.freeze()  # so that no row pays for looking through what the others left
        os.getppid()  # callgrind counts from this call to the next
        work()
        os.getppid()
        print(seconds, name)


if __name__ == "__main__":
    main()
