"""Says why a device's acceleration gives no labels, in words for whoever set the device up."""

import math

import numpy as np
from numpy.typing import NDArray

WRONG_UNIT = 'the acceleration stays above 4 g, so it is not in g; if it is in m/s², add "unit": "m/s2"'
_NO_FRAMES = "the acceleration never runs for 4 s without a gap of over 1 s; sample at 25 Hz, and send every sample"
_OF_VERDICT = {
    "too_slow": "the acceleration is sampled too slowly to tell activities; sample at 25 Hz or more",
    "weightless": 'the acceleration holds no gravity; if that is meant, add "gravity": false',
    "out_of_range": "the acceleration stays out of range; an axis may be stuck, or the unit may not be g",
}
_FRAMES_TO_REPORT = 3  # in a row; a shake or a stall is no fault of the set-up
_RUNS_TO_REPORT = 8
_GAP_S = 1.0


class Usability:
    """`problem` is the reason, or None while the readings can be used."""

    def __init__(self) -> None:
        self.problem: str | None = None
        self._bad_frames = 0
        self._runs_without_frame = 0
        self._newest = -math.inf

    def note_times(self, t: NDArray[np.float64]) -> None:
        self._runs_without_frame += int(t.item(0) - self._newest > _GAP_S)
        if t.item(-1) - t.item(0) > _GAP_S:
            self._runs_without_frame += int((t[1:] - t[:-1] > _GAP_S).sum())
        self._newest = t.item(-1)

    def note_verdicts(self, verdicts: list[str]) -> None:
        self._runs_without_frame = 0
        for verdict in verdicts:
            self._bad_frames = self._bad_frames + 1 if verdict in _OF_VERDICT else 0
            if not self._bad_frames:
                self.problem = None
            elif self._bad_frames >= _FRAMES_TO_REPORT:
                self.problem = _OF_VERDICT[verdict]

    def note_push(self, refused: bool) -> None:
        """The pipeline refuses only readings in the wrong unit, and those that are all gaps."""
        if self._runs_without_frame >= _RUNS_TO_REPORT:
            self.problem = _NO_FRAMES
        elif refused:
            self.problem = WRONG_UNIT
