"""A study's measures, from files to days.csv and the study's own outputs."""

import json
import re
import sys

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import jigsaw
from jigsaw import InputError, JigsawWarning, OutputError, Timeline
from jigsaw.apps import Profile
from jigsaw.day.internal import Observations, day_rows
from jigsaw.io import Clock
from tests.io.samples import table, write
from tests.measures.wrists import DAY, NOON, wrist
from tests.signals import moving

from .studies import beiwe, contents, rows_of, work_in_this_process

HOME = (47.376912, 8.541694)
OFFICE_M = 2000
MARKUP = "&b;p03" if sys.platform == "win32" else "<b>p03"  # Windows allows no < in a name


def write_accel(path, xyz, t):
    path.parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(pa.table({"time": t, "x": xyz[:, 0], "y": xyz[:, 1], "z": xyz[:, 2]}), path, compression=None)
    return path


def write_commutes(path, days, on_s=600):
    """From midnight: out at 08:00 and back at 17:20, with a fix every 20 s for `on_s` of every 10 minutes."""
    t = np.arange(0, days * 86_400, 20.0)
    t = t[t % 600 < on_s]
    north_m = np.interp(t % 86_400 / 3600, [8, 8 + 1 / 3, 17, 17 + 1 / 3], [0, OFFICE_M, OFFICE_M, 0])
    return write(
        path, table("time,lat,lon", NOON - 43_200 + t, (HOME[0] + north_m / 111_195).round(6), np.full(len(t), HOME[1]))
    )


@pytest.fixture(scope="module")
def wrist_study(tmp_path_factory):
    """p01 wears a watch for a day and a half, and p02's phone lies on a table."""
    folder = tmp_path_factory.mktemp("wrists")
    fault = {"gain": (1.02, 0.98, 1.01), "offset": (0.03, -0.02, 0.04)}
    write_accel(folder / "study" / "p01" / "watch.parquet", *wrist(*DAY, ("desk", 720), **fault))
    write_accel(folder / "study" / "p02" / "phone.parquet", *wrist(("off", 660)))
    write(folder / "study" / MARKUP / "log.csv", "")
    with pytest.MonkeyPatch.context() as patch:
        work_in_this_process(patch)
        with pytest.warns(JigsawWarning, match="p03"):
            return jigsaw.batch(folder / "study", folder / "out", tz="UTC", overrides={"p01": {"position": "wrist"}})


def test_a_wrist_s_days_have_wear_intensity_and_the_night(wrist_study):
    first, second, _ = wrist_study.to_arrow().to_pylist()
    assert (first["wear_min"], first["nonwear_min"], first["unmoved_min"]) == (600, 120, None)
    assert (first["vigorous_min"], first["mvpa_bouts"], first["sedentary_bouts"]) == (15, 2, 2)
    assert first["mvpa_bout_min"] == pytest.approx(55, abs=1)
    assert first["sleep_min"] is None
    assert (second["sleep_onset_h"], second["sleep_waking_h"]) == pytest.approx((-1, 7), abs=0.6)
    awake_min = sum(second[f"{level}_min"] for level in ("sedentary", "light", "moderate", "vigorous"))
    assert awake_min + 60 * second["sleep_waking_h"] == pytest.approx(second["wear_min"], abs=1)
    assert all(second[name] == second[name.removesuffix("_estimated")] for name in second)


