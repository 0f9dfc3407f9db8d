"""A paragraph on methods for a paper, from what each participant's analysis says that it did."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ..._base.storage.atomic import atomic_write
from ..._base.version import __version__
from ...location.internal import StayRules
from ...measures.internal import published_name
from .settings import Settings

_DEVICES = {"wrist": "a wrist-worn device", "body": "a body-worn device", "phone": "a phone"}
_Facts = Mapping[str, Counter[str]]  # for each topic, how many participants each wording is true of


def write_methods(path: Path, summaries: Iterable[Mapping[str, Any]], usual: Settings, least_days: int) -> None:
    facts: dict[str, Counter[str]] = defaultdict(Counter)
    for summary in summaries:
        for topic, wording in _facts_of(summary):
            facts[topic][wording] += 1
    sentences = [
        f"The recordings of {_people(facts['analysed'].total())} were analysed with Jigsaw {__version__}.",
        *_of_acceleration(facts),
        *_of_other_sensors(facts, usual.stays),
        *_of_days(facts, usual.measures.valid_hours, least_days),
    ]
    with atomic_write(path) as file:
        file.write(" ".join(sentences).encode(errors="backslashreplace") + b"\n")


def _facts_of(summary: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    measures, streams = summary["measures"], summary["input"]
    has_enmo = any(day.get("enmo_mg") is not None for day in summary["days"])
    if device := measures["device"]:
        rate = f" at {streams['accel']['rate_hz']:.0f} Hz" if streams["accel"]["rate_hz"] else ""
        yield "device", _DEVICES[device] + rate
        yield "motion_model", os.path.basename(summary["motion"]["model"])
    if has_enmo:
        yield "epoch", f"{measures['epoch_s']} s"
        automatic = "calibrated from the still periods (van Hees et al. 2014)"
        made = automatic if measures["calibration"] else "left uncalibrated for lack of varied still poses"
        yield "calibration", "calibrated from a given file" if summary["motion"]["calibrated"] else made
    if has_enmo and (cut_points := measures["cut_points_mg"]):
        source = ", after Hildebrand et al. 2014 and 2016" if published_name(cut_points) else ""
        yield "cut_points", "{:g}, {:g} and {:g} mg".format(*cut_points) + source
    if "sound" in summary:
        yield "sound_model", os.path.basename(summary["sound"]["model"])
    holds = {
        "analysed": True,
        "worn": device in ("wrist", "body"),
        "wrist": device == "wrist",
        "position": "travel" in summary,
        "both_devices": "travel" in summary and device in ("wrist", "body"),
        "bursts": any((day.get("motion_duty_cycle") or 1) < 1 for day in summary["days"]),
        "guided": any(day.get("sleep_guided") for day in summary["days"]),
        **measures["protocol"],
    }
    yield from ((topic, "") for topic, is_true in holds.items() if is_true)


def _of_acceleration(facts: _Facts) -> Iterator[str]:
    if facts["device"]:
        yield f"Acceleration came from {_either(facts['device'])}."
        yield f"Steps were counted, and activities labelled with the {_either(facts['motion_model'])} motion model."
    if facts["bursts"]:
        yield "Where it was sampled in bursts, each burst stood for the time around it in the estimated totals."
    if facts["epoch"]:
        yield f"The signal was {_either(facts['calibration'])}."
        yield f"The Euclidean norm minus one (ENMO) was averaged over epochs of {_either(facts['epoch'])}."
    if facts["worn"]:
        yield (
            "Non-wear was any hour in which two axes had a standard deviation under 13 mg and a range under 150 mg, "
            "with brief wear beside such hours (van Hees et al. 2013)."
        )
    if facts["wrist"]:
        yield (
            "At the wrist it also included 10 minutes or more in one pose without drift, given signs that the device "
            "had been taken off, and it excluded up to 2 still hours within sleep. Sleep was scored every 30 s by a "
            "model trained on polysomnography of sleep-clinic patients (Borazio et al. 2014). The night was the "
            "longest period from noon to noon of blocks of 15 minutes of sleep at most an hour apart, and other such "
            "blocks were naps. The sleep regularity index (Phillips et al. 2017) compared consecutive days."
        )
    if facts["guided"]:
        yield f"A sleep diary guided the choice of the night for {_people(facts['guided'].total())}."
    if facts["cut_points"]:
        yield (
            f"Light, moderate and vigorous activity began at {_either(facts['cut_points'])}. Bouts of moderate to "
            "vigorous activity lasted 10 minutes or more, 80% of them at that intensity, with no break over a minute."
        )
    if facts["worn"] and facts["epoch"]:
        yield (
            "For the imputed totals, L5, M10 and the intensity gradient, non-wear was filled in from the same time on "
            "the participant's other days. Interdaily stability and intradaily variability (van Someren et al. 1996) "
            "were computed from hourly ENMO without imputation."
        )


def _of_other_sensors(facts: _Facts, stays: StayRules) -> Iterator[str]:
    if facts["position"]:
        yield (
            f"Stays and trips were inferred from the positions of {_people(facts['position'].total())}. A stay "
            f"kept within {stays.radius_m:g} m for at least {stays.min_stay_s / 60:g} min. For the "
            "imputed totals of mobility, gaps were filled in from the same time on the participant's other days."
        )
    if facts["both_devices"]:
        yield "With both a phone and a wearable, activity and sleep came from the wearable alone."
    if facts["sound_model"]:
        yield f"Sounds were labelled with the {_either(facts['sound_model'])} sound model."


def _of_days(facts: _Facts, valid_hours: float, least_days: int) -> Iterator[str]:
    if facts["periods"]:
        yield f"Data outside the study period was discarded for {_people(facts['periods'].total())}."
    if facts["leave_out"]:
        yield f"Listed times were left out for {_people(facts['leave_out'].total())}."
    wear = " (wear for a wearable, and waking wear at the wrist)" if facts["worn"] else ""
    yield (
        f"A day ran from midnight to midnight, and was valid for a sensor with {valid_hours:g} hours of its data"
        f"{wear}. A participant's means were taken over their valid days, of which they needed at least {least_days}."
    )


def _either(wordings: Counter[str]) -> str:
    if len(wordings) == 1:
        return next(iter(wordings))
    return " or ".join(f"{wording} (n = {count})" for wording, count in wordings.most_common())


def _people(count: int) -> str:
    return "1 participant" if count == 1 else f"{count:,} participants"
