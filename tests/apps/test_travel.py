import csv
import json
from datetime import UTC, datetime

import numpy as np
import pytest

from jigsaw import InputError
from jigsaw.apps._analysis.travel import FILES, summarise_travel, write_travel
from jigsaw.day.internal import Observations, Story
from jigsaw.io import Clock
from jigsaw.location import LocationPipeline, Travel
from tests.location.days import LISBON, make_day


def chunks(day):
    return [(day.t[part], day.latlon[part], None) for part in np.array_split(np.arange(len(day.t)), 7)]


def find_and_write(chunks, folder, clock_text=None, motion=None, pipeline=None):
    pipeline = pipeline or LocationPipeline()
    parts = [pipeline.push([], t=[], motion=motion)]
    parts += [pipeline.push(latlon, t=t, accuracy_m=accuracy) for t, latlon, accuracy in chunks]
    travel = Travel.concatenate([*parts, pipeline.flush()])
    story = Story(travel, dropped=pipeline.counters)
    write_travel(Observations(Clock("utc"), story=story), folder, clock_text)
    return summarise_travel(story, sum(len(t) for t, _, _ in chunks), {})


def table(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def features(folder):
    return json.loads((folder / "travel.geojson").read_text())["features"]


def test_the_files_and_the_summary_tell_one_story(tmp_path):
    day = make_day(every_s=5)
    day.latlon[7] = (0, 0)
    summary = find_and_write(chunks(day), tmp_path, motion=day.motion)
    assert json.loads(json.dumps(summary)) == summary
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(FILES)
    assert [summary[key] for key in ("fixes", "places", "long_places", "stays", "trips")] == [len(day.t), 3, 2, 4, 3]
    assert summary["stay_s"] + summary["trip_s"] == pytest.approx(day.t[-1], abs=30)
    assert summary["repairs"] == {"fixes dropped for impossible coordinates": 1}
    assert list(summary["modes"]) == ["vehicle", "cycling", "walking"]
    places, stays, legs = (table(tmp_path / name) for name in FILES[:3])
    assert (float(places[0]["lat"]), float(places[0]["lon"])) == pytest.approx(LISBON, abs=1e-4)
    assert [row["place"] for row in stays] == ["1", "2", "3", "1"]
    assert [row["trip"] + row["leg"] + row["to_place"] for row in legs] == ["112", "122", "132", "213", "311"]
    assert sum(float(row["distance_m"]) for row in legs) == pytest.approx(summary["distance_m"], abs=0.5)
    assert "start_time" not in legs[0]
    found = features(tmp_path)
    assert [feature["geometry"]["type"] for feature in found] == ["Point"] * 3 + ["LineString"] * 5
    assert found[0]["geometry"]["coordinates"] == pytest.approx(LISBON[::-1], abs=1e-4)
    assert found[3]["geometry"]["coordinates"][0] == pytest.approx(LISBON[::-1], abs=1e-4)


def test_motion_reaches_the_legs(tmp_path):
    day = make_day([("running", 900, 3.3)])
    assert list(find_and_write(chunks(day), tmp_path, motion=day.motion)["modes"]) == ["running"]
    assert table(tmp_path / "trips.csv")[0]["from_place"] == ""


def test_clock_times_are_added_where_known(tmp_path):
    day = make_day(every_s=10, noise_m=0, start=datetime(2024, 3, 4, 7, tzinfo=UTC).timestamp())
    find_and_write(chunks(day), tmp_path, clock_text=lambda t: datetime.fromtimestamp(t, UTC).isoformat())
    assert table(tmp_path / "places.csv")[0]["first_arrival"] == "2024-03-04T07:00:00+00:00"
    assert table(tmp_path / "trips.csv")[-1]["end_time"] == table(tmp_path / "stays.csv")[-1]["start_time"]


def test_a_line_is_cut_at_the_date_line(tmp_path):
    find_and_write(chunks(make_day([("vehicle", 600, 10 + 5j)], origin=(-16.8, 179.98))), tmp_path)
    ((west, east),) = (feature["geometry"]["coordinates"] for feature in features(tmp_path))
    assert (west[-1][0], east[0][0]) == (180, -180)
    assert west[-2][1] < west[-1][1] == east[0][1] < east[1][1]


def test_settings_come_from_the_pipeline_given(tmp_path):
    assert find_and_write(chunks(make_day()), tmp_path, pipeline=LocationPipeline(min_stay_s=1200))["places"] == 2


def test_no_fixes_give_headers_only(tmp_path):
    assert find_and_write([], tmp_path)["distance_m"] == 0
    assert (tmp_path / "places.csv").read_text() == "place,lat,lon,kind,visits,total_s,longest_s,name,role\n"
    assert features(tmp_path) == []


def test_bad_input_writes_nothing(tmp_path):
    with pytest.raises(InputError, match="backward"):
        find_and_write(chunks(make_day())[::-1], tmp_path)
    assert not list(tmp_path.iterdir())
