"""Joins all streams into episodes that a person would recognise (JigMe, section 6 of the paper)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from .._base.arrays import Floats
from .._base.geometry import flat_metres
from .._base.units import INSTANT_S
from .._spans import Spans
from ..location.internal import activity_of
from ..measures import Night
from . import _wording as wording
from ._calendar import Day
from ._episode import Episode
from ._observations import Observations
from ._pieces import LONGEST_PAUSE_S, Piece, bouts, cut_into_pieces

if TYPE_CHECKING:
    from ..location import Leg, Trip

_SHORTEST_S = 60.0
_SHORTEST_SHARE = 0.05  # of a recording too brief for whole minutes
_NOTABLE_S = 60.0
_NOTABLE_SHARE = 0.1
_MOST_NAMED = 4
_SOURCES = {"motion": "activity", "sound": "sound"}
_BACKGROUND = {"silence", "other", "stationary", "extraneous"}
_TO_THE_SECOND_S = 1200.0
# Between bursts a ride's label may reach a little into a stay. Only an exercise bike lasts this long there.
_RIDE_IN_A_STAY_S = {"vehicle": np.inf, "cycling": 600.0}
_BRIEF_STOP_S = 300.0
_LEAST_METRES = 10.0
_AROUND_A_PLACE_M = 250.0

_Key = TypeVar("_Key")
_Way = tuple[str, str]  # a leg's mode and detail
_Fields = dict[str, Any]  # of an episode


class _Contents(NamedTuple):
    """What an episode's time holds, each ranked by amount."""

    activity_s: dict[str, float]
    reason_s: dict[str, float]
    sound_s: dict[str, float]
    way_m: dict[_Way, float]


def write_diary(observed: Observations) -> list[Episode]:
    """Episodes in time order, which meet end to end from the first record to the last."""
    if not observed.days:
        return []
    whole_s = float(observed.recorded.end[-1] - observed.recorded.start[0])
    shortest_s = min(_SHORTEST_S, _SHORTEST_SHARE * whole_s)
    coarse = {_SOURCES[name]: bouts(timeline, shortest_s, LONGEST_PAUSE_S) for name, timeline in observed.held.items()}
    days, pieces = cut_into_pieces(observed, coarse, shortest_s)
    windows = Spans.of(pieces)
    recorded_s = observed.recorded.within(windows.start, windows.end).round(3).tolist()
    timelines = observed.held.get("motion"), observed.reasons, observed.held.get("sound")
    activity_s, reason_s, sound_s = (_ranked(windows.seconds_by_label(timeline)) for timeline in timelines)
    way_m = _ranked(_metres_by_way(observed.legs, windows))
    with_motion = sorted(activity_s) if observed.counts_steps else []
    steps = _steps_by_row(observed.step_times, windows, with_motion)
    episodes = []
    whens = _whens(days, pieces, exact=whole_s < _TO_THE_SECOND_S)
    for row, (day, piece, when) in enumerate(zip(days, pieces, whens, strict=True)):
        contents = _Contents(activity_s.get(row, {}), reason_s.get(row, {}), sound_s.get(row, {}), way_m.get(row, {}))
        timeline = coarse.get(piece.source)
        label = None if timeline is None else timeline.labels[timeline.codes[piece.item]]
        kind = piece.source if piece.recorded else "unrecorded"
        fields = _described(piece, label, observed, contents)
        fields["corrected"] = observed.mark(piece, fields.get("place"))
        episodes.append(
            Episode(
                day.name, piece.start, piece.end, when, kind, recorded_s=recorded_s[row], steps=steps.get(row), **fields
            )
        )
    return episodes


def _metres_by_way(legs: list["Leg"], windows: Spans) -> dict[_Way, Floats]:
    ways: dict[_Way, list[Leg]] = defaultdict(list)
    for leg in legs:
        ways[leg.mode, leg.detail].append(leg)
    return {
        way: Spans.of(own).within(windows.start, windows.end, [leg.distance_m for leg in own])
        for way, own in ways.items()
    }


