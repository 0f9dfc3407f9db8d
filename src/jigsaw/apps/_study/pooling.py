"""A study's pooled tables. Each is cut up at most once a run, and not at all if none of its rows is needed."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...io.internal import REPAIRS, Log, Piece, split
from .layout import stamp
from .store import Store
from .tasks import Failure
from .workers import Workers, run_all


class Pooled:
    """Knows each device's rows by their digest, so that a new dump costs only the participants with new rows."""

    def __init__(self, paths: list[Path], store: Store, workers: Workers) -> None:
        self._store, self._workers = store, workers
        self._stamps = {path: stamp([path]).digest for path in paths}
        recalled = store.recall()
        self._known = {path: recalled[key] for path, key in self._stamps.items() if _is_whole(recalled.get(key))}
        self._pieces: dict[Path, dict[str, Piece]] = {}
        self._split([path for path in paths if path not in self._known])

    @property
    def devices(self) -> set[str]:
        return {device for known in self._known.values() for device in known["devices"]}

    def digests(self, device: str) -> list[tuple[str, str]]:
        tables = sorted(self._known.items())
        return [(str(path), known["devices"][device]) for path, known in tables if device in known["devices"]]

    def prepare(self, devices: Collection[str]) -> None:
        """Make sure that the pieces of `devices` are on disk."""
        needed = [path for path, known in self._known.items() if not known["devices"].keys().isdisjoint(devices)]
        self._split([path for path in needed if path not in self._pieces])

    def pieces(self, device: str) -> list[Piece]:
        return [found[device] for _, found in sorted(self._pieces.items()) if device in found]

    def report(self, log: Log) -> None:
        for path, known in sorted(self._known.items()):
            for kind, count in known["repairs"].items():
                log.warn(f"{path}: {REPAIRS.get(kind, kind)}: {count}")

    def _split(self, paths: list[Path]) -> None:
        if not paths:
            return
        for path, result in run_all(self._workers, split, {path: path for path in paths}, self._store):
            if isinstance(result, Failure):
                raise InputError(f"cannot split {path.name}, which holds everyone's rows: {result.cause}")
            _, (pieces, repairs) = result
            self._pieces[path] = {piece.device: piece for piece in pieces}
            self._known[path] = {"devices": {p.device: p.digest for p in pieces}, "repairs": repairs}
        self._store.remember({self._stamps[path]: known for path, known in self._known.items()})


def _is_whole(known: Any) -> bool:
    return isinstance(known, dict) and all(isinstance(known.get(key), dict) for key in ("devices", "repairs"))
