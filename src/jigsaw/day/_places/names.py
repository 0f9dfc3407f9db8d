"""Each place's name and role at each time, from the user, the files and the guess, in that order."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, time
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np

from ..._base.geometry import flat_metres
from ..._base.storage import StrPath
from ..._spans import Spans, overlaps
from ...io import Clock
from ...location import Stay, Travel
from ...timeline import Timeline
from .._story import Correction
from .given import NamedPlace, read_places
from .roles import HOME, WORK, Tenure, guess_roles

Source = Literal["correction", "places", "file", "role"]


class Name(NamedTuple):
    tenure: Tenure
    source: Source

    @property
    def text(self) -> str:
        return self.tenure.name


class KnownPlaces(NamedTuple):
    """The user's places, the names and roles that the files give their visits, and the stays of the last run."""

    given: Sequence[NamedPlace] = ()
    stated_names: Timeline | None = None
    stated_roles: Timeline | None = None
    earlier: Sequence[Stay] = ()

    @classmethod
    def read(cls, places: Mapping[str, Any] | StrPath | None) -> "KnownPlaces":
        """From the option `places`."""
        return cls(() if places is None else read_places(places))

    def given_as_mapping(self) -> dict[str, Any]:
        """Plain values that `read` reads."""
        entries: dict[str, list[Any]] = {}
        for name, lat, lon, radius_m, first, last in self.given:
            dates = {key: day.isoformat() for key, day in (("from", first), ("until", last)) if day}
            position = lat, lon, radius_m
            entries.setdefault(name, []).append({"at": position, **dates} if dates else position)
        return {name: own[0] if len(own) == 1 else own for name, own in entries.items()}


@dataclass(frozen=True)
class PlaceNames:
    """A place keeps its role under any name."""

    by_place: dict[int, list[Name]] = field(default_factory=dict)  # the first that holds at a time is the one
    roles: list[Tenure] = field(default_factory=list)
    latest: dict[int, str] = field(default_factory=dict)  # one name for each place that ever has one

    def at(self, place: int, t: float) -> Name | None:
        for name in self.by_place.get(place, ()):
            if name.tenure.start <= t < name.tenure.end:
                return name
        return None

    def text_at(self, place: int, t: float) -> str | None:
        return name.text if (name := self.at(place, t)) else None

    def homes(self, start: float, end: float) -> list[int]:
        return [role.place for role in self.roles if role.name == HOME and role.overlaps(start, end)]

    def role(self, place: int, start: float = -math.inf, end: float = math.inf) -> str | None:
        return next((role.name for role in self.roles if role.place == place and role.overlaps(start, end)), None)


def name_places(travel: Travel, clock: Clock, known: KnownPlaces, corrections: Sequence[Correction] = ()) -> PlaceNames:
    """`corrections` name whole stays of `travel`. Of two for one stay, the later holds."""
    visits: dict[int, list[Stay]] = defaultdict(list)
    for stay in travel.stays:
        visits[stay.place].append(stay)
    corrected = list(_corrected_names(travel.stays, corrections))
    given = _given_names(travel, clock, known.given)
    roles = _roles(travel, clock, known, visits, corrected, given)
    sources: dict[Source, Sequence[Tenure]] = {
        "correction": corrected,
        "places": given,
        "file": list(_stated_names(travel.stays, known.stated_names)),
        "role": roles,
    }
    names = PlaceNames(roles=roles)
    for source, tenures in sources.items():
        for tenure in tenures:
            names.by_place.setdefault(tenure.place, []).append(Name(tenure, source))
    for place, own in sorted(names.by_place.items()):
        # Where the files name single visits otherwise, the place has its usual name.
        lasting = [name for name in own if name.source != "file" or name.tenure.end == math.inf]
        held = (
            name for stay in reversed(visits[place]) for name in lasting if name.tenure.overlaps(stay.start, stay.end)
        )
        if name := next(held, None):
            names.latest[place] = name.text
    return names


def _corrected_names(stays: Sequence[Stay], corrections: Sequence[Correction]) -> Iterator[Tenure]:
    """A name holds on every day, until a stay there is given another."""
    rows = Spans.of(stays).at(np.array([(row.start + row.end) / 2 for row in corrections])).tolist()
    changes: dict[int, dict[float, str]] = defaultdict(dict)
    for row, correction in sorted(dict(zip(rows, corrections, strict=True)).items()):
        changes[stays[row].place][stays[row].start] = correction.place
    for place, names in changes.items():
        spans = pairwise([-math.inf, *list(names)[1:], math.inf])
        yield from (Tenure(place, name, *span) for name, span in zip(names.values(), spans, strict=True))


