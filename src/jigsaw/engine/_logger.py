"""Records labelled readings and features in the layout that `jigsaw train` reads."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from .._base.loading import naming_missing_packages
from .._base.storage import StrPath
from .._base.storage.atomic import atomic_write
from ..errors import InputError, OutputError
from ._channel import Channel
from ._engine import Engine, dispatcher_of
from ._wiring.items import Features

_Write = Callable[[Any], object]


@contextmanager
def log(
    engine: Engine,
    folder: StrPath,
    label: str,
    *,
    subject: str = "me",
    position: str | None = None,
    sensors: Sequence[str] = ("motion",),
    features: bool = False,
) -> Iterator[None]:
    """Save the readings that are pushed inside a `with` block, as labelled training data.

    The files appear when the block ends, even if it ends with an exception. Their paths are
    `FOLDER/SENSOR/LABEL/SUBJECT/[POSITION/]FILE`.

    Parameters
    ----------
    engine : Engine
        The engine that receives the readings.
    folder : path
        The root folder of the training data.
    label : str
        The activity or sound that is being recorded.
    subject : str
        The person who is being recorded.
    position : str, optional
        Where the device is worn, such as "wrist".
    sensors : sequence of str
        "motion", "sound" or both. Acceleration is saved as pushed, so push it in g.
    features : bool
        Whether to save the features too, under `FOLDER/features/`.

    Examples
    --------
    >>> with jigsaw.Engine() as engine, jigsaw.engine.log(engine, "logged", "rowing", subject="p01"):
    ...     engine.push("motion", [[0, 0, 1], [0, 0.1, 1]], t=[0, 0.02])
    >>> from pathlib import Path
    >>> [path.suffix for path in Path("logged/motion/rowing/p01").iterdir()]
    ['.csv']
    """
    names = {"label": label, "subject": subject} | ({} if position is None else {"position": position})
    place = Path(*(_folder_name(*pair) for pair in names.items()))
    if not sensors or not set(sensors) <= {"motion", "sound"}:
        raise InputError(f"sensors must be a list of motion, sound or both, got {sensors!r}")
    stem = f"{time.strftime('%Y%m%d')}-{os.urandom(4).hex()}"
    with ExitStack() as stack:
        for sensor in dict.fromkeys(sensors):
            channel, path = dispatcher_of(engine).channel(sensor), Path(sensor, place, stem)
            channel.work(everything=True)
            if sensor == "motion":
                openers = {"raw": partial(_motion, Path(folder, f"{path}.csv"))}
            else:
                openers = {"raw": partial(_sound, Path(folder, f"{path}.wav"), channel.sensor.rate_hz)}
            if features:
                openers["features"] = partial(_features, Path(folder, "features", f"{path}.csv"), channel.newest)
            for level, opener in openers.items():
                stack.enter_context(_recording(engine, channel, level, opener))
        yield


def _folder_name(what: str, name: str) -> str:
    plain = isinstance(name, str) and name.isprintable() and name == name.strip(" .") and 0 < len(name.encode()) < 200
    if not plain or set(name) & set('/\\:*?"<>|'):
        raise InputError(f"the {what} names a folder, so it must be short and free of slashes and the like: {name!r}")
    return name


@contextmanager
def _recording(engine: Engine, channel: Channel, level: str, opener: Callable[[ExitStack], _Write]) -> Iterator[None]:
    """The file is opened by the first item, and kept unless writing it failed."""
    files = ExitStack()
    writer = cache(lambda: opener(files))
    subscription = engine.subscribe(channel.name, level, lambda item: writer()(item), backlog=None)
    try:
        yield
    finally:
        channel.work(everything=True)
        subscription.close()
        with files:
            if error := subscription.last_error:
                raise OutputError(f"cannot log {channel.name}: {error}") from error


def _motion(path: Path, files: ExitStack) -> _Write:
    file = files.enter_context(atomic_write(path))
    file.write(b"time (s),x (g),y (g),z (g)\n")
    return lambda item: np.savetxt(file, np.column_stack(item), "%.6f,%.9g,%.9g,%.9g")


def _sound(path: Path, rate: float, files: ExitStack) -> _Write:
    with naming_missing_packages():
        import soundfile

    file = files.enter_context(atomic_write(path))
    # By its number: through a file object, soundfile would lose the error of a full disk.
    wav = files.enter_context(
        soundfile.SoundFile(file.fileno(), "w", round(rate), 1, "FLOAT", format="WAV", closefd=False)
    )
    return lambda item: wav.write(item.values)


def _features(path: Path, since: float, files: ExitStack) -> _Write:
    """A frame that began before `since` belongs in part to another label, and is left out."""
    file = files.enter_context(atomic_write(path))

    def write(item: Features) -> None:
        if not file.tell():
            file.write(",".join(["start_s", "end_s", *item.names]).encode() + b"\n")
        rows = np.column_stack([item.start, item.end, item.values])[item.start >= since]
        np.savetxt(file, rows, ["%.6f"] * 2 + ["%.9g"] * len(item.names), ",")

    return write
