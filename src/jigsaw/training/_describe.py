"""Features for training, taken from the pipelines themselves so that they are exactly what a model will meet."""

import warnings
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .. import motion, sound
from ..errors import JigsawWarning
from ..models import Classifier, Model


@cache
def _untrained(sensor: str, feature: str) -> Model:
    leaf: dict[str, ArrayLike] = {"input": [-1], "left": [0], "right": [0], "threshold": [0.0], "share": [[1.0, 0.0]]}
    return Model(sensor, ["other"], [Classifier("tree", [feature], ["other", None], leaf)])


def motion_frames(
    xyz: ArrayLike, t: ArrayLike, *, gravity: bool = True, max_turn_g: float = 1000
) -> motion.Frames | None:
    """Every frame of a recording, admitted or not; None if it is too short for one."""
    found: list[motion.Frames] = []
    model = _untrained("motion" if gravity else "linear-motion", motion.FEATURES[0])
    pipeline = motion.MotionPipeline(model=model, gravity=gravity, max_turn_g=max_turn_g, on_frames=found.append)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", JigsawWarning)  # the verdicts say the same
        pipeline.process(xyz, t)
    return found[0] if found else None


def sound_windows(samples: ArrayLike, rate: float = 8000) -> sound.Windows:
    """The windows of a recording that are not silence."""
    empty = np.empty(0)
    found = [
        sound.Windows(empty, empty, np.empty(0, "f4"), np.empty((0, len(sound.FEATURES)), "f4"), np.empty((0, 1), "f4"))
    ]
    sound.SoundPipeline(rate, model=_untrained("sound", sound.FEATURES[0]), on_windows=found.append).process(samples)
    windows = sound.Windows._make(map(np.concatenate, zip(*found, strict=True)))
    heard = ~np.isnan(windows.features[:, 0])
    return sound.Windows._make(column[heard] for column in windows)
