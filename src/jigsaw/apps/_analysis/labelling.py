"""Drives the wiring with a recording's streams, a chunk at a time."""

import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.checks import naming
from ..._base.storage import StrPath
from ..._native.motion import WrongUnitError
from ...day.internal import Carried, MeasureOptions
from ...engine.internal import Findings, Levels, Wiring
from ...errors import InputError, JigsawWarning
from ...io import AccelStream, AudioStream
from ...io.internal import Log, Progress, ReadingWarning, listing
from ...location.internal import activity_of
from ...motion import Calibration, Steps
from ...motion.internal import Actigraphy, EpochMeter
from ...timeline import Timeline
from .protocol import Protocol
from .trimming import Trimmer

if TYPE_CHECKING:
    from ..._native.sound import DutyCycle

# The lowest rates that tell rest from movement, name an activity, and count every step.
_REST_HZ = 1.0
_ACTIVITY_HZ = 4.0
_STEPS_HZ = 8.0
_LONG_BYTES = 100 << 20  # a larger file seldom has so few samples that they could be kept for a second pass


class LabelledMotion(NamedTuple):
    segments: Timeline
    levels: Levels
    steps: Steps
    reasons: Timeline
    counters: dict[str, int]
    actigraphy: Actigraphy


class LabelledSound(NamedTuple):
    segments: Timeline
    levels: Levels
    counters: dict[str, int]
    duty_cycle: "DutyCycle"


def label_motion(
    stream: AccelStream,
    model: StrPath,
    calibration: Calibration | None,
    log: Log,
    progress: Progress | None,
    trimmer: Trimmer | None = None,
    measures: MeasureOptions | None = None,
) -> LabelledMotion:
    trimmer = trimmer or Trimmer(Protocol())
    name = listing(list(stream.files))
    _check_usable(stream, calibration, name, log)
    findings = Findings()
    wiring = Wiring(findings)
    to_g = calibration or _scale_of_counts(stream)
    pipeline = wiring.open_motion(
        {"steps", "levels", "reasons"}, model=model, gravity=stream.gravity, calibration=to_g, position=stream.position
    ).pipeline
    meter = EpochMeter(
        (measures or MeasureOptions()).used_epoch_s,
        to_g or Calibration(),
        refine=stream.gravity and not calibration,
        may_be_short=stream.stored_bytes < _LONG_BYTES,
    )
    with _warnings_into(log, name) as caught:
        for count, (t, xyz) in enumerate(trimmer.chunks(stream.chunks(progress), stream.clock)):
            if calibration and count == 0:
                _check_calibrated(np.asarray(calibration.apply(xyz), np.float32), stream, name)
            with _naming_the_unit(name):
                wiring.push_motion(xyz, t)
            meter.push(xyz, t)
        with _naming_the_unit(name):
            wiring.flush_motion()
        measured = _finish_measuring(meter, stream, trimmer)
    segments = findings.segments("motion", pipeline.labels)
    rate = stream.describe()["rate_hz"]
    rate = rate and float(f"{rate:.2g}")  # as it is shown, since rounded stamps can make 8 Hz a little less
    if rate and rate < _STEPS_HZ and not caught:
        log.warn(f"{name} comes at about {rate:.2g} Hz, {_of_a_low_rate(rate)}")
    elif len(measured.epochs) and not len(segments) and not caught:
        log.warn(f"{name} has no unbroken stretch long enough to label; record for 10 s or more")
    if count := pipeline.counters["out_of_range_frames"]:
        log.note(f"Frames that show a hard shake, a fall or a stuck axis are extraneous: {count:,}")
    if not stream.gravity:
        log.note("Activities come from the model for gravity-free input")
    if "stationary" not in map(activity_of, pipeline.labels):
        log.note("The motion model has no label that is known to mean rest, so rest may show as another activity")
    return LabelledMotion(
        segments, findings.levels("motion"), findings.steps(), findings.reasons(), pipeline.counters, measured
    )


