"""The table of days while it is being filled, and the options that its measures take."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._base.arrays import Floats
from ..._base.checks import number
from ..._spans import Spans
from ...measures import CutPoints
from ...measures.internal import resolve_cut_points
from ...motion.internal import Actigraphy, checked_epoch
from .._calendar import Day
from .._day_parts import DayPart, DayPartsOption, checked_day_parts

_EPOCH_S = 5


@dataclass(frozen=True)
class MeasureOptions:
    """`epoch_s` and `cut_points` are None unless the user gave them."""

    epoch_s: int | None = None
    cut_points: CutPoints | None = None
    valid_hours: float = 10.0
    day_parts: tuple[DayPart, ...] = ()

    @classmethod
    def checked(
        cls,
        epoch_s: int | None,
        cut_points: str | Sequence[float] | None,
        valid_hours: float,
        day_parts: DayPartsOption | None = None,
    ) -> "MeasureOptions":
        return cls(
            None if epoch_s is None else checked_epoch(epoch_s),
            None if cut_points is None else resolve_cut_points(cut_points),
            number("the hours of a valid day (--valid-hours, valid_hours)", valid_hours, 0, 24),
            checked_day_parts(day_parts),
        )

    @property
    def used_epoch_s(self) -> int:
        return self.epoch_s or _EPOCH_S

    def cut_points_for(self, measured: Actigraphy) -> CutPoints | None:
        """Published cut-points hold for one wear position, and only a wrist is ever known."""
        if self.cut_points or measured.device != "wrist":
            return self.cut_points
        return resolve_cut_points("geneactiv-wrist" if measured.is_geneactiv else "wrist")


class DayTable:
    def __init__(self, days: Sequence[Day]) -> None:
        self.days = days
        self.spans = Spans.of(days)
        self.rows: list[dict[str, Any]] = [{"day": day.name, "clock": day.clock.kind} for day in days]

    def add(self, columns: Mapping[str, ArrayLike], digits: int | None, known: ArrayLike = True) -> None:
        """A figure is empty where it is NaN or `known` is zero. With no `digits` it is a whole number."""
        for name, values in columns.items():
            figures = _rounded(np.where(known, np.asarray(values, np.float64), np.nan), digits or 0).tolist()
            for row, figure in zip(self.rows, figures, strict=True):
                row[name] = None if math.isnan(figure) else int(figure) if digits is None else figure

    def add_by_date(self, name: str, figures: Mapping[date, float | None], digits: int | None) -> None:
        """Empty on the other dates, and where there are none."""
        self.add({name: np.array([figures.get(day.date) if day.date else None for day in self.days], float)}, digits)

    @cached_property
    def minutes(self) -> Spans:
        """Every minute of the days that have dates."""
        start = np.concatenate([[], *(np.arange(day.start, day.end, 60) for day in self.days if day.date)])
        return Spans(start, start + 60)

    def seconds_of(self, spans: Spans) -> Floats:
        return spans.within(self.spans.start, self.spans.end)

    def hours_of_day(self, times: Iterable[float | None]) -> Floats:
        """Each day's time on the wall clock, in hours from its midnight; so 23:00 the evening before is -1."""
        hours = []
        for day, seconds in zip(self.days, times, strict=True):
            moment = None if seconds is None else day.clock.to_datetime(seconds)
            if moment and day.date:
                hours.append(
                    24 * (moment.date() - day.date).days + moment.hour + moment.minute / 60 + moment.second / 3600
                )
            else:
                hours.append(math.nan)
        return np.array(hours)


def _rounded(values: Floats, digits: int) -> Floats:
    """As `round` does it. Scaling can only mislead where it lands on a half, or leaves no bits for one."""
    scaled = values * 10.0**digits
    rounded = np.rint(scaled) / 10.0**digits
    unsure = (abs(np.modf(scaled)[0]) == 0.5) | (abs(scaled) >= 2**52)
    rounded[unsure] = [round(value, digits) for value in values[unsure].tolist()]
    return rounded
