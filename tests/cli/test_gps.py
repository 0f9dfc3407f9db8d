import csv
import sys

import numpy as np
import pytest

from jigsaw import GpsScheduler
from jigsaw.cli.main import main

from ..location.days import make_day

PNG = b"\x89PNG"
MONDAY = 1_700_467_200


@pytest.fixture
def gps(tmp_path, monkeypatch, capsys):
    """Runs `jigsaw gps` in an empty folder, and returns the exit status and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def run(arguments):
        monkeypatch.setattr(sys, "argv", ["jigsaw", "gps", *arguments.split()])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, "".join(capsys.readouterr())

    return run


def write_track(name, every_s=5, rows=None):
    day = make_day(every_s=every_s, start=MONDAY)
    np.savetxt(name, np.column_stack([day.t, day.latlon])[:rows], "%.6f", ",", header="time,lat,lon", comments="")


def write_stillness(name):
    t = MONDAY + np.arange(0, 600, 1 / 32)
    xyz = np.random.default_rng(0).normal([0, 0, 1], 0.002, (len(t), 3))
    np.savetxt(name, np.column_stack([t, xyz]), "%.5f", ",", header="time,x,y,z", comments="")


@pytest.mark.parametrize("model", ["default", "paper"])
def test_plan_writes_a_policy_its_table_and_its_picture(gps, tmp_path, model):
    status, text = gps(f"plan --budget 10 --battery 1000 --hours 8 --model {model} -o out")
    assert status == 0
    assert "1,332 J over 8 h" in text
    scheduler = GpsScheduler.load("out/policy.jigsaw")
    assert (scheduler.budget_j, scheduler.duration_s) == pytest.approx((1332, 28800))
    assert (tmp_path / "out/policy.csv").read_text().count("\n") == 1 + scheduler.policy.closing_m_s.size
    assert (tmp_path / "out/policy.png").read_bytes().startswith(PNG)


def test_plan_learns_habits_and_warns_of_a_budget_that_buys_nothing(gps):
    write_stillness("desk.csv")
    status, text = gps("plan --habits desk.csv --budget 0 --model paper")
    assert status == 0
    assert "none will be taken" in text
    counts = GpsScheduler.load("jigsaw-gps/policy.jigsaw").habits.counts
    assert counts.sum() == counts[0, 0, 0] >= 8


def test_replay_ranks_the_default_first_within_the_budget(gps, tmp_path):
    write_track("track.csv")
    status, text = gps("replay track.csv --budget 10 -o out")
    assert status == 0
    assert "over budget in 1 session" in text
    with open("out/replay.csv", newline="") as file:
        rows = {row["scheme"]: row for row in csv.DictReader(file)}
    assert {"every 5 s", "while moving", "paper's MDP", "fixed, within budget"} < set(rows)
    within = {name: float(row["error_m"]) for name, row in rows.items() if row["overspent_sessions"] == "0"}
    assert min(within, key=within.get) == "default"
    assert (tmp_path / "out/replay.png").read_bytes().startswith(PNG)


def test_replay_uses_the_accelerometer_and_warns_of_a_sparse_track(gps):
    write_track("track.csv", every_s=300)
    write_stillness("desk.csv")
    status, text = gps("replay track.csv desk.csv")
    assert status == 0
    assert "from the accelerometer" in text
    assert "too sparse" in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("plan --budget 120", "--budget"),
        ("plan --hours nan", "--hours"),
        ("plan --model best", "'default' or 'paper'"),
        ("plan --habits short.csv", "short.csv holds no acceleration"),
        ("replay desk.csv", "desk.csv holds no positions"),
        ("replay short.csv", "short.csv: a replay needs"),
        ("replay replay.csv -o .", "is one of the inputs"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(gps, tmp_path, arguments, message):
    write_track("short.csv", rows=10)
    write_track("replay.csv", every_s=60)
    write_stillness("desk.csv")
    status, text = gps(arguments)
    assert status == 2
    assert message in text
    assert len(list(tmp_path.iterdir())) == 3
