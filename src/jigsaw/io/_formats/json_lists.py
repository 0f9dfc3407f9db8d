"""Streams long JSON lists through a parser, many elements at a time."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from types import GenericAlias
from typing import Any

import msgspec

from ..._native import io as native
from ...errors import InputError
from .. import _limits as limits
from .. import _text as text
from .._log import Log
from .._source import Source

_BLOCK_BYTES = 1 << 19  # more would outlive the cache
_LONGEST_OPENING = 200
_DECODER = json.JSONDecoder(strict=False)
_BETWEEN = re.compile(r"[\s,]*")
_ANY_OBJECT = re.compile(rb'(?=\{\s*")')


class Broken(Exception):
    """The text stopped being JSON, and could not be taken up again."""


def batches(source: Source, opening: re.Pattern[bytes], kind: type, log: Log) -> Iterator[list[Any]]:
    """Yield the elements of each list whose start matches `opening`. The text between such lists is not checked.

    They are of the msgspec `kind` where the text fits it, and otherwise plain values. After damage any object may be an
    element, so the caller must know them by their fields.
    """
    decoder = msgspec.json.Decoder(GenericAlias(list, kind))
    data = ending = b""
    in_list = is_lost = False
    searches = 0
    for piece, stops in _unbroken(source, log):
        data += piece
        ending = piece.rstrip()[-1:] or ending
        while data:
            if not in_list:
                if not (start := opening.search(data)):
                    data = data[-_LONGEST_OPENING:]
                    break
                searches += opening is _ANY_OBJECT
                if searches > limits.DAMAGED_PLACES:
                    raise Broken("it is damaged in too many places")
                in_list = True
                data = data[start.end() :]
            end, closed = _cut(data, source.name)
            if not (end or closed or stops or len(data) > limits.JSON_RECORD_BYTES):
                break
            end = end if end or closed else len(data)
            values, fault = _parsed(data[:end], decoder, source.name)
            yield values
            del values  # the next batch then reuses its memory, which is still in the cache
            if fault is None:
                data = data[end + 1 :]
                is_lost = is_lost and closed
                in_list = not closed
            elif fault < len(data):
                log.repair("damaged_blocks", not is_lost)
                data, opening = data[fault + 1 :], _ANY_OBJECT
                in_list, is_lost = False, True
            else:
                data = b""
        if stops == "hole":
            log.repair("damaged_blocks", not is_lost)
            data, opening = b"", _ANY_OBJECT
            in_list, is_lost = False, True
    if in_list or not (is_lost or ending in b"]}"):
        raise Broken("a list or an object is not closed")


def _unbroken(source: Source, log: Log) -> Iterator[tuple[bytes, str]]:
    """Pieces of text, each with what stops it: a "hole" of zeros, the "end", or nothing."""
    for block in text.blocks(source, _BLOCK_BYTES, log):
        *before_holes, last = re.split(rb"\0+", block) if 0 in block else [block]
        yield from ((piece, "hole") for piece in before_holes)
        yield last, ""
    yield b"", "end"


def _cut(data: bytes, name: str) -> tuple[int, bool]:
    end, closed, deepest = native.cut_json_list(data)
    if deepest > limits.NESTING:
        raise InputError(f"{name} nests over {limits.NESTING} deep, the limit; it is not a sensor log")
    return end, closed


def _parsed(data: bytes, decoder: msgspec.json.Decoder[Any], name: str) -> tuple[list[Any], int | None]:
    """The elements before the first fault, and its place. That is the length of `data` if they only break off."""
    with suppress(msgspec.DecodeError, ValueError, RecursionError):
        return decoder.decode(b"[%b]" % data), None
    # The standard parser takes four times as long, but it accepts NaN, and says where a fault is.
    with suppress(ValueError, RecursionError):
        return _DECODER.decode(f"[{data.decode(errors='replace')}]"), None
    elements = data.decode("latin-1")  # so that a character is a byte
    values = []
    place = 0
    try:
        while between := _BETWEEN.match(elements, place):
            place = between.end()
            end = _DECODER.raw_decode(elements, place)[1]
            values.append(_DECODER.decode(data[place:end].decode(errors="replace")))
            place = end
    except json.JSONDecodeError as error:
        breaks_off = error.msg.startswith("Unterminated") or not re.search(r'[{\[",]', elements[error.pos :])
        if breaks_off and len(data) - place > limits.JSON_RECORD_BYTES:
            raise InputError(f"{name} has a record over {limits.JSON_RECORD_BYTES >> 20} MB long, the limit") from None
        return values, len(data) if breaks_off else max(error.pos - 1, place)
    except (ValueError, RecursionError):  # such as a number of too many digits
        pass
    return values, place
