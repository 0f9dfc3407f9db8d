"""What a batch returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal

from ...errors import JigsawError

Row = Mapping[str, Any]  # of a table, by column
DAYS_CSV = "days.csv"
DAYS_PARQUET = "days.parquet"
PARTICIPANTS_CSV = "participants.csv"
MEANS_CSV = "participant_means.csv"
DAY_TYPES_CSV = "weekday_weekend_means.csv"
DAY_PARTS_CSV = "day_parts.csv"
EXCLUSIONS_CSV = "exclusions.csv"
METHODS_TXT = "methods.txt"
DICTIONARY_CSV = "dictionary.csv"
SETTINGS_JSON = "settings.json"
OVERVIEW = "overview.html"
FIRST_OUTPUTS = (DAYS_CSV, DAYS_PARQUET, PARTICIPANTS_CSV)  # all that Jigsaw 0.1 wrote
OUTPUTS = (
    *FIRST_OUTPUTS,
    MEANS_CSV,
    DICTIONARY_CSV,
    SETTINGS_JSON,
    OVERVIEW,
    DAY_TYPES_CSV,
    DAY_PARTS_CSV,
    EXCLUSIONS_CSV,
    METHODS_TXT,
)


@dataclass(frozen=True, slots=True)
class Participant:
    """The outcome of `batch` for one participant.

    Attributes
    ----------
    name : str
        The participant's name, from their folder, file or device ID.
    status : {"done", "failed", "pending"}
        "pending" means that the batch was interrupted first.
    folder : Path or None
        Where the results are, if the status is "done".
    days : int
        The number of days in the results.
    warnings : tuple of str
        The warnings about this participant's data.
    cause : str or None
        Why the analysis failed.
    reused : bool
        Whether the results of an earlier run were still up to date.

    Examples
    --------
    >>> participant = jigsaw.apps.Participant("p01", "failed", cause="no usable rows")
    >>> participant.days, participant.folder
    (0, None)
    """

    name: str
    status: Literal["done", "failed", "pending"]
    folder: Path | None = None
    days: int = 0
    warnings: tuple[str, ...] = ()
    cause: str | None = None
    reused: bool = False


@dataclass(frozen=True)
class Study:
    """The result of `batch`.

    Attributes
    ----------
    folder : Path
        Where the results are.
    participants : tuple of Participant
        Sorted by name.
    notes, warnings : tuple of str
        Those that concern the study as a whole.

    Examples
    --------
    >>> study = jigsaw.batch("STUDY", "results", workers=1)
    >>> study.failed, study.to_arrow().column_names[:2]
    ((), ['participant', 'day'])
    """

    folder: Path
    participants: tuple[Participant, ...]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def failed(self) -> tuple[Participant, ...]:
        """The participants whose analysis failed."""
        return tuple(found for found in self.participants if found.status == "failed")

    def to_arrow(self) -> Any:
        """Return the table with one row per participant and day, as a `pyarrow.Table`."""
        import pyarrow.parquet as pq

        with (self.folder / DAYS_PARQUET).open("rb") as file:
            return pq.ParquetFile(file).read()

    def to_pandas(self) -> Any:
        """Return the table with one row per participant and day, as a `pandas.DataFrame`."""
        if find_spec("pandas") is None:
            raise JigsawError("to_pandas needs pandas: pip install pandas")
        return self.to_arrow().to_pandas()
