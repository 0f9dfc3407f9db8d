"""From chunks of fixes, and the motion labels beside them, to stays and trips."""

from typing import Any

from numpy.typing import ArrayLike

from ..._base.storage.state import State
from ...location.internal import LiveTravel, StayRules, travel_activities
from ...timeline import Timeline
from .items import Results


class TravelChain:
    """Takes the options of `LocationPipeline`, with the diary's defaults. Gives "travel", and any wanted "places"."""

    def __init__(self, **options: Any) -> None:
        self.wanted: frozenset[str] = frozenset()
        self._live = LiveTravel(StayRules.checked(**options))

    def push(self, t: ArrayLike, latlon: ArrayLike, accuracy_m: ArrayLike | None) -> Results:
        return self._advance(latlon, t, accuracy_m, None, final=False)

    def push_motion(self, rows: Timeline) -> Results:
        """The rows may run ahead of the fixes, or up to two minutes behind."""
        activities = travel_activities(rows)
        return [] if activities is None else self._advance([], [], None, activities, final=False)

    def flush(self) -> Results:
        return self._advance([], [], None, None, final=True)

    def state(self) -> dict[str, Any]:
        return self._live.state()

    def restore(self, state: State) -> None:
        self._live.restore(state)

    def _advance(
        self, latlon: ArrayLike, t: ArrayLike, accuracy_m: ArrayLike | None, motion: Timeline | None, *, final: bool
    ) -> Results:
        travel, events = self._live.push(
            latlon, t, accuracy_m, motion, final=final, with_events="places" in self.wanted
        )
        settled = [("travel", travel)] if travel.stays or travel.trips else []
        return [*(("places", event) for event in events), *settled]
