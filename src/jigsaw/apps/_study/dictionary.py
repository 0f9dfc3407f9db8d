"""What each column of a study's tables means, from templates/columns.toml."""

import tomllib
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from .outcome import DAY_PARTS_CSV, DAY_TYPES_CSV, DAYS_CSV, EXCLUSIONS_CSV, MEANS_CSV, PARTICIPANTS_CSV, Row

DICTIONARY_COLUMNS = ("table", "column", "meaning", "unit", "method", "source")
_OTHER_TABLES = {
    MEANS_CSV: "means",
    DAY_TYPES_CSV: "day_types",
    DAY_PARTS_CSV: "day_parts",
    EXCLUSIONS_CSV: "exclusions",
    PARTICIPANTS_CSV: "participants",
    "epochs.csv": "epochs",
}
_ESTIMATED = "_estimated"
_IMPUTED = "_imputed"


class Column(NamedTuple):
    """`family` is "key", or says which days a mean is taken over: "day", "motion", "night", "sound" or "position"."""

    family: str
    meaning: str
    unit: str
    method: str
    source: str


def read_template(name: str) -> str:
    return (files(__package__) / "templates" / name).read_text(encoding="utf-8")


@cache
def _entries() -> dict[str, Any]:
    return tomllib.loads(read_template("columns.toml"))


@cache
def day_column(name: str) -> Column:
    families = _entries()["days"]
    listed = [(pattern, Column(family, *entry)) for family in families for pattern, entry in families[family].items()]
    for pattern, column in listed:
        if pattern == name:
            return column
    if name.endswith(_ESTIMATED):
        plain = day_column(name.removesuffix(_ESTIMATED))
        method = "Each burst is stretched over the pauses beside it. Without bursts it equals the plain column"
        return plain._replace(meaning=f"{plain.meaning}, with the pauses between bursts filled in", method=method)
    if name.endswith(_IMPUTED):
        plain = day_column(name.removesuffix(_IMPUTED))
        method = "Each missing minute gets the mean of that minute on the person's other days, or else of that hour"
        meaning = f"{plain.meaning}, with non-wear and gaps filled in"
        return plain._replace(meaning=meaning, method=method, source="imputation")
    for pattern, column in listed:
        if fnmatchcase(name, pattern):
            prefix, _, suffix = pattern.partition("*")
            return column._replace(meaning=column.meaning.replace("*", name[len(prefix) : -len(suffix)]))
    raise KeyError(f"the data dictionary has no column {name}")


def dictionary_rows(day_columns: Sequence[str]) -> Iterator[Row]:
    for name in day_columns:
        _, meaning, unit, method, source = day_column(name)
        if name + _ESTIMATED in day_columns and unit != "steps/min":
            meaning += f", in recorded time only. With bursts, use {name}{_ESTIMATED}"
        yield _row(DAYS_CSV, name, meaning, unit, method, source)
    for table, key in _OTHER_TABLES.items():
        for name, entry in _entries()[key].items():
            yield _row(table, name, *entry)


def _row(table: str, name: str, meaning: str, unit: str, method: str, source: str) -> Row:
    cells = table, name, meaning, unit, method, _entries()["sources"].get(source, "")
    return dict(zip(DICTIONARY_COLUMNS, cells, strict=True))
