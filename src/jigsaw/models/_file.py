"""A model's parts as the records of format 2, and back. Format 1 held them as JSON, which C is not asked to read."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.storage import container
from .._native.models import FORMAT_VERSION
from ._classifier import stage_records
from ._records import CACHE_LINE, Texts, Value, decode_records, encode_records

if TYPE_CHECKING:
    from ._model import Model

KIND = "model"


def file_bytes(model: "Model", rate_hz: float) -> bytes:
    records: dict[str, Value] = {
        **_flat("", {"sensor": model.sensor, "rate_hz": rate_hz, "description": model.description}),
        "labels": Texts(model.labels),
        **_flat("smoothing.", asdict(model.smoothing)),
        **_flat("settings.", model.settings),
        **_flat("framing.", asdict(model.framing) if model.framing else {}),
    }
    for number, stage in enumerate(model.stages):
        records |= stage_records(stage, number, model.labels)
    arrays = {"records": np.frombuffer(encode_records(records), np.uint8)}
    return container.pack(KIND, FORMAT_VERSION, {}, arrays, align=CACHE_LINE)


def fields_and_arrays(contents: container.Contents) -> tuple[dict[str, Any], dict[str, Any]]:
    """A file of any format, as format 1 has it."""
    if contents.version == 1:
        return contents.fields, contents.arrays
    records = decode_records(contents.arrays["records"].tobytes())
    labels = records["labels"]
    fields = {name: _plain(records[name]) for name in ("sensor", "rate_hz", "description")}
    fields |= {"labels": labels, "smoothing": _part("smoothing.", records), "settings": _part("settings.", records)}
    if framing := _part("framing.", records):
        fields["framing"] = framing
    label_of = dict(enumerate([*labels, None]))
    stages = fields["stages"] = []
    while f"stage{len(stages)}.kind" in records:
        stage = f"stage{len(stages)}"
        outputs = [label_of[code] for code in records[f"{stage}.outputs"]]
        stages.append(
            {"kind": _plain(records[f"{stage}.kind"]), "inputs": records[f"{stage}.inputs"], "outputs": outputs}
        )
    return fields, records


def _flat(prefix: str, values: Mapping[str, Any]) -> dict[str, Value]:
    return {
        prefix + name: Texts([value]) if isinstance(value, str) else np.array(value, np.float64)
        for name, value in values.items()
        if value is not None
    }


def _part(prefix: str, records: Mapping[str, Any]) -> dict[str, Any]:
    return {name.removeprefix(prefix): _plain(value) for name, value in records.items() if name.startswith(prefix)}


def _plain(record: Any) -> Any:
    """A string, a number or nested lists of numbers. A whole number is an int."""
    if isinstance(record, list):
        (text,) = record
        return text
    value = record.tolist()
    return int(value) if isinstance(value, float) and value.is_integer() else value