def label_sound(stream: AudioStream, model: StrPath, log: Log, progress: Progress | None) -> LabelledSound:
    from ..._native.sound import DutyCycle  # a large library, which motion does not need

    name = listing(list(stream.files))
    findings = Findings()
    wiring = Wiring(findings)
    counters = Counter[str]()
    duty_cycle = DutyCycle()
    labels: tuple[str, ...] = ()
    with _warnings_into(log, name):
        for (start, rate), chunks in groupby(
            stream.stored_chunks(progress), lambda chunk: (chunk.file_start, chunk.rate_hz)
        ):
            with naming(name):
                chain = wiring.open_sound({"levels"}, rate=rate, model=model)
            chain.on_frame_levels = duty_cycle.hear
            for chunk in chunks:
                with naming(name):
                    wiring.push_sound(chunk.samples, start)
            wiring.flush_sound()
            duty_cycle.flush()
            counters.update(chain.pipeline.counters)
            labels = chain.pipeline.labels
    segments = findings.segments("sound", labels)
    if not len(segments):
        log.warn(f"{name} is too short to label; record for 2 s or more")
    return LabelledSound(segments, findings.levels("sound"), dict(counters), duty_cycle)


def _finish_measuring(meter: EpochMeter, stream: AccelStream, trimmer: Trimmer) -> Actigraphy:
    is_wrist = stream.position == "wrist" and stream.gravity
    measured = meter.finish(
        ("wrist" if is_wrist else "body") if stream.body_worn else "phone",
        lambda: ((xyz, t) for t, xyz in trimmer.chunks(stream.chunks(), stream.clock)),
        stream.temperatures(),
    )
    measured = measured._replace(is_geneactiv=stream.describe()["format"].startswith("GENEActiv"))
    if stream.gravity:
        return measured
    # Both are defined on a length that holds gravity.
    unknown = np.full(len(measured.epochs), np.nan)
    return measured._replace(epochs=replace(measured.epochs, enmo_mg=unknown, mad_mg=unknown, calibration=None))


def _of_a_low_rate(rate_hz: float) -> str:
    if rate_hz < _REST_HZ:
        return f"too few samples to tell rest from movement; record at {_ACTIVITY_HZ:g} Hz or more"
    if rate_hz < _ACTIVITY_HZ:
        return f"which tells rest from movement, but no steps; naming an activity needs {_ACTIVITY_HZ:g} Hz"
    return f"so steps are missed; counting them all needs {_STEPS_HZ:g} Hz"


def _scale_of_counts(stream: AccelStream) -> Calibration | None:
    if stream.unit != "counts" or not stream.counts_per_g:
        return None
    gain = 1 / stream.counts_per_g
    return Calibration((gain, gain, gain))


def _check_usable(stream: AccelStream, calibration: Calibration | None, name: str, log: Log) -> None:
    if stream.gravity_only:
        raise InputError(f"{name} holds only an estimate of gravity; give the whole folder or the accelerometer's file")
    if calibration and not stream.gravity:
        raise InputError(f"{name} has no gravity, so a calibration does not apply to it; leave out --calibration")
    if stream.unit == "counts" and not calibration:
        way_out = "make a calibration with jigsaw calibrate and give --calibration"
        if not stream.counts_per_g:
            raise InputError(f"{name} holds raw counts of unknown scale and zero; {way_out}")
        log.warn(f"{name} holds raw counts, taken as {stream.counts_per_g:g} to 1 g; to be sure, {way_out}")


def _check_calibrated(xyz: NDArray[np.float32], stream: AccelStream, name: str) -> None:
    size = float(np.median(np.linalg.norm(xyz, axis=1)))
    if not 0.3 < size < 3.5:
        raise InputError(
            f"the calibration makes gravity {size:.3g} g in {name}, which is read in {stream.unit}; "
            "use one made from this device, with the same --unit"
        )


@contextmanager
def _naming_the_unit(name: str) -> Iterator[None]:
    """The pipeline tells a program to convert its samples. Whoever gave a file needs the flag instead."""
    with naming(name):
        try:
            yield
        except WrongUnitError as error:
            raise InputError(
                "the acceleration stays above 4 g, so its unit is wrong; "
                "leave out --unit, or give the right one, such as --unit m/s2"
            ) from error


@contextmanager
def _warnings_into(log: Log, name: str) -> Iterator[list[warnings.WarningMessage]]:
    """Keep the pipelines' warnings for the summary. The readers keep their own."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", JigsawWarning)
        warnings.simplefilter("ignore", ReadingWarning)
        yield caught
    for warning in caught:
        if issubclass(warning.category, JigsawWarning):
            log.warn(f"{name}: {warning.message}")
        else:
            warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)


def carried(phone: LabelledMotion, wearable: LabelledMotion | None) -> Carried:
    own = Carried(phone.segments, phone.steps.t)
    return own if wearable is None else own.filled_from(wearable.segments, wearable.steps.t)
