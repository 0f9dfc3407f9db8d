import csv
import json
import sys
from pathlib import Path

import pytest

from jigsaw.cli.main import main
from tests.indoor.house import scans
from tests.signals import moving
from tests.training.data import motions, write_folders, write_motion

START = 1_700_000_000


@pytest.fixture
def indoor(monkeypatch, capsys, tmp_path):
    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["jigsaw", "indoor", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        printed = capsys.readouterr()
        assert stop.value.code == status, printed.err
        return printed.err if status else printed.out

    monkeypatch.chdir(tmp_path)
    return run


def log(name, *stays, seed=0):
    """A scan every 10 s, for each (room, count, label)."""
    heard = [(scan, label) for room, count, label in stays for scan in scans(room, count, seed)]
    rows = [
        f"{START + 10 * at + 2},{point},{scan[point]},{label}"
        for at, (scan, label) in enumerate(heard)
        for point in scan
    ]
    Path(name).write_text("\n".join(["time,bssid,rssi,room", *rows]))
    return name


def table(name):
    return list(csv.DictReader(Path(name).read_text().splitlines()))


def test_bind_locate_confirm_correct_and_forget(indoor):
    here = log("here.csv", (3, 3, ""), seed=1)
    assert "the first bind makes one" in indoor("locate", here, status=2)
    assert "give --room" in indoor("bind", here, status=2)
    indoor("bind", log("first.csv", (0, 20, "")), "--building", "Home", "--floor", "1", "--room", "kitchen")
    assert indoor("locate", here).startswith("unknown")
    assert "unknown" in indoor("confirm", here, status=2)
    assert "20 scans to 2 rooms" in indoor("bind", log("survey.csv", (2, 10, "study"), (3, 10, "bedroom")))
    assert json.loads(indoor("locate", here, "--json"))["room"] == {"building": "Home", "floor": "", "name": "bedroom"}
    assert "Bind 4: 3 scans in Home / bedroom" in indoor("confirm", here, "--client", "tablet")
    assert indoor("correct", 4, "--room", "kitchen") == "Bind 4: 3 scans in Home / 1 / kitchen\n"
    assert indoor("list", "--binds").endswith("UTC, tablet\n")
    assert "no bind 9" in indoor("correct", 9, "--room", "study", status=2)
    indoor("bind", here, "--floor", "2", "--room", "kitchen")
    assert "give --building and --floor" in indoor("forget", "--room", "kitchen", status=2)
    assert "no room Home / attic" in indoor("forget", "--room", "attic", status=2)
    indoor("forget", "--room", "kitchen", "--floor", "1")
    indoor("forget", "--bind", 5)
    assert indoor("list") == "Home / bedroom: 10 scans\nHome / study: 10 scans\n"


def test_track_combines_only_a_quiet_spell_s_scans(indoor):
    indoor("bind", log("survey.csv", (0, 20, "=kitchen"), (3, 20, "bedroom")), "--floor", "-1")
    xyz, t = moving(("stationary", 30), ("walking", 10), ("stationary", 20))
    write_motion("accel.csv", xyz, START + t)
    day = log("day.csv", (0, 4, ""), (3, 5, ""), seed=1)
    indoor("track", day, "--motion", "accel.csv")
    rows = table("located.csv")
    assert [row["scans"] for row in rows] == list("123112311")  # the last scans come after the acceleration
    assert [(row["floor"], row["room"]) for row in rows] == [("-1", "'=kitchen")] * 4 + [("-1", "bedroom")] * 5
    assert "one of the inputs" in indoor("track", day, "-o", "rooms.db", status=2)
    write_motion("accel.csv", xyz, t)
    assert "one clock" in indoor("track", day, "--motion", "accel.csv", status=2)


def test_evaluate(indoor):
    printed = indoor("evaluate", log("survey.csv", *((room, 12, f"room {room}") for room in range(4))))
    assert "4 rooms; held out: stretches" in printed
    assert ["Right", "room", "100.0%", "100.0%"] in [line.split() for line in printed.splitlines()]


def test_detect_train_and_study(indoor, tmp_path):
    write_motion("accel.csv", *moving(("stationary", 30), ("walking", 10)))
    assert "8 samples: 25% moving, 1 change" in indoor("detect", "accel.csv")
    assert [row["label"] for row in table("moving.csv")] == ["still"] * 6 + ["moving"] * 2
    assert "method must be one of" in indoor("detect", "accel.csv", "--method", "fft", status=2)
    data = write_folders(tmp_path / "data", motions(("stationary", "walking"), 20))
    threshold = indoor("train", data, "--method", "dft").split()[-1]
    assert "25% moving" in indoor("detect", "accel.csv", "--method", "dft", "--threshold", threshold)
    assert "--still" in indoor("train", data, "--still", "asleep", status=2)
    assert "2 of 2 people have both states: 2 pairs" in indoor("study", data)
    assert [(row["share"], row["sum_std"]) for row in table("jigsaw-robustness/cdf.csv")] == [
        ("0.5", "1.0"),
        ("1.0", "1.0"),
    ]
    assert Path("jigsaw-robustness/cdf.png").read_bytes().startswith(b"\x89PNG")
