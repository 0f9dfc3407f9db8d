"""Twelve free-living days from a watch. Given GGIR's own epochs, a measure must match what the peers made of them."""

import csv
from datetime import date, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow.parquet as pq
import pytest

import jigsaw
from jigsaw import Timeline, measures
from jigsaw.motion import Epochs

ZONE = ZoneInfo("Europe/Zurich")


@pytest.fixture(scope="module")
def week(corpus):
    return corpus / "wrist-week"


@pytest.fixture(scope="module")
def theirs(week):
    table = pq.read_table(week / "reference_epochs.parquet")
    columns = {name: table[name].to_numpy() for name in table.column_names}
    return columns | {"time": columns["time"].astype("datetime64[s]").astype(float)}


def reference(week, peer, measure):
    """By date, or under None for the person."""
    with open(week / "reference.csv", newline="") as file:
        rows = [row for row in csv.DictReader(file) if (row["peer"], row["measure"]) == (peer, measure)]
    return {date.fromisoformat(row["day"]) if row["day"] else None: float(row["value"]) for row in rows}


def as_epochs(t, enmo_mg, worn):
    return Epochs(5, t, t + 5, np.full(len(t), 5.0), enmo_mg.astype(float), np.zeros(len(t)), worn, None)


@pytest.mark.parametrize(
    ("name", "tolerance"),
    [
        ("l5_mg", 0.05),
        ("m10_mg", 0.05),
        ("m10_start_h", 0.01),
        ("intensity_gradient", 0.01),
        ("intensity_intercept", 0.05),
    ],
)
def test_profiles_of_days(week, theirs, name, tolerance):
    ours = measures.profile_days(as_epochs(theirs["time"], theirs["enmo_mg"], ~theirs["invalid"]), ZONE)
    expected = reference(week, "GGIR part 2", name)
    del expected[None]
    assert {day: getattr(found, name) for day, found in ours.items()} == pytest.approx(expected, abs=tolerance)


def test_imputed_totals(week, theirs):
    ours = measures.impute_daily_totals(theirs["time"], 5 * ~theirs["invalid"], theirs["enmo_mg"] / 17_280, ZONE)
    expected = reference(week, "GGIR part 2", "enmo_mg")
    del expected[None]
    assert {day: ours[day] for day in expected} == pytest.approx(expected, abs=0.05)


def test_stability_and_variability(week, theirs):
    first = datetime(2024, 12, 6, tzinfo=ZONE).timestamp()
    own = (theirs["time"] >= first) & (theirs["time"] < first + 86_400 * reference(week, "nparACT", "days")[None])
    epochs = as_epochs(theirs["time"][own], theirs["enmo_imputed_mg"][own], np.ones(own.sum(), bool))
    ours = measures.interdaily_stability(epochs, ZONE), measures.intradaily_variability(epochs, ZONE)
    assert ours == pytest.approx([reference(week, "nparACT", name)[None] for name in ("is", "iv")], abs=0.006)


def test_sleep_regularity(week, theirs):
    t, asleep = (theirs[name][~theirs["invalid"]] for name in ("time", "inactive_bout"))
    ours = measures.sleep_regularity(Timeline(t, t + 5, asleep, np.ones(len(t)), ("awake", "asleep")), ZONE)
    expected = reference(week, "GGIR part 3", "sri_with_next_day")
    assert len(ours) == 9
    differences = sorted(abs(index - expected[day]) for day, index in ours.items())
    assert differences[-2] < 1
    assert differences[-1] < 5


def test_wear_and_nights_from_the_raw_file(week):
    t, xyz = jigsaw.read(week / "w01.parquet").accel.arrays()
    epochs = jigsaw.motion.measure_epochs(xyz, t, position="wrist")
    worn = {"off": [], "worn": []}
    with open(week / "w01.wear.csv", newline="") as file:
        for row in csv.DictReader(file):
            edges = [datetime.fromisoformat(row[name]).timestamp() for name in ("start", "end")]
            worn[row["label"]].extend(epochs.worn[slice(*epochs.start.searchsorted(edges))])
    assert np.mean(worn["off"]) < 0.15
    assert np.mean(worn["worn"]) > 0.995
    nights = measures.find_nights(jigsaw.motion.find_sleep(xyz, t), ZONE)
    expected = reference(week, "GGIR part 4", "sleep_waking_h")
    wakings = {night.date: datetime.fromtimestamp(night.waking, ZONE) for night in nights}
    errors_h = [abs(moment.hour + moment.minute / 60 - expected[day]) for day, moment in wakings.items()]
    assert len(errors_h) >= 11
    assert np.median(errors_h) < 0.3
    assert max(errors_h) < 1.5