def _given_names(travel: Travel, clock: Clock, given: Sequence[NamedPlace]) -> list[Tenure]:
    """The nearest first."""
    lat, lon = np.reshape([(place.lat, place.lon) for place in travel.places], (-1, 2)).T
    near = []
    for named in given:
        metres = flat_metres(lat - named.lat, lon - named.lon, named.lat)
        for row in np.flatnonzero(metres <= named.radius_m).tolist():
            near.append((metres[row], Tenure(travel.places[row].id, named.name, *_dates(named, clock))))
    return [tenure for _, tenure in sorted(near)]


def _dates(named: NamedPlace, clock: Clock) -> tuple[float, float]:
    if clock.kind == "elapsed":
        return -math.inf, math.inf
    zone = clock.zone or UTC
    return (
        datetime.combine(named.first, time.min, zone).timestamp() if named.first else -math.inf,
        datetime.combine(named.last, time.max, zone).timestamp() if named.last else math.inf,
    )


def _stated_stays(stays: Sequence[Stay], stated: Timeline | None) -> dict[int, list[Tenure]]:
    """By place, each stay with the label that the files give to most of it."""
    if not stated:
        return {}
    seconds: dict[int, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for row, visit, shared_s in overlaps(Spans.of(stays), Spans.labelled(stated)):
        seconds[row][stated.labels[stated.codes[visit]]] += shared_s
    by_place = defaultdict(list)
    for row, labels in seconds.items():
        stay = stays[row]
        label = max(labels, key=labels.__getitem__)
        if labels[label] >= stay.duration_s / 4:  # less is a call next door
            by_place[stay.place].append(Tenure(stay.place, label, stay.start, stay.end))
    return by_place


def _stated_names(stays: Sequence[Stay], stated: Timeline | None) -> Iterator[Tenure]:
    """Neighbouring shops share a place, so each stay keeps its own name. The others take the commonest."""
    for place, own in _stated_stays(stays, stated).items():
        ((usual, _),) = Counter(stay.name for stay in own).most_common(1)
        yield from (stay for stay in own if stay.name != usual)
        yield Tenure(place, usual)


def _roles(
    travel: Travel,
    clock: Clock,
    known: KnownPlaces,
    visits: dict[int, list[Stay]],
    corrected: Sequence[Tenure],
    given: Sequence[Tenure],
) -> list[Tenure]:
    guessed = guess_roles(travel, clock)
    marked = _stated_stays(travel.stays, known.stated_roles)
    roles: list[Tenure] = []
    for role in (HOME, WORK):
        found = [tenure for tenure in guessed if tenure.name == role]
        marks = [[stay for stay in own if stay.name == role] for own in marked.values()]
        found = _with_marks(found, [own[0]._replace(end=own[-1].end) for own in marks if own], travel.stays)
        # The user's place has the role during its dates, even if it was never visited.
        for named in known.given:
            if named.name.casefold() == role:
                found = _outside(found, *_dates(named, clock))
        found += [tenure._replace(name=role) for tenure in given if tenure.name.casefold() == role]
        for tenure in corrected:
            if tenure.name.casefold() == role and all(other.place != tenure.place for other in found):
                own = visits[tenure.place]
                start, end = (own[0].start, own[-1].end) if found else (-math.inf, math.inf)
                found.append(Tenure(tenure.place, role, max(start, tenure.start), min(end, tenure.end)))
        roles += found
    # A place that is said to be the one is not guessed to be the other.
    said = {tenure.place: tenure.name for tenure in roles if tenure not in guessed}
    return [tenure for tenure in roles if tenure not in guessed or said.get(tenure.place, tenure.name) == tenure.name]


def _with_marks(guessed: list[Tenure], marks: list[Tenure], stays: Sequence[Stay]) -> list[Tenure]:
    """A mark reaches from the first marked visit to the last. A guess of the same place knows its dates better."""
    marked = {mark.place for mark in marks}
    news = [mark for mark in marks if all(tenure.place != mark.place for tenure in guessed)]

    def is_overruled(tenure: Tenure) -> bool:
        start, end = max(tenure.start, stays[0].start), min(tenure.end, stays[-1].end)
        return any(min(end, mark.end) - max(start, mark.start) > (end - start) / 2 for mark in news)

    kept = [tenure for tenure in guessed if tenure.place in marked or not is_overruled(tenure)]
    if kept or not news:
        return [*kept, *news]
    # Days with no visit to any, as on a journey, still have a home.
    news.sort(key=lambda mark: mark.start)
    spans = pairwise([-math.inf, *(mark.start for mark in news[1:]), math.inf])
    return [mark._replace(start=start, end=max(mark.end, end)) for mark, (start, end) in zip(news, spans, strict=True)]


def _outside(tenures: Sequence[Tenure], start: float, end: float) -> list[Tenure]:
    before = [tenure._replace(end=min(tenure.end, start)) for tenure in tenures]
    after = [tenure._replace(start=max(tenure.start, end)) for tenure in tenures]
    return [tenure for tenure in (*before, *after) if tenure.start < tenure.end]
