"""The travel modes and visits that a file states."""

import re
from array import array
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats
from ..timeline import Timeline
from ._log import Log, Unsupported
from ._sports import DETAILS, Way, way_of

MODES = ("stationary", "walking", "running", "cycling", "vehicle", "unknown")
PLANNED = "a planned course"
VIRTUAL = "a virtual or indoor activity"
_LONGEST_NAME = 100
_JOINERS = "\u200c\u200d"  # unseen, but part of Persian words and of emoji
_GUESS_HOLDS_S = 180.0
_GUESS_TRUST = -1  # below any segment


class ModeSpan(NamedTuple):
    """Seconds on the track's clock, and a way whose mode is one of `MODES`. A visit is stationary."""

    start: float
    end: float
    way: Way
    trust: int = 0  # where spans overlap, the higher wins
    name: str = ""  # of a visit's place
    role: str = ""  # "home" or "work", if the file marks the place so


class _Trusted(Protocol):
    @property
    def start(self) -> float: ...
    @property
    def end(self) -> float: ...
    @property
    def trust(self) -> int: ...


class Guesses:
    """A phone's own guesses at its way of travel. Each holds until the next, for a few minutes at most.

    They give no detail: to a phone, "driving" is any vehicle. Nor do they give stays, as it lies still in a train too.
    """

    def __init__(self) -> None:
        self._times = array("d")
        self._codes = array("b")  # into `MODES`, or -1
        self._devices: set[str] = set()

    def add(self, t: float, activities: object, device: object = None) -> None:
        """`activities` is a list of those that hold at once, such as "stationary" and "automotive" at a red light."""
        ways = [way_of(word) for word in activities if type(word) is str] if type(activities) is list else []
        self._devices.add(str(device))
        self._times.append(t)
        self._codes.append(max((MODES.index(way.mode) for way in ways if way), default=-1))

    def spans(self) -> list[ModeSpan]:
        """There are none if the guesses are those of several devices, since only one of them will be read."""
        if len(self._devices) != 1:
            return []
        t, codes = np.array(self._times), np.array(self._codes)
        order = np.argsort(t, kind="stable")
        t, codes = t[order], np.where(np.isnan(t), -1, codes)[order]
        ends = np.fmin(t + _GUESS_HOLDS_S, np.append(t[1:], np.inf))
        breaks = (codes[1:] != codes[:-1]) | (t[1:] > ends[:-1])
        firsts, lasts = np.append(True, breaks) & (codes >= 0), np.append(breaks, True) & (codes >= 0)
        runs = zip(t[firsts].tolist(), ends[lasts].tolist(), codes[firsts].tolist(), strict=True)
        return [ModeSpan(start, end, Way(MODES[code]), _GUESS_TRUST) for start, end, code in runs]


def report_untravelled(name: str, what: str, count: int, log: Log, *, has_others: bool) -> None:
    """`count` fixes were left out for being those of `what`, which is `PLANNED` or `VIRTUAL`."""
    if not count:
        return
    if not has_others:
        raise Unsupported(f"{name} is {what}, so nobody travelled along its positions; give a track recorded with GPS")
    log.repair("untravelled_fixes", count)
    log.warn(f"Part of {name} is {what}; its positions are left out, as nobody travelled along them")


def visible_parts(spans: Sequence[_Trusted]) -> tuple[Floats, Floats, NDArray[np.intp]]:
    """The starts and ends of the parts that no better span covers, and the index of each one's span.

    The more trusted span is better, and of equally trusted ones the shorter, as it says more.
    """
    starts = np.array([span.start for span in spans], float)
    ends = np.array([span.end for span in spans], float)
    trust = np.array([span.trust for span in spans], int)
    real = np.flatnonzero(np.isfinite(starts) & np.isfinite(ends) & (starts < ends))
    edges = np.unique(np.r_[starts[real], ends[real]])
    worst_first = real[np.lexsort((starts[real] - ends[real], trust[real]))]
    firsts, stops = (np.searchsorted(edges, times[worst_first]).tolist() for times in (starts, ends))
    owners = np.full(len(edges), -1)
    for index, first, stop in zip(worst_first.tolist(), firsts, stops, strict=True):
        owners[first:stop] = index
    changes = np.flatnonzero(np.diff(owners, prepend=-2))
    covered = owners[changes[:-1]] >= 0
    begins = changes[:-1][covered]
    return edges[begins], edges[changes[1:][covered]], owners[begins]


def tidy_name(name: object) -> str:
    """A place's name from a file, as one line of printable text."""
    words = " ".join(name.split()) if isinstance(name, str) else ""
    return "".join(sign for sign in words[:_LONGEST_NAME] if sign.isprintable() or sign in _JOINERS)


def role_of(mark: object) -> str:
    """Google writes TYPE_HOME, HOME, INFERRED_HOME or Home, and the like for work."""
    found = re.fullmatch(r"(?:type_|inferred[_ ])?(home|work)", mark.lower()) if isinstance(mark, str) else None
    return found[1] if found else ""


def timelines_of(spans: Iterable[ModeSpan]) -> tuple[Timeline, Timeline, Timeline, Timeline]:
    """The modes, and the details, names and roles where there are any. Each is in time order, with no overlaps."""
    stated = list(spans)
    starts, ends, indices = visible_parts(stated)
    visible = [stated[index] for index in indices.tolist()]

    def timeline(row_labels: list[str], labels: tuple[str, ...] = ()) -> Timeline:
        known = {label: code for code, label in enumerate(labels)}
        codes = [known.setdefault(label, len(known)) for label in row_labels if label]
        rows = np.fromiter(map(bool, row_labels), bool)
        return Timeline(starts[rows], ends[rows], codes, np.ones(len(codes)), list(known))

    return (
        timeline([span.way.mode for span in visible], MODES),
        timeline([span.way.detail for span in visible], DETAILS),
        timeline([span.name for span in visible]),
        timeline([span.role for span in visible]),
    )
