"""Makes the sensors of one clock agree."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._base.arrays import Floats
from .._spans import Spans
from ..io import Fixes
from ..location.internal import MODES, StayRules, located_spans, travel_activities
from ..timeline import Timeline
from ._bursts import held
from ._corrections.applying import correct_story, correct_without_position
from ._motion_correction import Stretch, correct_motion
from ._observations import Observations
from ._places.names import KnownPlaces, name_places
from ._places.numbers import renumbered
from ._story import Story

_INDOOR_SOUNDS = ("brushing_teeth", "shower", "typing", "vacuuming", "washing_hands")
_LONGEST_DROPOUT_S = 90.0
# Movement that is no known activity for this long is a signal that cannot be read, and may hide anything.
_UNREADABLE_S = 900.0
# Steps no further apart than this, for this long, are a walk.
_SLOWEST_STEP_S = 1.0
_SHORTEST_WALK_S = 15.0
# A leg is doubtful if its mode is less likely than this.
_PROBABLE = 2 / 3
_NONE_KNOWN = KnownPlaces()


def infer_story(
    fixes: Fixes,
    *,
    motion: Timeline | None = None,
    step_times: Floats | None = None,
    sound: Timeline | None = None,
    stated: Timeline | None = None,
    details: Timeline | None = None,
    rules: StayRules | None = None,
) -> Story:
    """Weigh all the evidence on one clock. `motion` is uncorrected. `stated` and `details` are the file's."""
    from ..location.internal import Evidence, infer_whole

    evidence = Evidence()
    if motion and (activities := travel_activities(held(motion))):
        evidence.add_motion(_readable(activities, np.empty(0) if step_times is None else step_times))
    if sound:
        heard = held(sound)
        indoors = Spans.of([]).joined(*(Spans.labelled(heard, label) for label in _INDOOR_SOUNDS))
        evidence.add_indoor_sound(indoors.start, indoors.end)
    if stated:
        evidence.add_statements(stated, details)
    found, dropped = infer_whole(fixes.lat, fixes.lon, fixes.t, fixes.accuracy_m, evidence, rules)
    legs = [leg for trip in found.trips for leg in trip.legs]
    doubtful = [*found.doubtful, *(leg for leg in legs if not leg.detail and not leg.confidence >= _PROBABLE)]
    return Story(
        found.travel,
        located=located_spans(fixes.t).joined(_union(found.stated)),
        inferred=_union(found.inferred).without(_union(found.rests)),
        doubtful=Spans.of(doubtful).joined(),
        dropped=dropped,
        overruled_s=found.overruled_s,
    )


def fused(
    observed: Observations,
    stated: Timeline | None = None,
    places: KnownPlaces = _NONE_KNOWN,
    details: Timeline | None = None,
    rules: StayRules | None = None,
) -> Observations:
    """`observed` with its story told, and its motion and steps corrected by that."""
    if observed.fixes is None:
        story, stretches = correct_without_position(observed)
        return _with_motion_corrected(replace(observed, story=story), stretches)
    moved = observed.carried or observed
    story = infer_story(
        observed.fixes,
        motion=moved.motion,
        step_times=moved.step_times,
        sound=observed.sound,
        stated=stated,
        details=details,
        rules=rules,
    )
    return with_story(observed, story, places, rules)


def with_story(
    observed: Observations, story: Story, places: KnownPlaces, rules: StayRules | None = None
) -> Observations:
    """Number the places, apply the user's corrections, name the places, and bring the motion into line."""
    story = replace(story, travel=renumbered(story.travel, places.earlier))
    names = name_places(story.travel, observed.clock, places)
    if observed.corrections and observed.fixes:
        story, named = correct_story(
            replace(observed, story=story), observed.fixes, names, rules or StayRules.checked()
        )
        story = replace(story, travel=renumbered(story.travel, places.earlier))  # a row can add a place
        names = name_places(story.travel, observed.clock, places, named)
    observed = replace(observed, story=story, names=names)
    if observed.motion is None:
        return observed
    stays = [Stretch(stay.start, stay.end, "stationary") for stay in story.travel.stays]
    legs = [
        Stretch(leg.start, leg.end, leg.mode, leg.distance_m, leg.confidence, story.is_corrected(leg))
        for leg in observed.legs
    ]
    return _with_motion_corrected(observed, [*stays, *legs])


def _with_motion_corrected(observed: Observations, stretches: Sequence[Stretch]) -> Observations:
    if observed.motion is None or not stretches:
        return replace(observed, sensed=observed.motion)
    corrected = correct_motion(observed.motion, stretches)
    kept = corrected.keeps_steps(observed.step_times)
    return replace(
        observed,
        motion=corrected.motion,
        sensed=corrected.sensed,
        step_times=observed.step_times[kept],
        cadences=observed.cadences[kept],
    )


def _union(tables: list[Floats]) -> Spans:
    start, end = np.concatenate([np.empty((0, 2)), *tables]).T
    return Spans(start, end).joined()


def _readable(motion: Timeline, step_times: Floats) -> Timeline:
    """With brief dropouts closed, without the rows that tell nothing, and with a walk where only the steps show it."""
    following = np.append(motion.start[1:], np.inf)
    rows = Spans(motion.start, np.where(following - motion.end <= _LONGEST_DROPOUT_S, following, motion.end))
    is_named = np.isin(motion.labels, ("stationary", *MODES))[motion.codes]
    is_kept = is_named | (rows.end - rows.start < _UNREADABLE_S)
    walks = Spans(step_times, step_times + _SLOWEST_STEP_S).joined()
    is_long = walks.end - walks.start >= _SHORTEST_WALK_S
    walks = walks.where(is_long).without(rows.where(is_named))
    pieces = rows.where(is_kept).without(walks)
    own = rows.at(pieces.start)
    labels = list(dict.fromkeys([*motion.labels, "walking"]))
    start = np.append(pieces.start, walks.start)
    order = np.argsort(start)
    return Timeline(
        start[order],
        np.append(pieces.end, walks.end)[order],
        np.append(motion.codes[own], np.full(len(walks), labels.index("walking")))[order],
        np.append(motion.confidence[own], np.ones(len(walks)))[order],
        labels,
    )
