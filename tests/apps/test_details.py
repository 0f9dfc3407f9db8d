"""A leg's confidence and detail, in every output."""

import json
from dataclasses import replace

import numpy as np
import pytest

import jigsaw
from jigsaw import InputError
from jigsaw.apps import Profile
from jigsaw.apps._analysis.travel import note_sparse_travel, summarise_travel, write_travel
from jigsaw.apps.internal import passages
from jigsaw.day.internal import Observations, day_rows, write_diary
from jigsaw.io import Clock, Fixes
from jigsaw.io._sports import _SPELLINGS
from jigsaw.io.internal import Log
from jigsaw.location import Leg, Trip

from .test_diary import T0, commute, rows
from .test_greensaw import MAN
from .test_travel import features, table

WAYS = [way for way in _SPELLINGS if way and way.detail]


def journey():
    parts = [("vehicle", 3000, 0.98765, "train"), ("vehicle", 2000, 0.5, ""), ("unknown", 4000, np.nan, "rowing")]
    legs = [
        Leg(T0 + 600 + 300 * at, T0 + 900 + 300 * at, mode, metres, np.zeros((2, 2)), confidence, detail)
        for at, (mode, metres, confidence, detail) in enumerate(parts)
    ]
    observed = commute("vehicle")
    travel = replace(observed.travel, trips=(Trip(1, 2, tuple(legs)),))
    return replace(observed, story=replace(observed.story, travel=travel))


def test_the_table_the_map_and_the_server_give_both(tmp_path):
    story = journey().story
    write_travel(Observations(Clock("utc"), story=story), tmp_path, str)
    assert [list(row.items())[-3:] for row in table(tmp_path / "trips.csv")] == [
        [("confidence", confidence), ("detail", detail), ("corrected", "")]
        for confidence, detail in [("0.988", "train"), ("0.5", ""), ("", "rowing")]
    ]
    served = json.loads(json.dumps(passages(story.travel, story), allow_nan=False))[1]["legs"]
    for legs in ([feature["properties"] for feature in features(tmp_path)], served):
        assert [(leg["confidence"], leg["detail"]) for leg in legs] == [(0.988, "train"), (0.5, ""), (None, "rowing")]
    details = summarise_travel(story, 0, {})["details"]
    assert [(name, total["distance_m"]) for name, total in details.items()] == [("rowing", 4000), ("train", 3000)]


def test_a_trip_is_told_by_detail_and_labelled_by_mode():
    trip = write_diary(journey())[1]
    assert trip.text == "rowed 4.0 km, took a train for 3.0 km and rode 2.0 km in a vehicle from place 1 to place 2"
    assert (trip.label, trip.distance_m) == ("vehicle", 9000)


@pytest.mark.parametrize(
    ("mode", "detail", "verb"),
    [("vehicle", "flight", "flew"), ("unknown", "swimming", "swam"), ("walking", "hiking", "hiked")],
)
def test_the_diary_s_verbs(mode, detail, verb):
    assert write_diary(commute(mode, detail=detail))[1].text == f"{verb} 5.2 km from place 1 to place 2"


def test_every_detail_that_a_file_can_state_has_words_and_a_figure():
    texts = {write_diary(commute(mode, detail=detail))[1].text for mode, detail in WAYS}
    assert len(texts - {write_diary(commute(mode))[1].text for mode, _ in WAYS}) == len(WAYS)
    Profile(
        **MAN,
        detail_g_per_km={detail: 1 for mode, detail in WAYS if mode == "vehicle"},
        detail_mets={detail: 1 for mode, detail in WAYS if mode != "vehicle"},
    )


