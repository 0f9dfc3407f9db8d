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
_LONGEST_TAG = 64
_MOST_TAGS = 1000


class Reader(Protocol):
    """Tags come in lower case, without their namespace."""

    record: str  # the element at which reading can go on after damage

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
    """A file is used as far as it goes, and from the next record after any damage."""
    events = _Events(source.name, reader)
    parser: expat.XMLParserType | None = events.parser()
    record = re.compile(rb"<(?:[\w.-]{1,30}:)?%b[\s>]" % reader.record.encode(), re.IGNORECASE)
    rest = b""
    silent_bytes = fed_bytes = faults = 0
    try:
        for place, read in enumerate(text.blocks(source, _BLOCK_BYTES, log)):
            block = rest + read if place else read.lstrip()
            rest = b""
            count = events.count
            while block:
                if parser is None:
                    if not (found := record.search(block)):
                        rest = block[-_LONGEST_TAG:]
                        break
                    block = block[found.start() :]
                    start_tags = events.reopening()
                    parser, fed_bytes = events.parser(start_tags), len(start_tags)
                try:
                    parser.Parse(block)
                    fed_bytes += len(block)
                    block = b""
                except expat.ExpatError:
                    faults += 1
                    if not reader.has_points or faults > limits.DAMAGED_PLACES:
                        raise
                    log.repair("damaged_blocks")
                    block = block[max(parser.ErrorByteIndex - fed_bytes, 1) :]
                    parser = None
            silent_bytes = silent_bytes + len(read) if parser and events.count == count else 0
            limits.check_length(source.name, "tag or text", silent_bytes)
        if parser:
            parser.Parse(b"", True)
    except expat.ExpatError as error:
        if not reader.has_points:
            raise Damaged(f"{source.name} is not well-formed XML ({error}); export it again") from error
        log.repair("cut_off_files")
        log.note(f"{source.name} breaks off ({error})")


class _Events:
    def __init__(self, name: str, reader: Reader) -> None:
        self.count = 0
        self._name = name
        self._reader = reader
        self._open = [""]
        self._plain: dict[str, str] = {}  # each tag as it is spelt, and without its case and namespace
        self._content: list[str] = []
        self._around_record = [""]

    def reopening(self) -> bytes:
        """Goes back to the elements around the last record, and gives their start tags."""
        spelt = {plain: tag for tag, plain in self._plain.items()}
        self._open = self._around_record.copy()
        return "".join(f"<{spelt.get(tag, tag)}>" for tag in self._open[1:]).encode("latin-1", "replace")

    def parser(self, unreported: bytes = b"") -> expat.XMLParserType:
        # The declared encoding is overridden, as it is often wrong. Text is taken as UTF-8 later, where it can be.
        parser = expat.ParserCreate("iso-8859-1")
        parser.Parse(unreported)
        parser.StartElementHandler = self.start
        parser.EndElementHandler = self.end
        parser.CharacterDataHandler = self.characters
        parser.EntityDeclHandler = self.declaration
        parser.AttlistDeclHandler = self.declaration
        parser.buffer_text = True
        return parser

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.count += 1
        if (plain := self._plain.get(tag)) is None:
            plain = tag.rpartition(":")[2].lower()
            if len(self._plain) < _MOST_TAGS:
                self._plain[tag] = plain
        if plain == self._reader.record:
            self._around_record = self._open.copy()
        self._open.append(plain)
        self._content.clear()
        if len(self._open) > limits.NESTING + 1:
            raise InputError(f"{self._name} nests over {limits.NESTING} deep, the limit; it is not a usual track")
        self._reader.start(plain, attributes)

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
