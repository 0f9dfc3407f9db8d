"""A later release may ship another model under the same name, and a saved engine must still resume."""

import warnings
import zlib
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ...errors import JigsawWarning
from ...models.internal import SHIPPED, shipped_names


class ModelVersion(NamedTuple):
    """Of a shipped model. A user's own has no name."""

    name: str | None
    checksum: int


def version_of(sensor: str, model: object) -> ModelVersion:
    """`model` is a pipeline's option."""
    if isinstance(model, str) and model in shipped_names(sensor):
        return _shipped_version(f"{sensor}-{model}")
    return ModelVersion(None, 0)


def was_replaced(saved: list[object], now: ModelVersion) -> bool:
    """If so, the pipeline cannot go on from its state, and this warns of that."""
    name, checksum = saved
    if name != now.name or checksum == now.checksum:
        return False
    warnings.warn(
        f"The shipped model {name} has changed since the state was saved, so its unfinished labels and what it had "
        "learned of the sensor are dropped; the rest is resumed",
        JigsawWarning,
        stacklevel=2,
    )
    return True


@cache
def _shipped_version(name: str) -> ModelVersion:
    # The file ends in its own CRC-32, with which the CRC-32 of every file is the same.
    return ModelVersion(name, zlib.crc32(Path(SHIPPED, f"{name}.model").read_bytes()[:-4]))
