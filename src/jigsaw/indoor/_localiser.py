"""One phone's side of room positioning: when to scan, which scans count, and what to bind."""

import math
import threading
from collections import deque
from dataclasses import astuple
from typing import Any

from .._base.checks import integer, number
from .._base.storage.state import State, fields_of, set_fields
from ..errors import InputError
from ._fingerprints import Fingerprints
from ._map import UNKNOWN
from ._rooms import Bind, Estimate, Room, label
from ._scans import Scan, as_scan

_SCANS_TO_BIND_UNASKED = 3
_SAVED = ("_moving", "_spell_start", "_due", "_scanned", "_scanned_when_bound")


class Localiser:
    """Follows one phone from room to room, and says when it should scan.

    Call `set_moving` when the phone starts or stops moving. It is assumed to be still at first. Moving empties the
    queue of scans, so that scans from the previous room never reach an estimate or a bind. Times are in seconds on
    any one clock. Threads may share a localiser.

    Parameters
    ----------
    fingerprints : Fingerprints
        The database of rooms.
    max_scans : int or None
        How many scans to ask for each time the phone comes to rest. None sets no limit. Extra scans are used too.
    scan_every_s : float
        The time between those scans, in seconds.
    queue_scans : int
        How many of the newest scans an estimate uses.
    auto_bind : bool
        Whether a confident estimate from three scans is added to the database, once per period of rest.
    client : str
        The name that is stored with this phone's binds.

    Examples
    --------
    >>> from jigsaw.indoor import Fingerprints, Localiser, Room
    >>> phone = Localiser(Fingerprints())
    >>> print(phone.push({"router": -45, "printer": -75}, t=0).room)
    None
    >>> _ = phone.bind(Room("Home", 1, "kitchen"))
    >>> print(phone.estimate.room, phone.next_scan_at)
    Home / 1 / kitchen 10.0
    """

    def __init__(
        self,
        fingerprints: Fingerprints,
        *,
        max_scans: int | None = 3,
        scan_every_s: float = 10.0,
        queue_scans: int = 10,
        auto_bind: bool = True,
        client: str = "",
    ) -> None:
        if not isinstance(fingerprints, Fingerprints):
            raise InputError(f"fingerprints must be a Fingerprints(path), got {fingerprints!r:.60}")
        self._fingerprints = fingerprints
        self._max_scans = math.inf if max_scans is None else integer("max_scans", max_scans, 1, 1000)
        self._scan_every_s = number("scan_every_s", scan_every_s, 0)
        self._queue: deque[Scan] = deque(maxlen=integer("queue_scans", queue_scans, 1, 1000))
        self._auto_bind, self._client = bool(auto_bind), label("client", client, required=False)
        self._lock = threading.RLock()
        self.reset()

    def reset(self) -> None:
        """Forget the queued scans and the estimate, as at the start. The clock may then start anywhere."""
        with self._lock:
            self._moving = False
            self._begin_spell(-math.inf)

    def _begin_spell(self, t: float) -> None:
        self._queue.clear()
        self._spell_start = self._due = t
        self._scanned = 0
        self._estimate = UNKNOWN
        self._bound: Bind | None = None  # the spell's latest bind, and how many scans had come by then
        self._scanned_when_bound = 0

    @property
    def estimate(self) -> Estimate:
        """The latest estimate. It is unknown from the moment the phone moves until the next scan."""
        return self._estimate

    @property
    def next_scan_at(self) -> float:
        """When the next scan is due, in seconds. It is infinite while moving, and after `max_scans` at rest."""
        with self._lock:
            return math.inf if self._moving or self._scanned >= self._max_scans else self._due

    def should_scan(self, t: float) -> bool:
        """Return whether to ask the radio for a scan at the time `t`, in seconds."""
        return number("t", t) >= self.next_scan_at

    def set_moving(self, moving: bool, t: float) -> None:
        """Report whether the phone is `moving` at the time `t`, in seconds. Repeating the same state has no effect."""
        if moving not in (True, False):
            raise InputError(f"moving must be True or False, got {moving!r:.60}")
        t = number("t", t)
        with self._lock:
            if moving != self._moving:
                self._moving = bool(moving)
                self._begin_spell(t)

    def push(self, scan: Scan, t: float) -> Estimate:
        """Add a scan, and return the new estimate.

        A scan made while moving is located on its own and is never bound. A scan from before the phone last started
        or stopped moving is ignored.

        Parameters
        ----------
        scan : mapping of str to float
            Each access point's signal strength, in dBm.
        t : float
            The time of the scan, in seconds.
        """
        heard, t = as_scan(scan), number("t", t)
        with self._lock:
            if t < self._spell_start:
                return self._estimate
            if self._moving:
                self._estimate = self._fingerprints.locate(heard)._replace(confident=False)
                return self._estimate
            self._queue.append(heard)
            self._scanned += 1
            self._due = t + self._scan_every_s
            self._estimate = estimate = self._fingerprints.locate(self._queue)
            ripe = estimate.confident and estimate.scans >= _SCANS_TO_BIND_UNASKED
            if self._auto_bind and ripe and estimate.room and self._bound is None:
                self._bind(estimate.room, automatic=True)
            return estimate

    def bind(self, room: Room) -> Bind:
        """Report that the phone is in `room`, which may be new. The queued scans are added to its fingerprint."""
        return self._vouch(room, overrule=False)

    def confirm(self) -> Bind:
        """Report that the estimate is right. The queued scans are added to that room's fingerprint."""
        with self._lock:
            if self._estimate.room is None:
                raise InputError("there is no estimate to confirm: the room is unknown, so bind it by name")
            return self.bind(self._estimate.room)

    def correct(self, room: Room) -> Bind:
        """Report that the phone is really in `room`. The queued scans move there from any room they were bound to."""
        return self._vouch(room, overrule=True)

    def save_state(self) -> dict[str, Any]:
        """Return the queued scans, the estimate and the latest bind, as plain values. `Engine.save` stores them."""
        with self._lock:
            estimate, bound = self._estimate, self._bound
            rooms = {
                "room": estimate.room and astuple(estimate.room),
                "candidates": list(map(astuple, estimate.candidates)),
            }
            return {
                **fields_of(self, _SAVED),
                "queue": list(self._queue),
                "estimate": estimate._asdict() | rooms,
                "bound": bound and bound._asdict() | {"room": astuple(bound.room)},
            }

    def restore_state(self, state: State) -> None:
        """Go on from the `state` that `save_state` returned, with the same database."""
        estimate, bound = state["estimate"], state["bound"]
        room = estimate["room"] and Room(*estimate["room"])
        candidates = tuple(Room(*candidate) for candidate in estimate["candidates"])
        with self._lock:
            set_fields(self, _SAVED, state)
            self._queue.clear()
            self._queue.extend(map(as_scan, state["queue"]))
            self._estimate = Estimate(**estimate | {"room": room, "candidates": candidates})
            self._bound = bound and Bind(**bound | {"room": Room(*bound["room"])})

    def _vouch(self, room: Room, overrule: bool) -> Bind:
        with self._lock:
            if self._moving:
                raise InputError("the phone is moving, so no scan is surely of this room; bind once it is still")
            bound = self._bind(room, automatic=False, overrule=overrule)
            self._estimate = Estimate(room, 1.0, True, (room,), bound.scans)
            return bound

    def _bind(self, room: Room, automatic: bool, overrule: bool = False) -> Bind:
        """Replaces an earlier bind of scans that are still queued, so that none counts twice.

        Only a correction overrules a user's bind of another room: a walk from there may have gone unnoticed.
        """
        earlier = self._bound if self._scanned - self._scanned_when_bound < len(self._queue) else None
        if earlier and not (overrule or earlier.automatic or earlier.room == room):
            earlier = None
        self._bound = self._fingerprints.bind(
            room, self._queue, client=self._client, automatic=automatic, replaces=earlier.id if earlier else None
        )
        self._scanned_when_bound = self._scanned
        return self._bound
