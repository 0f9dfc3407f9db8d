"""Streams the elements of a JSON file's outermost lists, so that the file is never held whole."""

import json
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import ijson

from ...errors import InputError
from .. import _limits as limits
from .. import _text as text
from .._log import Log
from .._source import Source
from .._table import names
from .json_lists import Broken

_BLOCK_BYTES = 1 << 16
# Lists that mean nothing without their surroundings.
_KEPT_WHOLE = {"coordinates", "coordTimes", "times", "timelinePath"}


class Element(NamedTuple):
    value: Any  # an object or a list
    key: str  # of the list that it was in; empty at the top
    around: list[dict[str, Any]]  # the objects that enclose it, as far as they have been read


class _Resumption:
    """Where reading can go on after damage: at the next element that begins as the last one did."""

    def __init__(self) -> None:
        self.stack: list[Any] = []
        self.keys: list[str] = []
        self.element: Any = None

    def mark(self, element: Any, stack: list[Any], keys: list[str]) -> None:
        """After an object at the top, as in JSON Lines, the next such is the place, and not an element inside it."""
        if stack and self.element is not None and not self.stack:
            return
        if not (stack and self.stack and stack[-1] is self.stack[-1]):
            self.stack, self.keys = stack.copy(), keys.copy()
        self.element = element

    def opening(self) -> re.Pattern[bytes] | None:
        """None in one sensor's list, as the damage may hide the start of another's, with records just like these."""
        if not self.element or any(names.sensor_of_file(names.words(key)) for key in self.keys):
            return None
        if isinstance(self.element, list):
            return re.compile(rb'\[\s*[-\d"]')
        first_key = json.dumps(next(iter(self.element)), ensure_ascii=False).encode(errors="replace")
        return re.compile(rb"\{\s*" + re.escape(first_key))

    def enclosing_text(self) -> bytes:
        return b"".join(b"[" if type(around) is list else b'{"":' for around in self.stack)


def elements(source: Source, log: Log) -> Iterator[Element]:
    """Yield each object or row in an outermost list, then what is left of each top-level object."""
    stack: list[Any] = []
    keys: list[str] = []
    key, held, streamed_depth, held_outside = "", 0, 0, 0
    resumption = _Resumption()
    for events in _events(source, resumption, log):
        if events is None:
            stack, keys = resumption.stack.copy(), resumption.keys.copy()
            key, held, streamed_depth = keys[-1] if keys else "", held_outside if stack else 0, 0
            continue
        for event, value in events:
            if event == "map_key":
                key = value[: limits.CELL_CHARS]
                continue
            if event in ("start_map", "start_array"):
                if not streamed_depth and stack and type(stack[-1]) is list and _KEPT_WHOLE.isdisjoint(keys):
                    streamed_depth, held_outside = len(stack), held
                stack.append({} if event == "start_map" else [])
                keys.append(key)
                if len(stack) > limits.NESTING:
                    raise InputError(
                        f"{source.name} nests over {limits.NESTING} deep, the limit; it is not a sensor log"
                    )
                continue
            if event in ("end_map", "end_array"):
                value, key = stack.pop(), keys.pop()
                if len(stack) == streamed_depth:
                    resumption.mark(value, stack, keys)
                    yield Element(value, key, [found for found in stack if type(found) is dict])
                    key, held, streamed_depth = key if stack else "", held_outside if stack else 0, 0
                    continue
            held += 1
            if stack and type(stack[-1]) is dict:
                stack[-1][key] = value
            elif stack:
                stack[-1].append(value)
        if held > limits.JSON_VALUES_HELD:
            raise InputError(
                f"{source.name} has over {limits.JSON_VALUES_HELD:,} values in one record, the limit; "
                "export a record for each sample, or CSV"
            )


def _events(source: Source, resumption: _Resumption, log: Log) -> Iterator[list[tuple[str, Any]] | None]:
    """None stands for damage, after which the events go on from the `resumption`."""
    events = ijson.sendable_list()
    parser = ijson.basic_parse_coro(events, use_float=True, multiple_values=True)
    sought = None
    rest = b""
    silent_bytes = faults = 0
    for block in _plain_blocks(source, log):
        block, rest = rest + block, b""
        while block:
            if sought:
                if not (found := sought.search(block)):
                    rest = block[-2 * limits.CELL_CHARS :]
                    break
                block, sought = block[found.start() :], None
                parser = ijson.basic_parse_coro(events, use_float=True, multiple_values=True)
                if enclosing := resumption.enclosing_text():
                    parser.send(enclosing)
                events.clear()
                yield None
            try:
                parser.send(block)
                silent_bytes = 0 if events else silent_bytes + len(block)
                yield events
                block = b""
            except (ijson.JSONError, UnicodeDecodeError) as error:
                yield events
                faults += 1
                if faults > limits.DAMAGED_PLACES or not (sought := resumption.opening()):
                    raise _broken(error) from error
                log.repair("damaged_blocks")
                block = block[_after_openings(block, events) :]
            events.clear()
        limits.check_length(source.name, "value", silent_bytes)
    try:
        if not sought:
            parser.close()
    except (ijson.JSONError, UnicodeDecodeError) as error:
        yield events
        raise _broken(error) from error
    yield events


def _after_openings(block: bytes, events: list[tuple[str, Any]]) -> int:
    """The parser does not say where it failed, but that is after each bracket that it took."""
    count = sum(event in ("start_map", "start_array") for event, _ in events)
    return max((found.end() for found in islice(re.finditer(rb"[{\[]", block), count)), default=0)


def _broken(error: Exception) -> Broken:
    return Broken(str(error).strip().partition("\n")[0][:100])


def _plain_blocks(source: Source, log: Log) -> Iterator[bytes]:
    """Python and many loggers write NaN and Infinity, which JSON lacks. A block can end inside either."""
    rest = b""
    for block in text.blocks(source, _BLOCK_BYTES, log):
        sent = rest + block
        cut = len(sent[:-9]) + len(sent[-9:].rstrip(b"-INafinty")) if len(block) == _BLOCK_BYTES else len(sent)
        sent, rest = sent[:cut], sent[cut:]
        sent = sent.replace(b"NaN", b"null").replace(b"-Infinity", b"null").replace(b"Infinity", b"null")
        yield sent if sent.isascii() else sent.decode(errors="replace").encode()
