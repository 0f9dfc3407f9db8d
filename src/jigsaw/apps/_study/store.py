"""The folder of a study's results. Only the process that holds its lock changes what a reader can see.

Workers write into drafts, so one that dies, or lives on after an interrupt, cannot spoil a result.
"""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..._base.loading import naming_missing_packages
from ..._base.storage.atomic import atomic_write, patiently, replace_all
from ...errors import OutputError
from ...io.internal import SUMMARY, EarlierResults
from .._result_folder import prepare_results, reporting_results
from .outcome import FIRST_OUTPUTS, OUTPUTS

FORMAT, FORMAT_VERSION = "jigsaw-study", 1
PARTICIPANTS = "participants"
_PRIVATE, _STATE = ".jigsaw-study", "state.json"
_RECEIPT = ".jigsaw-receipt.json"  # marks a participant's results as whole, and says what they were made from
_PLAIN_NAME = re.compile(r"(?!(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))\w(?:[\w .@+-]{0,58}\w)?", re.IGNORECASE)


def is_store(path: Path) -> bool:
    return os.path.isdir(path / _PRIVATE)


def folder_names(names: Iterable[str]) -> dict[str, str]:
    """Each participant's own name where every file system can take it and tell it apart, else a made one."""
    taken, found = set(), {}
    for name in sorted(names):
        found[name] = name
        if not _PLAIN_NAME.fullmatch(name) or name.casefold() in taken:
            plain = re.sub(r"\W", "_", name[:40])
            found[name] = f"{plain}~{hashlib.sha256(name.encode()).hexdigest()[:8]}"
        taken.add(name.casefold())
    return found


class Store:
    def __init__(self, study: Path, out: Path) -> None:
        self.study, self.out, self.participants = study, out, out / PARTICIPANTS
        self._drafts = out / _PRIVATE / "drafts"
        self._state = out / _PRIVATE / _STATE

    @contextmanager
    def opened(self) -> Iterator[None]:
        with naming_missing_packages():
            from filelock import FileLock, Timeout

        with reporting_results(self.out):
            if not is_store(self.out):
                prepare_results(self.out, [], [])
                self._refuse_to_replace([*OUTPUTS, PARTICIPANTS])
            (self.out / _PRIVATE).mkdir(parents=True, exist_ok=True)
            try:
                held = FileLock(self.out / _PRIVATE / "lock").acquire(timeout=0)
            except Timeout:
                raise OSError("another batch is writing there") from None
        with held:
            pooled = self.recall()
            if state := _read_json(self._state):
                claimed = state["outputs"] if isinstance(state.get("outputs"), list) else FIRST_OUTPUTS
                with reporting_results(self.out):
                    self._refuse_to_replace([name for name in OUTPUTS if name not in claimed])
            self.remember(pooled)
            shutil.rmtree(self._drafts, ignore_errors=True)
            try:
                yield
            finally:
                shutil.rmtree(self._drafts, ignore_errors=True)

    def _refuse_to_replace(self, names: list[str]) -> None:
        if there := [name for name in names if os.path.lexists(self.out / name)]:
            raise OSError(f"{there[0]} there is not from an earlier batch, and would be lost")

    def recall(self) -> dict[str, Any]:
        """What the last run learnt of the pooled tables. A damaged note only costs reading them again."""
        state = _read_json(self._state)
        version = state.get("format_version")
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise OutputError(
                f"{self.out} has study format {version}, and this Jigsaw reads up to {FORMAT_VERSION}; "
                "upgrade Jigsaw, or choose another folder with -o"
            )
        if os.path.realpath(study := str(state.get("study", self.study))) != os.path.realpath(self.study):
            raise OutputError(f"{self.out} holds the results of another study, {study}; choose another folder with -o")
        return pooled if isinstance(pooled := state.get("pooled"), dict) else {}

    def remember(self, pooled: dict[str, Any]) -> None:
        about = {"format": FORMAT, "format_version": FORMAT_VERSION, "study": str(self.study)}
        _write_json(self._state, {**about, "outputs": OUTPUTS, "pooled": pooled})

    def new_draft(self) -> Path:
        """A name that nothing has yet."""
        with reporting_results(self.out):
            self._drafts.mkdir(exist_ok=True)
        return self._drafts / os.urandom(8).hex()

    def is_current(self, name: str, fingerprint: str) -> bool:
        """Whether the folder `name` holds all the results of this input and these settings, as they were written."""
        folder = self.participants / name
        receipt = _read_json(folder / _RECEIPT)
        return receipt.get("fingerprint") == fingerprint and receipt.get("sizes") == _sizes(folder)

    def summary(self, name: str) -> dict[str, Any]:
        return _read_json(self.participants / name / SUMMARY)

    def publish(self, draft: Path, name: str, fingerprint: str) -> None:
        folder = self.participants / name
        with reporting_results(folder):
            if SUMMARY not in (sizes := _sizes(draft)):
                raise OSError("the worker's results cannot be seen from here, and a cluster must share that folder")
            _write_json(draft / _RECEIPT, {"fingerprint": fingerprint, "sizes": sizes})
            self.participants.mkdir(exist_ok=True)
            if not os.path.lexists(folder):
                patiently(draft.rename, folder)
                return
            # Files of the user's are there, so the results move in one by one, and the receipt last.
            prepare_results(folder, sizes, [])
            replace_all([(draft / file, folder / file) for file in (SUMMARY, *sizes.keys() - {SUMMARY}, _RECEIPT)])

    def withdraw_all_but(self, current: set[str]) -> list[str]:
        """Remove the study's tables and the results in every other folder. Returns the names of those that had any."""
        with reporting_results(self.out):
            names = sorted(set(os.listdir(self.participants)) - current) if self.participants.is_dir() else []
            results = {name: _results_in(self.participants / name) for name in names}
            paths = [*(self.out / name for name in OUTPUTS), *(path for own in results.values() for path in own)]
            replace_all([(None, path) for path in paths])
        return [name for name in names if results[name]]


def _results_in(folder: Path) -> list[Path]:
    """The folder itself, if it holds nothing else."""
    listed = _read_json(folder / _RECEIPT).get("sizes", ())
    ours = EarlierResults(folder).outputs | {_RECEIPT, *(listed if isinstance(listed, dict) else ())}
    if not folder.is_dir() or not (there := ours.intersection(found := os.listdir(folder))):
        return []
    if len(there) == len(found) and not folder.is_symlink():
        return [folder]
    return [folder / file for file in sorted(there, key=lambda file: file == SUMMARY)]  # it claims the others


def _sizes(folder: Path) -> dict[str, int]:
    with suppress(OSError):
        return {name: (folder / name).stat().st_size for name in sorted(EarlierResults(folder).outputs)}
    return {}


def _read_json(path: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError, RecursionError):
        if isinstance(found := json.loads(path.read_bytes()), dict):
            return found
    return {}


def _write_json(path: Path, content: dict[str, Any]) -> None:
    with atomic_write(path) as file:
        file.write(json.dumps(content).encode() + b"\n")
