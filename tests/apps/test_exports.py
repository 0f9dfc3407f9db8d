"""GPX and iCalendar, as gpxpy and icalendar read them."""

import subprocess
import sys
from datetime import datetime, timedelta

import gpxpy
import icalendar
import numpy as np
import pytest

import jigsaw
from tests.io.samples import table, write

from .commutes import AT_SHOP, FIRST, SHOP, ZONE, commutes, moment

NAME = SHOP + " & " + "喫茶店" * 20


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    lines = commutes(folder / "gps.csv", days=4).read_text().splitlines()
    lines[980] = lines[980].replace("-52.7", "-53.7")  # a spike on the way to work
    write(folder / "gps.csv", "\n".join(lines))
    options = {"tz": ZONE, "places": {NAME: (AT_SHOP, -52.7)}, "export": ["ics", "gpx"]}
    return jigsaw.analyze(folder / "gps.csv", folder / "out", **options), folder / "out"


def events_of(path):
    calendar = icalendar.Calendar.from_ical(path.read_bytes())
    assert not any(part.errors for part in calendar.walk())
    return calendar.walk("VEVENT")


def test_gpx_has_the_places_and_the_legs(exported):
    analysis, out = exported
    gpx = gpxpy.parse((out / "travel.gpx").read_text(encoding="utf-8"))
    assert [point.name for point in gpx.waypoints] == ["home", "work", NAME]
    assert gpx.waypoints[2].latitude == pytest.approx(AT_SHOP, abs=1e-4)
    trips = [episode for episode in analysis.diary if episode.kind == "trip"]
    for track, trip in zip(gpx.tracks, trips, strict=True):
        assert (track.name, track.type) == (trip.text, "cycling")
        assert [time.timestamp() for time in track.get_time_bounds()] == pytest.approx([trip.start, trip.end], abs=1e-3)
        assert track.length_2d() == pytest.approx(trip.distance_m, rel=0.03)
    assert gpx.tracks[0].get_points_no() >= 39


def test_the_calendar_has_whole_stays_and_trips(exported):
    path = exported[1] / "diary.ics"
    events = events_of(path)
    assert len({event["uid"] for event in events}) == len(events) == 4 * 6 + 1
    shop, night = events[4], events[6]
    assert (shop["summary"], shop["location"]) == (f"At {NAME}", NAME)
    assert shop["geo"].latitude == pytest.approx(AT_SHOP, abs=1e-4)
    assert night["summary"] == "At home"
    assert abs(night["dtstart"].dt - moment(FIRST, 17.13)) < timedelta(seconds=90)
    assert abs(night["dtend"].dt - moment(FIRST, 32)) < timedelta(seconds=90)
    assert [event["dtend"].dt for event in events[:-1]] == [event["dtstart"].dt for event in events[1:]]
    assert max(len(line.decode().encode()) for line in path.read_bytes().split(b"\r\n")) <= 75


def test_exports_are_results_like_the_others(tmp_path):
    command = [sys.executable, "-m", "jigsaw", "analyze", commutes(tmp_path / "gps.csv", days=1), "-o", tmp_path]
    subprocess.run([*command, "--export", "gpx,ics"], check=True, capture_output=True)
    assert jigsaw.read(tmp_path).describe()["gps"]["files"] == [str(tmp_path / "gps.csv")]
    jigsaw.analyze(tmp_path, tmp_path, export="ics", coordinates=False)
    assert not (tmp_path / "travel.gpx").exists()
    assert [event for event in events_of(tmp_path / "diary.ics") if "geo" not in event]
    assert b"52.7" not in (tmp_path / "diary.ics").read_bytes()


def test_a_wall_clock_stays_one(tmp_path):
    text = "time,lat,lon\n" + "".join(f"2024-05-01 09:{minute:02}:00,47.0,8.0\n" for minute in range(60))
    analysis = jigsaw.analyze(write(tmp_path / "gps.csv", text), tmp_path / "out", export="ics")
    assert analysis.summary["days"][0]["clock"] == "local"
    (event,) = events_of(tmp_path / "out" / "diary.ics")
    assert event["dtstart"].dt == datetime(2024, 5, 1, 9)


@pytest.mark.parametrize(("export", "cause"), [("gpx", "no position"), ("ics", "no dates"), ("kml", "the formats are")])
def test_what_cannot_be_exported_is_refused(tmp_path, export, cause):
    t = np.arange(0, 20, 0.02)
    path = write(tmp_path / "accel.csv", table("time,x,y,z", t, np.sin(t) / 10, 0 * t, 1 + 0 * t))
    with pytest.raises(jigsaw.InputError, match=cause):
        jigsaw.analyze(path, tmp_path / "out", export=export)
    assert not (tmp_path / "out").exists()
