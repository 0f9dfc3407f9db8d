"""The ways of travel that files state, and the tracks that nobody travelled."""

import json

import numpy as np
import pytest

import jigsaw
from jigsaw import InputError

from . import devices
from .samples import EPOCH, assert_route, read_warned, repairs, stamps, write
from .test_position import KML_TRACK, LAT, LON, POINTS, T, gpx, kml, owntracks, stated_modes, tcx


def stated(recording):
    """The one mode and the one detail, both of which cover the whole track."""
    timelines = recording.gps.stated_modes, recording.gps.stated_details
    for timeline in timelines:
        assert [*timeline.start - EPOCH, *timeline.end - EPOCH] in ([], [0, 29])
    return " ".join(label for timeline in timelines for label in timeline.label.tolist())


def track(tags, creator="watch"):
    return gpx(POINTS).replace("<trk>", f"<trk>{tags}").replace("<gpx", f'<gpx creator="{creator}"')


def placemark(category):
    data = f'<ExtendedData><Data name="type"><value>{category}</value></Data></ExtendedData>'
    return KML_TRACK.replace("<Placemark>", f"<Placemark>{data}")


@pytest.mark.parametrize(
    ("sport", "way"),
    {
        "trail_running": "running",
        "MountainBikeRide": "cycling",
        "EMountainBikeRide": "cycling e_bike",
        "Motorcycling": "vehicle motorbike",
        "Hike": "walking hiking",
        "open_water_swimming": "unknown swimming",
        "AlpineSki": "unknown skiing",
        "NordicSki": "unknown cross_country_skiing",
        "water_skiing": "unknown surfing",
        "StandUpPaddling": "unknown paddling",
        "wheelchair_push_walk": "unknown wheelchair",
        "strength_training": "",
        "10": "",
    }.items(),
)
def test_a_track_s_type(opened, sport, way):
    assert stated(opened(track(f"<type>{sport}</type>"))) == way
    assert stated(opened(kml(placemark(sport)))) == way


@pytest.mark.parametrize(
    ("title", "way"),
    {
        "Lunch Run": "running",
        "Evening E-Bike Ride": "cycling e_bike",
        "<![CDATA[Hiking 6/10/24 10:00 am]]>": "walking hiking",
        "Lauf am Abend \N{SUN BEHIND CLOUD}": "running",
        "Sortie vélo dans l'après-midi": "cycling",
        "Course &#224; pied le matin": "running",
        "Namiddagrit": "cycling",
        "Bicicleta por la mañana": "cycling",
        "Pedalata serale": "cycling",
        "Natação matinal": "unknown swimming",
        "School run": "",
        "School run 6/10/24": "",
        "Morning bus ride": "",
        "Morning автобус ride": "",
        "Drive to the Morning Run": "",
        "Run": "",
    }.items(),
)
def test_only_an_app_s_own_title_names_a_sport(opened, title, way):
    assert stated(opened(track(f"<name>{title}</name>"))) == way
    assert stated(opened(kml(KML_TRACK.replace("<Placemark>", f"<Placemark><name>{title}</name>")))) == way


@pytest.mark.parametrize(
    ("content", "way"),
    [
        (track("<type>10</type>", "StravaGPX"), "walking"),
        (track("<name>Morning Run</name><type>hiking</type>"), "walking hiking"),
        (track("<name>Morning Run</name><type>golf</type>"), ""),
        (track("<name>Morning Swim</name><type>16</type>", "StravaGPX"), "unknown swimming"),
        (tcx("Biking"), "cycling"),
        (tcx("Other"), ""),
        (devices.fit(T, LAT, LON, sport=17), "walking hiking"),
        (devices.fit(T, LAT, LON, sport=5, sub_sports=[18]), "unknown swimming"),
        (devices.fit(T, LAT, LON, sport=2, sub_sports=[47]), "cycling e_bike"),
        (devices.fit(T, LAT, LON, sport=20), "vehicle flight"),
        (devices.fit(T, LAT, LON, sport=20, sub_sports=[111]), "unknown gliding"),
        (devices.fit(T, LAT, LON, sport=20, sub_sports=[39]), ""),  # the pilot of a drone
        (devices.fit(T, LAT, LON, sport=3, sub_sports=[32]), ""),  # the change from bicycle to run
    ],
    ids=lambda value: str(value)[:9],
)
def test_a_track_s_sport_is_handed_on(opened, content, way):
    assert stated(opened(content)) == way


