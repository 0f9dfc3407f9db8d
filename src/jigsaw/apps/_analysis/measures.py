"""What the summary and the notes say about a study's measures."""

from collections.abc import Sequence
from typing import Any, TypedDict

from ...day.internal import MeasureOptions, Observations
from ...io.internal import Log, listing
from ...measures import Night, interdaily_stability, intradaily_variability
from ...motion.internal import Actigraphy
from .trimming import Trimmer

# A shorter recording is a trial, which need not wait for Parquet's library or be told what a study would lack.
_SHORTEST_STUDY_S = 600
_NOTABLY_MISSING_S = 900


class MeasuresSummary(TypedDict):
    """Those that may be None are so without acceleration."""

    valid_hours: float
    device: str | None
    epoch_s: int | None
    cut_points_mg: list[float] | None
    calibration: dict[str, Any] | None
    interdaily_stability: float | None
    intradaily_variability: float | None
    protocol: dict[str, int]
    days_dropped: dict[str, int]


def summarise_measures(parts: Sequence[Observations], options: MeasureOptions, trimmer: Trimmer) -> MeasuresSummary:
    measured, zone = next(((part.actigraphy, part.clock.zone) for part in parts if part.actigraphy), (None, None))
    of_body = measured.epochs if measured and measured.device != "phone" else None
    cut_points = options.cut_points_for(measured) if measured else None
    applied = measured.epochs.calibration if measured else None
    return MeasuresSummary(
        valid_hours=options.valid_hours,
        device=measured.device if measured else None,
        epoch_s=options.used_epoch_s if measured else None,
        cut_points_mg=list(cut_points) if cut_points else None,
        calibration={"gain": list(applied.gain), "offset": list(applied.offset), "error_g": applied.error_g}
        if applied
        else None,
        interdaily_stability=_rounded(interdaily_stability(of_body, zone)) if of_body else None,
        intradaily_variability=_rounded(intradaily_variability(of_body, zone)) if of_body else None,
        protocol={option: len(rows) for option, rows in trimmer.protocol._asdict().items()},
        days_dropped=trimmer.lost_days(day.date for part in parts for day in part.days),
    )


def _rounded(figure: float | None) -> float | None:
    return None if figure is None else round(figure, 4)


def wants_epochs(measured: Actigraphy, options: MeasureOptions) -> bool:
    return options.epoch_s is not None or bool(measured.epochs.recorded_s.sum() >= _SHORTEST_STUDY_S)


def note_measures(observed: Observations, options: MeasureOptions, has_gravity: bool, log: Log) -> None:
    measured = observed.actigraphy
    if observed.in_bed and not (measured and measured.sleep):
        log.warn("The sleep diary is not used, since sleep is found only at the wrist (--position wrist)")
    if measured is None or not wants_epochs(measured, options):
        return
    if not has_gravity:
        log.note("ENMO, MAD, intensity and sleep need gravity, so they are empty")
        return
    if measured.epochs.calibration is None:
        log.note("The device lay still in too few poses to calibrate it, so ENMO has the sensor's own bias")
    if measured.device == "body":
        log.note("Sleep is found only at the wrist (--position wrist)")
    if options.cut_points_for(measured) is None:
        log.note("Minutes by intensity are empty, since cut-points depend on where the device was worn (--cut-points)")
    if measured.sleep and "motion" in observed.in_bursts:
        log.note("Sleep from bursts is untested; where they are too sparse to show it, it counts as sedentary")
    _note_nights(observed, log)


def _note_nights(observed: Observations, log: Log) -> None:
    divided = observed.divided_sleep
    if divided is None:
        return

    def name(night: Night) -> str:
        return f"to {night.date}" if observed.days and observed.days[0].date else f"from {night.onset:.0f} s"

    for part in dict.fromkeys(part for _, part in divided.left_out):
        names = [name(night) for night, unseen in divided.left_out if unseen == part]
        log.note(f"A night is left out if {part} was not recorded or not worn: the night {listing(names, 12)}")
    if holed := [name(night) for night in divided.nights if night.missing_s >= _NOTABLY_MISSING_S]:
        log.warn(
            f"Total sleep may be too low where part of a night is missing (sleep_missing_min): {listing(holed, 12)}"
        )
    guided = [night for night in (*divided.nights, *(night for night, _ in divided.left_out)) if night.guided]
    unused = [bed for bed, up in observed.in_bed if not any(one.onset < up and one.waking > bed for one in guided)]
    if texts := [(observed.clock.to_text(bed) or "")[: len("2000-01-01T00:00")] for bed in unused]:
        log.warn(f"These rows of the sleep diary match no night of the recording: from {listing(texts, 12)}")
