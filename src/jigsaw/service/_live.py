"""One device's wiring, which labels readings as they arrive."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from .._base.arrays import Floats
from ..apps.internal import KINDS, Readings, distinct, motion_options, passages
from ..engine import Inference
from ..engine.internal import JITTER_S, Wiring, inferences
from ..errors import InputError
from ..motion import MotionPipeline
from ._events import Event
from ._history import as_json
from ._message import Clip
from ._settings import Settings
from ._usability import Usability

_NEXT_S = 0.15  # a sample this soon after the last has nothing missing before it
_REORDER_S = 3.0
_MOST_HELD = 4096
_FAR_S = 60.0
_STUCK_S = 10.0


class JitterBuffer:
    """Holds back the samples after a hole for a few seconds of their time, in case a late message fills it."""

    def __init__(self) -> None:
        self.newest = -math.inf
        self.held = np.empty(0, KINDS["total"])

    def push(self, samples: Readings) -> Readings:
        if not len(self.held) and self._follows_on(samples["t"]):
            self.newest = samples["t"].item(-1)
            return samples
        waiting = distinct(np.concatenate([self.held, samples])) if len(self.held) else samples
        waiting = waiting[waiting["t"].searchsorted(self.newest, "right") :]
        t = waiting["t"]
        holes = t[t - np.concatenate(([self.newest], t))[:-1] > _NEXT_S]
        recent = holes[holes > samples["t"][-1] - _REORDER_S]
        count = int(t.searchsorted(recent[0])) if len(recent) else len(t)
        self.held = waiting[count : count + _MOST_HELD].copy()
        if count:
            self.newest = t.item(count - 1)
        return waiting[:count]

    def _follows_on(self, t: Floats) -> bool:
        return 0 < t.item(0) - self.newest <= _NEXT_S and (t[1:] - t[:-1]).max(initial=0) <= _NEXT_S


class LiveDevice:
    """Results collect in `events`, and those of sound also in `sounds`, since they cannot be worked out again."""

    def __init__(self, name: str, settings: Settings) -> None:
        self.events: list[Event] = []
        self.sounds: list[Inference] = []
        self._name = name
        self._settings = settings
        self._kind = "total"
        self._advanced = -math.inf  # when motion last went forward, on the server's clock
        self._usability = Usability()
        self._restart()

    def _restart(self) -> None:
        self._wiring = Wiring(self._on_result)
        self._jitter_buffer = JitterBuffer()
        self._newest_fix = -math.inf
        self._sound_end = -math.inf

    def push(self, readings: dict[str, Readings], now: float) -> None:
        kind = "total" if "total" in readings else "linear"
        follows = kind in readings and self._follow(kind, readings[kind], now)
        if "touch" in readings:
            for start, (end,) in readings["touch"].tolist():
                self._motion_pipeline().interaction(start, end)
        if follows and len(ready := self._jitter_buffer.push(readings[kind])):
            self._advanced = now
            self._push_motion(ready)
        if "fix" in readings:
            self._push_fixes(readings["fix"][readings["fix"]["t"] > self._newest_fix])

    def _follow(self, kind: str, samples: Readings, now: float) -> bool:
        """A stray message must not break a running stream, but a new recording or a clock set back must be followed."""
        if kind == self._kind and samples["t"].item(-1) >= self._jitter_buffer.newest - _FAR_S:
            return True
        if now - self._advanced < _STUCK_S and (self._kind, kind) != ("linear", "total"):
            return False
        self.close()
        self._kind = kind
        return True

    def _motion_pipeline(self) -> MotionPipeline:
        options = motion_options(self._kind, self._settings.motion_model)
        chain = self._wiring.motion or self._wiring.open_motion({"instant", "verdicts"}, **options)
        return chain.pipeline

    def _push_motion(self, samples: Readings) -> None:
        if self._wiring.motion is None:
            self._motion_pipeline()
        earlier_problem = self._usability.problem
        self._usability.note_times(samples["t"])
        try:
            self._wiring.push_motion(samples["v"], samples["t"])
            self._usability.note_push(refused=False)
        except InputError:
            self._usability.note_push(refused=True)
        if self._usability.problem != earlier_problem:
            self.events.append(Event("unusable", self._name, {"reason": self._usability.problem}))

    def _push_fixes(self, fixes: Readings) -> None:
        if not len(fixes):
            return
        if self._wiring.travel is None:
            self._wiring.open_travel()
        self._newest_fix = fixes["t"].item(-1)
        with suppress(InputError):  # fixes that the pipeline cannot use give no results, and the stream goes on
            self._wiring.push_fixes(fixes["t"], fixes["v"][:, :2], fixes["v"][:, 2])

    def push_sound(self, clip: Clip) -> bool:
        """False, and nothing is done, if the clip starts before the end of an earlier one."""
        if clip.t < self._sound_end - JITTER_S:
            return False
        chain = self._wiring.sound
        if chain is None or clip.rate_hz != chain.rate_hz:
            self._wiring.open_sound({"instant"}, rate=clip.rate_hz, model=self._settings.sound_model)
        elif clip.t > self._sound_end + _FAR_S:
            self._wiring.flush_sound()
        self._sound_end = clip.end
        self._wiring.push_sound(clip.samples, clip.t)
        return True

    def close(self) -> None:
        """Send the results that were held back, and let the pipelines go. The next readings start others."""
        if len(self._jitter_buffer.held):
            self._push_motion(self._jitter_buffer.held)
        with suppress(InputError):
            self._wiring.flush_motion()
        self._wiring.flush_sound()
        self._wiring.flush_travel()
        self._restart()

    def _on_result(self, sensor: str, level: str, item: Any) -> None:
        if level == "verdicts":
            self._usability.note_verdicts(item.tolist())
        elif level == "travel":
            self.events += [Event("travel", self._name, passage) for passage in passages(item)]
        else:
            rows = inferences(sensor, item)
            self.events += [row_event(level, self._name, row) for row in rows]
            if sensor == "sound":
                self.sounds += rows


def row_event(level: str, device: str, row: Inference) -> Event:
    return Event(level, device, {"sensor": row.sensor, **as_json(row)})
