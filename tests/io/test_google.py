"""Google's location histories: visits, modes, zones and devices."""

import json
import pickle
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from jigsaw import InputError

from .samples import EPOCH, read_warned, repairs, stamps, write
from .test_position import stated_modes

HOME, WORK = (47.3, 8.4), (47.32, 8.41)


def at(seconds, hours=None):
    zone = "Z" if hours is None else f"{hours:+03}:00"
    return stamps(f"%Y-%m-%dT%H:%M:%S.000{zone}", [seconds + 3600 * (hours or 0)])[0]


def e7(place, keys=("latitudeE7", "longitudeE7")):
    return {key: round(degrees * 1e7) for key, degrees in zip(keys, place, strict=True)}


def point(place):
    return e7(place, ("latE7", "lngE7"))


def geo(place):
    return "geo:{},{}".format(*place)


def semantic_history(times=lambda start, end: {"startTimestamp": at(start), "endTimestamp": at(end)}):
    path = {"points": [{**point((47.31, 8.4)), "timestamp": at(900), "accuracyMeters": 9}]}
    trip = {"startLocation": e7(HOME), "endLocation": e7(WORK), "activityType": "CYCLING", "simplifiedRawPath": path}
    visit = {"location": e7(HOME), "duration": times(0, 600)}
    return {"timelineObjects": [{"placeVisit": visit}, {"activitySegment": {**trip, "duration": times(600, 1200)}}]}


def timeline_edits():
    def edit(key, start, end, segment):
        return {"deviceId": "1", key: {"startTime": at(start), "endTime": at(end), "segment": segment}}

    def trip(kind):
        return {"activity": {"start": point(HOME), "end": point(WORK), "topCandidate": {"type": kind}}}

    position = {"point": point((47.31, 8.4)), "accuracyMm": 9000, "timestamp": at(900)}
    edits = [
        edit("inferredSemanticSegment", 0, 600, {"visit": {"topCandidate": {"placeLocation": point(WORK)}}}),
        edit("userEditedSemanticSegment", 0, 600, {"visit": {"topCandidate": {"placeLocation": point(HOME)}}}),
        edit("userEditedSemanticSegment", 600, 1200, trip("CYCLING")),
        edit("inferredSemanticSegment", 700, 1100, trip("IN_BUS")),
        {"deviceId": "1", "rawSignal": {"signal": {"position": position}}},
        {"deviceId": "1", "rawSignal": {"signal": {"wifiScan": {}}}},
    ]
    return {"timelineEdits": edits}


HISTORIES = {
    "semantic": semantic_history(),
    "semantic in ms": semantic_history(
        lambda start, end: {"startTimestampMs": f"{EPOCH + start:.0f}000", "endTimestampMs": f"{EPOCH + end:.0f}000"}
    ),
    "edits": timeline_edits(),
}


@pytest.mark.parametrize("layout", HISTORIES)
@pytest.mark.parametrize("first_key", [{}, {"note": "which keeps it off the fast path"}], ids=["usual", "unusual"])
def test_visits_trips_and_paths(opened, layout, first_key):
    recording = opened(json.dumps(first_key | HISTORIES[layout], indent=1))
    fixes = recording.gps.arrays()
    np.testing.assert_allclose(
        [fixes.t - EPOCH, fixes.lat], [[0, 300, 600, 900, 1200], [47.3, 47.3, 47.3, 47.31, 47.32]]
    )
    assert fixes.accuracy_m[3] == 9
    assert stated_modes(recording) == [(0, 600, "stationary"), (600, 1200, "cycling")]
    assert recording.gps.clock.zone is None


def test_the_zone_follows_a_flight(opened):
    flight = {"activity": {"start": geo(HOME), "end": geo((40.6, -73.8)), "topCandidate": {"type": "flying"}}}
    ios = [{"startTime": at(0, 1), "endTime": at(30_000, -4), **flight}]
    minutes = {"startTimeTimezoneUtcOffsetMinutes": 60, "endTimeTimezoneUtcOffsetMinutes": -240}
    android = {"semanticSegments": [{"startTime": at(0, 9), "endTime": at(30_000, 9), **minutes, **flight}]}
    for history in (ios, android):
        clock = pickle.loads(pickle.dumps(opened(json.dumps(history)).gps.clock))
        assert [clock.to_text(EPOCH + seconds) for seconds in (0, 30_000)] == [at(0, 1), at(30_000, -4)]


