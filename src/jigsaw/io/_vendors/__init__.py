"""The few facts about each app and device that its tables do not show."""

import re
from collections.abc import Sequence

from .._table.base import Facts, Table
from .._track import Track
from . import aware, datasets, named, phyphox, sensor_logger, wearables

# By how a track's format begins: the files of that export which describe it, or hold no sensor's samples.
_SIDE_FILES = {
    sensor_logger.APP: r"(Metadata|Annotation|Tags|StudyMetadata)\.\w+",
    "phyphox": r"meta/(time|device)\.csv",
    "ActiGraph GT3X": r"info\.txt|\w*calibration\.json",
    wearables.EMPATICA: r"info\.txt|tags\.csv",
    aware.APP: r"aware_device\.csv",
    "Google": r"Settings\.json|archive_browser\.html",
}
# The first that knows a table is believed.
_READERS = (
    wearables.actigraph,
    wearables.geneactiv,
    datasets.geolife,
    sensor_logger.facts,
    phyphox.facts,
    datasets.wisdm,
    wearables.empatica,
    wearables.axivity,
    aware.facts,
    named.facts,
)


def facts_of(table: Table) -> Facts:
    for reader in _READERS:
        if facts := reader(table):
            return facts
    return Facts()


def side_files(tracks: Sequence[Track]) -> re.Pattern[str]:
    """Matches the names of the files that belong with these tracks, and need no remark."""
    formats = {track.format for track in tracks}
    patterns = [files for app, files in _SIDE_FILES.items() if any(format.startswith(app) for format in formats)]
    if any(track.source.path.stem.lower() == "microphone" for track in tracks):
        patterns.append(r"(Microphone|Metadata|Annotation)\.csv")
    return re.compile(f"(?:^|/)(?:{'|'.join(patterns)})$", re.IGNORECASE)
