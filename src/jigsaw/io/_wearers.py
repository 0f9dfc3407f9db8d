"""Keeps a wearable's acceleration apart from a phone's. They move differently, and are worn at different times."""

from typing import NamedTuple

from ._log import Log, listing
from ._options import WRIST
from ._track import AccelTrack

_PHONE_APPS = ("AWARE", "Beiwe", "mindLAMP", "phyphox", "Physics Toolbox", "Sensor Logger", "SensorLog")


class ByDevice(NamedTuple):
    """`main` is the wearable's tracks, if there is one. `phone` is empty unless there are both."""

    main: list[AccelTrack]
    phone: list[AccelTrack]


def split_by_device(tracks: list[AccelTrack], position: str | None, log: Log) -> ByDevice:
    """An app's accessory is the wearable only if the user says that the recording is of a wrist."""
    on_wrist = position == WRIST
    worn = [track for track in tracks if track.body_worn and (track.preferred or (on_wrist and track.position))]
    if on_wrist and not worn and any(map(_is_from_phone, tracks)):
        worn = [track for track in tracks if not _is_from_phone(track) and track.preferred]
        if not worn:
            log.warn(
                "The acceleration is from a phone's app, but is taken for a wrist's, as --position says; "
                'if it was not on a wrist, give the position "other"'
            )
    if not worn:
        return ByDevice(tracks, [])
    wrists = [track for track in worn if track.position == WRIST]
    makes = {track.format for track in wrists}
    if wrists and (others := [track.name for track in worn if track.format not in makes]):
        log.warn(f"Left out for being from another wearable than the wrist's: {listing(others)}; analyse it separately")
        worn = [track for track in worn if track.format in makes]
    phone = [track for track in tracks if not track.body_worn and not any(track is own for own in worn)]
    return ByDevice(worn, phone)


def _is_from_phone(track: AccelTrack) -> bool:
    return not track.body_worn and track.format.startswith(_PHONE_APPS)