def test_stated_offsets_act_as_a_real_zone_does(opened):
    paris = ZoneInfo("Europe/Paris")
    changes = [datetime(2024, month, day, 1, tzinfo=UTC).timestamp() for month, day in ((3, 31), (10, 27))]
    starts = {changes[0] - EPOCH - 86_400: 1, changes[0] - EPOCH: 2, changes[1] - EPOCH: 1}
    visit = {"topCandidate": {"placeLocation": geo(HOME)}}
    history = [{"startTime": at(t, east), "endTime": at(t + 600, east), "visit": visit} for t, east in starts.items()]
    stated = opened(json.dumps(history)).gps.clock.zone
    for seconds in np.add.outer(changes, np.arange(-7200, 7200, 900)).ravel():
        ours, real = (datetime.fromtimestamp(seconds, zone) for zone in (stated, paris))
        assert (ours.isoformat(), ours.fold, ours.timestamp()) == (real.isoformat(), real.fold, seconds)


def records(tag, seconds, lat):
    places = zip(seconds, np.broadcast_to(lat, len(seconds)), strict=True)
    return [{**e7((north, 8.4)), "deviceTag": tag, "timestamp": at(t)} for t, north in places]


def test_a_tablet_at_home_is_not_merged_but_the_next_phone_is(tmp_path):
    walk = 47.3 + 0.001 * np.arange(20)
    locations = records(22, range(7, 1200, 20), 47.3) + records(11, range(0, 1200, 60), walk)
    path = write(tmp_path / "Records.json", json.dumps({"locations": locations + records(33, [9000, 9060], 47.5)}))
    recording, warned = read_warned(path)
    assert "--device" in warned
    np.testing.assert_allclose(recording.gps.arrays().lat, [*walk, 47.5, 47.5])
    assert repairs(recording, "gps") == {"other_devices": 60}
    assert read_warned(path, device="22")[0].describe()["gps"]["rows"] == 60
    with pytest.raises(InputError, match=r"no device '44'.*'22', '11', '33'"):
        read_warned(path, device="44")


def test_confident_guesses_at_a_way_of_travel(opened):
    locations = records(1, range(0, 360, 60), 47.3)
    guesses = [("IN_VEHICLE", 90), ("IN_VEHICLE", 80), ("STILL", 99), ("ON_BICYCLE", 40), ("ON_FOOT", 95)]
    for record, (kind, confidence) in zip(locations, guesses, strict=False):
        record["activity"] = [
            {"activity": [{"type": kind, "confidence": confidence}], "timestamp": record["timestamp"]}
        ]
    assert stated_modes(opened(json.dumps({"locations": locations}))) == [(0, 120, "vehicle"), (240, 420, "walking")]
    with_tablet = json.dumps({"locations": locations + records(2, [0, 60, 120], 47.3)})
    assert stated_modes(opened(with_tablet, device="2")) == []


@pytest.mark.parametrize("block_bytes", [7, 200])
def test_blocks_can_end_anywhere(opened, monkeypatch, block_bytes):
    monkeypatch.setattr("jigsaw.io._formats.json_lists._BLOCK_BYTES", block_bytes)
    locations = [{**record, "name": 'é\\"],{\\'} for record in records(1, range(9), 47.3)]
    signals = [{"position": {"LatLng": "47.4°, 8.4°", "timestamp": at(9)}}]
    fixes = opened(json.dumps({"locations": locations, "other": [1], "rawSignals": signals})).gps.arrays()
    assert (fixes.t - EPOCH).tolist() == list(range(10))


@pytest.mark.parametrize("odd", [7, {"timelinePath": "none"}, {"position": [1]}, {"unread": float("nan")}])
def test_an_element_that_fits_no_schema_changes_no_other(opened, odd):
    path = {
        "startTime": at(0),
        "timelinePath": [{"point": geo(HOME), "time": at(0)}, {"point": geo(WORK), "time": at(60)}],
    }
    signal = {"position": {"LatLng": "47.4°, 8.4°", "timestamp": at(90), "accuracyMeters": 9}}
    fixes = opened(json.dumps({"semanticSegments": [path, odd, signal]})).gps.arrays()
    np.testing.assert_array_equal(
        [fixes.t - EPOCH, fixes.lat, fixes.accuracy_m], [[0, 60, 90], [47.3, 47.32, 47.4], [np.nan, np.nan, 9]]
    )


def test_visits_are_filled_in_alike_however_many_are_read_at_once(opened, monkeypatch):
    visit = {"visit": {"topCandidate": {"placeLocation": geo(HOME)}}}
    visits = [{"startTime": at(t), "endTime": at(t + 1000), **visit} for t in range(0, 7000, 1000)]
    path = {"startTime": at(0), "timelinePath": [{"point": geo(WORK), "time": at(t)} for t in range(0, 8000, 250)]}
    text = json.dumps({"semanticSegments": [*visits, path]})
    whole = opened(text)
    expected = whole.gps.arrays(), repairs(whole, "gps")
    monkeypatch.setattr("jigsaw.io._formats.segments._VISITS_AT_ONCE", 2)
    parts = opened(text)
    np.testing.assert_equal((parts.gps.arrays(), repairs(parts, "gps")), expected)
    assert len(expected[0].t) == 32 + 7 * 3
