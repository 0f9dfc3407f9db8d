"""Corrections, names and added days, as a user gives them to `analyze`."""

import csv
import json
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest

import jigsaw
from jigsaw import InputError, JigsawWarning, OutputError
from jigsaw.io import _sports
from tests.location.days import make_day

MONDAY = datetime(2024, 6, 10, tzinfo=UTC)
NIGHT = ("stationary", 8 * 3600, 0)
THERE = ("vehicle", 1200, 11)
WORK = ("stationary", 8 * 3600, 0)
BACK = ("vehicle", 1200, -11)
EVENING = ("stationary", 8 * 3600 - 2400, 0)
WEEKDAY = [NIGHT, THERE, WORK, BACK, EVENING]  # 08:00 to 08:20 there, and 16:20 to 16:40 back


def write_day(folder, number, plan=WEEKDAY):
    day = make_day(plan, every_s=30, start=(MONDAY + timedelta(number)).timestamp(), noise_m=3)
    folder.mkdir(parents=True, exist_ok=True)
    table = np.column_stack([day.t, day.latlon])
    np.savetxt(folder / f"day{number}.csv", table, "%.6f", ",", header="time,lat,lon", comments="")


def read(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def trips(result):
    return [(episode.label, episode.corrected) for episode in result.diary if episode.kind == "trip"]


def stays(result, day="2024-06-11"):
    return [
        (episode.text, episode.corrected) for episode in result.diary if (episode.kind, episode.day) == ("stay", day)
    ]


@pytest.fixture
def days(tmp_path):
    for number in range(3):
        write_day(tmp_path / "days", number)
    return tmp_path / "days"


@pytest.fixture
def corrected(days, tmp_path):
    def run(*rows, heading="start,end,mode,place", **options):
        (tmp_path / "fixes.csv").write_text("\n".join([heading, *rows]), encoding="utf-8")
        return jigsaw.analyze(days, tmp_path / "out", tz="UTC", corrections=tmp_path / "fixes.csv", **options)

    return run


def test_a_corrected_trip_teaches_its_route_and_no_other(days, corrected, tmp_path):
    write_day(days, 3, [NIGHT, ("vehicle", 1200, 11j), WORK, ("vehicle", 1200, -11j), EVENING])
    write_day(days, 4, [NIGHT, ("walking", 9600, 1.375), WORK])
    result = corrected("2024-06-11 08:00,2024-06-11 08:20,bike,", profile=jigsaw.apps.Profile(vehicle="petrol"))
    learned = ("cycling", "learned")
    assert trips(result) == [
        *[learned, learned, ("cycling", "by you"), learned, learned, learned],
        *[("vehicle", ""), ("vehicle", ""), ("walking", "")],
    ]
    legs = read(tmp_path / "out/trips.csv")
    assert [(leg["mode"], leg["confidence"], leg["corrected"]) for leg in legs[1:3]] == [
        ("cycling", "0.667", "learned"),
        ("cycling", "1.0", "by you"),
    ]
    tuesday = result.summary["days"][1]
    assert (tuesday["vehicle_m"], tuesday["co2_kg"]) == (0, 0)
    assert tuesday["cycling_m"] == pytest.approx(26_400, rel=0.02)


def test_the_nearest_correction_teaches_and_the_later_row_holds(corrected, tmp_path):
    corrected("2024-06-10 08:00,08:20,taxi,", "2024-06-10 08:00,08:20,bus,", "2024-06-11 08:00,08:20,tram,")
    assert [leg["detail"] for leg in read(tmp_path / "out/trips.csv")] == ["bus"] * 2 + ["tram"] * 4


def test_a_part_of_a_trip_is_learned_at_the_same_part_of_the_route(corrected, tmp_path):
    corrected("2024-06-10 08:12,08:20,train,")
    legs = read(tmp_path / "out/trips.csv")
    assert [leg["detail"] for leg in legs] == ["", "train", "train", ""] * 3
    assert [float(leg["distance_m"]) for leg in legs[-2:]] == pytest.approx([5280, 7920], rel=0.08)


def test_a_row_outranks_the_speed(corrected):
    assert trips(corrected("2024-06-10 08:10,,walked,"))[0] == ("walking", "by you")


@pytest.mark.parametrize("detail", _sports.DETAILS)
def test_every_finer_mode_can_be_typed(detail):
    assert _sports.way_of(detail).detail == detail


def test_a_named_stay_names_its_place_on_every_day_and_home_stays_home(corrected):
    result = corrected("2024-06-11 08:20,16:20,,Acme", "2024-06-10 22:00,,,'=Our flat")
    assert stays(result) == [("at =Our flat", "by you"), ("at Acme", "by you"), ("at =Our flat", "learned")]
    assert stays(result, "2024-06-12")[1] == ("at Acme", "learned")
    assert result.summary["days"][1]["home_min"] == pytest.approx(920, abs=3)


def test_a_stay_may_be_shorter_than_any_that_is_found(corrected):
    result = corrected("2024-06-11 08:08,08:10,,Kiosk")
    (kiosk,) = (episode for episode in result.diary if episode.place_name == "Kiosk")
    assert (kiosk.when, kiosk.place) == ("08:08 to 08:10", 3)
    assert sum("to Kiosk" in episode.text or "from Kiosk" in episode.text for episode in result.diary) == 2


def test_a_row_with_no_end_never_turns_a_stay_into_a_trip(corrected):
    with pytest.warns(JigsawWarning, match="no end.*12:00 bus"):
        result = corrected("2024-06-10 08:30,,walked,", "2024-06-10 12:00,,bus,")
    assert [episode.label for episode in result.diary[:3]] == [None, "walking", None]


@pytest.mark.parametrize(("name", "work"), [("Work", "Work"), ("Pub", "work")])
def test_an_hour_elsewhere_does_not_rename_home(corrected, name, work):
    result = corrected(f"2024-06-11 20:00,21:00,,{name}")
    assert [text for text, _ in stays(result)] == ["at home", f"at {work}", "at home", f"at {name}", "at home"]


def test_rows_join_episodes(corrected):
    result = corrected("2024-06-10 08:00,16:40,car,", "2024-06-11 08:00,16:40,,home")
    (trip,) = (episode for episode in result.diary if episode.kind == "trip" and episode.day == "2024-06-10")
    assert trip.distance_m == pytest.approx(26_400, rel=0.02)
    assert stays(result) == [("at home", "by you")]
    assert result.summary["days"][1]["distance_m"] == 0


@pytest.mark.parametrize(
    ("mode", "text"),
    [("train", "took a train for about 330.0 km from place 1 to place 2"), ("walking", "walked an unknown distance")],
)
def test_a_row_fills_a_silence_between_two_places(mode, text):
    t = MONDAY.timestamp() + np.r_[0:3600:60, 3 * 86_400 : 3 * 86_400 + 3600 : 60]
    track = {"time": t, "lat": np.repeat([47.0, 50.0], 60), "lon": np.full(120, 8.0)}
    start = MONDAY + timedelta(hours=30)
    result = jigsaw.analyze(track, corrections=[(start, start + timedelta(hours=3), mode, None)])
    assert [episode.text for episode in result.diary if episode.kind == "trip"] == [text]


def test_rows_that_fit_nothing_are_reported_and_the_others_used(corrected):
    rows = ["2023-06-11 08:00,08:20,bus,", "2024-06-11 08:00,08:20,teleport,", "2024-06-11 09:00,08:20,bus,"]
    with pytest.warns(JigsawWarning):
        result = corrected(
            *rows, "2024-06-11 08:00,08:20,bus,Acme", "2024-06-11 08:00,08:20,,", "2024-06-11 16:20,16:40,run,"
        )
    said = " ".join(result.summary["warnings"])
    assert all(words in said for words in ("2023-06-11 08:00 bus", "'teleport'", "row 4", "both a mode", "no mode"))
    assert trips(result)[3] == ("running", "by you")


def test_a_table_is_read_as_it_is_typed(corrected):
    result = corrected("11.06.2024;8.00;8.20;By Bus;-;late", heading="Date;From;To;Transport;Where;Notes")
    assert result.diary[6].text.startswith("took a bus for 13")


def test_the_table_is_never_overwritten(days, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/days.csv").write_text("start,end,mode,place\n")
    with pytest.raises(OutputError, match="one of the inputs"):
        jigsaw.analyze(days, tmp_path / "out", corrections=tmp_path / "out/days.csv")


def test_forgotten_corrections_are_pointed_out(days, corrected, tmp_path):
    corrected("2024-06-11 08:00,08:20,bus,")
    (days / "corrections.csv").write_text("start,end,mode,place\n")
    with pytest.warns(JigsawWarning):
        said = " ".join(jigsaw.analyze(days, tmp_path / "out").summary["warnings"])
    assert "corrections.csv is not used" in said
    assert "The last run had corrections" in said


@pytest.mark.parametrize("coordinates", [True, False])
def test_places_keep_their_numbers_when_earlier_days_are_added(days, corrected, tmp_path, coordinates):
    row = "2024-06-11 08:08,08:10,,Kiosk"
    before = corrected(row, coordinates=coordinates).summary["travel"]["place_names"]
    write_day(days, -1, [NIGHT, ("vehicle", 1200, 11j), WORK, ("vehicle", 1200, -11j), EVENING])
    after = corrected(row, coordinates=coordinates).summary["travel"]["place_names"]
    assert before == after == {"1": "home", "2": "work", "3": "Kiosk"}
    assert [stay["place"] for stay in read(tmp_path / "out/stays.csv")[:4]] == ["1", "4", "1", "2"]


def test_results_given_as_a_recording_say_how_to_add_days(days, tmp_path):
    jigsaw.analyze(days, tmp_path / "old")
    write_day(tmp_path / "new", 3)
    with pytest.warns(JigsawWarning, match="old holds results.*day0.csv.*in one folder"):
        jigsaw.analyze([tmp_path / "new", tmp_path / "old"])
    assert not jigsaw.analyze([days, tmp_path / "new", tmp_path / "old"]).summary["warnings"]


def test_a_name_holds_between_its_dates(days):
    work = jigsaw.read(days / "day0.csv").gps.arrays()
    at = [work.lat[1440], work.lon[1440]]
    places = {"Acme": {"at": at, "until": date(2024, 6, 10)}, "Initech": [{"at": at, "from": "2024-06-12"}, (0, 0)]}
    result = jigsaw.analyze(days, tz="UTC", places=places)
    assert [episode.place_name for episode in result.diary if episode.place == 2] == ["Acme", "work", "Initech"]


def test_each_participant_has_their_own_corrections(tmp_path):
    row = "start,end,mode\n2024-06-10 08:00,08:20,{}\n"
    for name in ("p01", "p02", "p03"):
        write_day(tmp_path / "study" / name, 0)
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables/p01.csv").write_text(row.format("bus"))
    (tmp_path / "own.csv").write_text(row.format("tram"))
    options = {"tz": "UTC", "workers": 1, "overrides": {"p02": {"corrections": tmp_path / "own.csv"}}}
    study = jigsaw.batch(tmp_path / "study", tmp_path / "out", corrections=tmp_path / "tables", **options)
    assert [read(found.folder / "trips.csv")[0]["detail"] for found in study.participants] == ["bus", "tram", ""]
    with pytest.raises(InputError, match="whose each correction is"):
        jigsaw.batch(tmp_path / "study", tmp_path / "out", corrections=tmp_path / "own.csv")


def google_visit(hour, lat, **location):
    start, end = (f"2024-06-10T{hour + after:02}:00:00Z" for after in (0, 1))
    location |= {"latitudeE7": round(lat * 1e7), "longitudeE7": 84_000_000}
    return {"placeVisit": {"location": location, "duration": {"startTimestamp": start, "endTimestamp": end}}}


def test_google_s_names_and_marks_are_kept(tmp_path):
    visits = [
        google_visit(6, 47.3, name="12 Elm\nRoad", semanticType="TYPE_HOME"),
        google_visit(8, 47.4, name="Bakery"),
        google_visit(10, 47.5, semanticType="TYPE_WORK"),
        google_visit(12, 47.4001, name="Chemist"),
    ]
    (tmp_path / "june.json").write_text(json.dumps({"timelineObjects": visits}))
    result = jigsaw.analyze(tmp_path / "june.json")
    told = [episode.text for episode in result.diary if episode.kind == "stay"]
    assert told == ["at 12 Elm Road (home)", "at Bakery", "at work", "at Chemist"]
    assert result.summary["days"][0]["home_min"] >= 60
    assert jigsaw.analyze(tmp_path / "june.json", coordinates=False).diary[0].text == "at home"


def test_an_afternoon_on_the_12_hour_clock_is_not_a_ride_through_the_night(corrected):
    with pytest.raises(InputError, match="24-hour clock"):
        corrected("2024-06-11 16:20,4:40,bus,")
    night = corrected("2024-06-11 16:40,8:00,,Cabin")
    assert stays(night)[-1][0] == "at Cabin"
