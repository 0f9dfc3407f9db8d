"""Wear, intensity, bouts and cadence, from the epochs."""

from datetime import UTC, date

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats, ratio
from ..._spans import Spans
from ...measures import CutPoints, find_bouts, profile_days
from ...measures.internal import INTENSITIES, Imputer, intensity_codes, mean_of_highest
from ...motion.internal import Actigraphy
from ...timeline import Timeline
from .._bursts import BurstClock
from .._observations import Observations
from .table import DayTable

Flags = NDArray[np.bool_]

_UNBROKEN = (
    0.95  # the share of its time that a day must have recorded, for its bouts and its minutes' steps to be whole
)
_PEAK_MINUTES = 30
_SEDENTARY_BOUT_S = 1800
_SEDENTARY_BOUT_SHARE = 0.9
_MVPA = ("moderate", "vigorous")
_PROFILE_DIGITS = {
    "l5_mg": 2,
    "l5_start_h": 3,
    "m10_mg": 2,
    "m10_start_h": 3,
    "relative_amplitude": 3,
    "intensity_gradient": 3,
    "intensity_intercept": 3,
}


class EpochDays:
    """Sums epochs over each day: the seconds recorded, and those that they stand for between bursts."""

    def __init__(self, table: DayTable, observed: Observations, measured: Actigraphy) -> None:
        self._table = table
        self._observed = observed
        self._measured = measured
        self._epochs = epochs = measured.epochs
        self._middle = (epochs.start + epochs.end) / 2
        self._clock = clock = BurstClock(
            Timeline(epochs.start, epochs.end, np.zeros(len(epochs)), np.ones(len(epochs)), ["on"])
        )
        # A long epoch may hold whole pauses, which only the labels then show.
        in_bursts = clock.in_bursts or "motion" in observed.in_bursts
        self._estimated_s = clock.stretch(epochs.end) - clock.stretch(epochs.start) if in_bursts else epochs.recorded_s
        self._awake = epochs.worn & (observed.sleeping.at(self._middle) < 0)
        self._recorded = self._by_day(epochs.recorded_s)
        self._unbroken = (self._recorded > 0) & (self._recorded >= _UNBROKEN * self._by_day(self._estimated_s))

    @property
    def waking_wear_s(self) -> Floats | None:
        """With the pauses between bursts. A phone is not worn."""
        return None if self._measured.device == "phone" else self._by_day(self._estimated_s * self._awake)

    def add_wear(self) -> None:
        worn = self._epochs.worn
        is_phone = self._measured.device == "phone"
        self._add_minutes({"wear": worn, "nonwear": ~worn}, known=not is_phone)
        self._add_minutes({"unmoved": ~worn}, known=is_phone)

    def add_intensity(self, cut_points: CutPoints | None) -> None:
        epochs = self._epochs
        has_gravity = not np.isnan(epochs.enmo_mg).any()
        weights = self._estimated_s * epochs.worn
        means = {"enmo_mg": epochs.enmo_mg, "mad_mg": epochs.mad_mg}
        self._table.add(
            {name: ratio(self._by_day(mg * weights), self._by_day(weights)) for name, mg in means.items()}, 2
        )
        known = (self._by_day(weights) > 0) & has_gravity & (cut_points is not None)
        codes = self._intensity_codes(cut_points)
        self._add_minutes(self._levels(codes), known)
        rows = self._awake & known.any()  # with none, there is nothing to search
        self._add_bouts(
            Timeline(epochs.start[rows], epochs.end[rows], codes[rows], np.ones(rows.sum()), INTENSITIES), known
        )

    def add_profile(self) -> None:
        """For a body-worn device."""
        profiles = profile_days(self._epochs, self._observed.clock.zone)
        for name, digits in _PROFILE_DIGITS.items():
            self._table.add_by_date(name, {day: getattr(found, name) for day, found in profiles.items()}, digits)

    def add_imputed(self, cut_points: CutPoints | None) -> None:
        """For a body-worn device. Pauses between bursts are filled as in the estimates, and so are not missing."""
        table, epochs, observed = self._table, self._epochs, self._observed
        seen_s = self._estimated_s * epochs.worn
        imputer = Imputer(table.minutes.start, self._by_minute(seen_s), observed.clock.zone or UTC)

        def totals(amounts: Floats) -> dict[date, float]:
            return imputer.totals(self._by_minute(amounts))

        steps = Spans(epochs.start, epochs.end).tally(observed.step_times, observed.step_weights)
        table.add_by_date("steps_imputed", totals(steps * epochs.worn), None)
        seconds = totals(seen_s)
        enmo = totals(epochs.enmo_mg * seen_s)
        table.add_by_date("enmo_mg_imputed", {day: total / seconds[day] for day, total in enmo.items()}, 2)
        is_known = cut_points is not None and not np.isnan(epochs.enmo_mg).any()
        for level, counted in self._levels(self._intensity_codes(cut_points)).items():
            table.add_by_date(f"{level}_min_imputed", totals(counted * seen_s / 60) if is_known else {}, 2)

    def add_cadence(self) -> None:
        """With bursts, the recorded part of a minute gives a cadence, which lasts as long as it is stretched."""
        observed = self._observed
        starts = np.unique(np.floor(observed.step_times / 60)) * 60
        minutes = Spans(starts, starts + 60)
        clock = observed.burst_clocks["motion"]
        lasting_min = np.ones(len(starts))
        if clock.in_bursts:
            lasting_min = clock.stretched.within(clock.stretch(minutes.start), clock.stretch(minutes.end)) / 60
        cadences = np.nan_to_num(ratio(minutes.tally(observed.step_times, observed.step_weights), lasting_min))
        peaks = []
        for day in self._table.days:
            own = slice(minutes.end.searchsorted(day.start, "right"), minutes.start.searchsorted(day.end))
            peaks.append(mean_of_highest(cadences[own], lasting_min[own], _PEAK_MINUTES))
        sampled = self._table.seconds_of(clock.stretched) >= 60 * _PEAK_MINUTES
        self._table.add({"peak_30min_cadence": peaks}, 1, sampled & self._unbroken)
        self._table.add({"peak_30min_cadence_estimated": peaks}, 1, sampled)

    def _intensity_codes(self, cut_points: CutPoints | None) -> NDArray[np.intp]:
        return intensity_codes(self._epochs.enmo_mg, cut_points) if cut_points else np.zeros(len(self._epochs), np.intp)

    def _levels(self, codes: NDArray[np.intp]) -> dict[str, Flags]:
        levels = {level: self._awake & (codes == code) for code, level in enumerate(INTENSITIES)}
        return levels | {"mvpa": levels["moderate"] | levels["vigorous"]}

    def _add_bouts(self, intensity: Timeline, known: Flags) -> None:
        sedentary = find_bouts(intensity, "sedentary", shortest_s=_SEDENTARY_BOUT_S, share=_SEDENTARY_BOUT_SHARE)
        for name, rows in (("mvpa", find_bouts(intensity, _MVPA)), ("sedentary", sedentary)):
            bouts = Spans.labelled(rows)
            self._table.add({f"{name}_bouts": self._table.spans.tally(bouts.start)}, None, known & self._unbroken)
            self._table.add({f"{name}_bout_min": self._table.seconds_of(bouts) / 60}, 2, known & self._unbroken)

    def _add_minutes(self, flags: dict[str, Flags], known: Flags | bool) -> None:
        for name, counted in flags.items():
            minutes = {
                f"{name}_min": self._by_day(self._epochs.recorded_s * counted) / 60,
                f"{name}_min_estimated": self._by_day(self._estimated_s * counted) / 60,
            }
            self._table.add(minutes, 2, (self._recorded > 0) & known)

    def _by_day(self, amounts: Floats) -> Floats:
        return self._table.spans.tally(self._middle, amounts)

    def _by_minute(self, amounts: Floats) -> Floats:
        """A burst's amounts are spread over the minutes that it stands for."""
        minutes = self._table.minutes
        if not self._clock.in_bursts:
            return minutes.tally(self._middle, amounts)
        stretched = Spans(self._clock.stretch(self._epochs.start), self._clock.stretch(self._epochs.end))
        return stretched.within(minutes.start, minutes.end, amounts)
