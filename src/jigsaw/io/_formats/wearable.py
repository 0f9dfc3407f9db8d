"""What the binary files of research wearables share."""

from collections.abc import Callable, Iterator
from datetime import tzinfo
from typing import TypeVar

from .._claims import Claim, by_file, by_format, by_option, known, strongest
from .._clean.clocks import start_of
from .._clock import Clock, Localizer
from .._log import Log, NoSensorData
from .._options import WRIST, Options
from .._source import Source
from .._track import AccelRows, AccelTrack, Signal, Thermometer

_Batch = TypeVar("_Batch")


def with_next(batches: Iterator[_Batch]) -> Iterator[tuple[_Batch, _Batch | None]]:
    """Each batch with the one after it, whose first stamp times its last samples."""
    batch = next(batches, None)
    while batch is not None:
        following = next(batches, None)
        yield batch, following
        batch = following


def wearable_track(
    source: Source,
    format: str,
    local_rows: Callable[[Log], Iterator[AccelRows]],
    options: Options,
    *,
    zone: tzinfo | None = None,
    on_wrist: bool = False,
    thermometer: Thermometer | None = None,
) -> AccelTrack:
    """`local_rows` gives g on the device's clock, which keeps the offset from UTC that it was set to."""
    zone_claim: Claim[tzinfo] | None = strongest(by_option("tz", options.zone), by_file(zone))

    def rows(log: Log) -> Iterator[AccelRows]:
        offset = None
        for t, axes in local_rows(log):
            if zone_claim and offset is None:
                middle = t[len(t) // 2 :][:1]  # the first stamp may be of a clock that was not yet set
                offset = (middle - Localizer(zone_claim.value, steady=True)(middle))[0]
                if thermometer:
                    thermometer.offset_s = float(offset)
            if offset:
                t -= offset
            yield t, axes

    first = next(rows(Log()), None)
    if first is None:
        raise NoSensorData(f"{source.name} has no intact block of raw samples; download it from the device again")
    position = WRIST if on_wrist else None
    return AccelTrack(
        source=source,
        name=source.name,
        format=format,
        clock=Clock("utc", zone_claim.value) if zone_claim else Clock("local"),
        start=start_of(first[0]),
        claims=known(
            unit=by_format(None, "g"), gravity=by_format(None, Signal.TOTAL), tz=zone_claim, position=by_file(position)
        ),
        rows=rows,
        signal=Signal.TOTAL,
        unit="g",
        position=position,
        body_worn=True,
        thermometer=thermometer,
    )
