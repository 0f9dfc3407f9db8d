"""A live stream's state as plain values. Files keep the fields' names, so changing one needs a migration here."""

from dataclasses import fields, is_dataclass
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from .course import CELL, Course
from .states import StayRules


def to_plain(value: Any) -> Any:
    """Dicts, lists, arrays, numbers, text and None."""
    if is_dataclass(value):
        return {field.name: to_plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, StayRules):
        return value._asdict()
    if isinstance(value, list):
        return [to_plain(item) for item in value]
    if isinstance(value, np.ndarray) and value.dtype.names:
        return {name: value[name].copy() for name in value.dtype.names}
    return value.copy() if isinstance(value, np.ndarray | dict) else value


def from_plain(kind: Any, plain: Any) -> Any:
    """The value of the type `kind` that `to_plain` made `plain` from. Anything else raises TypeError or KeyError."""
    if isinstance(kind, UnionType):
        return None if plain is None else from_plain(get_args(kind)[0], plain)
    if kind is StayRules or (isinstance(kind, type) and is_dataclass(kind)):
        return kind(**{name: from_plain(part, plain[name]) for name, part in get_type_hints(kind).items()})
    if get_origin(kind) is list:
        return [from_plain(get_args(kind)[0], item) for item in plain]
    if kind == Course:
        course = np.empty(len(plain["start"]), CELL)
        for name in CELL.names or ():
            course[name] = plain[name]
        return course
    if kind in (float, int, bool, str):
        return kind(plain)
    if not isinstance(plain, dict if get_origin(kind) is dict else np.ndarray):
        raise TypeError(f"{plain!r:.40} is out of place")
    return plain.copy()
