"""What adaptive sampling would have saved on a recording."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import InputError
from ..location import GpsPower, GpsScheduler
from ..location._replay import play
from ..location._track import GAP_S, STEP_S, Track
from .sensed import Sensed
from .spans import Spans

_BUDGET_SHARE = 0.25  # of the energy of a receiver that stays on
_LONGEST_BREAK_S = 1800.0


def sound_savings(counters: Mapping[str, int]) -> dict[str, float] | None:
    """The shares of windows that needed no features, and that skipped the last classifier."""
    if not (windows := counters.get("windows")):
        return None
    spared = counters["early_windows"] + counters["similar_windows"]
    return {"silent_share": round(counters["silent_windows"] / windows, 4), "spared_share": round(spared / windows, 4)}


def gps_savings(sensed: Sensed) -> dict[str, Any] | None:
    """Replay the scheduler on the day with the most travel. None if the track is too short or sparse."""
    if not sensed.fixes or not sensed.days:
        return None
    fixes, metres = sensed.fixes, np.sum([*sensed.metres_by_mode(Spans.of(sensed.days)).values()], 0)
    day = sensed.days[int(np.argmax(metres))]
    t = fixes.t[(fixes.t >= day.start) & (fixes.t < day.end)]
    runs = Spans(t, t).joined(bridge_s=_LONGEST_BREAK_S)
    if not len(runs):
        return None
    longest = np.argmax(runs.end - runs.start)
    rows = (fixes.t >= runs.start[longest]) & (fixes.t <= runs.end[longest])
    latlon = np.column_stack([fixes.lat[rows], fixes.lon[rows]])
    try:
        track = Track(latlon, t=fixes.t[rows], accuracy=fixes.accuracy[rows], motion=sensed.travel_motion)
    except InputError:
        return None
    session = next(track.sessions(24 * 3600), None)
    if session is None or track.median_step_s > GAP_S:
        return None
    power, weekend = GpsPower(), bool(day.date and day.date.weekday() >= 5)
    always_j = power.watts * session.duration_s
    run = play(session, GpsScheduler(_BUDGET_SHARE * always_j, session.duration_s, weekend=weekend), power)
    return {
        "day": day.name,
        "duration_s": len(run.error_m) * STEP_S,
        "fixes": len(run.fixes),
        "always_on_j": round(always_j, 1),
        "scheduled_j": round(float(run.spent_j[-1]), 1),
        "mean_error_m": round(float(run.error_m.mean()), 1),
    }
