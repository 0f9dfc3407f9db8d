"""Episodes of talk."""

import numpy as np

from ..._spans import Spans
from ...measures import find_conversations
from ...measures.internal import LONGEST_PAUSE_S
from ...timeline import Timeline
from .._bursts import BurstClock
from .table import DayTable


def add_conversation(table: DayTable, sound: Timeline, clock: BurstClock) -> None:
    if "voice" not in sound.labels:
        return
    talk = Spans.labelled(find_conversations(clock.stretch_rows(sound), longest_pause_s=_longest_pause_s(clock)))
    recorded_s = talk.within(table.spans.start, table.spans.end, clock.recorded_within(talk))
    listened = table.seconds_of(clock.bursts)
    table.add({"conversations": table.spans.tally(talk.start)}, None, listened)
    minutes = {"conversation_min": recorded_s / 60, "conversation_min_estimated": table.seconds_of(talk) / 60}
    table.add(minutes, 2, listened)


def _longest_pause_s(clock: BurstClock) -> float:
    """Stretching lengthens the pauses in talk too. A whole burst with no voice still ends an episode."""
    if not clock.in_bursts:
        return LONGEST_PAUSE_S
    burst_s = np.median(clock.bursts.end - clock.bursts.start)
    cycle_s = np.median(clock.stretched.end - clock.stretched.start)
    return max(LONGEST_PAUSE_S, cycle_s * min(LONGEST_PAUSE_S / burst_s, 0.9))
