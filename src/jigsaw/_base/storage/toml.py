"""Reads the small TOML files that people write by hand."""

import codecs
from pathlib import Path
from typing import Any

from ...errors import InputError
from . import StrPath

_LARGEST_BYTES = 16 << 20


def read_toml(path: StrPath, what: str, example: str) -> dict[str, Any]:
    """`what` names the file in an error, and `example` is a line that it might hold."""
    import tomllib

    try:
        with Path(path).open("rb") as file:
            data = file.read(_LARGEST_BYTES + 1)
        if len(data) > _LARGEST_BYTES:
            raise ValueError(f"it is over {_LARGEST_BYTES >> 20} MB")
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))  # as Windows PowerShell writes
        return tomllib.loads(data.decode("utf-16" if wide else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"cannot read {what} {path}: {error.strerror or error}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not TOML ({error}); write lines like {example}") from error
