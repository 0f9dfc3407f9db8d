"""From chunks of fixes, and the motion labels beside them, to stays and trips."""

from typing import Any

from numpy.typing import ArrayLike

from ..._base.state import State
from ...errors import JigsawError
from ...location import Travel
from ...location.internal import LivePipeline, as_activities, has_travel_modes
from ...timeline import Timeline
from .items import Results


class TravelChain:
    """Takes the options of `LocationPipeline`. Its one level is "travel".

    It gives each stay once that is left, so it cannot look back over the day as `analyze` and the history do.
    """

    def __init__(self, **options: Any) -> None:
        self.pipeline = LivePipeline(**options)
        self._is_streaming = False

    def push(self, t: ArrayLike, latlon: ArrayLike, accuracy_m: ArrayLike | None) -> Results:
        self._is_streaming = True
        return _results(self.pipeline.push(latlon, t=t, accuracy_m=accuracy_m))

    def push_motion(self, rows: Timeline) -> Results:
        """The rows may run ahead of the fixes, or up to two minutes behind."""
        activities = as_activities(rows)
        if not has_travel_modes(activities):
            return []
        return _results(self.pipeline.push([], t=[], motion=activities))

    def flush(self) -> Results:
        self._is_streaming = False
        return _results(self.pipeline.flush())

    def state(self) -> dict[str, Any]:
        if self._is_streaming:
            raise JigsawError("the stays and trips of an open stream cannot be saved; flush the location first")
        return {}

    def restore(self, state: State) -> None:
        """There is nothing to go on from, since only a chain with no open stream is saved."""


def _results(travel: Travel) -> Results:
    return [("travel", travel)] if travel.stays or travel.trips else []
