"""Each figure against a sum worked out by hand from its source, which docs/guides/calories.md names."""

import numpy as np
import pytest

from jigsaw.apps import Profile
from jigsaw.day.internal import Observations, day_rows, write_diary

from .test_diary import PARIS, T0, commute, rows

MAN = {"sex": "male", "weight_kg": 80, "height_cm": 180, "age": 40}


def hour_of(label, cadence=0, **profile):
    steps = T0 + np.arange(60 * cadence) * 60 / max(cadence, 1)
    sensed = Observations(PARIS, rows((0, 3600, label)), step_times=steps, cadences=np.full(len(steps), float(cadence)))
    return day_rows(sensed, Profile(**MAN, **profile))[0]


def test_resting_energy_is_mifflin_and_st_jeor_s():
    assert Profile(**MAN).resting_kcal == 800 + 1125 - 200 + 5
    assert Profile(sex="female", weight_kg=60, height_cm=160, age=30).resting_kcal == 600 + 1000 - 150 - 161
    assert hour_of("stationary")["resting_kcal"] == pytest.approx(1730 / 24, abs=1e-3)


@pytest.mark.parametrize(
    ("label", "cadence", "mets"),
    [
        ("walking", 50, 2),
        ("walking", 100, 3),
        ("walking", 110, 4),
        ("walking", 130, 6),
        ("upstairs", 100, 3),
        ("running", 160, 7.5),
        ("Jogging", 160, 7.5),
        ("dancing", 110, 4),
    ],
)
def test_an_hour_on_foot(label, cadence, mets):
    assert hour_of(label, cadence)["steps_kcal"] == pytest.approx((mets - 1) * 80)


@pytest.mark.parametrize(("mph", "mets"), [(8, 4), (11, 6.8), (13, 8), (15, 10), (17, 12), (21, 16.8)])
def test_a_quarter_hour_s_cycling_by_the_compendium_s_bands(mph, mets):
    (day,) = day_rows(commute("cycling", metres=mph * 1609.344 / 4), Profile(**MAN))
    assert day["cycling_kcal"] == pytest.approx((mets - 1) * 80 / 4)


@pytest.mark.parametrize(("vehicle", "kg"), [("petrol", 1.7), ("electric", 0.47), ("bus", 0.97), ("train", 0.35)])
def test_the_carbon_of_ten_kilometres(vehicle, kg):
    assert day_rows(commute("vehicle", metres=10_000), Profile(vehicle=vehicle))[0]["co2_kg"] == kg


def test_every_factor_can_be_overridden():
    assert hour_of("stationary", resting_kcal_per_day=2400)["resting_kcal"] == 100
    assert hour_of("walking", 100, walking_mets=[[0, 1], [200, 9]])["steps_kcal"] == pytest.approx(4 * 80)
    assert hour_of("running", 160, running_met=11)["steps_kcal"] == pytest.approx(10 * 80)
    assert hour_of("biking", cycling_met=5)["cycling_kcal"] == 4 * 80
    assert hour_of("car", co2_g_per_km=200, vehicle_kmh=50)["co2_rough_kg"] == 10
    assert day_rows(commute("cycling"), Profile(**MAN, cycling_mets=[[0, 3]]))[0]["cycling_kcal"] == 2 * 80 / 4


def test_another_model_s_labels_keep_their_names_and_guide_the_trips():
    motion = rows((0, 600, "sitting"), (600, 1500, "jogging"), (1500, 1800, "upstairs"), (1800, 3600, "standing"))
    sensed = commute("running", motion=motion)
    assert list(sensed.travel_motion.label) == ["stationary", "running", "walking", "stationary"]
    assert write_diary(sensed)[-1].text == "at place 2: upstairs"
    assert [found.text for found in write_diary(Observations(PARIS, motion))] == list(motion.label)
    assert Observations(PARIS, rows((0, 600, "sawing"))).travel_motion is None
