"""The state of a stream as plain values, and the file that holds it.

A state is a dict with text keys. Its values are None, numbers, text, bytes, NumPy arrays, and lists or dicts of those.
In the file, which is a container, each JSON object has one key that says what it stands for, and all bytes and arrays
lie in one block. Tuples come back as lists.
"""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from ...errors import InputError, ModelError
from . import StrPath, container
from .atomic import atomic_write

State = Mapping[str, Any]
_ARRAY_KINDS = "biufcU"
DAMAGE = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)


def fields_of(owner: object, names: tuple[str, ...]) -> dict[str, Any]:
    """Attributes that hold a number, text or None. Files keep their names, so renaming one needs a new format."""
    return {name.lstrip("_"): getattr(owner, name) for name in names}


def set_fields(owner: object, names: tuple[str, ...], state: State) -> None:
    """An attribute that starts as a number stays one."""
    for name in names:
        value = state[name.lstrip("_")]
        kinds = int | float if isinstance(getattr(owner, name), int | float) else int | float | str | None
        if not isinstance(value, kinds) or (isinstance(value, int) and value.bit_length() > 63):
            raise TypeError(f"{name.lstrip('_')} is {value!r:.40}")
        setattr(owner, name, value)


def match_options(saved: State, now: State) -> None:
    for name, value in now.items():
        if saved[name] != value:
            raise InputError(f"the state was saved with {name} at {saved[name]!r}, and it is now {value!r}")


def match_presence(name: str, saved: object, now: object) -> None:
    """For a part that is None where it is not in use."""
    if (saved is None) != (now is None):
        raise InputError(f"the state was saved {'without' if saved is None else 'with'} the option {name}")


def recipe(pipeline: object, options: dict[str, Any], *, streaming: bool) -> tuple[Any, ...]:
    """How pickle makes `pipeline` again. Native state cannot travel, so its options do."""
    if streaming:
        raise InputError("a pipeline cannot be copied or pickled in the middle of a stream; flush it first")
    return partial(type(pipeline), **options), ()


def pack_state(kind: str, version: int, state: State) -> bytes:
    block = bytearray()
    fields = _encoded(state, block)
    return container.pack(kind, version, fields, {"block": np.frombuffer(block, np.uint8)})


def write_state(path: StrPath, packed: bytes) -> None:
    with atomic_write(path, private=True) as file:
        file.write(packed)


def load_state(path: StrPath, kind: str, newest_version: int) -> State:
    contents = container.load(path, kind, newest_version)
    try:
        return dict(_decoded(contents.fields, contents.arrays["block"].tobytes()))
    except DAMAGE as error:
        raise damaged(path, error) from error


def damaged(path: StrPath, error: Exception) -> ModelError:
    fault = f"{error} is missing" if isinstance(error, KeyError) else error
    return ModelError(f"{path} is damaged ({fault}); restore it from a copy, or delete it to start afresh")


def _encoded(value: object, block: bytearray) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": repr(value)}
    if isinstance(value, str | int | float | None):
        return value
    if isinstance(value, list | tuple):
        return [_encoded(item, block) for item in value]
    if isinstance(value, Mapping) and all(isinstance(key, str) for key in value):
        return {"dict": {key: _encoded(item, block) for key, item in value.items()}}
    if isinstance(value, bytes):
        block += value
        return {"bytes": [len(block) - len(value), len(block)]}
    if isinstance(value, np.ndarray) and value.dtype.kind in _ARRAY_KINDS:
        stored = value.astype(value.dtype.newbyteorder("<"))
        return {"array": [stored.dtype.str, stored.shape, _encoded(stored.tobytes(), block)]}
    raise InputError(f"a state can hold numbers, text, arrays, lists and dicts with text keys, but not {value!r:.60}")


def _decoded(value: Any, block: bytes) -> Any:
    match value:
        case list():
            return [_decoded(item, block) for item in value]
        case {"float": text}:
            return float(text)
        case {"dict": items}:
            return {key: _decoded(item, block) for key, item in items.items()}
        case {"bytes": [start, end]}:
            return block[start:end]
        case {"array": [str(dtype), shape, data]} if dtype[1:2] in _ARRAY_KINDS and dtype[2:].isdigit():
            stored = np.frombuffer(_decoded(data, block), dtype).reshape(shape)
            return stored.astype(stored.dtype.newbyteorder("="))
        case dict():
            raise ValueError("it holds a value of an unknown kind")
    return value
