"""Runs an analysis and prints its summary, for `analyze` and `demo`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..._base.loading import without_collections
from ..._base.storage import StrPath
from ..._base.units import distance
from .describing import counted, duration, one_line, print_lines, remark_lines, stream_lines
from .progress import progress_bar, warnings_in_result

if TYPE_CHECKING:
    from ...apps import Analysis

_BAR_WIDTH = 24
_MOST_LINES = 10


def analyze_and_print(source: Any, out: StrPath, **options: Any) -> "Analysis":
    """`jigsaw.analyze`, with a progress bar and a printed summary."""
    with without_collections():
        from ...apps import analyze

    with warnings_in_result(), progress_bar("Analysing") as progress:
        analysis = analyze(source, out, progress=progress, **options)
    print_lines(_lines(analysis, out))
    return analysis


def _lines(analysis: "Analysis", out: StrPath) -> Iterator[str]:
    summary = analysis.summary
    parts = ("accel", "motion", _motion_lines), ("audio", "sound", _label_lines), ("gps", "travel", _travel_lines)
    for stream, result, lines in parts:
        if stream in summary["input"]:
            yield from stream_lines(stream, summary["input"][stream], detailed=False)
            yield from lines(summary[result])
            yield ""
    yield from _diary_lines(analysis)
    yield from _greensaw_lines(summary.get("greensaw", {}))
    yield from remark_lines(summary)
    yield one_line(f"Wrote {', '.join([*summary['outputs'], 'summary.json'])} to {out}")


def _diary_lines(analysis: "Analysis") -> Iterator[str]:
    """The episodes of a single day, or else a line for each day."""
    days = analysis.summary["days"]
    lines = [*map(str, analysis.diary)] if len(days) == 1 else [*map(_day_line, days)]
    if lines:
        yield f"Diary of {days[0]['day'] if len(days) == 1 else counted(len(days), 'day')}"
        yield from (one_line(f"  {line}") for line in lines[:_MOST_LINES])
        if len(lines) > _MOST_LINES:
            yield f"  and {len(lines) - _MOST_LINES:,} more in report.html"
        yield ""


def _day_line(day: Mapping[str, Any]) -> str:
    parts = [f"{duration(day['recorded_s'])} recorded" if day["recorded_s"] else "not recorded"]
    if day.get("steps") is not None:
        parts.append("about " * (day["steps_estimated"] != day["steps"]) + counted(day["steps_estimated"], "step"))
    if day.get("distance_m") is not None:
        parts.append(distance(day["distance_m"]))
    if day.get("sleep_min") is not None:
        parts.append(f"slept {duration(60 * day['sleep_min'])}")
    return f"{day['day']}: {', '.join(parts)}"


def _greensaw_lines(found: Mapping[str, float]) -> Iterator[str]:
    kinds = [kind for kind in ("resting", "steps", "cycling") if f"{kind}_kcal" in found]
    kinds += ["sport"] if found.get("sport_kcal") else []
    if kinds:
        yield "Energy while recorded: " + ", ".join(f"{kind} {found[f'{kind}_kcal']:,.0f} kcal" for kind in kinds)
    if "co2_kg" in found:
        yield f"Carbon: {found['co2_kg']:,.2f} kg CO2e{' (rough)' * bool(found['co2_rough_kg'])}"


def _motion_lines(result: Mapping[str, Any]) -> Iterator[str]:
    yield from _label_lines(result)
    whole = f" in bursts, about {result['steps_estimated']:,} in all" * (result["steps_estimated"] != result["steps"])
    yield f"    {counted(result['steps'], 'step')}{whole}"


def _label_lines(result: Mapping[str, Any]) -> Iterator[str]:
    total = sum(result["seconds"].values()) or 1.0
    rows = [(label, duration(seconds), f"{seconds / total:.0%}") for label, seconds in result["seconds"].items()]
    for line, seconds in zip(_aligned(rows, (15, 12, 6)), result["seconds"].values(), strict=True):
        yield one_line(f"{line}  {'#' * round(_BAR_WIDTH * seconds / total)}".rstrip())


def _travel_lines(result: Mapping[str, Any]) -> Iterator[str]:
    yield from (f"  repaired, {what}: {count:,}" for what, count in result["repairs"].items())
    places, stays, trips = (counted(result[f"{noun}s"], noun) for noun in ("place", "stay", "trip"))
    yield f"    {places}, {stays} ({duration(result['stay_s'])}), {trips} ({distance(result['distance_m'])})"
    rows = [(mode, duration(own["duration_s"]), distance(own["distance_m"])) for mode, own in result["modes"].items()]
    yield from _aligned(rows, (15, 12, 10))
    if details := result.get("details"):
        yield "    of these: " + ", ".join(f"{name} {distance(own['distance_m'])}" for name, own in details.items())


def _aligned(rows: Sequence[tuple[str, ...]], least: tuple[int, ...]) -> Iterator[str]:
    """A name and its figures. A column grows beyond its `least` width so that two spaces always part them."""
    widths = [max([width, *(len(row[at]) + 2 * (at > 0) for row in rows)]) for at, width in enumerate(least)]
    for name, *figures in rows:
        yield "    " + name.ljust(widths[0]) + "".join(map(str.rjust, figures, widths[1:]))
