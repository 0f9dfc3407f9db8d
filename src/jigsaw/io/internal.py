"""What the other packages may use of `io` beside its public names. Users are promised none of it."""

from typing import TYPE_CHECKING

from .._base.lazy import lazy_names

if TYPE_CHECKING:
    from ._clock import find_zone
    from ._formats import open_source
    from ._log import REPAIRS, Log, NoSensorData, Progress, ReadingWarning, Unsupported, listing, share
    from ._options import COUNTS, PER_G, checked
    from ._pooled import Piece, first_table, is_pooled, split, useful_columns
    from ._recording import read_parts
    from ._result_folder import prepare_results, replacing_results, reporting_results
    from ._results import SUMMARY, SUMMARY_FORMAT, earlier_results, text_cell, write_summary, write_timeline
    from ._table.names import is_sensor_folder, words
    from ._track import Samples
    from ._typed_cells import When, respellings
    from ._typed_table import END, PARTICIPANT, START, RowError, TypedRow, TypedTable
    from ._walk import Walk, files_under, is_clutter
    from ._write_csv import Row, columns_of, write_csv
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "._clock": ["find_zone"],
            "._formats": ["open_source"],
            "._log": [
                "REPAIRS",
                "Log",
                "NoSensorData",
                "Progress",
                "ReadingWarning",
                "Unsupported",
                "listing",
                "share",
            ],
            "._options": ["COUNTS", "PER_G", "checked"],
            "._pooled": ["Piece", "first_table", "is_pooled", "split", "useful_columns"],
            "._recording": ["read_parts"],
            "._result_folder": ["prepare_results", "replacing_results", "reporting_results"],
            "._results": [
                "SUMMARY",
                "SUMMARY_FORMAT",
                "earlier_results",
                "text_cell",
                "write_summary",
                "write_timeline",
            ],
            "._table.names": ["is_sensor_folder", "words"],
            "._track": ["Samples"],
            "._typed_cells": ["When", "respellings"],
            "._typed_table": ["END", "PARTICIPANT", "START", "RowError", "TypedRow", "TypedTable"],
            "._walk": ["Walk", "files_under", "is_clutter"],
            "._write_csv": ["Row", "columns_of", "write_csv"],
        },
    )

__all__ = [
    "COUNTS",
    "END",
    "PARTICIPANT",
    "PER_G",
    "REPAIRS",
    "START",
    "SUMMARY",
    "SUMMARY_FORMAT",
    "Log",
    "NoSensorData",
    "Piece",
    "Progress",
    "ReadingWarning",
    "Row",
    "RowError",
    "Samples",
    "TypedRow",
    "TypedTable",
    "Unsupported",
    "Walk",
    "When",
    "checked",
    "columns_of",
    "earlier_results",
    "files_under",
    "find_zone",
    "first_table",
    "is_clutter",
    "is_pooled",
    "is_sensor_folder",
    "listing",
    "open_source",
    "prepare_results",
    "read_parts",
    "replacing_results",
    "reporting_results",
    "respellings",
    "share",
    "split",
    "text_cell",
    "useful_columns",
    "words",
    "write_csv",
    "write_summary",
    "write_timeline",
]