@pytest.mark.parametrize(
    ("detail", "profile", "grams"),
    [
        ("flight", {"vehicle": "petrol"}, 151),
        ("train", {"vehicle": "electric"}, 35),
        ("car", {"vehicle": "electric"}, 47),
        ("taxi", {"vehicle": "electric"}, 170),
        ("car", {"vehicle": "train"}, 170),
        ("bus", {"vehicle": "coach"}, 27),
        ("flight", {"co2_g_per_km": 120}, 120),
        ("flight", {"co2_g_per_km": 120, "detail_g_per_km": {"flight": 246}}, 246),
        ("", {"vehicle": "bus", "detail_g_per_km": {"flight": 246}}, 97),
    ],
)
def test_carbon_follows_the_detail(detail, profile, grams):
    (day,) = day_rows(commute("vehicle", 10_000, detail), Profile(**profile))
    assert day["co2_kg"] == pytest.approx(grams / 100)


@pytest.mark.parametrize(
    ("mode", "detail", "profile", "column", "mets"),
    [
        ("unknown", "swimming", {}, "sport_kcal", 6),
        ("unknown", "swimming", {"detail_mets": {"swimming": 9.8}}, "sport_kcal", 9.8),
        ("unknown", "", {}, "sport_kcal", 1),
        ("walking", "hiking", {}, "steps_kcal", 5.3),
        ("walking", "hiking", {"walking_mets": [[0, 2]]}, "steps_kcal", 2),
        ("cycling", "e_bike", {}, "cycling_kcal", 6),
        ("cycling", "e_bike", {"cycling_mets": [[0, 3]]}, "cycling_kcal", 3),
    ],
)
def test_calories_follow_the_detail(mode, detail, profile, column, mets):
    (day,) = day_rows(commute(mode, detail=detail), Profile(**MAN, **profile))
    expected = {"steps_kcal": 0, "cycling_kcal": 0, "sport_kcal": 0, column: (mets - 1) * 80 / 4}
    assert {name: day[name] for name in expected} == pytest.approx(expected)


def test_what_the_accelerometer_makes_of_a_sport_is_not_counted_again():
    motion = rows((600, 900, "walking"), (900, 1200, "cycling"), (1200, 1500, "vehicle"))
    steps = {"step_times": T0 + np.arange(600.0, 900), "cadences": np.full(300, 60.0)}
    (day,) = day_rows(commute("unknown", detail="swimming", motion=motion, **steps), Profile(**MAN, vehicle="bus"))
    assert [day[name] for name in ("steps_kcal", "cycling_kcal", "sport_kcal", "co2_kg")] == [0, 0, 100, 0]


@pytest.mark.parametrize("given", [{"swiming": 5}, {"swimming": 0}, {"swimming": "hard"}, {"flight": 2}, 5])
def test_a_bad_figure_for_a_detail_is_refused(given):
    with pytest.raises(InputError, match="detail_mets"):
        Profile(**MAN, detail_mets=given)


SECONDS = np.arange(3600.0)


@pytest.mark.parametrize(
    ("kept", "detail", "share"),
    [
        (SECONDS % 10 == 0, "", None),
        (SECONDS % 60 == 0, "", "100%"),
        (SECONDS % 300 <= 60, "", "80%"),
        (SECONDS % 300 <= 60, "flight", None),
        ((SECONDS < 700) | (SECONDS > 880), "", None),
        ((SECONDS % 600 == 0) | (abs(SECONDS - 1050) <= 450), "", None),
    ],
    ids=["dense", "sparse", "bursts", "flight", "tunnel", "sparse at rest"],
)
def test_sparse_travel_gets_a_note(kept, detail, share):
    log = Log()
    note_sparse_travel(replace(commute("vehicle", detail=detail), fixes=Fixes(*[T0 + SECONDS[kept]] * 5)), log)
    assert [f": {share} of the travel time" in note for note in log.notes] == [True] * bool(share)


def test_analyze_gives_the_note(tmp_path):
    fixes = "".join(f"{T0 + 120 * step:.0f},{47 + 0.015 * step},8\n" for step in range(20))
    (tmp_path / "drive.csv").write_text("time,lat,lon\n" + fixes)
    assert any("straight lines" in note for note in jigsaw.analyze(tmp_path / "drive.csv").summary["notes"])
