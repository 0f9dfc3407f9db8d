"""GeoJSON features: points with a time among their properties, and lines with a list of times."""

from collections.abc import Iterator, Mapping
from typing import Any

from .._modes import Guesses
from .._table.base import stamp_seconds

FORMAT = "GeoJSON"
_TIME_LISTS = ("coordTimes", "times", "timestamps", "time")


def fixes(feature: Mapping[str, Any]) -> list[dict[str, object]] | None:
    """The fixes of a feature, or None if this is not one."""
    geometry = feature.get("geometry")
    if not isinstance(geometry, dict):
        return [] if feature.get("type") == "Feature" else None
    properties = feature["properties"] if isinstance(feature.get("properties"), dict) else {}
    coordinates = geometry.get("coordinates")
    if geometry.get("type") == "Point":
        plain = {name: value for name, value in properties.items() if not isinstance(value, dict | list)}
        return [{**place, **plain, **place} for place in _places(coordinates)]
    nested = properties.get("coordinateProperties")
    lists = [(nested if isinstance(nested, dict) else properties).get(name) for name in _TIME_LISTS]
    times = next((list(_leaves(found)) for found in lists if isinstance(found, list)), [])
    return [{**place, "time": time} for place, time in zip(_places(coordinates), times, strict=False)]


def add_guess(feature: Mapping[str, Any], guesses: Guesses) -> None:
    """Overland gives the phone's activities with each point."""
    properties = feature.get("properties")
    if isinstance(properties, dict) and "motion" in properties:
        guesses.add(stamp_seconds(str(properties.get("timestamp"))), properties["motion"], properties.get("device_id"))


def _places(coordinates: object) -> Iterator[dict[str, object]]:
    if not isinstance(coordinates, list) or not coordinates:
        return
    if isinstance(coordinates[0], list):
        for part in coordinates:
            yield from _places(part)
    elif len(coordinates) >= 2:
        yield {"longitude": coordinates[0], "latitude": coordinates[1]}


def _leaves(values: list[Any]) -> Iterator[object]:
    for value in values:
        yield from _leaves(value) if isinstance(value, list) else [value]
