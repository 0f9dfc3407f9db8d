"""Gathers what the report shows and fills the template. Without scripts it is still a page that can be read."""

import base64
import hashlib
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from ..._base.drawing.palette import LEVEL, UNRECORDED, colours, lane_rank
from ...day.internal import Day, Episode, Observations, sounds_by_place
from ...io.internal import listing
from ...location import Place
from ...location.internal import MODES
from .actogram import BINS, COLOURS, HEIGHT, draw_actogram
from .charts import SLEEP_COLOURS
from .days import DayView, by_week, day_name, day_views, places_of
from .folders import file_name, without_folders
from .measures import day_measures, night_views
from .periods import whole_history
from .template import read_source, report_template
from .tracks import draw_map
from .travel import travel_data

_STYLES = ("page.css", "chart.css", "map.css", "lists.css")
_SCRIPTS = (
    *("gestures.js", "days.js", "lists.js", "chart.js", "markers.js", "streets.js", "map.js"),
    *("search.js", "places.js", "periods.js", "corrections.js", "editor.js", "page.js"),
)
_LEAST_SAVING = 0.05
_PIECES_A_PART = 2000


class _PlaceView(NamedTuple):
    """`sounds` has the seconds of each sound that stood out there."""

    place: Place
    name: str | None
    sounds: Mapping[str, float]


def render(
    parts: Sequence[Observations], diaries: Sequence[Sequence[Episode]], summary: Mapping[str, Any]
) -> Iterator[str]:
    """The page, in parts. `diaries` has the episodes of each of `parts`."""
    days = list(day_views(parts, diaries, summary["days"]))
    located = next((part for part in parts if part.fixes), None)
    paths = {stream: facts["files"] for stream, facts in summary["input"].items()}
    all_paths = [path for own in paths.values() for path in own]
    travel_map = None
    if located and summary["coordinates"]:
        travel_map = draw_map(located.legs, located.travel.places, len(located.days))
    script = "".join(map(read_source, _SCRIPTS))
    page = report_template().stream(
        summary=summary,
        dates=_dates(parts[0].days),
        days=days,
        opening_day=_latest(days),
        history=whole_history(days, located),
        travel=travel_data(located),
        is_correctable=any(view.located and view.day.date for view in days),
        weeks=by_week(days) if len(days) > 1 else {},
        strip_colours=_strip_colours(days),
        places_of=places_of,
        recorded_s=sum(row["recorded_s"] for row in summary["days"] if row["clock"] == parts[0].clock.kind),
        day_measures=day_measures,
        nights=[night for part in parts for night in night_views(part)],
        actogram=next(filter(None, map(draw_actogram, parts)), None),
        actogram_box=f"{BINS} {HEIGHT}",
        actogram_colours=COLOURS,
        sleep_colour=SLEEP_COLOURS["asleep"],
        totals=list(_totals(parts)),
        map=travel_map,
        places=_places(located) if located else [],
        mode_colours=colours(MODES),
        saved=_shares_saved(summary["savings"]),
        files={stream: listing(list(dict.fromkeys(map(file_name, own)))) for stream, own in paths.items()},
        warnings=without_folders(summary["warnings"], all_paths),
        notes=without_folders(summary["notes"], all_paths),
        style=f":root {{ --on: {LEVEL}; --off: {UNRECORDED}; }}\n{''.join(map(read_source, _STYLES))}",
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    page.enable_buffering(_PIECES_A_PART)
    return page


def _dates(days: Sequence[Day]) -> str:
    if not days or days[0].date is None:
        return "A recording with no dates" if days else "Too little to tell"
    return day_name(days[0]) if len(days) == 1 else f"{day_name(days[0])} to {day_name(days[-1])}"


def _latest(days: Sequence[DayView]) -> int:
    """The number of the last day that has something to show."""
    return max(((bool(view.charts), view.day.date or date.min, view.number) for view in days), default=(0,))[-1]


def _strip_colours(days: Sequence[DayView]) -> dict[str, str]:
    colour = {lane.label: lane.colour for view in days for lane in view.strip.lanes}
    return {label: colour[label] for label in sorted(colour, key=lane_rank)}


def _totals(parts: Sequence[Observations]) -> Iterator[tuple[str, list[tuple[str, str, float]]]]:
    for part in parts:
        for name, timeline in (("motion", part.motion), ("sound", part.sound)):
            if timeline:
                caption = f"{name}, in the recorded bursts only" if name in part.in_bursts else name
                colour = colours(timeline.labels)
                yield (
                    caption.capitalize(),
                    [(label, colour[label], seconds) for label, seconds in timeline.totals().items()],
                )


def _places(part: Observations) -> list[_PlaceView]:
    """The place with the most time spent comes first."""
    sounds = sounds_by_place(part)
    places = sorted(part.travel.places, key=lambda place: -place.total_s)
    return [_PlaceView(place, part.place_names.get(place.id), sounds.get(place.id, {})) for place in places]


def _shares_saved(savings: Mapping[str, Mapping[str, Any]]) -> dict[str, float]:
    """Of each sensor's energy, time or samples, where that is worth a mention."""
    shares = {}
    if gps := savings.get("gps"):
        shares["gps"] = 1 - gps["scheduled_j"] / gps["always_on_j"]
    if sound := savings.get("sound"):
        shares["sound"] = sound["asleep_share"]
    if motion := savings.get("motion"):
        shares["motion"] = 1 - motion["advised_hz"] / motion["recorded_hz"]
    return {sensor: share for sensor, share in shares.items() if share >= _LEAST_SAVING}
