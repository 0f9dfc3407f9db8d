"""Amounts and labels as a person would say them."""

from collections.abc import Sequence

from .._base.units import distance as distance

# By mode, and then by detail.
_TRAVELLED = {
    "walking": "walked {}",
    "running": "ran {}",
    "cycling": "cycled {}",
    "vehicle": "rode {} in a vehicle",
    "unknown": "travelled {}",
    "boat": "took a boat for {}",
    "bus": "took a bus for {}",
    "cable_car": "took a cable car for {}",
    "car": "went {} by car",
    "cross_country_skiing": "skied {} cross-country",
    "e_bike": "cycled {} on an e-bike",
    "flight": "flew {}",
    "gliding": "glided {}",
    "hiking": "hiked {}",
    "horse_riding": "rode {} on horseback",
    "metro": "took the metro for {}",
    "motorbike": "rode {} on a motorbike",
    "paddling": "paddled {}",
    "rowing": "rowed {}",
    "sailing": "sailed {}",
    "skating": "skated {}",
    "skiing": "skied {}",
    "snowboarding": "snowboarded {}",
    "surfing": "surfed {}",
    "swimming": "swam {}",
    "taxi": "took a taxi for {}",
    "train": "took a train for {}",
    "tram": "took a tram for {}",
    "wheelchair": "went {} in a wheelchair",
}
_ACTIVITIES = {"stationary": "still", "vehicle": "in a vehicle", "extraneous": "moving about"}
_REASONS = {
    "too_slow": "moving; the sampling is too slow to tell how",
    "handled": "phone being handled",
    "out_of_range": "shaken hard, or the sensor is stuck",
    "weightless": "no gravity in the signal",
}
_SOUNDS = {"voice": "conversation", "silence": "quiet", "other": "other sounds", "street": "street noise"}


def duration(seconds: float) -> str:
    if seconds < 59.5:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    if hours >= 100 or (hours and not minutes):
        return f"{round(seconds / 3600):,} h"
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def plain(label: str) -> str:
    return label.replace("_", " ")


def activity(label: str) -> str:
    return _ACTIVITIES.get(label, plain(label))


def sound(label: str) -> str:
    return _SOUNDS.get(label, plain(label))


def reason(why: str) -> str:
    """Why the motion is `extraneous`."""
    return _REASONS.get(why, plain(why))


def travelled(mode: str, detail: str, metres: float, *, roughly: bool) -> str:
    amount = f"about {distance(float(f'{metres:.2g}'))}" if roughly else distance(metres)
    return _TRAVELLED.get(detail, _TRAVELLED[mode]).format(amount)


def travelled_unseen(mode: str, detail: str) -> str:
    return _TRAVELLED.get(detail, _TRAVELLED[mode]).format("an unknown distance")


def hedged(text: str, doubtful: bool) -> str:
    return f"probably {text}" if doubtful else text


def series(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
