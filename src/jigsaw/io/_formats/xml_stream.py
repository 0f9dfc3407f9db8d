"""Streams an XML file's elements to a reader, within the limits. Entities are never expanded."""

import re
from contextlib import suppress
from typing import Protocol
from xml.parsers import expat

from ...errors import InputError
from .. import _limits as limits
from .. import _text as text
from .._log import Damaged, Log
from .._source import Source

_BLOCK_BYTES = 1 << 16


class Reader(Protocol):
    """Tags come in lower case, without their namespace."""

    @property
    def has_points(self) -> bool: ...

    def start(self, tag: str, attributes: dict[str, str]) -> None: ...

    def end(self, tag: str, parent: str, content: str) -> None: ...


def root_of(head: bytes) -> str:
    """The name of the outermost element, if it begins in `head`."""
    plain = re.sub(rb"(?s)<!--.*?(?:-->|$)", b"", head)
    root = re.search(rb"<(?:[\w.-]+:)?([A-Za-z][\w.-]*)", plain)
    return root[1].decode().lower() if root else ""


def read_xml(source: Source, reader: Reader, log: Log) -> None:
    """A file that breaks off is used as far as it goes."""
    events = _Events(source.name, reader)
    # The declared encoding is overridden, as it is often wrong. Text is taken as UTF-8 later, where it can be.
    parser = expat.ParserCreate("iso-8859-1")
    parser.StartElementHandler = events.start
    parser.EndElementHandler = events.end
    parser.CharacterDataHandler = events.characters
    parser.EntityDeclHandler = events.declaration
    parser.AttlistDeclHandler = events.declaration
    parser.buffer_text = True
    silent_bytes = 0
    try:
        for place, block in enumerate(text.blocks(source, _BLOCK_BYTES, log)):
            count = events.count
            parser.Parse(block if place else block.lstrip())
            silent_bytes = silent_bytes + len(block) if events.count == count else 0
            if silent_bytes > limits.LINE_BYTES:
                raise InputError(f"{source.name} has a tag or text over {limits.LINE_BYTES >> 20} MB long, the limit")
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        if not reader.has_points:
            raise Damaged(f"{source.name} is not well-formed XML ({error}); export it again") from error
        log.repair("cut_off_files")
        log.warn(f"{source.name} is broken or ends early ({error}); the points before that are used")


class _Events:
    def __init__(self, name: str, reader: Reader) -> None:
        self.count = 0
        self._name = name
        self._reader = reader
        self._open = [""]
        self._content: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.count += 1
        self._open.append(tag.rpartition(":")[2].lower())
        self._content.clear()
        if len(self._open) > limits.NESTING + 1:
            raise InputError(f"{self._name} nests over {limits.NESTING} deep, the limit; it is not a usual track")
        self._reader.start(self._open[-1], attributes)

    def characters(self, data: str) -> None:
        self._content.append(data)

    def end(self, _tag: str) -> None:
        content = "".join(self._content)
        if not content.isascii():
            with suppress(UnicodeError):
                content = content.encode("latin-1").decode()
        self._reader.end(self._open.pop(), self._open[-1], content.strip())
        self._content.clear()

    def declaration(self, *_declaration: object) -> None:
        raise InputError(
            f"{self._name} declares XML entities or attributes, which are never expanded; remove its DOCTYPE"
        )
