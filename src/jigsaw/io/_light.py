"""A light dataclass. Compiling the methods of full ones costs as much as reading a short file."""

from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

_Class = TypeVar("_Class")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(cls: type[_Class]) -> type[_Class]:
    """A dataclass that mypy alone keeps frozen, and that is equal only to itself. It has one method to compile."""
    return dataclass(eq=False, repr=False)(cls)
