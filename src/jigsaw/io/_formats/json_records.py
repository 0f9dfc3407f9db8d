"""Sorts the records of a JSON file into a table for each sensor."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import islice
from typing import Any

from ...errors import InputError
from .. import _limits as limits
from .._log import Log
from .._modes import Guesses
from .._source import Source
from .._table import names
from .._table.records import Records
from . import geojson, google, owntracks
from .json_stream import Element, elements

_LABEL_KEYS = ("sensor", "sensorType", "sensor_type", "sensorName", "sensor_name", "name", "type")
_LEADING_FIELDS = 100  # of an enclosing object; they are searched again for each record inside it
_LONGEST_VECTOR = 6  # a list no longer than this is one sample's axes
_LARGEST_BATCH = 2000  # samples that wait for a stamp written after them
_LARGEST_AXIS = 1e6  # a row with more starts with its own time
_HISTORY_BATCH = 200
Fields = dict[str, Any]


class Sorter:
    def __init__(self, name: str, history: google.History) -> None:
        self.tables: dict[tuple[str, str], Records] = {}
        self.title: list[str] = []
        self.guesses = {geojson.FORMAT: Guesses(), owntracks.FORMAT: Guesses()}
        self._name = name
        self._history = history
        self._of_history: list[Fields] = []
        self._batch: list[Element] = []
        self._owner: Fields | None = None  # the object around the batch
        self._owner_stamp: Fields | None = None

    def read(self, source: Source, log: Log) -> None:
        try:
            for element in elements(source, log):
                self._add(element)
        finally:
            self._end_batch()
            self._history.add(self._of_history)

    def _add(self, element: Element) -> None:
        owner = element.around[-1] if element.around else None
        if owner is not self._owner:
            self._end_batch()
            self._owner = owner
            self._owner_stamp = None
        if owner is not None and _is_untimed_sample(element.value):
            self._batch.append(element)
            if len(self._batch) == _LARGEST_BATCH:
                self._end_batch()
        else:
            self._end_batch()
            self._element(element, {})

    def _end_batch(self) -> None:
        batch, self._batch = self._batch, []
        if batch and self._owner_stamp is None:  # all of a long list gets the stamp, or none of it
            self._owner_stamp = _stamp(self._owner or {})
        for element in batch:
            self._element(element, self._owner_stamp or {})

    def _element(self, element: Element, stamp: Fields) -> None:
        shared = _shared(*element.around)
        if isinstance(element.value, dict):
            self._record(stamp | element.value, element.key, shared)
        elif element.value:
            listed = [around.get("columns") for around in element.around]
            headings = next((found for found in listed if isinstance(found, list)), [])
            cells = enumerate(element.value[: limits.COLUMNS])
            row = {str(headings[at]) if at < len(headings) else " " * (at + 1): cell for at, cell in cells}
            self._keep("JSON", element.key, stamp | row if headings or not stamp else stamp | _axes(element.value))

    def _record(self, record: Fields, key: str, shared: Fields) -> None:
        if google.is_part(record, key):
            self._of_history.append(record)
            if len(self._of_history) == _HISTORY_BATCH:
                self._history.add(self._of_history)
                self._of_history = []
            return
        for app in (geojson, owntracks):
            if (fixes := app.fixes(record)) is not None:
                for fix in fixes:
                    self._keep(app.FORMAT, "", fix)
                if fixes:
                    app.add_guess(record, self.guesses[app.FORMAT])
                return
        label = _label(record) or _label(shared) or key
        if not _is_other_sensor(label):
            self._sensor_record(record, label, shared, is_top=not key)

    def _sensor_record(self, record: Fields, label: str, shared: Fields, *, is_top: bool) -> None:
        row: Fields = {}
        lists: dict[str, list[Any]] = {}
        for name, value in _leaves(record):
            if isinstance(value, list):
                lists[name] = value
            else:
                row[name] = value
        if len(self.title) < 100 and (label.lower() == "metadata" or is_top):
            self.title += [f"{name}: {value}" for name, value in row.items() if _is_setting(name)]
        series = self._unpack(lists, row, _shared(shared, record)) if lists else {}
        if len(series) >= 3:  # a list for each column
            stamp = {} if any(map(_is_time, series)) else _stamp(row)
            for cells in zip(*series.values(), strict=False):
                self._keep("JSON", label, stamp | dict(zip(series, cells, strict=True)))
        elif len(row) >= 3:
            self._keep("JSON", label, shared | row)

    def _unpack(self, lists: dict[str, list[Any]], row: Fields, shared: Fields) -> dict[str, list[Any]]:
        """Passes on the records and samples in `lists`, adds the vectors to `row`, and returns the columns."""
        series = {}
        stamp = _stamp(row)
        for name, values in lists.items():
            last_key = name.rpartition(" ")[2]
            label = last_key if _names_sensor(last_key) else name
            if values and isinstance(values[0], dict):
                for child in values:
                    if isinstance(child, dict):
                        self._record(stamp | child if _is_untimed_sample(child) else child, label, shared)
            elif values and stamp and isinstance(values[0], list):
                for sample in filter(_is_untimed_sample, values):
                    self._record(stamp | _axes(sample) if isinstance(sample, list) else {}, label, shared)
            elif len(values) <= _LONGEST_VECTOR and names.parse(name).axis is None:
                row.update({f"{name} {at}": cell for at, cell in enumerate(values)})
            else:
                series[name] = values
        return series

    def _keep(self, format: str, label: str, row: Mapping[str, object]) -> None:
        if (format, label) not in self.tables:
            if len(self.tables) >= limits.JSON_TABLES:
                raise InputError(f"{self._name} has over {limits.JSON_TABLES} kinds of record, the limit; export fewer")
            self.tables[format, label] = Records()
        self.tables[format, label].add(row)


def _is_untimed_sample(value: Any) -> bool:
    if isinstance(value, list):
        return len(value) == 3 and all(isinstance(cell, int | float) and abs(cell) < _LARGEST_AXIS for cell in value)
    if not isinstance(value, dict) or not 3 <= len(value) <= 12 or any(map(_is_time, value)):
        return False
    return not any(isinstance(cell, dict | list) for cell in value.values())


def _axes(sample: list[Any]) -> Fields:
    return dict(zip("xyz", sample, strict=True))


def _stamp(record: Fields) -> Fields:
    """The time that an object gives for the samples inside it. Rows that share it are later spread evenly."""
    fields = islice(record.items(), _LEADING_FIELDS)
    return {name: value for name, value in fields if isinstance(value, str | int | float) and _is_time(name)}


@lru_cache(maxsize=1024)
def _is_time(name: str) -> bool:
    return names.parse(name).is_time


def _leaves(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in record.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{prefix}{name} "[-limits.CELL_CHARS :])
        else:
            yield prefix + name, value


def _label(record: Mapping[str, Any]) -> str:
    """The sensor that a record says it is from. A name that is just a caption does not count."""
    for key in _LABEL_KEYS:
        value = record.get(key)
        if isinstance(value, str) and (key.startswith("sensor") or _names_sensor(value)):
            return value[:100]
    return ""


@lru_cache(maxsize=1024)
def _names_sensor(text: str) -> bool:
    plain = names.words(text)
    return " " not in text and (names.sensor_of(plain) is not None or names.sensor_of_file(plain) is not None)


@lru_cache(maxsize=1024)
def _is_other_sensor(label: str) -> bool:
    return names.sensor_of_file(names.words(label)) is names.Sensor.OTHER


@lru_cache(maxsize=1024)
def _is_setting(name: str) -> bool:
    return bool(re.search("zone|rate|freq|standardis|placement", name, re.IGNORECASE))


def _shared(*records: Mapping[str, Any]) -> dict[str, Any]:
    firsts = (field for record in records for field in islice(record.items(), _LEADING_FIELDS))
    return {name: value for name, value in firsts if _is_shared(name, value)}


def _is_shared(name: str, value: object) -> bool:
    """Whether a field of an enclosing object also describes the records inside it."""
    return isinstance(value, str | int) and _names_origin(name)


@lru_cache(maxsize=1024)
def _names_origin(name: str) -> bool:
    return name in (*_LABEL_KEYS, "messageId") or names.parse(name).is_device
