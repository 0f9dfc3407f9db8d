"""The named arrays that the C library reads a model from. src/_native/model/records.h gives their layout."""

import struct
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._native.models import LANES, list_records
from ..errors import ModelError

CACHE_LINE = 64
_WORD = 8  # records and their values start at multiples of this
_DTYPES = {"i": "<i4", "f": "<f4", "p": "<f4", "d": "<f8"}
_NUL = b"\xc0\x80"  # within a text, as in modified UTF-8


class Texts(tuple[str, ...]):
    """A record of strings."""


class Padded(NamedTuple):
    """A record of floats whose sides are stored as whole SIMD vectors, so that the kernels read it in place."""

    values: NDArray[Any]


Value = Texts | Padded | NDArray[Any]


def encode_records(records: Mapping[str, Value]) -> bytes:
    """If the bytes start on a cache line, then so do the values of each large record."""
    out = bytearray()
    for name, value in records.items():
        kind, shape, values = _stored(value)
        if max(shape, default=0) >= 2**32:
            raise ModelError(f"the array {name!r} has the wrong shape, {shape}")
        head = struct.pack(f"<{2 + len(shape)}I", ord(kind), len(shape), *shape) + encode_text(name) + b"\0"
        head += bytes(-(len(out) + _WORD + len(head)) % (CACHE_LINE if len(values) > CACHE_LINE else _WORD))
        values += bytes(-len(values) % _WORD)
        values_at = _WORD + len(head)
        out += struct.pack("<2I", values_at + len(values), values_at) + head + values
    return bytes(out)


def decode_records(data: bytes) -> dict[str, Any]:
    """Each is a list of strings or an array."""
    records: dict[str, Any] = {}
    for name, kind, shape, at, count in list_records(data):
        value: Any
        if kind == "t":
            value = [_decode_text(text) for text in data[at : at + count].split(b"\0")[:-1]]
        else:
            stored = np.frombuffer(data, _DTYPES[kind], count, at)
            value = stored.reshape(_whole_vectors(shape))[_corner(shape)] if kind == "p" else stored.reshape(shape)
        records.setdefault(_decode_text(name), value)  # as in C, the first of a name counts
    return records


def encode_text(text: str) -> bytes:
    return text.encode(errors="surrogatepass").replace(b"\0", _NUL)


def _decode_text(data: bytes) -> str:
    return data.replace(_NUL, b"\0").decode(errors="surrogatepass")


def _stored(value: Value) -> tuple[str, tuple[int, ...], bytes]:
    if isinstance(value, Texts):
        data = b"".join(encode_text(text) + b"\0" for text in value)
        return "t", (len(data),), data
    if isinstance(value, Padded):
        shape = value.values.shape
        padded = np.zeros(_whole_vectors(shape), _DTYPES["p"])
        padded[_corner(shape)] = value.values
        return "p", shape, padded.tobytes()
    kind = value.dtype.char if value.dtype.kind == "f" else "i"
    return kind, value.shape, value.astype(_DTYPES[kind]).tobytes()


def _whole_vectors(shape: tuple[int, ...]) -> list[int]:
    return [side + -side % LANES for side in shape]


def _corner(shape: tuple[int, ...]) -> tuple[slice, ...]:
    return tuple(slice(side) for side in shape)