def test_the_epochs_and_the_diary_agree_with_the_days(wrist_study):
    folder = wrist_study.participants[1].folder
    days = wrist_study.to_pandas().query("participant == 'p01'")
    epochs = pq.read_table(folder / "epochs.parquet").to_pandas()
    assert (len(epochs), epochs.start_time[1], epochs.steps.sum()) == (
        36 * 720,
        "2025-06-02T12:00:05+00:00",
        days.steps.sum(),
    )
    assert (epochs.intensity == "light").sum() / 12 == pytest.approx(days.light_min.sum(), abs=0.02)
    assert epochs.enmo_mg[epochs.worn == 0].max() < 4  # the noise alone, once calibrated
    by_minute = epochs.steps[: 12 * 720].groupby(epochs.start_s // 60).sum()
    assert days.peak_30min_cadence.iloc[0] == pytest.approx(by_minute.nlargest(30).mean(), abs=0.05)
    as_text = rows_of(folder / "epochs.csv")
    assert [float(row["enmo_mg"]) for row in as_text] == epochs.enmo_mg.tolist()
    assert {row["unmoved"] for row in as_text} == {""}
    diary = rows_of(folder / "diary.csv")
    assert [row["duration_s"] for row in diary if row["kind"] == "not_worn"] == ["7200.0"]
    evening, morning = (row["text"] for row in diary if row["kind"] == "sleep")
    assert (evening, morning[:11]) == ("asleep", "asleep (7 h")


def test_a_phone_on_a_table_is_unmoved_and_neither_sedentary_nor_asleep(wrist_study):
    day = wrist_study.to_arrow().to_pylist()[2]
    assert [day[name] for name in ("unmoved_min", "wear_min", "sedentary_min", "sleep_min")] == [660, None, None, None]


def test_the_study_has_means_a_dictionary_its_settings_and_an_overview(wrist_study):
    out = wrist_study.folder
    days = wrist_study.to_pandas().query("participant == 'p01'")
    means, _ = rows_of(out / "participant_means.csv")
    assert (means["valid_days"], means["nights"], float(means["enmo_mg"])) == ("1", "1", days.enmo_mg.iloc[1])
    assert days.usable_h.iloc[0] == pytest.approx(10 + days.sleep_onset_h.iloc[1], abs=0.01)  # wear less sleep
    settings = json.loads((out / "settings.json").read_text())
    assert (settings["overrides"], settings["options"]["valid_hours"]) == ({"p01": {"position": "wrist"}}, 10)
    assert "sleep-wrist.weights" in settings["model_sha256"]
    page = (out / "overview.html").read_text()
    assert MARKUP not in page
    assert "lay unmoved nearly all day on 1 day" in page
    assert all((out / link).is_file() for link in re.findall(r'<a href="([^"]+)"', page))
    described = {(row["table"], row["column"]) for row in rows_of(out / "dictionary.csv")}
    for path in (out / "days.csv", out / "participants.csv", out / "participants" / "p01" / "epochs.csv"):
        assert {(path.name, column) for column in path.read_text().partition("\n")[0].split(",")} <= described


def test_bursts_halve_the_plain_totals_and_not_the_estimates(tmp_path):
    xyz, t = moving(("stationary", 1200), ("walking", 2100), ("stationary", 300))
    on = t % 20 < 10
    whole, *bursts = (
        jigsaw.analyze(
            write_accel(tmp_path / "a.parquet", xyz[kept], NOON + t[kept]),
            cut_points="hip",
            epoch_s=epoch_s,
            valid_hours=0.9,
        ).summary["days"][0]
        for kept, epoch_s in ((slice(None), 5), (on, 5), (on, 60))
    )
    for day in bursts:
        assert day["mvpa_min"] == pytest.approx(whole["mvpa_min"] / 2, rel=0.02)
        for name in ("mvpa_min", "sedentary_min", "motion_walking_s", "steps", "peak_30min_cadence"):
            assert day[f"{name}_estimated"] == pytest.approx(whole[name], rel=0.1), name
        assert (day["mvpa_bouts"], day["peak_30min_cadence"], day["valid_day"]) == (None, None, 1)
        assert day["motion_duty_cycle"] <= 0.5
    assert 90 < whole["peak_30min_cadence"] < 130


@pytest.mark.parametrize(("on_s", "cycle_s"), [(240, 240), (10, 20), (60, 240)])
def test_conversation_is_estimated_across_bursts(on_s, cycle_s):
    t = np.arange(4 * 3600.0)
    t = t[t % cycle_s < on_s]
    voice = (t % 7200 < 2400) & (t % 12 < 8)
    sound = Timeline(NOON + t, NOON + t + 1, voice, np.ones(len(t)), ("silence", "voice")).segments()
    (day,) = day_rows(Observations(Clock("utc"), sound=sound), None)
    assert day["conversations"] == 2
    assert day["conversation_min_estimated"] == pytest.approx(80, rel=0.05)
    assert day["conversation_min"] == pytest.approx(80 * on_s / cycle_s, rel=0.05)


@pytest.mark.parametrize("on_s", [600, 60], ids=["unbroken", "bursts"])
def test_mobility_of_a_commuter(tmp_path, on_s):
    day = jigsaw.analyze(write_commutes(tmp_path / "gps.csv", 4, on_s), tz="UTC").summary["days"][1]
    at_work = (8 + 2 / 3) / (23 + 1 / 3)
    assert (day["left_home_h"], day["returned_home_h"]) == pytest.approx((8, 17 + 1 / 3), abs=0.1)
    expected = {
        "places": 2,
        "home_min": 14 * 60 + 40,
        "max_home_distance_m": OFFICE_M,
        "radius_of_gyration_m": OFFICE_M * np.sqrt(at_work * (1 - at_work)),
        "location_entropy": -at_work * np.log(at_work) - (1 - at_work) * np.log(1 - at_work),
    }
    assert {name: day[name] for name in expected} == pytest.approx(expected, rel=0.02)


def test_no_output_holds_a_coordinate_when_they_are_left_out(tmp_path, monkeypatch):
    def leaks():
        found = re.compile(rb"47\.3\d|8\.54\d|data-left=")
        return {name for name, content in contents(out).items() if found.search(content)}

    work_in_this_process(monkeypatch)
    study = write_commutes(tmp_path / "study" / "p01" / "gps.csv", 1).parents[1]
    out = tmp_path / "out"
    options = {
        "places": {"Home": HOME},
        "profile": Profile(sex="male", weight_kg=80, height_cm=180, age=40, vehicle="bus"),
    }
    with_them = jigsaw.batch(study, out, **options).to_arrow()
    assert {"settings.json", "participants/p01/summary.json", "participants/p01/travel.geojson"} < leaks()
    assert jigsaw.batch(study, out, coordinates=False, **options).to_arrow() == with_them
    assert with_them["home_min"][0].as_py() > 800
    assert leaks() == set()


def test_a_user_s_file_in_the_results_of_the_first_release_is_not_replaced(tmp_path):
    study = beiwe(tmp_path / "study" / "p01", [0], seconds=10).parent
    state = {"format": "jigsaw-study", "format_version": 1, "study": str(study), "pooled": {}}
    write(tmp_path / "out" / ".jigsaw-study" / "state.json", json.dumps(state))
    mine = write(tmp_path / "out" / "dictionary.csv", "mine")
    with pytest.raises(OutputError, match=r"dictionary\.csv there is not from an earlier batch"):
        jigsaw.batch(study, tmp_path / "out")
    assert mine.read_text() == "mine"


@pytest.mark.parametrize(
    ("option", "flag"),
    [({"epoch_s": 7}, "--epoch"), ({"cut_points": "9,8,7"}, "--cut-points"), ({"valid_hours": 25}, "--valid-hours")],
)
def test_a_bad_option_is_refused_before_the_input_is_read(tmp_path, option, flag):
    for job in (jigsaw.analyze, jigsaw.batch):
        with pytest.raises(InputError, match=flag):
            job(tmp_path / "nothing", tmp_path / "out", **option)


def test_brief_dropouts_are_not_bursts():
    start = NOON + 300 * np.arange(20)
    sound = Timeline(start, start + 294, np.zeros(20), np.ones(20), ("silence", "voice"))
    assert Observations(Clock("utc"), sound=sound).in_bursts == []