@pytest.mark.parametrize(
    ("kind", "way"),
    {
        "IN_PASSENGER_VEHICLE": "vehicle car",
        "IN_VEHICLE": "vehicle",
        "in train": "vehicle train",
        "IN_SUBWAY": "vehicle metro",
        "IN_FERRY": "vehicle boat",
        "IN_GONDOLA_LIFT": "vehicle cable_car",
        "FLYING": "vehicle flight",
        "WALKING_NORDIC": "walking",
        "HORSEBACK_RIDING": "unknown horse_riding",
        "EXITING_VEHICLE": "",
        "UNKNOWN_ACTIVITY_TYPE": "",
    }.items(),
)
def test_google_s_modes(opened, kind, way):
    start, end = stamps("%Y-%m-%dT%H:%M:%SZ", [0, 29])
    trip = {"start": "geo:47.3,8.4", "end": "geo:47.301,8.4", "topCandidate": {"type": kind}}
    assert stated(opened(json.dumps([{"startTime": start, "endTime": end, "activity": trip}]))) == way


def guessed_by_phone(app, device=lambda t: "phone"):
    vehicle = "driving" if app == "overland" else "automotive"
    guesses = {0: ["stationary"], 60: ["walking"], 120: [vehicle], 180: ["stationary", vehicle], 240: ["unknown"]}
    guesses |= {300: None, 360: [7], 420: ["cycling"], 900: ["cycling"]}
    if app == "overland":
        points = [
            {
                "type": "Feature",
                "geometry": {"type": "Point", "coordinates": [8.4, 47.3]},
                "properties": {"timestamp": stamp, "motion": guesses[t], "device_id": device(t)},
            }
            for t, stamp in zip(guesses, stamps("%Y-%m-%dT%H:%M:%S-0700", [t - 25_200 for t in guesses]), strict=True)
        ]
        return json.dumps({"locations": points})
    messages = [owntracks("location", t, 47.3, 8.4) | {"motionactivities": guesses[t]} for t in reversed(guesses)]
    if app == "owntracks json":
        return json.dumps(messages)
    return "".join(f"2024-03-14T09:26:53Z\t*\t{json.dumps(message)}\n" for message in messages)


@pytest.mark.parametrize("app", ["owntracks rec", "owntracks json", "overland"])
def test_a_phone_s_guesses_hold_until_the_next(opened, app):
    recording = opened(guessed_by_phone(app))
    expected = [(60, 120, "walking"), (120, 240, "vehicle"), (420, 600, "cycling"), (900, 1080, "cycling")]
    assert stated_modes(recording) == expected
    assert not len(recording.gps.stated_details)


def test_one_phone_s_guesses_are_not_lent_to_another(opened):
    assert stated_modes(opened(guessed_by_phone("overland", lambda t: "ab"[t < 300]), device="b")) == []


COURSE = tcx("").replace('<Activity Sport="">', "<Courses><Course>").replace("</Activity>", "</Course></Courses>")
UNTRAVELLED = {
    "fit course": (devices.fit(T, LAT, LON, file_type=6), "a planned course"),
    "tcx course": (COURSE, "a planned course"),
    "fit indoors": (devices.fit(T, LAT, LON, sport=2, sub_sports=[6]), "virtual or indoor"),
    "fit virtual run": (devices.fit(T, LAT, LON, sub_sports=[58]), "virtual or indoor"),
    "fit from a game": (devices.fit(T, LAT, LON, sport=2, maker=260), "virtual or indoor"),
    "gpx type": (track("<type>VirtualRide</type>"), "virtual or indoor"),
    "gpx title": (track("<name>Zwift - Watopia</name><type>17</type>", "StravaGPX"), "virtual or indoor"),
    "kml": (kml(placemark("indoor cycling")), "virtual or indoor"),
}


@pytest.mark.parametrize("form", UNTRAVELLED)
def test_plans_and_games_are_not_travel(tmp_path, form):
    content, what = UNTRAVELLED[form]
    with pytest.raises(InputError, match=what):
        jigsaw.read(write(tmp_path / "export", content))
    write(tmp_path / "real.gpx", gpx(POINTS))
    recording, warned = read_warned(tmp_path)
    assert what in warned
    assert recording.gps.files == (str(tmp_path / "real.gpx"),)


@pytest.mark.parametrize(
    "content",
    [
        gpx(POINTS).replace("<trk>", f"<trk><type>VirtualRun</type><trkseg>{POINTS}</trkseg></trk><trk>"),
        COURSE.removesuffix("</TrainingCenterDatabase>") + tcx("Other").removeprefix("<TrainingCenterDatabase>"),
        kml(placemark("treadmill") + KML_TRACK),
        devices.fit(np.r_[T, T + 60], np.r_[LAT, LAT], np.r_[LON, LON], sub_sports=[0, 58]),
    ],
    ids=["gpx", "tcx", "kml", "fit"],
)
def test_the_rest_of_such_a_file_is_read(tmp_path, content):
    recording, warned = read_warned(write(tmp_path / "export", content))
    assert "nobody travelled" in warned
    assert_route(recording)
    assert repairs(recording, "gps") == {"untravelled_fixes": 30}