def _steps_by_row(step_times: Floats, windows: Spans, rows: list[int]) -> dict[int, int]:
    """The steps of the `rows` that have motion. Those after a run's last whole frame go to the row before them."""
    if not rows:
        return {}
    edges = step_times.searchsorted(windows.start[rows[1:]])
    counts = np.diff([0, *edges, len(step_times)])
    return dict(zip(rows, counts.tolist(), strict=True))


def sounds_by_place(observed: Observations) -> dict[int, dict[str, float]]:
    """The seconds of the sounds that stood out at each place, the longest first."""
    stays = observed.travel.stays
    heard: dict[int, Counter[str]] = defaultdict(Counter)
    for row, heard_s in sorted(_ranked(Spans.of(stays).seconds_by_label(observed.held.get("sound"))).items()):
        heard[stays[row].place].update(heard_s)
    return {place: {label: own[label] for label in _notable(dict(own.most_common()))} for place, own in heard.items()}


def _ranked(table: Mapping[_Key, Floats]) -> dict[int, dict[_Key, float]]:
    """By row, the amounts that are not zero, largest first."""
    found: dict[int, dict[_Key, float]] = {}
    labels = list(table)
    amounts = np.array([*table.values()], ndmin=2)
    columns, rows = np.nonzero(amounts > INSTANT_S)
    order = np.argsort(-amounts[columns, rows], kind="stable")
    for column, row in zip(columns[order].tolist(), rows[order].tolist(), strict=True):
        found.setdefault(row, {})[labels[column]] = amounts.item(column, row)
    return found


def _notable(seconds: Mapping[str, float]) -> tuple[str, ...]:
    """Which of the ranked labels are worth a mention."""
    if not seconds:
        return ()
    least_s = min(_NOTABLE_S, _NOTABLE_SHARE * sum(seconds.values()))
    named = [label for label in seconds if seconds[label] >= least_s and activity_of(label) not in _BACKGROUND]
    return tuple(named[:_MOST_NAMED])


def _whens(days: list[Day], pieces: list[Piece], *, exact: bool) -> Iterator[str]:
    """Most pieces begin at the time that was worded last."""
    worded = None
    end = ""
    for day, piece in zip(days, pieces, strict=True):
        to_the_second = exact or day.date is None or piece.seconds < _SHORTEST_S
        start = end if worded == (day, piece.start, to_the_second) else day.time(piece.start, exact=to_the_second)
        end = day.time(piece.end, exact=to_the_second)
        worded = day, piece.end, to_the_second
        yield f"{start} to {end}"


def _described(piece: Piece, label: str | None, observed: Observations, contents: _Contents) -> _Fields:
    sounds = _notable(contents.sound_s)
    details = [*map(wording.sound, sounds)]
    fields: _Fields = {"text": "", "label": label, "sounds": sounds}
    if piece.source == "stay":
        fields |= _as_stay(piece, observed, observed.travel.stays[piece.item].place, contents)
        details += map(wording.activity, _done_in_a_stay(contents.activity_s))
    elif piece.source == "trip":
        fields |= _as_trip(piece, observed, contents.way_m)
    elif piece.source == "sleep" and piece.recorded:
        fields |= _as_sleep(piece, observed, observed.nights[piece.item])
    elif piece.source == "not_worn" and piece.recorded:
        fields["text"] = "device not worn"
    elif piece.recorded:
        fields["text"] = _without_a_place(piece, label, contents)
    if not piece.recorded:
        fields["text"] = "; ".join(filter(None, ["not recorded", fields["text"]]))
    elif details := [detail for detail in details if detail != fields["text"]]:
        fields["text"] += f": {', '.join(details)}"
    return fields


def _without_a_place(piece: Piece, label: str | None, contents: _Contents) -> str:
    if label is None:
        return "no travel seen" if piece.seconds < _BRIEF_STOP_S else "the fixes are too few or too poor to tell"
    if piece.source == "sound":
        return wording.sound(label)
    if label == "extraneous" and contents.reason_s:
        return wording.reason(next(iter(contents.reason_s)))
    return wording.activity(label)


