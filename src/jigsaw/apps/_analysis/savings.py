"""What adaptive sampling would have saved on a recording."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..._spans import Spans
from ...day.internal import Observations
from ...errors import InputError

if TYPE_CHECKING:
    from ..._native.sound import DutyCycle

_BUDGET_SHARE = 0.25  # of the energy of a receiver that stays on
_LONGEST_BREAK_S = 1800.0


def motion_savings(observed: Observations, rate_hz: float | None) -> dict[str, float] | None:
    """The mean rate of a sensor that keeps to the rate advisor, given the default model's own labels."""
    from ...motion.internal import FRAME_S, ResumableAdvisor

    if not observed.sensed or not rate_hz or "motion" in observed.in_bursts:  # no burst is long enough to slow down
        return None
    motion = observed.sensed.segments()
    frames = np.maximum(np.rint((motion.end - motion.start) / FRAME_S), 1).astype(np.int64)
    gaps = np.flatnonzero(motion.start[1:] - motion.end[:-1] > FRAME_S) + 1
    advisor = ResumableAdvisor()
    total_hz = sum(
        advisor.summed_rates_hz(labels.tolist(), counts, rate_hz)
        for labels, counts in zip(np.split(motion.label, gaps), np.split(frames, gaps), strict=True)
    )
    return {"recorded_hz": rate_hz, "advised_hz": round(total_hz / int(frames.sum()), 2)}


def sound_savings(cycle: "DutyCycle") -> dict[str, float] | None:
    """The share of the time that the microphone would sleep, and of the loud frames that it would miss."""
    if not cycle.frames:
        return None
    missed = 1 - cycle.loud_heard / cycle.loud if cycle.loud else 0.0
    return {"asleep_share": round(1 - cycle.listened / cycle.frames, 4), "missed_share": round(missed, 4)}


def gps_savings(observed: Observations) -> dict[str, Any] | None:
    """Replay the scheduler on the day with the most travel. None if the track is too short or sparse."""
    from ...location import GpsPower, GpsScheduler
    from ...location.internal import Track, play

    if not observed.fixes or not observed.days:
        return None
    fixes, metres = observed.fixes, np.sum([*observed.metres_by_mode(Spans.of(observed.days)).values()], 0)
    day = observed.days[int(np.argmax(metres))]
    t = fixes.t[(fixes.t >= day.start) & (fixes.t < day.end)]
    runs = Spans(t, t).joined(bridge_s=_LONGEST_BREAK_S)
    if not len(runs):
        return None
    longest = np.argmax(runs.end - runs.start)
    rows = (fixes.t >= runs.start[longest]) & (fixes.t <= runs.end[longest])
    latlon = np.column_stack([fixes.lat[rows], fixes.lon[rows]])
    try:
        track = Track(latlon, t=fixes.t[rows], accuracy_m=fixes.accuracy_m[rows], motion=observed.travel_motion)
    except InputError:
        return None
    session = next(track.sessions(24 * 3600), None)
    if session is None or track.is_sparse:
        return None
    power, weekend = GpsPower(), bool(day.date and day.date.weekday() >= 5)
    always_j = power.watts * session.duration_s
    run = play(session, GpsScheduler(_BUDGET_SHARE * always_j, session.duration_s, weekend=weekend), power)
    return {
        "day": day.name,
        "duration_s": session.duration_s,
        "fixes": len(run.fixes),
        "always_on_j": round(always_j, 1),
        "scheduled_j": round(float(run.spent_j[-1]), 1),
        "mean_error_m": round(float(run.error_m.mean()), 1),
    }
