"""Workers on a Dask cluster."""

import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from ..._base.loading import require
from ...errors import InputError, JigsawError
from .processes import WorkerDied

_CONNECT_S = 15
_PATIENCE_S = 600  # with no worker at all; a job queue may need a while to start the first


class Cluster:
    """`scheduler` is an address, a `distributed.Client` or a cluster. What the caller opened stays open."""

    def __init__(self, scheduler: Any) -> None:
        require("cluster", "a Dask scheduler", "distributed")
        from distributed import Client

        if not isinstance(scheduler, str | Client) and not hasattr(scheduler, "scheduler_address"):
            raise InputError(f"scheduler must be an address, or a Dask client or cluster, got {scheduler!r}")
        if scheduler == "":
            raise InputError("--scheduler is empty; give an address like tcp://host:8786")
        self._borrowed = isinstance(scheduler, Client)
        try:
            self._client = scheduler if self._borrowed else Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
        except (OSError, ValueError, RuntimeError, TypeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from error
        self._running: set[Any] = set()
        self._staffed_at = time.monotonic()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> "Future[Any]":
        from distributed import KilledWorker

        answer: Future[Any] = Future()

        def relay(done: Any) -> None:
            try:
                answer.set_result(done.result())
            except KilledWorker:
                answer.set_exception(WorkerDied("on the cluster"))
            except BaseException as error:  # a cancellation is no Exception
                answer.set_exception(_lost(error))
            self._running.discard(done)

        try:
            self._running.add(remote := self._client.submit(function, *arguments, pure=False))
        except Exception as error:
            raise _lost(error) from error
        remote.add_done_callback(relay)
        return answer

    def check(self) -> None:
        """Raise rather than wait for ever."""
        try:
            staffed = bool(self._client.nthreads())
        except Exception as error:
            raise _lost(error) from error
        if staffed:
            self._staffed_at = time.monotonic()
        elif time.monotonic() - self._staffed_at > _PATIENCE_S:
            raise JigsawError(f"the cluster has had no worker for {_PATIENCE_S:g} s; start some, and run this again")

    def close(self) -> None:
        if not self._borrowed:
            self._client.close()
        elif self._client.status == "running":
            self._client.cancel(list(self._running))


def _lost(error: BaseException) -> JigsawError:
    cause = " ".join(f"{type(error).__name__}: {error}".split())
    return JigsawError(f"the cluster failed ({cause}); check that it is up and has this Jigsaw, and run this again")
