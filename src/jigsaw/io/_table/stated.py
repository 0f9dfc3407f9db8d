"""Gathers what the user, the header, the format and the file's name claim about three axes."""

from .._claims import Claim, by_file, by_file_name, by_format, by_option, strongest
from .._options import COUNTS, PER_G, Options
from .._track import Signal
from . import names
from .base import Facts, Table
from .columns import Triad
from .names import Sensor
from .scale import Stated

_SIGNALS = {Sensor.LINEAR: Signal.LINEAR, Sensor.GRAVITY: Signal.GRAVITY, Sensor.UNCALIBRATED: Signal.UNCALIBRATED}


def sensor_of_table(table: Table) -> tuple[Sensor | None, str]:
    """The sensor that the name of the sheet, the file or its folder points to, and the words that do so."""
    path = table.source.path
    folder = names.words(path.parent.name)
    for words in (names.words(table.label), names.words(path.stem), folder if names.is_stream_folder(folder) else ""):
        if sensor := names.sensor_of_file(words):
            return sensor, words
    return None, ""


def stated_of(table: Table, triad: Triad, facts: Facts, options: Options) -> Stated:
    """All but the user's word on gravity, which may be meant for another of the recording's tracks."""
    signal = strongest(
        by_file(_signal_in(triad.family, triad.sensor)),
        by_format(facts.app, facts.families.get(triad.family, facts.signal)),
        by_file_name(_signal_in_name(table)),
    )
    unit = strongest(
        by_option("unit", options.unit),
        by_file(triad.unit if triad.unit in (*PER_G, COUNTS) else None),
        by_format(facts.app, facts.unit),
    )
    linear_unit = strongest(
        by_format(facts.app, facts.linear_unit), by_format("Core Motion", "g" if "user" in triad.family else None)
    )
    return Stated(unit, signal, linear_unit)


def signal_of_option(gravity: bool) -> Claim[Signal] | None:
    return by_option("gravity" if gravity else "no_gravity", Signal.TOTAL if gravity else Signal.LINEAR)


def _signal_in(words: str, sensor: Sensor | None) -> Signal | None:
    if sensor is Sensor.ACCEL and names.says_total(words):
        return Signal.TOTAL
    return _SIGNALS.get(sensor) if sensor else None


def _signal_in_name(table: Table) -> Signal | None:
    sensor, words = sensor_of_table(table)
    if sensor is Sensor.LINEAR and not names.says_acceleration(words):  # lin.csv may be named after a person
        return None
    return _signal_in(words, sensor)
