"""Lets commands share a group of flags."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

Command = Callable[..., None]


def with_flags(keyword: str, group: Callable[..., object]) -> Callable[[Command], Command]:
    """Give a command the parameters of `group` as flags, in place of its `keyword`, which gets what `group` returns."""
    flags = list(inspect.signature(group).parameters.values())

    def decorate(command: Command) -> Command:
        parameters = [
            found.replace(kind=found.KEYWORD_ONLY)
            for own in inspect.signature(command).parameters.values()
            for found in (flags if own.name == keyword else [own])
        ]

        @functools.wraps(command)
        def run(**given: Any) -> None:
            gathered = group(**{flag.name: given.pop(flag.name) for flag in flags})
            command(**given, **{keyword: gathered})

        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {found.name: found.annotation for found in parameters}
        return run

    return decorate
