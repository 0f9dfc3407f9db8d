"""How each day's activity is spread over its hours and over intensities, as part 2 of GGIR defines it."""

from dataclasses import dataclass
from datetime import date, tzinfo

import numpy as np

from .._base.arrays import Floats, ratio
from ..motion import Epochs
from ._intensity import checked_epochs
from ._wall_clock import DayGrid, checked_zone, mean_of_known

_LEAST_WORN_S = 16 * 3600  # GGIR's valid day
_LEAST_KNOWN = 23 / 24  # of a day, once it is filled in
_STARTS_AN_HOUR = 6
_BIN_EDGES_MG = np.append(np.arange(0.0, 4001, 25), 8000)


@dataclass(frozen=True, slots=True)
class ActivityProfile:
    """The least and most active hours of one day, and how its time falls off with intensity.

    Attributes
    ----------
    l5_mg, m10_mg : float
        The mean ENMO of the least active 5 hours and of the most active 10 hours in a row, in mg.
    l5_start_h, m10_start_h : float
        When they start, in hours from midnight. L5's is from -12 to 12, so that 23:30 is -0.5.
    intensity_gradient, intensity_intercept : float or None
        The line through the logarithm of the minutes in each bin of 25 mg, against that of the bin's middle. They are
        None if all the time is in one bin.

    Examples
    --------
    >>> jigsaw.measures.ActivityProfile(5, 0.5, 45, 9, -2.5, 14).relative_amplitude
    0.8
    """

    l5_mg: float
    l5_start_h: float
    m10_mg: float
    m10_start_h: float
    intensity_gradient: float | None
    intensity_intercept: float | None

    @property
    def relative_amplitude(self) -> float:
        """The difference of M10 and L5 over their sum, from 0 to 1."""
        return (self.m10_mg - self.l5_mg) / (self.m10_mg + self.l5_mg) if self.m10_mg else 0.0


def profile_days(epochs: Epochs, tz: tzinfo | None = None) -> dict[date, ActivityProfile]:
    """Find L5, M10 and the intensity gradient of each day with 16 hours of wear.

    Non-wear is first filled in with the mean of the same epoch on the other days. A day that still lacks over an hour
    is left out. L5 and M10 may start every 10 minutes, and run on from the day's end into its beginning.

    Parameters
    ----------
    epochs : Epochs
        From `jigsaw.motion.measure_epochs`, in seconds since 1970.
    tz : datetime.tzinfo, optional
        The zone of the days; UTC by default.

    Returns
    -------
    dict
        An `ActivityProfile` for each date.

    Examples
    --------
    >>> t, xyz = jigsaw.read("day.csv").accel.arrays()
    >>> for day, profile in jigsaw.measures.profile_days(jigsaw.motion.measure_epochs(xyz, t)).items():
    ...     print(day, profile.m10_mg)
    """
    epochs = checked_epochs(epochs)
    grid = DayGrid(epochs.start, checked_zone(tz), epochs.epoch_s)
    worn_s = epochs.recorded_s * epochs.worn
    by_day = grid.means(epochs.enmo_mg, worn_s)
    average_day = mean_of_known(by_day, axis=0)
    profiles = {}
    for day, own_mg, day_worn_s in zip(grid.dates, by_day, grid.sums(worn_s).sum(axis=1), strict=True):
        enmo_mg = np.where(np.isnan(own_mg), average_day, own_mg)
        if day_worn_s >= _LEAST_WORN_S and np.mean(~np.isnan(enmo_mg)) >= _LEAST_KNOWN:
            profiles[day] = _profile(enmo_mg, epochs.epoch_s)
    return profiles


def _profile(enmo_mg: Floats, epoch_s: int) -> ActivityProfile:
    five_hours, ten_hours = (_running_means(enmo_mg, hours) for hours in (5, 10))
    return ActivityProfile(
        float(five_hours.min()),
        (int(five_hours.argmin()) / _STARTS_AN_HOUR + 12) % 24 - 12,
        float(ten_hours.max()),
        int(ten_hours.argmax()) / _STARTS_AN_HOUR,
        *_intensity_line(enmo_mg, epoch_s),
    )


def _running_means(enmo_mg: Floats, hours: int) -> Floats:
    """From each start in the day."""
    parts = enmo_mg.reshape(24 * _STARTS_AN_HOUR, -1)
    windows = (np.arange(len(parts))[:, None] + np.arange(hours * _STARTS_AN_HOUR)) % len(parts)
    sums, counts = np.nansum(parts, axis=1), np.count_nonzero(~np.isnan(parts), axis=1)
    return ratio(sums[windows].sum(axis=1), counts[windows].sum(axis=1))


def _intensity_line(enmo_mg: Floats, epoch_s: int) -> tuple[float | None, float | None]:
    minutes = np.histogram(enmo_mg[~np.isnan(enmo_mg)], _BIN_EDGES_MG)[0] * epoch_s / 60
    middles_mg = (_BIN_EDGES_MG[:-1] + _BIN_EDGES_MG[1:]) / 2
    used = minutes > 0
    if used.sum() < 2:
        return None, None
    gradient, intercept = np.polyfit(np.log(middles_mg[used]), np.log(minutes[used]), 1).tolist()
    return gradient, intercept
