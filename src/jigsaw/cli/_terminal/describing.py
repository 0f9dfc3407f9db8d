"""What was read, in words: shared by `inspect` and the summary of `analyze`."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ...io.internal import REPAIRS, listing
from .streams import printable

STREAMS = {"accel": "Acceleration", "phone_accel": "The phone's acceleration", "gps": "Position", "audio": "Sound"}
_FACTS = {"tz": "time zone", "time_unit": "unit of time", "date_order": "date order", "position": "place on the body"}


def duration(seconds: float) -> str:
    if seconds < 59.95:
        return f"{seconds:.1f} s" if seconds >= 1 else f"{seconds:.2g} s"
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min {rest:02} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours < 48 else f"{hours // 24} d {hours % 24:02} h"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n")


def print_lines(lines: Iterable[str]) -> None:
    """Print unwrapped, spelling out what the terminal's encoding lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    print("\n".join(lines).encode(encoding, "backslashreplace").decode(encoding))


def stream_lines(name: str, found: Mapping[str, Any], *, detailed: bool) -> Iterator[str]:
    yield one_line(f"{STREAMS[name]}: {listing(found['files'])} ({found['format']})")
    has_rows = name != "audio" and found["rows"] is not None
    amount = f"{found['rows']:,} {'fixes' if name == 'gps' else 'rows'} over " if has_rows else ""
    rate = f" at {found['rate_hz']:.{6 if name == 'audio' else 4}g} Hz" if found["rate_hz"] and name != "gps" else ""
    start = f", from {_moment(found['start'])}" if found["start"] else ""
    yield f"  {amount}{duration(found['duration_s'])}{rate}{start}"
    if detailed:
        yield f"  {_detail(name, found)}"
        yield from (f"  {_FACTS.get(fact, fact)} from {source}" for fact, source in found["sources"].items())
    if found.get("gaps"):
        yield f"  {counted(found['gaps'], 'gap')}, {duration(found['gap_s'])} in all"
    for kind, count in found["repairs"].items():
        yield f"  repaired, {REPAIRS[kind]}: {count:,}"


def remark_lines(found: Mapping[str, Any], most: int = 20) -> Iterator[str]:
    for kind, word in (("notes", "Note"), ("warnings", "Warning")):
        yield from (one_line(f"{word}: {text}") for text in found[kind][:most])
        if len(found[kind]) > most:
            yield f"The JSON lists {len(found[kind]) - most} more {kind}."


def _moment(text: str) -> str:
    return f"{text[:10]} {text[11:19]} {text[23:].replace('+00:00', 'UTC')}".rstrip()


def _detail(name: str, found: Mapping[str, Any]) -> str:
    if name == "audio" and "channels" not in found:
        return f"{counted(found['rows'], 'label')}, without the sound itself"
    if name == "audio":
        channels = {1: "mono", 2: "stereo"}.get(found["channels"], f"{found['channels']} channels")
        return f"{channels}, RMS {found['rms_dbfs']:.1f} dBFS"
    if name == "gps":
        return f"first fix at {found['first_lat']:.5f}, {found['first_lon']:.5f}"
    size = "" if found["median_g"] is None else f", median {found['median_g']:.3f} g"
    worn = ", on the wrist" if found["position"] else ""
    return f"stored in {found['stored_unit']}{size}, {'with' if found['gravity'] else 'without'} gravity{worn}"
