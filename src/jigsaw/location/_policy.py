"""The look-up table that a plan is solved to."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._base.storage import StrPath
from .._base.storage.atomic import atomic_write
from ._activity import MOBILITY

_COLUMNS = ("from_elapsed_s", "from_moving_share", "from_left_j", *(f"{level}_s" for level in MOBILITY), "closing_m_s")


@dataclass(frozen=True, eq=False, repr=False)
class GpsPolicy:
    """A scheduler's look-up table of the time between fixes. The first three arrays are its cells' lower bounds.

    Attributes
    ----------
    elapsed_s : ndarray
        The time since the day began, in seconds.
    moving_share : ndarray
        The share of the day so far that was spent moving, from 0 to 1.
    left_j : ndarray
        The energy left, in joules.
    interval_s : ndarray
        The seconds between fixes, indexed by time, share, energy and mobility level. 0 means that the receiver
        stays on, and infinity means no fixes.
    closing_m_s : ndarray
        Indexed by time, share and energy. After a stop, a fix is due when the metres moved since the last fix,
        multiplied by the seconds at rest, reach this value.

    Examples
    --------
    >>> policy = jigsaw.GpsScheduler(budget_j=3164, duration_s=36000).policy
    >>> policy.interval_s.ndim
    4
    >>> policy.to_csv("policy.csv")
    """

    elapsed_s: NDArray[np.float64]
    moving_share: NDArray[np.float64]
    left_j: NDArray[np.float64]
    interval_s: NDArray[np.float32]
    closing_m_s: NDArray[np.float32]

    def __post_init__(self) -> None:
        for array in vars(self).values():
            array.flags.writeable = False

    def __repr__(self) -> str:
        return "<GpsPolicy of {} ticks, {} moving shares and {} energy levels>".format(*self.closing_m_s.shape)

    def to_csv(self, path: StrPath) -> None:
        """Write one row per cell to `path`, for an app that does its own look-ups. An empty field means no fixes."""
        bounds = np.meshgrid(self.elapsed_s, self.moving_share, self.left_j, indexing="ij")
        table = np.concatenate([np.stack(bounds, -1), self.interval_s, self.closing_m_s[..., None]], -1)
        row = ",".join(["%.8g"] * len(bounds) + ["%.6g"] * (len(_COLUMNS) - len(bounds))) + "\n"
        with atomic_write(path) as file:
            file.write(",".join(_COLUMNS).encode() + b"\n")
            for tick in table.reshape(len(table), -1, len(_COLUMNS)):
                file.write((row * len(tick) % tuple(tick.ravel().tolist())).replace("inf", "").encode())
