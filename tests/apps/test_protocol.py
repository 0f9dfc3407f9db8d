"""A study's periods, times to leave out, sleep diary, parts of the day, and the tables of a paper."""

from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest

import jigsaw
from jigsaw import InputError, JigsawWarning
from tests.io.devices import geneactiv
from tests.io.samples import table, write
from tests.measures.wrists import DAY, NOON, wrist

from .studies import beiwe, rows_of, work_in_this_process
from .test_measures import write_accel, write_commutes

PERIODS = "Enrolment\n\nSubject ID;Start date;End date\nP01;03.06.2025;03.06.2025\n"
PERIODS += "7;03.06.2025;08.06.2025\np99;01.01.2025;\n"
LEAVE_OUT = "participant,date,from,to,why\n007,2025-06-04,,,ill\n007,2025-06-05,7am,noon,a scan\n"


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    """p01 has a watch and a phone. 007 commutes from Monday for a week and a day, and p03 for one day."""
    folder = tmp_path_factory.mktemp("paper")
    study = folder / "study"
    write_accel(study / "p01" / "watch.parquet", *wrist(*DAY, ("desk", 800), rate=8))
    beiwe(study / "p01", [14])
    write_commutes(study / "007" / "gps.csv", 8)
    write_commutes(study / "p03" / "gps.csv", 1)
    options = {
        "tz": "UTC",
        "periods": write(folder / "periods.csv", PERIODS),
        "leave_out": write(folder / "out.csv", LEAVE_OUT),
        "day_parts": "morning=6-12,night=22:30-6",
        "min_valid_days": 2,
        "overrides": {"p01": {"position": "wrist"}},
    }
    with pytest.MonkeyPatch.context() as patch:
        work_in_this_process(patch)
        with pytest.warns(JigsawWarning):
            return jigsaw.batch(study, folder / "out", **options)


def test_rows_that_match_nobody_and_people_with_no_row_are_reported(paper):
    assert [("'p99' (1)" in text, "no period for p03" in text) for text in paper.warnings] == [(1, 0), (0, 1)]


def test_only_the_period_is_measured_and_nothing_is_inferred_in_the_time_left_out(paper):
    days = paper.to_pandas().query("participant == '007'").set_index("day")
    assert (days.index[0], days.index[-1]) == ("2025-06-03", "2025-06-08")
    assert (days.valid_day["2025-06-04"], days.left_out_min["2025-06-05"]) == (0, 300)
    usual, cut = days.loc["2025-06-06"], days.loc["2025-06-05"]
    assert (cut.home_min, cut.distance_m) == pytest.approx((usual.home_min - 60, usual.distance_m / 2), rel=0.02)
    filled = cut.home_min_imputed, cut.distance_m_imputed, cut.routine_index
    assert filled == pytest.approx((usual.home_min, usual.distance_m, 1), rel=0.01)


def test_a_watch_and_a_phone_share_one_row(paper):
    (day,) = paper.to_pandas().query("participant == 'p01'").itertuples()
    watch = paper.folder.with_name("study") / "p01" / "watch.parquet"
    whole_day = [(datetime(2025, 6, 3), datetime(2025, 6, 4))]
    (alone,) = jigsaw.analyze(watch, tz="UTC", position="wrist", periods=whole_day).summary["days"]
    assert (day.wear_min, day.places) == (1440, 1)
    assert (day.steps, day.enmo_mg) == (alone["steps"], alone["enmo_mg"])  # although the phone was walked with


def test_means_need_enough_days_and_are_given_for_weekdays_and_weekends(paper):
    means = {row["participant"]: row for row in rows_of(paper.folder / "participant_means.csv")}
    assert (means["p03"]["valid_days"], means["p03"]["distance_m"]) == ("1", "")
    weekday, weekend, *_ = rows_of(paper.folder / "weekday_weekend_means.csv")
    assert (weekday["valid_days"], weekend["valid_days"], weekend["day_type"]) == ("3", "2", "weekend")
    assert float(weekday["distance_m"]) == pytest.approx(float(weekend["distance_m"]) * 5 / 6, rel=0.02)


def test_each_rule_s_exclusions_are_counted(paper):
    rows = [row for row in rows_of(paper.folder / "exclusions.csv") if row["measures"] == "position"]
    counts = [(int(row["participants_excluded"]), int(row["days_excluded"])) for row in rows]
    assert counts == [(0, 0), (0, 4), (0, 1), (0, 0), (1, 1), (1, 1)]
    assert (rows[-1]["participants_left"], rows[-1]["days_left"]) == ("1", "5")


def test_parts_of_the_day(paper):
    parts = {(row["participant"], row["day"], row["part"]): row for row in rows_of(paper.folder / "day_parts.csv")}
    assert float(parts["007", "2025-06-06", "morning"]["home_min"]) == pytest.approx(120, abs=3)
    assert float(parts["007", "2025-06-06", "night"]["home_min"]) == 450
    assert float(parts["p01", "2025-06-03", "morning"]["asleep_min"]) == pytest.approx(60, abs=15)


def test_the_methods_tell_what_was_done_and_no_more(paper):
    text = (paper.folder / "methods.txt").read_text()
    for said in ("of 3 participants", "wrist-worn device at 8 Hz", "44.8, 100.6", "discarded for 2", "at least 2."):
        assert said in text
    assert "diary" not in text
    assert "Sounds" not in text


def test_a_changed_row_analyses_only_its_participant_again(tmp_path, monkeypatch):
    work_in_this_process(monkeypatch)
    for name in ("p01", "p02"):
        write_commutes(tmp_path / "study" / name / "gps.csv", 1)
    for hour in (9, 10):
        listed = write(tmp_path / "out.csv", f"id,start,end\np02,2025-06-02 {hour}:00,11:00\n")
        study = jigsaw.batch(tmp_path / "study", tmp_path / "out", tz="UTC", leave_out=listed)
    assert [found.reused for found in study.participants] == [True, False]


