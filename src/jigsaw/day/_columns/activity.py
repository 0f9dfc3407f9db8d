"""Wear, intensity, bouts and cadence, from the epochs."""

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.ordered import distinct
from ...measures import CutPoints, find_bouts
from ...measures.internal import INTENSITIES, intensity_codes, mean_of_highest
from ...motion.internal import actigraphy
from ...timeline import Timeline
from .._burst_clock import BurstClock
from .._observations import Observations
from .._spans import Spans, sum_within
from .table import DayTable, ratio

Flags = NDArray[np.bool_]

_UNBROKEN = (
    0.95  # the share of its time that a day must have recorded, for its bouts and its minutes' steps to be whole
)
_PEAK_MINUTES = 30
_SEDENTARY_BOUT_S = 1800
_SEDENTARY_BOUT_SHARE = 0.9
_MVPA = ("moderate", "vigorous")


class EpochDays:
    """Sums epochs over each day: the seconds recorded, and those that they stand for between bursts."""

    def __init__(self, table: DayTable, observed: Observations, measured: actigraphy.Actigraphy) -> None:
        self._table = table
        self._observed = observed
        self._measured = measured
        self._epochs = epochs = measured.epochs
        self._middle = (epochs.start + epochs.end) / 2
        clock = BurstClock(Timeline(epochs.start, epochs.end, np.zeros(len(epochs)), np.ones(len(epochs)), ["on"]))
        # A long epoch may hold whole pauses, which only the labels then show.
        in_bursts = clock.in_bursts or "motion" in observed.in_bursts
        self._estimated_s = clock.stretch(epochs.end) - clock.stretch(epochs.start) if in_bursts else epochs.recorded_s
        self._recorded = self._by_day(epochs.recorded_s)
        self._unbroken = (self._recorded > 0) & (self._recorded >= _UNBROKEN * self._by_day(self._estimated_s))

    @property
    def worn_s(self) -> Floats | None:
        """With the pauses between bursts. A phone is not worn."""
        return None if self._measured.device == "phone" else self._by_day(self._estimated_s * self._epochs.worn)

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
        codes = intensity_codes(epochs.enmo_mg, cut_points) if cut_points else np.zeros(len(epochs), np.intp)
        awake = epochs.worn & (self._observed.sleeping.at(self._middle) < 0)
        levels = {level: awake & (codes == code) for code, level in enumerate(INTENSITIES)}
        self._add_minutes(levels | {"mvpa": levels["moderate"] | levels["vigorous"]}, known)
        rows = awake & known.any()  # with none, there is nothing to search
        self._add_bouts(
            Timeline(epochs.start[rows], epochs.end[rows], codes[rows], np.ones(rows.sum()), INTENSITIES), known
        )

    def add_cadence(self) -> None:
        """With bursts, the recorded part of a minute gives a cadence, which lasts as long as it is stretched."""
        observed = self._observed
        starts = distinct(observed.step_times // 60) * 60
        minutes = Spans(starts, starts + 60)
        clock = observed.burst_clocks["motion"]
        lasting_min = np.ones(len(starts))
        if clock.in_bursts:
            lasting_min = clock.stretched.within(clock.stretch(minutes.start), clock.stretch(minutes.end)) / 60
        cadences = np.nan_to_num(ratio(sum_within(observed.step_times, minutes, observed.step_weights), lasting_min))
        peaks = []
        for day in self._table.days:
            own = slice(minutes.end.searchsorted(day.start, "right"), minutes.start.searchsorted(day.end))
            peaks.append(mean_of_highest(cadences[own], lasting_min[own], _PEAK_MINUTES))
        sampled = self._table.seconds_of(clock.stretched) >= 60 * _PEAK_MINUTES
        self._table.add({"peak_30min_cadence": peaks}, 1, sampled & self._unbroken)
        self._table.add({"peak_30min_cadence_estimated": peaks}, 1, sampled)

    def _add_bouts(self, intensity: Timeline, known: Flags) -> None:
        sedentary = find_bouts(intensity, "sedentary", shortest_s=_SEDENTARY_BOUT_S, share=_SEDENTARY_BOUT_SHARE)
        for name, rows in (("mvpa", find_bouts(intensity, _MVPA)), ("sedentary", sedentary)):
            bouts = Spans.labelled(rows)
            self._table.add({f"{name}_bouts": sum_within(bouts.start, self._table.spans)}, None, known & self._unbroken)
            self._table.add({f"{name}_bout_min": self._table.seconds_of(bouts) / 60}, 2, known & self._unbroken)

    def _add_minutes(self, flags: dict[str, Flags], known: Flags | bool) -> None:
        for name, counted in flags.items():
            minutes = {
                f"{name}_min": self._by_day(self._epochs.recorded_s * counted) / 60,
                f"{name}_min_estimated": self._by_day(self._estimated_s * counted) / 60,
            }
            self._table.add(minutes, 2, (self._recorded > 0) & known)

    def _by_day(self, amounts: Floats) -> Floats:
        return sum_within(self._middle, self._table.spans, amounts)
