from datetime import datetime
from itertools import pairwise

import numpy as np
import pytest

from jigsaw import InputError, Timeline
from jigsaw.apps import Profile
from jigsaw.day.internal import Observations, Story, day_rows, write_diary
from jigsaw.io import Clock, Fixes
from jigsaw.io.internal import find_zone
from jigsaw.location import Leg, Stay, Travel, Trip
from jigsaw.location.internal import located_spans

PARIS = Clock("utc", find_zone("Europe/Paris"))
T0 = datetime.fromisoformat("2025-03-29T23:00+01:00").timestamp()  # the eve of a 23-hour day
WOMAN = {"sex": "female", "weight_kg": 75, "height_cm": 165.1, "age": 45}


def rows(*runs):
    start, end, names = zip(*runs, strict=True)
    labels = sorted(set(names))
    return Timeline(np.add(start, T0), np.add(end, T0), [*map(labels.index, names)], np.ones(len(runs)), labels)


def commute(mode, metres=5200, detail="", **streams):
    t = T0 + np.arange(0.0, 3601, 60)
    trip = Trip(1, 2, (Leg(T0 + 600, T0 + 1500, mode, metres, np.zeros((2, 2)), detail=detail),))
    stays = Stay(T0, T0 + 600, 0, 0, 1), Stay(T0 + 1500, T0 + 3600, 0, 0, 2)
    return Observations(
        PARIS, fixes=Fixes(t, t, t, t, t), story=Story(Travel(stays, (trip,)), located_spans(t)), **streams
    )


def test_streams_join_into_episodes():
    diary = write_diary(commute("cycling", sound=rows((1500, 3000, "typing"), (3000, 3600, "voice"))))
    assert [*map(str, diary)] == [
        "23:00 to 23:10 (10 min), at place 1",
        "23:10 to 23:25 (15 min), cycled 5.2 km from place 1 to place 2",
        "23:25 to 24:00 (35 min), at place 2: typing, conversation",
    ]


def test_days_end_at_local_midnight_and_gaps_are_unrecorded():
    motion = rows((0, 900, "walking"), (900, 910, "running"), (910, 4200, "walking"), (6000, 6600, "vehicle"))
    sensed = Observations(PARIS, motion)
    diary = write_diary(sensed)
    assert [*map(str, diary)] == [
        "23:00 to 24:00 (1 h), walking",
        "00:00 to 00:10 (10 min), walking",
        "00:10 to 00:40 (30 min), not recorded",
        "00:40 to 00:50 (10 min), in a vehicle",
    ]
    assert all(a.end == b.start for a, b in pairwise(diary))
    assert [(row["day_s"], row["recorded_s"]) for row in day_rows(sensed, None)] == [(86400, 3600), (82800, 1200)]


def test_worked_calories_and_rough_carbon():
    profile = Profile(**WOMAN, vehicle="petrol")
    assert profile.resting_kcal == pytest.approx(750 + 1032 - 225 - 161, abs=0.5)
    motion = rows((0, 1200, "walking"), (1200, 2400, "cycling"), (2400, 3600, "vehicle"))
    (day,) = day_rows(
        Observations(PARIS, motion, step_times=T0 + np.arange(2400) / 2, cadences=np.full(2400, 120)), profile
    )
    assert (day["steps_kcal"], day["cycling_kcal"]) == (4 * 75 / 3, 6 * 75 / 3)
    assert day["co2_kg"] == day["co2_rough_kg"] == 1.7


def test_gps_gives_speed_and_distance():
    assert day_rows(commute("cycling"), Profile(**WOMAN))[0]["cycling_kcal"] == 7 * 75 / 4
    (day,) = day_rows(commute("vehicle", motion=rows((600, 1500, "vehicle"))), Profile(co2_g_per_km=100))
    assert (day["co2_kg"], day["co2_rough_kg"], "resting_kcal" in day) == (0.52, 0, False)


@pytest.mark.parametrize("text", ["", "age = 30", "weight = 70", "vehicle = 'boat'", "sex: f", "co2_g_per_km = -1"])
def test_a_bad_profile_is_named(tmp_path, text):
    (tmp_path / "me.toml").write_text(text)
    with pytest.raises(InputError, match=r"me\.toml"):
        Profile.load(tmp_path / "me.toml")


def test_a_timeline_plots_a_lane_for_each_label():
    from matplotlib.figure import Figure

    timeline = rows((0, 60, "walking"), (90, 120, "$x^$"))
    assert [tick.get_text() for tick in timeline.plot(Figure().add_subplot()).get_yticklabels()] == ["walking", "$x^$"]
    assert timeline._repr_png_().startswith(b"\x89PNG")