@pytest.fixture(scope="module")
def broken_night(tmp_path_factory):
    """Asleep from 23:00 to 02:00 and from 04:00 to 06:00."""
    scenes = ("desk", 60), ("asleep", 180), ("desk", 120), ("asleep", 120), ("desk", 60)
    return write_accel(tmp_path_factory.mktemp("p01") / "p01.parquet", *wrist(*scenes, rate=8, start=NOON + 36_000))


@pytest.mark.parametrize(
    "diary",
    [
        "Date,Bedtime,Wake up time\n2025-06-03,10:45 pm,6.15\n",
        "Night of,Lights out,Got up\n2 June 2025,22:45,06:15\n",
        "id;start;end\np01;2025-06-02 22:45;06:15\np02;2025-06-02 22:45;23:15\n",
    ],
    ids=["by the morning", "by the evening", "of several people"],
)
def test_a_sleep_diary_guides_the_night(broken_night, tmp_path, diary):
    result = jigsaw.analyze(broken_night, tz="UTC", position="wrist", sleep_diary=write(tmp_path / "d.csv", diary))
    day = result.summary["days"][1]
    assert (day["sleep_guided"], day["nap_min"], day["sleep_waking_h"]) == (1, 0, pytest.approx(6, abs=0.3))


def test_without_a_diary_the_second_sleep_is_a_nap_and_the_actogram_shows_both(broken_night, tmp_path):
    days = jigsaw.analyze(broken_night, tmp_path, tz="UTC", position="wrist", day_parts="hourly").summary["days"]
    assert (days[1]["naps"], days[1]["nap_min"]) == (1, pytest.approx(120, abs=35))
    asleep_min = sum(float(row["asleep_min"] or 0) for row in rows_of(tmp_path / "day_parts.csv"))
    assert asleep_min == days[1]["sleep_min"] + days[1]["nap_min"]
    actogram = (tmp_path / "report.html").read_text().partition('id="actogram"')[2].partition("</section>")[0]
    assert (actogram.count("<svg"), "asleep" in actogram, "not worn" in actogram) == (2, True, False)


def test_a_night_that_is_left_out_is_named(broken_night):
    until = [(None, datetime(2025, 6, 3, 1, 30))]
    notes = jigsaw.analyze(broken_night, tz="UTC", position="wrist", periods=until).summary["notes"]
    assert any("its waking" in note and "2025-06-03" in note for note in notes)


def test_bursts_are_not_filled_in_twice(tmp_path):
    xyz, t = wrist(("walk", 1440), rate=8, start=NOON - 43_200)
    on = t % 240 < 20
    day = jigsaw.analyze(write_accel(tmp_path / "a.parquet", xyz[on], t[on]), position="wrist").summary["days"][0]
    assert day["mvpa_min_imputed"] == pytest.approx(1440, abs=1)


def test_a_period_may_hold_only_one_of_the_sensors(tmp_path):
    beiwe(tmp_path / "p01", [0])
    later = NOON + 7200 + np.arange(600.0)
    write(tmp_path / "p01" / "track.csv", table("time,lat,lon", later, np.full(600, 47.0), np.full(600, 8.0)))
    write_accel(tmp_path / "p01" / "more.parquet", *wrist(("walk", 2), start=NOON + 3600))
    first, second = (datetime.fromtimestamp(NOON + 1800 * half, UTC) for half in (1, 3))
    with pytest.warns(JigsawWarning, match="No position"):
        assert "travel" not in jigsaw.analyze(tmp_path / "p01", tmp_path / "a", periods=[(first, second)]).summary
    with pytest.warns(JigsawWarning, match="No acceleration"):
        assert "motion" not in jigsaw.analyze(tmp_path / "p01", tmp_path / "b", periods=[(second, None)]).summary


@pytest.mark.parametrize(
    ("option", "content", "cause"),
    [
        ("periods", "start,end\n2020-01-01,2020-01-02\n", "nothing was recorded"),
        ("periods", "id,start\na,2025-01-01\nb,2025-01-02\n", "whose it is"),
        ("leave_out", "start,end\n2025-06-03,2025-06-01\n", "ends before it starts"),
        ("leave_out", "name,why\np01,ill\n", "no column named start"),
        ("sleep_diary", "bed,wake\n23:00,7:00\n", "no date"),
        ("sleep_diary", "date,bed,wake\n2025-06-03,11:30,7:00\n", "like 23:30"),
    ],
)
def test_a_table_that_cannot_serve_is_refused(tmp_path, option, content, cause):
    with pytest.raises(InputError, match=cause):
        jigsaw.analyze(beiwe(tmp_path / "p01", [0]), **{option: write(tmp_path / "table.csv", content)})


@pytest.mark.parametrize("parts", ["daily", "a=6-6", "a=1-2,a=3-4", "a=5-25", {"a": 5}, 3])
def test_bad_parts_of_the_day_are_refused(parts):
    with pytest.raises(InputError, match="--day-parts"):
        jigsaw.analyze("nothing", day_parts=parts)


def test_a_geneactiv_gets_its_own_cut_points(tmp_path):
    path = write(tmp_path / "a.bin", geneactiv(wrist(("walk", 1))[0], 10, "left wrist"))
    assert jigsaw.analyze(path).summary["measures"]["cut_points_mg"] == [45.8, 93.2, 418.3]


def test_the_citation_is_of_this_version():
    assert f"\nversion: {jigsaw.__version__}\n" in (Path(__file__).parents[2] / "CITATION.cff").read_text()
