"""Calories and carbon from activities and trips (GreenSaw, section 6 of the paper)."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.units import DAY_S
from .._spans import Spans
from ..location import Leg
from ._observations import Observations
from ._profile import Profile, grams_by_detail, mets_by_detail

_FIGURES = ("resting_kcal", "steps_kcal", "cycling_kcal", "sport_kcal", "co2_kg", "co2_rough_kg")
_USUAL_CADENCE = 100.0  # steps a minute, for a walk that only the GPS saw
_SLOWEST_CADENCE = 30.0


def figures(observed: Observations, profile: Profile, windows: Spans) -> dict[str, Floats]:
    """What `profile` allows of the energy and carbon in each window. All are of recorded or sampled time only."""
    found: dict[str, Floats] = {}
    moves = observed.motion is not None or observed.fixes is not None
    if profile.resting_kcal and profile.weight_kg:
        found["resting_kcal"] = observed.covered.within(windows.start, windows.end) * profile.resting_kcal / DAY_S
        if moves:  # 1 MET is 1 kcal for each kilogram and hour
            above_rest = _above_rest(observed, profile, windows)
            found |= {name: met_s * profile.weight_kg / 3600 for name, met_s in above_rest.items()}
    if moves and profile.grams_per_km is not None:
        unplaced = observed.doing("vehicle").without(observed.located.joined(_known_legs(observed)))
        rough_km = unplaced.within(windows.start, windows.end) / 3600 * profile.vehicle_kmh
        rough_g = rough_km * profile.grams_per_km
        rides = [leg for leg in observed.legs if leg.mode == "vehicle"]
        factors = grams_by_detail(profile)
        grams = [leg.distance_m / 1000 * factors.get(leg.detail, profile.grams_per_km) for leg in rides]
        rides_g = Spans.of(rides).within(windows.start, windows.end, grams)
        found |= {"co2_kg": (rides_g + rough_g) / 1000, "co2_rough_kg": rough_g / 1000}
    return found


def totals(profile: Profile, days: Iterable[Mapping[str, Any]]) -> dict[str, float]:
    """The figures over all days, and the two factors that the profile settles."""
    found = {"resting_kcal_per_day": profile.resting_kcal, "co2_g_per_km": profile.grams_per_km}
    sums = {name: value for name, value in found.items() if value is not None}
    for day in days:
        sums |= {name: round(sums.get(name, 0) + day[name], 3) for name in _FIGURES if day.get(name) is not None}
    return sums


def _known_legs(observed: Observations) -> Spans:
    return Spans.of(leg for leg in observed.legs if leg.mode != "unknown" or leg.detail)


def _above_rest(observed: Observations, profile: Profile, windows: Spans) -> dict[str, Floats]:
    """MET-seconds. A leg whose detail has METs of its own counts at those, whatever its steps and speed."""
    mets = mets_by_detail(profile)
    sports = [leg for leg in observed.legs if leg.detail in mets]

    def by_detail(mode: str) -> Floats:
        legs = [leg for leg in sports if leg.mode == mode]
        met_s = [(mets[leg.detail] - 1) * leg.duration_s for leg in legs]
        return Spans.of(legs).within(windows.start, windows.end, met_s)

    others = [leg for leg in observed.legs if leg.detail not in mets]
    missed = _missed_gaits(observed)
    return {
        "steps_kcal": _steps(observed, profile, windows, Spans.of(sports).joined(missed))
        + _uncounted_steps(observed, profile, windows, others, missed.without(Spans.of(sports)))
        + by_detail("walking"),
        "cycling_kcal": _cycling(observed, profile, windows, others) + by_detail("cycling"),
        "sport_kcal": by_detail("unknown"),
    }


def _missed_gaits(observed: Observations) -> Spans:
    """Where the user says that they walked or ran, and too few steps were counted for that."""
    told = observed.story.corrected.joined(observed.story.learned)
    gaits = observed.doing("walking").joined(observed.doing("running")).shared_with(told).joined()
    steps = gaits.tally(observed.step_times, observed.step_weights)
    too_few = steps < _SLOWEST_CADENCE * (gaits.end - gaits.start) / 60
    return Spans(gaits.start[too_few], gaits.end[too_few])


def _steps(observed: Observations, profile: Profile, windows: Spans, left_out: Spans) -> Floats:
    cadences, mets = np.array(profile.walking_mets).T
    cadence = np.fmax(observed.cadences, _SLOWEST_CADENCE)
    running = observed.doing("running").at(observed.step_times) >= 0
    met = np.where(running, profile.running_met, np.interp(cadence, cadences, mets))
    weights = observed.step_weights * (left_out.at(observed.step_times) < 0)
    return windows.tally(observed.step_times, weights * (met - 1) * 60 / cadence)


def _uncounted_steps(
    observed: Observations, profile: Profile, windows: Spans, legs: list[Leg], missed: Spans
) -> Floats:
    cadences, mets = np.array(profile.walking_mets).T
    total = np.zeros(len(windows))
    counted = Spans.labelled(observed.held.get("motion") if observed.counts_steps else None)
    for mode, usual in (("walking", np.interp(_USUAL_CADENCE, cadences, mets)), ("running", profile.running_met)):
        uncounted = Spans.of(leg for leg in legs if leg.mode == mode).without(counted)
        uncounted = uncounted.joined(observed.doing(mode).shared_with(missed))
        total += (float(usual) - 1) * uncounted.within(windows.start, windows.end)
    return total


def _cycling(observed: Observations, profile: Profile, windows: Spans, legs: list[Leg]) -> Floats:
    rides = [leg for leg in legs if leg.mode == "cycling" and leg.duration_s > 0]
    starts_kmh, mets = np.array(profile.cycling_mets).T
    seconds, metres = np.array([(leg.duration_s, leg.distance_m) for leg in rides]).reshape(-1, 2).T
    met = mets[np.maximum(starts_kmh.searchsorted(3.6 * metres / seconds, "right") - 1, 0)]
    by_speed = Spans.of(rides).within(windows.start, windows.end, (met - 1) * seconds)
    no_speed = observed.doing("cycling").without(_known_legs(observed))
    return by_speed + (profile.cycling_met - 1) * no_speed.within(windows.start, windows.end)
