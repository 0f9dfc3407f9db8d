"""The tables that the programs of research wearables export."""

import re

import numpy as np

from .._clock import EARLIEST_S, LATEST_S
from .._options import WRIST
from .._table.base import Facts, Table, number, stamp, stamp_seconds
from .._table.scale import epoch_counts
from .._track import Signal

_GENEACTIV_NAMES = ["time", "accel x", "accel y", "accel z", "light", "button", "temperature"]
EMPATICA = "Empatica E4"
_AXIVITY_STEPS_PER_G = 16384  # the AX6 at its finest range
_AXIVITY_PRINTED_TO = 5.1e-7


def actigraph(table: Table) -> Facts | None:
    """ActiLife's CSV: rate, date order and start are in the title, and files of epoch counts look much the same."""
    title = "\n".join([*table.title, " ".join(table.names)])
    if "created by actigraph" not in title.lower():
        return None
    rate = re.search(r"at (\d+) ?Hz", title, re.IGNORECASE)
    epoch = re.search(r"Epoch Period\D*([\d:]+)", title, re.IGNORECASE)
    if epoch[1].strip("0:") if epoch else not rate:
        raise epoch_counts(table.name)
    pattern = re.search(r"date format (\S+)", title, re.IGNORECASE)
    letters = "".join(dict.fromkeys(re.findall("[dmy]", pattern[1].lower()))) if pattern else ""
    order = letters if letters in ("dmy", "mdy", "ymd") else None
    date, time = (re.search(rf"Start {part}\W+([\w./:-]+)", title, re.IGNORECASE) for part in ("Date", "Time"))
    start = stamp(f"{date[1]} {time[1]}", order) if date and time else None
    return Facts(
        "ActiGraph",
        names=["x", "y", "z"] if len(table.names) == 3 and not any(" " in name for name in table.names) else None,
        unit="g",
        signal=Signal.TOTAL,
        rate=float(rate[1]) if rate else None,
        start=start.seconds if start else None,
        date_order=order,
        device_clock=True,
        body_worn=True,
        sleeps=True,
    )


def geneactiv(table: Table) -> Facts | None:
    """GENEActiv's CSV: a long title with the zone, then rows with no header."""
    if not any("device type" in line.lower() and "geneactiv" in line.lower() for line in table.title[:10]):
        return None
    return Facts("GENEActiv", names=_GENEACTIV_NAMES, unit="g", signal=Signal.TOTAL, device_clock=True, body_worn=True)


def empatica(table: Table) -> Facts | None:
    """Empatica E4's ACC.csv: a row of starts in UTC, a row of rates, then samples in 1/64 g."""
    if len(table.sample) < 3 or any(table.names):
        return None
    starts = [_seconds(cell) for cell in table.sample[0] if cell]
    rates = [number(cell) for cell in table.sample[1] if cell]
    if len(starts) != 3 or len(rates) != 3 or not all(EARLIEST_S < start < LATEST_S for start in starts):
        return None
    if len({*rates}) != 1 or not 1 <= rates[0] <= 1000:
        return None
    return Facts(
        EMPATICA,
        names=["accel x", "accel y", "accel z"],
        unit="g/64",
        signal=Signal.TOTAL,
        rate=rates[0],
        start=sorted(starts)[1],
        start_in_utc=True,
        title_rows=2,
        position=WRIST,
        body_worn=True,
    )


def _seconds(cell: str) -> float:
    return number(cell) if EARLIEST_S < number(cell) < LATEST_S else stamp_seconds(cell)


def axivity(table: Table) -> Facts | None:
    """Axivity's CSV has no header. It shows in a calendar time followed by values in binary fractions of g."""
    sample = table.sample[:200]
    if any(table.names) or len(sample) < 8 or sum(map(bool, sample[len(sample) // 2])) not in (4, 7):
        return None
    time = sample[len(sample) // 2][0]
    dated = 9e8 < number(time) < 4e9 or ((found := stamp(time)) is not None and found.has_date)
    xyz = np.array([[number(cell) for cell in row[1:4]] for row in sample])
    xyz = xyz[(np.abs(xyz) <= 16).all(axis=1)]
    if not dated or len(xyz) < 0.9 * len(sample) or np.median(np.abs(xyz).max(axis=1)) > 4 or np.all(xyz * 4 % 1 == 0):
        return None
    if np.abs(xyz - np.round(xyz * _AXIVITY_STEPS_PER_G) / _AXIVITY_STEPS_PER_G).max() > _AXIVITY_PRINTED_TO:
        return None
    return Facts(
        "Axivity",
        names=["time", "accel x", "accel y", "accel z"],
        unit="g",
        signal=Signal.TOTAL,
        device_clock=True,
        body_worn=True,
    )
