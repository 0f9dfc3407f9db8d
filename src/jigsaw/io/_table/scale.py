"""Settles the unit of three axes and what they measure. The values overrule a claim only if it cannot be true."""

import math
from dataclasses import dataclass

from .._claims import Claim, Rank, by_default, by_values
from .._log import Log, NoSensorData, Unsupported
from .._options import COUNTS, PER_G
from .._track import Signal
from .level import USUAL_UNITS, Level, counts_per_g, is_gait_in_g, resting_size

_LONGEST_PULL_S = 60.0  # no vehicle gathers speed evenly for longer
_MOST_OF_512 = 690  # counts; a larger gravity is likelier to be in mg
SIGNAL_WORDS = {
    Signal.TOTAL: "includes gravity",
    Signal.UNCALIBRATED: "includes gravity",
    Signal.LINEAR: "has no gravity",
    Signal.GRAVITY: "is an estimate of gravity",
}


@dataclass(frozen=True)
class Stated:
    """The strongest claims that do not come from the values."""

    unit: Claim[str] | None
    signal: Claim[Signal] | None
    linear_unit: Claim[str] | None  # holds if there turns out to be no gravity


@dataclass(frozen=True)
class Scale:
    unit: Claim[str]
    signal: Claim[Signal]
    counts_per_g: float | None = None


def epoch_counts(name: str) -> Unsupported:
    return Unsupported(
        f"{name} holds activity counts for each epoch, not acceleration; export the raw samples from the device's file"
    )


def settle(name: str, level: Level, stated: Stated, log: Log) -> Scale:
    if not (stated.unit and stated.unit.rank is Rank.OPTION) and _are_epoch_counts(level):
        raise epoch_counts(name)
    signal = _checked_signal(name, level, stated, log)
    if signal and signal.value is Signal.LINEAR:
        return Scale(stated.unit or stated.linear_unit or _guessed_unit(level), signal)
    unit = _checked_unit(name, level, stated.unit, log) or _unit_of_gravity(level, signal, log)
    if unit and unit.value == COUNTS:
        return Scale(unit, signal or by_values(Signal.TOTAL), counts_per_g(level))
    if unit:
        has_gravity = level.lasting / PER_G[unit.value] > (0.5 if level.steady else 0.7)
        return Scale(unit, signal or by_values(Signal.TOTAL if has_gravity else Signal.LINEAR))
    if level.steady and level.lasting > 20:
        raise NoSensorData(
            f"{name} has three axes of size {level.lasting:.3g}, which is 1 g in no usual unit; "
            "if they are acceleration, give --unit"
        )
    return Scale(stated.linear_unit or _guessed_unit(level), signal or by_values(Signal.LINEAR))


def _are_epoch_counts(level: Level) -> bool:
    return level.whole and not level.signed and not level.steady and (level.step_s >= 1 or level.zeros > 0.1)


def _checked_signal(name: str, level: Level, stated: Stated, log: Log) -> Claim[Signal] | None:
    signal = stated.signal
    if signal is None or not _cannot_be(signal, stated.unit, level):
        return signal
    doubt = f"By {signal.source}, {name} {SIGNAL_WORDS[signal.value]}, but its values say otherwise"
    if signal.rank is Rank.OPTION:
        log.warn(f"{doubt}; check the flag")
        return signal
    if signal.rank is not Rank.FILE_NAME or signal.value is not Signal.GRAVITY:  # as in gravity-test.csv
        log.warn(f"{doubt} and are believed (--gravity, --no-gravity)")
    return None


def _cannot_be(signal: Claim[Signal], unit: Claim[str] | None, level: Level) -> bool:
    if signal.value is Signal.LINEAR:
        return _is_surely_gravity(level, unit.value if unit else None)
    if signal.value is Signal.GRAVITY:
        # An app's own low-pass filter lets a part of each step through.
        return level.size_spread > (0.05 if signal.rank is Rank.FILE_NAME else 0.6)
    return signal.rank is not Rank.FORMAT and level.lasting < 0.2 * level.size


def _is_surely_gravity(level: Level, unit: str | None) -> bool:
    """A hard run has a lasting part too, but a far larger moving one. A car that pulls at 1 m/s² soon stops."""
    if level.unit is None or level.misfit > 0.2 or level.lasting < 0.8 * level.size:
        return False
    if level.unit == "g" and unit in (None, "m/s2"):
        return level.seconds > _LONGEST_PULL_S
    return unit not in PER_G or PER_G[level.unit] >= PER_G[unit]


def _checked_unit(name: str, level: Level, unit: Claim[str] | None, log: Log) -> Claim[str] | None:
    if unit is None or level.unit is None or unit.value == COUNTS:
        return unit
    ratio = PER_G[level.unit] / PER_G[unit.value]
    # Too large can only be a wrong label. Too small might be a car that gathers speed, unless it is 1 g on the dot.
    if not (ratio >= 4 or (ratio <= 0.5 and level.misfit < 0.08)):
        return unit
    if unit.rank is Rank.OPTION:
        log.warn(f"{name} is read in {unit.value}, but its values are those of {level.unit}; check --unit")
        return unit
    log.warn(f"{name} says {unit.value}, but its values are those of {level.unit} and are read so (--unit)")
    return by_values(level.unit)


def _unit_of_gravity(level: Level, signal: Claim[Signal] | None, log: Log) -> Claim[str] | None:
    """The unit that the size of gravity shows, if it is there."""
    unit = level.unit
    has_gravity = signal is not None or _moves_hard_with_gravity(level)
    scale = counts_per_g(level) if level.whole else None
    # 1,024 counts to 1 g cannot be told from mg, and need not be. In a hard run 512 comes near too.
    is_mg = scale == 1024 or (unit == "mg" and (scale is None or (resting_size(level) or level.lasting) > _MOST_OF_512))
    if level.whole and not is_mg and (level.steady or scale or has_gravity):
        return by_values(COUNTS)
    if unit is None and (has_gravity or is_mg):
        gravity = resting_size(level) or level.lasting
        unit = next((usual for usual in USUAL_UNITS if 0.4 < gravity / PER_G[usual] < 2.2), None)
    if unit is None:
        return None
    log.note(f"Acceleration has no stated unit; the size of gravity shows {unit} (--unit)")
    return by_values(unit)


def _moves_hard_with_gravity(level: Level) -> bool:
    """A sprint bends the average far from 1 g, and a pause in it still shows the true size."""
    resting = resting_size(level)
    if resting and level.lasting > 0.5 * resting:
        return any(abs(math.log(resting / PER_G[unit])) < 0.1 for unit in USUAL_UNITS)
    if level.lasting < 0.4 * level.size or level.size_spread < 1:
        return False
    return level.lasting > 0.6 * PER_G["m/s2"] or (level.lasting > 0.6 and is_gait_in_g(level))


def _guessed_unit(level: Level) -> Claim[str]:
    if level.size > 50:
        return by_default("mg")
    return by_default("g" if is_gait_in_g(level) else "m/s2")
