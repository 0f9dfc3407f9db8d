"""Colours that share a picture must stay apart for readers with each kind of colour blindness."""

import numpy as np
import pytest
from colorspacious import cspace_convert
from matplotlib.colors import to_rgb

from jigsaw import MotionPipeline, SoundPipeline
from jigsaw._base.drawing.palette import LEVEL, UNRECORDED, colours
from jigsaw.location.internal import MODES

LEAST_DIFFERENCE = 10  # in CAM02-UCS, where black and white are 100 apart
PICTURES = {
    "motion": MotionPipeline().labels,
    "sound": SoundPipeline().labels,
    "travel": ("stationary", *MODES),
    "other labels": ("sitting", "standing", "walking", "jogging", "upstairs", "downstairs", "extraneous"),
}


@pytest.mark.parametrize("picture", PICTURES)
@pytest.mark.parametrize("vision", [None, "protanomaly", "deuteranomaly", "tritanomaly"])
def test_colours_can_be_told_apart(picture, vision):
    rgb = np.array([*map(to_rgb, [*colours(PICTURES[picture]).values(), LEVEL, UNRECORDED])])
    if vision:
        rgb = cspace_convert(rgb, {"name": "sRGB1+CVD", "cvd_type": vision, "severity": 100}, "sRGB1").clip(0, 1)
    seen = cspace_convert(rgb, "sRGB1", "CAM02-UCS")
    assert np.linalg.norm(seen[:, None] - seen, axis=-1)[np.triu_indices(len(seen), 1)].min() >= LEAST_DIFFERENCE
