"""Makes the sensors of one clock agree."""

from collections.abc import Sequence
from dataclasses import replace

from .._base.arrays import Floats
from ..io import Fixes
from ..timeline import Timeline
from ._correction import Stretch, correct_motion
from ._observations import Observations
from ._place_names import NamedPlace, name_places
from ._story import Story


def infer_story(
    fixes: Fixes,
    *,
    motion: Timeline | None = None,
    step_times: Floats | None = None,
    sound: Timeline | None = None,
    stated: Timeline | None = None,
) -> Story:
    """Weigh all the evidence on one clock. `motion` is the accelerometer's own, and `stated` the file's modes."""
    # A recording with no fixes does not pay to load these.
    from ._inference.run import infer
    from ._inference.sources import gather

    return infer(fixes, gather(motion, step_times, sound, stated))


def fused(observed: Observations, stated: Timeline | None = None, places: Sequence[NamedPlace] = ()) -> Observations:
    """`observed` with its story told, and its motion and steps corrected by that."""
    if observed.fixes is None:
        return replace(observed, sensed=observed.motion)
    moved = observed.carried or observed
    story = infer_story(
        observed.fixes, motion=moved.motion, step_times=moved.step_times, sound=observed.sound, stated=stated
    )
    observed = replace(observed, story=story, place_names=name_places(story.travel, observed.clock, places))
    if observed.motion is None:
        return observed
    stretches = [Stretch(stay.start, stay.end, "stationary") for stay in story.travel.stays]
    stretches += [Stretch(leg.start, leg.end, leg.mode, leg.distance_m) for leg in observed.legs]
    corrected = correct_motion(observed.motion, stretches)
    kept = corrected.keeps_steps(observed.step_times)
    return replace(
        observed,
        motion=corrected.motion,
        sensed=corrected.sensed,
        step_times=observed.step_times[kept],
        cadences=observed.cadences[kept],
    )
