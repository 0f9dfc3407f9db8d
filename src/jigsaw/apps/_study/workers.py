"""Runs tasks to their end on either kind of worker."""

import queue
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from pathlib import Path
from typing import Any, Protocol, TypeVar

from ...errors import OutputError
from .processes import WorkerDied
from .store import Store
from .tasks import Failure, attempt

_Key = TypeVar("_Key")
_CHECK_EVERY_S = 1.0
_TRIES_ALONE = 2


class Workers(Protocol):
    def submit(self, function: Callable[..., Any], *arguments: Any) -> "Future[Any]": ...
    def check(self) -> None: ...
    def close(self) -> None: ...


def run_all(
    workers: Workers, task: Callable[[Any, Path], Any], subjects: Mapping[_Key, Any], store: Store
) -> Iterator[tuple[_Key, tuple[Path, Any] | Failure]]:
    """Yield each subject's draft and result as it finishes. A full disk stops them all."""
    for key, result in _outcomes(workers, task, subjects, store):
        if isinstance(result, Failure) and result.is_of_the_disk:
            raise out_of_room(result.cause, store.out)
        yield key, result


def out_of_room(cause: str, out: Path) -> OutputError:
    return OutputError(
        f"the batch ran out of room ({cause}); free some for {out} and for temporary files (TMPDIR), "
        "and run it again, which keeps what was finished"
    )


def _outcomes(
    workers: Workers, task: Callable[[Any, Path], Any], subjects: Mapping[_Key, Any], store: Store
) -> Iterator[tuple[_Key, tuple[Path, Any] | Failure]]:
    """One whose worker died is tried again, alone: another may have brought the worker down before it had begun."""
    orphans = []
    for key, done in _finishing(workers, task, subjects, store):
        if _death(done):
            orphans.append(key)
        else:
            yield key, done.result()
    for key in orphans:
        for _ in range(_TRIES_ALONE):
            ((_, done),) = _finishing(workers, task, {key: subjects[key]}, store)
            if not (death := _death(done)):
                yield key, done.result()
                break
        else:
            yield key, Failure(f"its worker died, and again when tried alone ({death}); it may need more memory")


def _death(done: "Future[Any]") -> WorkerDied | None:
    outcome = done.exception() or done.result()
    return outcome if isinstance(outcome, WorkerDied) else None


def _finishing(
    workers: Workers, task: Callable[[Any, Path], Any], subjects: Mapping[_Key, Any], store: Store
) -> Iterator[tuple[_Key, "Future[Any]"]]:
    finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
    waiting = {workers.submit(attempt, task, subject, store.new_draft()): key for key, subject in subjects.items()}
    for future in waiting:
        future.add_done_callback(finished.put)
    while waiting:
        try:
            done = finished.get(timeout=_CHECK_EVERY_S)
        except queue.Empty:
            workers.check()
        else:
            yield waiting.pop(done), done
