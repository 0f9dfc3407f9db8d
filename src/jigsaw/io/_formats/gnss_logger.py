"""Google's GnssLogger: each row's first cell names its table, and comments at the top give each table's header."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from .. import _text as text
from .._log import Log, NoSensorData, Unsupported
from .._source import GeneratorFile, Source
from .._table.base import Table
from .._table.delimited import open_text

_HEADER = re.compile(rb"(?i)(?<![^\r\n])[\x22\s]{0,3}#[ \t]*((Fix|Accel|UncalAccel|Raw)([,;\t])[ \w(][^\r\n]*)")
_HEAD_BYTES = 1 << 15


def recognises(head: bytes) -> bool:
    return b"#" in head and any(re.search(rb"(?i)latitude|nanos", header) for header, _, _ in _HEADER.findall(head))


def open_gnss_log(source: Source) -> list[Table]:
    tables = []
    headers = {tag: (header, mark) for header, tag, mark in _HEADER.findall(source.head(_HEAD_BYTES))}
    for tag, (header, mark) in headers.items():
        if tag.lower() != b"raw":
            with suppress(NoSensorData):
                table = open_text(_rows_of(source, tag + mark, header), "GnssLogger", delimiter=mark.decode())
                tables.append(replace(table, label=tag.decode()))
    if not tables:
        raise Unsupported(
            f"{source.name} has satellite measurements but no fixes; switch on GnssLogger's location logging"
        )
    return tables


def _rows_of(source: Source, prefix: bytes, header: bytes) -> Source:
    rows = re.compile(rb"[\r\n](%b[^\r\n]*)" % re.escape(prefix))

    def pieces() -> Iterator[bytes]:
        yield header + b"\n"
        log = Log()
        for block in text.line_blocks(source, log):
            if own := rows.findall(b"\n" + block):
                yield b"\n".join(own) + b"\n"
        yield (text.HOLE + b"\n") * log.repairs.total()  # so that the reader of these rows counts the damage

    return replace(source, opener=lambda: io.BufferedReader(GeneratorFile(pieces())), random_access=False)
