"""From chunks of fixes, and the motion labels beside them, to stays and trips."""

from typing import Any

from numpy.typing import ArrayLike

from ..._base.storage.state import State, match_options
from ...location.internal import (
    Presence,
    TravelStream,
    as_activities,
    from_plain,
    has_travel_modes,
    restored_stream,
    stay_rules,
    to_plain,
)
from ...timeline import Timeline
from .items import Results


class TravelChain:
    """Takes the options of `LocationPipeline`, with the diary's defaults. Gives "travel", and any wanted "places"."""

    def __init__(self, **options: Any) -> None:
        self.wanted: frozenset[str] = frozenset()
        self._stream = TravelStream.start(stay_rules(**options))
        self._presence = Presence()

    def push(self, t: ArrayLike, latlon: ArrayLike, accuracy_m: ArrayLike | None) -> Results:
        return self._advance(latlon, t, accuracy_m, None, final=False)

    def push_motion(self, rows: Timeline) -> Results:
        """The rows may run ahead of the fixes, or up to two minutes behind."""
        activities = as_activities(rows)
        if not has_travel_modes(activities):
            return []
        return self._advance([], [], None, activities, final=False)

    def flush(self) -> Results:
        results = self._advance([], [], None, None, final=True)
        self._stream = TravelStream.start(self._stream.rules)
        self._presence = Presence()
        return results

    def state(self) -> dict[str, Any]:
        return {"stream": to_plain(self._stream), "presence": to_plain(self._presence)}

    def restore(self, state: State) -> None:
        stream = restored_stream(state["stream"])
        match_options(state["stream"]["rules"], self._stream.rules._asdict())
        self._presence = from_plain(Presence, state["presence"])
        self._stream = stream

    def _advance(
        self, latlon: ArrayLike, t: ArrayLike, accuracy_m: ArrayLike | None, motion: Timeline | None, *, final: bool
    ) -> Results:
        travel = self._stream.push(latlon, t, accuracy_m, motion, final=final).travel
        events = self._presence.update(self._stream, travel) if "places" in self.wanted else []
        settled = [("travel", travel)] if travel.stays or travel.trips else []
        return [*(("places", event) for event in events), *settled]
