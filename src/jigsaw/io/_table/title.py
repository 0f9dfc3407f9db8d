"""What the lines above a header say about rate, zone and where the device was worn."""

import re
from contextlib import suppress
from dataclasses import replace

from ...errors import InputError
from .._clock import find_zone
from .._options import WRIST
from .base import Facts, number

_BETWEEN = r"[\s\"':=,;|\x1f]*"
# These are compiled when first used, since few tables have a title.
_RATE = (
    r"(?i)(?:\bsampl\w*[ _-]?(?:rate|freq\w*)|measurement frequency|^\W*(?:frequency|rate)|\bfs|\bodr)"
    r"[ _]*(?:[(\[]?hz[)\]]?)?"
    rf"{_BETWEEN}(?P<value>\d+(?:[.,]\d+)?)(?P<after> *[a-z]*)"
)
_ZONE = rf"(?i)time[ _]?zone{_BETWEEN}([\w/+: -]+)"
_WRIST = rf"(?i)(?:limb|location(?: code)?|position|placement|site){_BETWEEN}[\w -]{{0,20}}wrist"


def states_wrist(text: str) -> bool:
    return bool(re.search(_WRIST, text))


def with_title(facts: Facts, title: list[str]) -> Facts:
    """`facts`, with what they lack taken from `title`."""
    for line in (line[:300] for line in title):
        if facts.rate is None and (found := re.search(_RATE, line)) and found["after"].strip().lower() in ("", "hz"):
            facts = replace(facts, rate=number(found["value"]) or None)
        if facts.zone is None and (found := re.search(_ZONE, line)):
            with suppress(InputError):
                facts = replace(facts, zone=find_zone(found[1]))
        if states_wrist(line):
            facts = replace(facts, position=WRIST, body_worn=True)
    return facts
