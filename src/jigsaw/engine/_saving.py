"""The engine's state file, and saving it at intervals."""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterable

from .._base.storage import StrPath
from .._base.storage.state import DAMAGE, State, damaged, load_state, pack_state, write_state
from ..errors import InputError
from ._channel import Channel

KIND = "saved engine"
FORMAT_VERSION = 1
BUILT_IN = ("motion", "sound", "location", "wifi")
_LOG = logging.getLogger("jigsaw.engine")


class SavedState:
    """The states in a file. A sensor of the host's own takes its state when it is registered."""

    def __init__(self, path: StrPath | None) -> None:
        self._path = "" if path is None else os.fspath(path)
        self.unclaimed = {} if path is None else dict(load_state(path, KIND, FORMAT_VERSION))
        self._saved = None if path is None else set(self.unclaimed)

    def check_sensors(self, names: Iterable[str]) -> None:
        """The built-in sensors must be the same as they were."""
        if self._saved is None:
            return
        for name in sorted(self._saved.symmetric_difference(names).intersection(BUILT_IN)):
            raise self._mismatch(f"it was saved {'with' if name in self._saved else 'without'} the sensor {name}")

    def restore(self, channel: Channel) -> None:
        if channel.name not in self.unclaimed:
            return
        try:
            channel.restore(self.unclaimed[channel.name])
        except InputError as error:
            raise self._mismatch(f"for {channel.name}, {error}") from error
        except DAMAGE as error:
            raise damaged(self._path, error) from error
        del self.unclaimed[channel.name]

    def _mismatch(self, fault: str) -> InputError:
        return InputError(
            f"cannot resume from {self._path}: {fault}; give the engine the same options, or delete it to start afresh"
        )


def packed(channels: State) -> bytes:
    return pack_state(KIND, FORMAT_VERSION, channels)


class Autosave:
    """Saves every `every_s`: on a thread of its own once that is started, or else when the engine calls `tick`."""

    def __init__(self, snapshot: Callable[[], bytes], path: StrPath, every_s: float) -> None:
        self._snapshot = snapshot
        self._path = os.path.abspath(path)  # the host may change its directory
        self._every_s = every_s
        self._due = 0.0
        self._written = b""
        self._is_failing = False
        self._saving = threading.Lock()
        self._stopped = threading.Event()
        self._thread: threading.Thread | None = None

    def start(self) -> None:
        with self._saving:
            if self._thread is None:
                self._thread = threading.Thread(target=self._serve, name="jigsaw-autosave", daemon=True)
                self._thread.start()

    def tick(self) -> None:
        """A failure does not stop the sensing. It is logged, and the next save tries again."""
        if time.monotonic() < self._due or self._stopped.is_set():
            return
        try:
            self.save()
        except Exception:  # a sensor of the host's own may raise anything
            if not self._is_failing:
                _LOG.exception("The engine could not save its state; it goes on, and keeps trying")
            self._is_failing = True

    def save(self) -> None:
        with self._saving:
            self._due = time.monotonic() + self._every_s
            state = self._snapshot()
            if state != self._written:  # an idle engine does not wear out a memory card
                write_state(self._path, state)
            self._written = state
            self._is_failing = False

    def stop(self) -> None:
        self._stopped.set()
        if self._thread:
            self._thread.join()

    def _serve(self) -> None:
        while not self._stopped.wait(self._due - time.monotonic()):
            self.tick()
