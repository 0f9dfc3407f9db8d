"""Features for training, taken from the pipelines themselves so that they are exactly what a model will meet."""

import warnings
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ... import motion, sound
from ...errors import JigsawWarning
from ...models import Classifier, Framing, Model
from ...motion.internal import PAPER_MAX_TURN_G, columns_of

_LONGEST_INTERVAL_S = 1.5


def settings_for(framing: Framing | None) -> dict[str, float]:
    """Only Lu et al. drop frames for turning, and only Vo, Hoang and Choi sample at 5 Hz."""
    if framing is None:
        return {"max_turn_g": PAPER_MAX_TURN_G}
    return {"max_turn_g": 1000.0} | ({"min_rate_hz": 4.0} if framing.family == "vo" else {})


@cache
def _untrained(sensor: str, feature: str, framing: Framing | None = None) -> Model:
    leaf: dict[str, ArrayLike] = {"input": [-1], "left": [0], "right": [0], "threshold": [0.0], "share": [[1.0, 0.0]]}
    stage = Classifier("tree", [feature], ["other", None], leaf)
    return Model(sensor, ["other"], [stage], settings=settings_for(framing) if framing else {}, framing=framing)


def motion_frames(
    xyz: ArrayLike,
    t: ArrayLike,
    *,
    gravity: bool = True,
    max_turn_g: float = 1000,
    framing: Framing | None = None,
    any_rate: bool = False,
) -> motion.Frames | None:
    """Every frame of a recording, admitted or not; None if it is too short for one."""
    found: list[motion.Frames] = []
    model = _untrained("motion" if gravity else "linear-motion", columns_of(framing)[0], framing)
    max_gap_s = _LONGEST_INTERVAL_S if any_rate else 1.0
    if any_rate:
        model = replace(model, settings={"min_rate_hz": 0})
    pipeline = motion.MotionPipeline(
        model=model, max_gap_s=max_gap_s, gravity=gravity, max_turn_g=max_turn_g, on_frames=found.append
    )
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
