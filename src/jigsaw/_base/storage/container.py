"""The file layout shared by models and policies: a JSON header, raw arrays and a checksum.

    b"JIGSAW\\r\\n" | header length (uint32) | header (UTF-8 JSON) | arrays | CRC-32 of all before it (uint32)

Numbers are little-endian. Nothing in a file is ever executed.
"""

import json
import math
import os
import struct
import zlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import ModelError
from . import StrPath
from .atomic import atomic_write, patiently

MAGIC = b"JIGSAW\r\n"
MAX_BYTES = 256 << 20
_DTYPES = ("<f4", "<f8", "<i4", "|u1")
_UINT32 = struct.Struct("<I")


class Contents(NamedTuple):
    version: int
    fields: dict[str, Any]
    arrays: dict[str, NDArray[Any]]


def save(path: StrPath, kind: str, version: int, fields: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]) -> None:
    """Write float32, float64, int32 or uint8 `arrays` and JSON `fields`; equal input gives equal bytes."""
    with atomic_write(path) as file:
        file.write(pack(kind, version, fields, arrays))


def pack(
    kind: str, version: int, fields: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]], *, align: int = 1
) -> bytes:
    """The bytes of a file, whose first array starts at a multiple of `align`."""
    stored = {name: np.asarray(array, array.dtype.newbyteorder("<")) for name, array in arrays.items()}
    index = [[name, array.dtype.str, array.shape] for name, array in stored.items()]
    header = json.dumps({"kind": kind, "version": version, "fields": fields, "arrays": index}, allow_nan=False).encode()
    header += b" " * (-(len(MAGIC) + _UINT32.size + len(header)) % align)
    body = b"".join([MAGIC, _UINT32.pack(len(header)), header, *(array.tobytes() for array in stored.values())])
    return body + _UINT32.pack(zlib.crc32(body))


def load(path: StrPath, kind: str, newest_version: int) -> Contents:
    """Read a file of `kind`. The layout is checked here; what the values mean is the caller's to check."""
    name = os.fspath(path)
    try:
        with patiently(lambda: open(path, "rb")) as file:
            if file.read(len(MAGIC)) != MAGIC:
                raise ModelError(f"{name} is not a Jigsaw {kind} file")
            size = os.fstat(file.fileno()).st_size
            if size > MAX_BYTES:
                raise ModelError(f"{name} is over {MAX_BYTES >> 20} MB, the limit for a {kind} file")
            data = MAGIC + file.read(size)
    except OSError as error:
        raise ModelError(f"cannot read the {kind} {name}: {error.strerror or error}") from error
    try:
        found_kind, contents = _parse(data)
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError, struct.error) as error:
        raise ModelError(f"{name} is damaged ({error}); restore it from a copy or make it again") from error
    if found_kind != kind:
        raise ModelError(f"{name} holds a {found_kind}, not a {kind}")
    if contents.version > newest_version:
        raise ModelError(
            f"{name} has {kind} format {contents.version}, and this Jigsaw reads up to {newest_version}; upgrade Jigsaw"
        )
    return contents


def _parse(data: bytes) -> tuple[str, Contents]:
    body = data[: -_UINT32.size]
    if _UINT32.pack(zlib.crc32(body)) != data[-_UINT32.size :]:
        raise ValueError("its checksum does not match")
    start = len(MAGIC) + _UINT32.size
    offset = start + _UINT32.unpack_from(body, len(MAGIC))[0]
    header = json.loads(body[start:offset])
    if type(header["version"]) is not int or header["version"] < 1 or not isinstance(header["fields"], dict):
        raise ValueError("its header is malformed")
    arrays = {}
    for name, dtype, shape in header["arrays"]:
        if dtype not in _DTYPES or not all(type(length) is int and length >= 0 for length in shape):
            raise ValueError(f"array {name!r} has a wrong type or shape")
        stored = np.frombuffer(body, dtype, math.prod(shape), offset).reshape(shape)
        arrays[name] = array = stored.astype(stored.dtype.newbyteorder("="))  # the copy is also aligned
        if array.dtype.kind == "f":
            array[np.isnan(array)] = np.nan  # a signalling one makes NumPy warn wherever it is touched
        offset += stored.nbytes
    if offset != len(body):
        raise ValueError("its length does not match its header")
    return str(header["kind"]), Contents(header["version"], header["fields"], arrays)
