"""The work of the one thread that writes: each message goes to disk, and then to its device's wiring."""

import logging
from collections.abc import Sequence

from ..apps.internal import Readings
from ..errors import JigsawError, OutputError
from . import _audio, _personal
from ._events import Event
from ._live import LiveDevice, row_event
from ._message import Clip, Message
from ._settings import Refusal, Settings
from ._store import Store

LOG = logging.getLogger("jigsaw.service")
_LONGEST_SOUND_ROW_S = 10.0


class Recorder:
    def __init__(self, settings: Settings) -> None:
        self.store = Store(settings.history)
        with self.store.writing():
            self.store.refile_fixes(settings.zone)
        self._settings = settings
        self._live: dict[str, LiveDevice] = {}
        self._failing = False

    def record(self, messages: Sequence[Message]) -> tuple[list[Refusal | None], list[Event]]:
        """Commit them together, with one wait for the disk. Return why each was not stored, and the results."""
        refusals: list[Refusal | None] = []
        stored: list[tuple[Message, dict[str, Readings], list[Event]]] = []
        try:
            with self.store.writing():
                for message in messages:
                    self.store.sql.execute("SAVEPOINT message")
                    try:
                        stored.append((message, *self._store(message)))
                        refusals.append(None)
                    except Refusal as refusal:
                        self.store.sql.execute("ROLLBACK TO message")
                        refusals.append(refusal)
                    self.store.sql.execute("RELEASE message")
        except JigsawError as error:
            if not self._failing:
                LOG.error("%s. Messages are refused until it can be written; is the disk full?", error)
            self._failing = True
            return [_unwritten(error)] * len(messages), []
        if self._failing:
            LOG.warning("The history can be written again.")
        self._failing = False
        events: list[Event] = []
        for message, fresh, announced in stored:
            live = self._device(message.device)
            try:
                live.push(fresh, message.arrived)
            except Exception:  # the readings are safe, and other devices must not pay for it
                LOG.exception("The labelling of %r failed, and is restarted", message.device)
                del self._live[message.device]
            events += announced + live.events
            live.events = []
        return refusals, events

    def _store(self, message: Message) -> tuple[dict[str, Readings], list[Event]]:
        fresh = self.store.add_readings(message, self._settings.zone)
        rows = self.store.add_results(message.device, message.results)
        if message.steps is not None:
            self.store.add_counted_steps(message.device, message.steps)
        if message.clip:
            self._store_clip(message.device, message.clip)
        return fresh, [row_event("smooth", message.device, row) for row in rows]

    def _store_clip(self, device: str, clip: Clip) -> None:
        if self._settings.keep_audio:
            try:
                _audio.save(clip, device, self._settings.audio)
            except OutputError as error:
                raise _unwritten(error) from error
        live = self._device(device)
        if live.push_sound(clip):
            self._store_sounds(device, live)
        else:
            stored = self.store.results(device, "sound", clip.t, clip.end, _LONGEST_SOUND_ROW_S)
            known = [row[:2] for row in stored]
            self.store.add_results(device, _audio.label_late(clip, known, self._settings.sound_model))

    def _store_sounds(self, device: str, live: LiveDevice) -> None:
        """A window's instant label is stored at once, and its smooth one takes its place."""
        self.store.add_results(device, live.sounds, replace=True)
        live.sounds = []

    def _device(self, name: str) -> LiveDevice:
        if name not in self._live:
            self._live[name] = LiveDevice(name, self._settings)
        return self._live[name]

    def erase(self, device: str) -> bool:
        """Return whether anything of it was stored. Its pipelines are not flushed, which would store more."""
        self._live.pop(device, None)
        return _personal.erase(device, self.store, self._settings)

    def free(self, devices: Sequence[str]) -> list[Event]:
        """Flush their pipelines and forget them."""
        events = []
        for name in devices:
            if live := self._live.pop(name, None):
                try:
                    live.close()
                    if live.sounds:
                        with self.store.writing():
                            self._store_sounds(name, live)
                except Exception as error:
                    LOG.error("The last results of %r are lost: %s", name, error)
                events += [*live.events, Event("idle", name, {})]
        return events


def _unwritten(error: JigsawError) -> Refusal:
    cause = str(error).rpartition(": ")[2]  # the path is the server's own business
    return Refusal(507, f"the server cannot write to its disk ({cause}), so nothing was stored", retry_s=30)