def _done_in_a_stay(activity_s: Mapping[str, float]) -> list[str]:
    return [
        label for label in _notable(activity_s) if activity_s[label] >= _RIDE_IN_A_STAY_S.get(activity_of(label), 0)
    ]


def _as_stay(piece: Piece, observed: Observations, place: int, contents: _Contents) -> _Fields:
    story = observed.story
    inferred = not piece.recorded or story.is_inferred(piece)
    doubtful = story.is_doubtful(piece) or (inferred and sum(contents.activity_s.values()) < piece.seconds / 2)
    doubtful = doubtful and not story.is_corrected(piece)
    fields = _placed(piece, observed, place)
    return fields | {"text": wording.hedged(fields["text"], doubtful), "inferred": inferred, "doubtful": doubtful}


def _placed(piece: Piece, observed: Observations, place: int) -> _Fields:
    """A file's name for a home is often only its address, so the role follows it."""
    t = (piece.start + piece.end) / 2
    name = observed.names.at(place, t)
    text = f"at {observed.place_name(place, t)}"
    if name and name.source == "file":
        role = observed.names.role(place, piece.start, piece.end)
        text += f" ({role})" if role and name.text.casefold() != role else ""
    return {"text": text, "place": place, "place_name": name and name.text}


def _as_sleep(piece: Piece, observed: Observations, night: Night) -> _Fields:
    """Midnight cuts a night in two, and the part that ends it gives its figures."""
    stays = observed.travel.stays
    stay = int(Spans.of(stays).at(np.array([(piece.start + piece.end) / 2]))[0])
    fields = _placed(piece, observed, stays[stay].place) if stay >= 0 else {}
    text = f"asleep {fields['text']}" if fields else "asleep"
    if piece.end >= night.waking - INSTANT_S:
        text += f" ({wording.duration(night.asleep_s)} of sleep that night, {night.efficiency:.0%} efficient)"
    return fields | {"text": text, "label": "asleep"}


def _as_trip(piece: Piece, observed: Observations, way_m: Mapping[_Way, float]) -> _Fields:
    trip = observed.travel.trips[piece.item]
    inferred = observed.story.is_inferred(piece)
    doubtful = observed.story.is_doubtful(piece)
    legs = [
        wording.travelled(*way, metres, roughly=inferred) for way, metres in way_m.items() if metres >= _LEAST_METRES
    ]
    mode_m: dict[str, float] = defaultdict(float)
    for (mode, _), metres in way_m.items():
        mode_m[mode] += metres
    if not legs and observed.mark(piece):  # the fixes missed all of it, and still the user has said how it was
        longest = max(trip.legs, key=lambda leg: leg.duration_s)
        legs = [wording.travelled_unseen(longest.mode, longest.detail)]
        mode_m[longest.mode] += 0
    is_part = trip.duration_s - piece.seconds > _SHORTEST_S
    words = [wording.series(legs), "on the way" if is_part or not legs else "", _route(observed, trip)]
    return {
        "text": wording.hedged(" ".join(filter(None, words)), doubtful),
        "label": max(mode_m, key=mode_m.__getitem__, default=None),
        "origin": trip.origin,
        "destination": trip.destination,
        "distance_m": round(sum(mode_m.values()), 1),
        "inferred": inferred,
        "doubtful": doubtful,
    }


def _route(observed: Observations, trip: "Trip") -> str:
    origin = trip.origin and observed.place_name(trip.origin, trip.start - INSTANT_S)
    destination = trip.destination and observed.place_name(trip.destination, trip.end + INSTANT_S)
    if origin and trip.origin == trip.destination:
        return f"around {origin}" if _kept_near(trip) else f"from {origin} and back"
    return " ".join(f"{word} {name}" for word, name in (("from", origin), ("to", destination)) if name)


def _kept_near(trip: "Trip") -> bool:
    if any(leg.mode == "vehicle" for leg in trip.legs):
        return False
    path = np.concatenate([leg.path for leg in trip.legs])
    north, east = (path - path[0]).T
    return bool(flat_metres(north, east, path[0, 0]).max() < _AROUND_A_PLACE_M)
