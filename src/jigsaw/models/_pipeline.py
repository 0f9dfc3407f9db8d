"""What the pipelines that run a model share: a lock, their labels, and the life of a stream."""

import threading
from collections.abc import Sequence
from typing import Any, Protocol

from .._base.storage.state import recipe
from ..timeline import Timeline


def kernel_timeline(columns: Sequence[Any], labels: tuple[str, ...]) -> Timeline:
    """From a kernel's start, end, codes and confidence. Checking them would cost more than a frame does."""
    timeline = Timeline.__new__(Timeline)
    timeline.start, timeline.end, timeline.codes, timeline.confidence = columns
    timeline.labels = labels
    return timeline


class Kernel(Protocol):
    @property
    def streaming(self) -> bool: ...


class Pipeline:
    """Threads that share one pipeline take turns."""

    _kernel: Kernel

    def __init__(self, labels: Sequence[str], options: dict[str, Any]) -> None:
        self._no_rows = Timeline([], [], [], [], labels)
        self._options = options
        self._lock = threading.RLock()

    @property
    def labels(self) -> tuple[str, ...]:
        """Every label that a row can have."""
        return self._no_rows.labels

    def _timeline(self, columns: Sequence[Any] | None) -> Timeline:
        if columns is None:
            return self._no_rows
        return kernel_timeline(columns, self._no_rows.labels)

    def __reduce__(self) -> tuple[Any, ...]:
        return recipe(self, self._options, streaming=self._kernel.streaming)
