"""What an application holds to read its results, by callback, iterator or `async for`."""

from collections.abc import AsyncIterator, Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, Self

from .._native.engine import row_tuples
from ..timeline import Timeline
from ._mailbox import Mailbox


class Inference(NamedTuple):
    """One labelled interval from a sensor.

    Attributes
    ----------
    sensor : str
        The sensor's name.
    start, end : float
        The bounds of the interval, in seconds on the readings' clock.
    label : str
        The activity, sound or room.
    confidence : float
        From 0 to 1.

    Examples
    --------
    >>> with jigsaw.Engine() as engine:
    ...     rows = engine.subscribe("sound", "smooth")
    ...     engine.push("sound", np.zeros(16000), t=0)
    >>> row = next(iter(rows))
    >>> row.sensor, row.start, row.label
    ('sound', 0.0, 'silence')
    """

    sensor: str
    start: float
    end: float
    label: str
    confidence: float


inferences: Callable[[str, Timeline], list[Inference]] = partial(row_tuples, Inference)


class Subscription:
    """A stream of results, made by `Engine.subscribe`. Unless it has a callback, read it with `for` or `async for`.

    Attributes
    ----------
    sensor, level : str
        What was subscribed to.

    Examples
    --------
    >>> with jigsaw.Engine() as engine:
    ...     changes = engine.subscribe("sound", "changes")
    ...     engine.push("sound", np.zeros(16000), t=0)
    >>> [change.label for change in changes], changes.dropped
    (['silence'], 0)
    """

    def __init__(self, mailbox: Mailbox, detach: Callable[[Mailbox], None]) -> None:
        self.sensor = mailbox.sensor
        self.level = mailbox.level
        self._mailbox = mailbox
        self._detach = detach

    @property
    def dropped(self) -> int:
        """The number of items lost because the backlog was full."""
        return self._mailbox.dropped

    @property
    def errors(self) -> int:
        """The number of exceptions that the callback has raised."""
        return self._mailbox.errors

    @property
    def last_error(self) -> BaseException | None:
        """The callback's latest exception, or None."""
        return self._mailbox.last_error

    def close(self) -> None:
        """Stop receiving results. Queued items can still be read, and a callback receives them before this returns."""
        self._mailbox.end()
        self._mailbox.join(None)
        self._detach(self._mailbox)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __iter__(self) -> Iterator[Any]:
        return self._mailbox.items()

    def __aiter__(self) -> AsyncIterator[Any]:
        return self._mailbox.items_async()
