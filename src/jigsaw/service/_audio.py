"""What is done with a clip of sound outside a device's live wiring."""

import hashlib
import re
import wave
from pathlib import Path

from .._base.storage.atomic import atomic_write
from ..engine import Inference
from ..engine.internal import JITTER_S, Wiring, inferences
from ..models import Model
from ._message import Clip


def label_late(clip: Clip, known: list[tuple[float, float]], model: Model) -> list[Inference]:
    """Label it on its own, and return the rows outside the spans that are `known`."""
    rows: list[Inference] = []
    wiring = Wiring(lambda sensor, _level, timeline: rows.extend(inferences(sensor, timeline)))
    wiring.open_sound(set(), rate=clip.rate_hz, model=model)
    wiring.push_sound(clip.samples, clip.t)
    wiring.flush_sound()
    return [row for row in rows if all(min(row.end, end) - max(row.start, start) <= JITTER_S for start, end in known)]


def folder_of(device: str, folder: Path) -> Path:
    """A device's name is no safe file name, so it is reduced to plain letters, and told apart by a hash."""
    name = f"{re.sub('[^A-Za-z0-9]+', '-', device)[:40].strip('-')}-{hashlib.sha256(device.encode()).hexdigest()[:8]}"
    return folder / name.lstrip("-")


def save(clip: Clip, device: str, folder: Path) -> None:
    with atomic_write(folder_of(device, folder) / f"{clip.t:.3f}.wav") as file, wave.open(file, "wb") as sound:
        sound.setparams((1, 2, clip.rate_hz, len(clip.samples), "NONE", ""))
        sound.writeframes(clip.samples.tobytes())
