"""Changes a model or policy file by its structure, and seals it again so that the checksum hides nothing."""

import json
import math
import struct
import zlib

import numpy as np

from jigsaw._base.storage.container import MAGIC

from . import mutations

_START = len(MAGIC) + 4


def sealed(data):
    return data[:-4] + struct.pack("<I", zlib.crc32(data[:-4]))


def mutate(data, rng):
    try:
        header, arrays = _taken_apart(data)
    except Exception:  # an earlier change broke the layout
        return mutations.of_bytes(data, rng)
    for _ in range(rng.choice([1, 1, 2, 4])):
        if rng.random() < 0.3:
            mutations.of_tree(header["fields"], rng)
        elif rng.random() < 0.2:
            _resize_axes(header["fields"], arrays, rng)
        else:
            name = rng.choice(list(arrays))
            arrays[name] = _changed(arrays[name], rng)
    header["arrays"] = [[name, array.dtype.str, list(array.shape)] for name, array in arrays.items()]
    if rng.random() < 0.1:
        mutations.of_tree(header, rng)
    text = json.dumps(header).encode()
    return b"".join([MAGIC, struct.pack("<I", len(text)), text, *(a.tobytes() for a in arrays.values()), bytes(4)])


def _taken_apart(data):
    offset = _START + struct.unpack_from("<I", data, len(MAGIC))[0]
    header, arrays = json.loads(data[_START:offset]), {}
    for name, dtype, shape in header["arrays"]:
        arrays[name] = np.frombuffer(data, dtype, math.prod(shape), offset).reshape(shape).copy()
        offset += arrays[name].nbytes
    assert arrays
    assert all(array.dtype.kind in "fiu" for array in arrays.values())
    assert isinstance(header["fields"], dict)
    return header, arrays


def _changed(array, rng):
    how = rng.randrange(8)
    with np.errstate(all="ignore"):
        if how == 0:
            return array.astype(rng.choice(["<f4", "<f8", "<i4", "|u1"]))
        if how == 1:
            return rng.choice([array.ravel(), array.T, array[None], array.ravel()[:0], np.resize(array, ())]).copy()
        if array.dtype.kind == "f":  # up to the largest that a model may hold, and beyond
            value = rng.choice([0, -1, 1e-45, 1e-20, 1e-6, 1e6, 9e14, -9e14, 1e30, math.nan, math.inf])
        else:
            value = rng.choice([-2, -1, 0, 1, 2, array.size - 1, array.size, 255, 2**31 - 1, -(2**31)])
        places = rng.randrange(array.size) if array.size and how < 6 else slice(None)
        new = array.flat[places] * np.float64(value) if how == 7 else value
        array.flat[places] = np.asarray(new).astype(array.dtype)
    return array


def _resize_axes(fields, arrays, rng):
    """Give every axis and list of one length another, so that they still agree."""
    old = rng.choice([length for array in arrays.values() for length in array.shape] or [0])
    new = rng.choice([1, 2, 7, 8, 9, 31, 32, 33, 64, 65, 256, 257, old + 1, max(old - 1, 0)])
    for name, array in arrays.items():
        shape = [new if length == old else length for length in array.shape]
        arrays[name] = np.resize(array, shape) if math.prod(shape) < 20_000 else array
    stages = fields.get("stages")
    for stage in stages if isinstance(stages, list) else ():
        for key, names in stage.items() if isinstance(stage, dict) else ():
            if isinstance(names, list) and len(names) == old:
                stage[key] = (names * new)[:new]
