"""Each fact about a track has a source, and the source has a rank. This is the one place that orders them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Generic, TypeVar

_Value = TypeVar("_Value", covariant=True)
_Fact = TypeVar("_Fact")


class Rank(IntEnum):
    """Most trusted first."""

    OPTION = 0
    FILE = 1
    FORMAT = 2
    FILE_NAME = 3
    VALUES = 4
    DEFAULT = 5


@dataclass(frozen=True)
class Claim(Generic[_Value]):
    value: _Value
    rank: Rank
    source: str  # as `inspect` shows it


Claims = Mapping[str, Claim[Any]]  # by the name of the reading option that would state the fact


def flag_of(option: str) -> str:
    return "--" + option.replace("_", "-")


def by_option(option: str, value: _Fact | None) -> Claim[_Fact] | None:
    return None if value is None else Claim(value, Rank.OPTION, flag_of(option))


def by_file(value: _Fact | None, part: str = "the header") -> Claim[_Fact] | None:
    return None if value is None else Claim(value, Rank.FILE, part)


def by_format(app: str | None, value: _Fact | None) -> Claim[_Fact] | None:
    return None if value is None else Claim(value, Rank.FORMAT, f"the format of {app}" if app else "the format")


def by_file_name(value: _Fact | None) -> Claim[_Fact] | None:
    return None if value is None else Claim(value, Rank.FILE_NAME, "the file's name")


def by_values(value: _Fact) -> Claim[_Fact]:
    return Claim(value, Rank.VALUES, "the values")


def by_default(value: _Fact) -> Claim[_Fact]:
    return Claim(value, Rank.DEFAULT, "a guess")


def strongest(*claims: Claim[_Fact] | None) -> Claim[_Fact] | None:
    """Of equals, the first."""
    return min(filter(None, claims), key=lambda claim: claim.rank, default=None)


def known(**claims: Claim[Any] | None) -> dict[str, Claim[Any]]:
    return {fact: claim for fact, claim in claims.items() if claim}


def sources_of(tracks: Iterable[Claims]) -> dict[str, str]:
    """Where each fact came from, over the tracks of one stream."""
    sources: dict[str, dict[str, None]] = {}
    for claims in tracks:
        for fact, claim in claims.items():
            sources.setdefault(fact, {})[claim.source] = None
    return {fact: " and ".join(named) for fact, named in sources.items()}
