"""The bodies that phones post to the server: the readings that are taken are labelled."""

import base64
import json

import msgspec
import numpy as np

from jigsaw import InputError
from jigsaw.apps._history import labelling
from jigsaw.apps.internal import KINDS
from jigsaw.models import Model
from jigsaw.service._formats import batch, gpslogger, overland, owntracks
from jigsaw.service._formats import sensor_logger as sensor_logger_format
from tests.service.phones import TEN_PAST, batches, outing, sensor_logger

from .mutations import of_json as mutate

__all__ = ["mutate", "run", "seeds"]

XYZ, T = outing(scenes=[("walking", 5)])
MODEL = Model.shipped("motion")


def seeds(folder):
    pushes = [sensor_logger("p01", XYZ[:50], T[:50], platform=name, size=9)[0] for name in ("android", "ios", "bare")]
    fix = {"latitude": 38.7, "longitude": -9.1, "horizontalAccuracy": 5}
    pushes[0]["payload"].append({"name": "location", "time": round(TEN_PAST * 1e9), "values": fix})
    others = {
        "device": "p01",
        "location": {"t": [TEN_PAST, TEN_PAST + 400], "latlon": [[38.7, -9.1], [38.8, -9.1]], "accuracy_m": [5, None]},
        "sound": {"t": TEN_PAST, "rate_hz": 8000, "pcm16": base64.b64encode(bytes(32)).decode()},
        "interactions": [[TEN_PAST, TEN_PAST + 1]],
        "results": [{"sensor": "motion", "start": TEN_PAST, "end": TEN_PAST + 4, "label": "a", "confidence": 1}],
    }
    pushes.append({"_type": "location", "tst": TEN_PAST, "lat": 38.7, "lon": -9.1, "acc": 5})
    point = {"geometry": {"coordinates": [-9.1, 38.7]}, "properties": {"timestamp": "2024-06-10T10:10:00+0100"}}
    pushes += [{"locations": [point]}, {"lat": "38.7", "lon": -9.1, "time": "2024-06-10T09:10:00.000Z", "aid": "a"}]
    yield from (json.dumps(body).encode() for body in (*pushes, *batches("p01", XYZ.round(2), T.round(2)), others))


def _decoded(data):
    if b"locations" in data:
        locations = msgspec.json.decode(data, type=dict[str, msgspec.Raw]).get("locations", b"[]")
        return overland.decode("p01", overland.read_points(locations))
    if b'"aid"' in data:
        return gpslogger.decode("p01", gpslogger.read_fields({}, data))
    if b"payload" in data:
        return sensor_logger_format.decode("p01", data)
    return (owntracks if b"_type" in data else batch).decode("p01", data)


def run(data, folder):
    try:
        message = _decoded(data)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:  # the server answers 400 or 422
        raise InputError(str(error)) from error
    message.check_usable()
    readings = {kind: message.readings.get(kind, np.empty(0, layout)) for kind, layout in KINDS.items()}
    rows, steps = labelling.label_motion(readings, [], MODEL)
    passages = labelling.label_travel(readings["fix"], {}, steps.t)
    json.dumps([rows, passages, message.results], allow_nan=False)
