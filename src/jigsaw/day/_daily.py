"""A row of figures for each day, and for each part of a day."""

from typing import Any

from .._spans import Spans
from . import _greensaw as greensaw
from ._columns.activity import EpochDays
from ._columns.conversation import add_conversation
from ._columns.coverage import add_coverage, add_duty_cycle, add_validity
from ._columns.mobility import add_mobility, add_routine
from ._columns.sleep import add_sleep
from ._columns.table import DayTable, MeasureOptions
from ._day_parts import windows_of
from ._observations import Observations
from ._profile import Profile


def day_rows(
    observed: Observations, profile: Profile | None, options: MeasureOptions | None = None
) -> list[dict[str, Any]]:
    """A figure is None, not zero, where the data cannot support it. An absent sensor has no figures."""
    options = options or MeasureOptions()
    table = DayTable(observed.days)
    measured = observed.actigraphy
    epoch_days = measured and EpochDays(table, observed, measured)
    add_coverage(table, observed)
    add_validity(table, observed, epoch_days.waking_wear_s if epoch_days else None, options.valid_hours)
    if observed.motion is not None:
        add_duty_cycle(table, observed, "motion")
        _add_steps(table, observed)
        _add_labels(table, observed, "motion")
    if measured and epoch_days:
        epoch_days.add_wear()
        epoch_days.add_intensity(options.cut_points_for(measured))
        epoch_days.add_cadence()
        if measured.device != "phone":
            epoch_days.add_profile()
            epoch_days.add_imputed(options.cut_points_for(measured))
        add_sleep(table, observed)
    if observed.sound is not None:
        add_duty_cycle(table, observed, "sound")
        _add_labels(table, observed, "sound")
        add_conversation(table, observed.sound, observed.burst_clocks["sound"])
    if observed.fixes:
        add_mobility(table, observed, observed.fixes.t)
        add_routine(table, observed)
    if profile:
        _add_greensaw(table, observed, profile)
    return table.rows


def part_rows(observed: Observations, options: MeasureOptions) -> list[dict[str, Any]]:
    """The figures that need no whole day. Parts may overlap."""
    windows = [window for day in observed.days for window in windows_of(day, options.day_parts)]
    table = DayTable([day for _, day in windows])
    for row, (name, day) in zip(table.rows, windows, strict=True):
        row |= {"part": name, "start_time": observed.clock.to_text(day.start)}
    table.add({"part_s": table.spans.end - table.spans.start, "recorded_s": table.seconds_of(observed.recorded)}, 3)
    if observed.motion is not None:
        _add_steps(table, observed)
        _add_labels(table, observed, "motion")
    if measured := observed.actigraphy:
        epoch_parts = EpochDays(table, observed, measured)
        epoch_parts.add_wear()
        epoch_parts.add_intensity(options.cut_points_for(measured))
        asleep_s = table.seconds_of(Spans.labelled(measured.sleep, "asleep"))
        table.add({"asleep_min": asleep_s / 60}, 1, table.seconds_of(Spans.labelled(measured.sleep)))
    if observed.sound is not None:
        _add_labels(table, observed, "sound")
        add_conversation(table, observed.sound, observed.burst_clocks["sound"])
    if observed.fixes:
        add_mobility(table, observed, observed.fixes.t)
    return table.rows


def _add_steps(table: DayTable, observed: Observations) -> None:
    steps = {
        "steps": table.spans.tally(observed.step_times),
        "steps_estimated": table.spans.tally(observed.step_times, observed.step_weights),
    }
    table.add(steps, None, table.seconds_of(Spans.labelled(observed.motion)) * observed.counts_steps)


def _add_labels(table: DayTable, observed: Observations, sensor: str) -> None:
    timeline = getattr(observed, sensor)
    recorded = table.seconds_of(Spans.labelled(timeline))
    estimated = table.spans.seconds_by_label(observed.burst_clocks[sensor].stretch_rows(timeline))
    for label, seconds in table.spans.seconds_by_label(timeline).items():
        table.add({f"{sensor}_{label}_s": seconds, f"{sensor}_{label}_s_estimated": estimated[label]}, 3, recorded)


def _add_greensaw(table: DayTable, observed: Observations, profile: Profile) -> None:
    sampled = table.seconds_of(observed.covered)
    moving = table.seconds_of(observed.located.joined(Spans.labelled(observed.motion)))
    for name, values in greensaw.figures(observed, profile, table.spans).items():
        table.add({name: values}, 3, sampled if name == "resting_kcal" else moving)
