"""The user's own names for places, as `--places` gives them."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date, datetime
from typing import Any, NamedTuple

from ..._base.checks import naming, number
from ..._base.storage import StrPath
from ..._base.storage.toml import read_toml
from ...errors import InputError

_EXAMPLE = "Gym = [47.3769, 8.5417]"
_DATED_EXAMPLE = "Gym = {at = [47.3769, 8.5417], from = 2024-01-01, until = 2024-06-30}"
_RADIUS_M = 150.0
_LONGEST_NAME = 100
_JOINERS = "[\u200c\u200d]"  # unseen, but part of Persian words and of emoji


class NamedPlace(NamedTuple):
    """The name holds from the day `first` to the day `last`, both included. None leaves that end open."""

    name: str
    lat: float
    lon: float
    radius_m: float
    first: date | None = None
    last: date | None = None


def read_places(places: Mapping[str, Any] | StrPath) -> tuple[NamedPlace, ...]:
    """From a mapping or its TOML file. A name has a position, a table with one and dates, or a list of those."""
    if isinstance(places, Mapping):
        return tuple(named for name, given in places.items() for named in _named_places(checked_name(name), given))
    if not isinstance(places, str) and not hasattr(places, "__fspath__"):
        raise InputError(f"places must be a TOML file, or a mapping like {{'Gym': (47.3769, 8.5417)}}; got {places!r}")
    given = read_toml(places, "the places", _EXAMPLE)
    with naming(places):
        return read_places(given)


def checked_name(name: object) -> str:
    if (
        not isinstance(name, str)
        or not name.strip()
        or len(name) > _LONGEST_NAME
        or not re.sub(_JOINERS, "", name).isprintable()
    ):
        raise InputError(f"a place's name must be 1 to {_LONGEST_NAME} printable characters, got {name!r:.60}")
    return name


def _named_places(name: str, given: object) -> Iterator[NamedPlace]:
    entries = given if isinstance(given, list | tuple) else ()
    is_several = entries and all(isinstance(entry, list | tuple | Mapping) for entry in entries)
    for entry in entries if is_several else [given]:
        yield _dated(name, entry) if isinstance(entry, Mapping) else _undated(name, entry)


def _undated(name: str, where: object) -> NamedPlace:
    if not isinstance(where, list | tuple) or len(where) not in (2, 3):
        raise InputError(f"{name!r} needs a latitude, a longitude and perhaps a radius in metres, like {_EXAMPLE}")
    return NamedPlace(
        name,
        number(f"the latitude of {name!r}", where[0], -90, 90),
        number(f"the longitude of {name!r}", where[1], -180, 180),
        number(f"the radius of {name!r}", where[2], 1, 100_000) if len(where) == 3 else _RADIUS_M,
    )


def _dated(name: str, entry: Mapping[str, Any]) -> NamedPlace:
    if "at" not in entry or not set(entry) <= {"at", "from", "until"}:
        raise InputError(f"{name!r} needs at, and may have from and until, like {_DATED_EXAMPLE}")
    first, last = (_date(name, entry.get(key)) for key in ("from", "until"))
    if first and last and last < first:
        raise InputError(f"{name!r} ends on {last}, before it begins on {first}")
    return _undated(name, entry["at"])._replace(first=first, last=last)


def _date(name: str, value: Any) -> date | None:
    if isinstance(value, datetime):
        return value.date()
    if value is None or isinstance(value, date):
        return value
    with suppress(TypeError, ValueError):
        return date.fromisoformat(value)
    raise InputError(f"the dates of {name!r} must be written like 2024-06-30, got {value!r:.60}")
