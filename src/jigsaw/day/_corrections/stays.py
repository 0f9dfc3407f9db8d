"""Decides which place a corrected stay is at."""

import re

import numpy as np

from ..._base.arrays import Floats
from ..._base.geometry import metres_apart
from ..._base.units import DAY_S
from ...location import Stay
from ...location.internal import nearest_place
from .._places.names import PlaceNames
from .._story import Correction
from .editing import MEETING_S, Editor

_NUMBER = re.compile(r"place (\d{1,9})", re.IGNORECASE)
# A row that covers less of a stay than this share tells of something else that happened during it.
_MOST_OF = 0.75
# A place further than this from the fixes only shares its name with the one that is meant, as a chain's shops do.
_NAMESAKE_M = 1000.0


class PlaceFinder:
    """Remembers the names that rows have given."""

    def __init__(self, editor: Editor, names: PlaceNames, midnights: set[float]) -> None:
        self._editor = editor
        self._names = names
        self._midnights = midnights
        self._given: dict[int, str] = {}

    def find(self, row: Correction) -> tuple[int | None, str]:
        """The place, if any is known, and the new name that the row gives it. "place 3" is a number, and no name."""
        number = _NUMBER.fullmatch(row.place)
        name = "" if number else row.place
        if number:
            meant = [place for place in self._editor.centres if place == int(number[1])]
        else:
            meant = [place for place in self._editor.centres if name and self._is_called(place, name, row.start)]
        place = self._place(row, meant, name)
        if not place or not name or (place not in self._given and self._names.text_at(place, row.start) == name):
            return place, ""
        self._given[place] = name
        return place, name

    def _place(self, row: Correction, meant: list[int], name: str) -> int | None:
        """`meant` are the places that the row's name or number already stands for."""
        around = self._stays(row.start - MEETING_S, row.end + MEETING_S)
        if joined := [stay for stay in around if stay.place in meant]:
            return max(joined, key=lambda stay: _shared_s(row, stay)).place
        if meant and not name:
            return meant[0]
        stays = sorted(self._stays(row.start, row.end), key=lambda stay: -_shared_s(row, stay))
        if whole := [stay for stay in stays if self._is_about(row, stay)]:
            return whole[0].place
        seen, _ = self._editor.seen_path(row.start, row.end)
        if stays and _shared_s(row, host := stays[0]) >= (row.end - row.start) / 2:
            return (
                self._nearest(meant, (host.lat, host.lon))[0] if meant else self._during(host, name, row, len(seen) > 0)
            )
        return self._on_the_way(row, _middle(seen), meant, name) if len(seen) else max(meant, default=None)

    def _stays(self, start: float, end: float) -> list[Stay]:
        return [item for item in self._editor.between(start, end) if isinstance(item, Stay)]

    def _on_the_way(self, row: Correction, position: tuple[float, float], meant: list[int], name: str) -> int:
        if meant:
            nearest, metres = self._nearest(meant, position)
            if metres <= _NAMESAKE_M:
                return nearest
        near = nearest_place(self._editor.centres, position, self._editor.rules.place_radius_m)
        if near is None or (name and self._has_user_name(near, row.start)):
            return self._editor.add_place(position)
        return near

    def _during(self, host: Stay, name: str, row: Correction, is_seen: bool) -> int | None:
        """A new name for a part of a stay is the place's, unless it has another, is home, or was left unseen."""
        if not name:
            return host.place
        if not is_seen:
            return None if host.place in self._given or self._names.at(host.place, row.start) else host.place
        is_taken = self._has_user_name(host.place, row.start) or host.place in self._names.homes(row.start, row.end)
        return self._editor.add_place((host.lat, host.lon)) if is_taken else host.place

    def _is_about(self, row: Correction, stay: Stay) -> bool:
        """Whether the row covers most of the stay, or one of the episodes that midnight cuts it into."""
        if _shared_s(row, stay) >= _MOST_OF * min(stay.duration_s, DAY_S):
            return True
        from_its_start = row.start <= stay.start or row.start in self._midnights
        return from_its_start and (row.end >= stay.end or row.end in self._midnights)

    def _nearest(self, places: list[int], position: tuple[float, float]) -> tuple[int, float]:
        metres = metres_apart(np.array([self._editor.centres[place] for place in places]), np.array(position))
        return places[metres.argmin()], float(metres.min())

    def _is_called(self, place: int, name: str, t: float) -> bool:
        names = self._given.get(place) or self._names.text_at(place, t), self._names.role(place, t, t + MEETING_S)
        return name.casefold() in (own.casefold() for own in names if own)

    def _has_user_name(self, place: int, t: float) -> bool:
        found = self._names.at(place, t)
        return place in self._given or (found is not None and found.source == "places")


def _shared_s(row: Correction, stay: Stay) -> float:
    return min(row.end, stay.end) - max(row.start, stay.start)


def _middle(path: Floats) -> tuple[float, float]:
    """The median latitude and longitude. Each is one of the path's own, so that the date line does no harm."""
    lat, lon = np.sort(path, axis=0)[len(path) // 2].tolist()
    return lat, lon
