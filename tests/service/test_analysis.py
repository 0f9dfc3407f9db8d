"""`analyze` on the server's folder."""

import shutil
import zipfile
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest

import jigsaw
from tests.cli.running import assert_refused
from tests.cli.running import jigsaw as run
from tests.service import phones
from tests.service.running import Server
from tests.service.test_late_fixes import HOURS, LATLON, MIDNIGHT, await_sealing

MONDAY = MIDNIGHT + 3 * 86_400


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Three days of commuting that are sealed and a fourth that is open, in a server that is still running."""

    def send(server, device, days):
        for day in days:
            server.send("/v1/batch", *phones.fixes(device, LATLON, MONDAY + 86_400 * day + 3600 * HOURS, size=2000))

    folder = tmp_path_factory.mktemp("history")
    with Server(folder, "--late", 0.1) as server:
        send(server, "p01", range(3))
        send(server, "p02", [0])
        await_sealing(server)
    with Server(folder) as server:
        send(server, "p01", [3])
        yield folder


def test_the_history_gives_the_diary_of_its_fixes(folder, tmp_path):
    t = np.concatenate([MONDAY + 86_400 * day + 3600 * HOURS for day in range(4)])
    lat, lon = np.tile(LATLON, (4, 1)).T
    direct = jigsaw.analyze({"time": t, "lat": lat, "lon": lon}, tz="UTC")
    served = jigsaw.analyze(folder, tmp_path, device="p01", tz="UTC", export="ics")
    told = [[(one.kind, one.label, one.place_name, one.origin) for one in result.diary] for result in (served, direct)]
    assert told[0] == told[1]
    assert served.summary["travel"]["stays"] == 9
    for column in ("home_min", "distance_m", "position_coverage"):
        expected = [day[column] for day in direct.summary["days"]]
        assert [day[column] for day in served.summary["days"]] == pytest.approx(expected, rel=0.02)
    assert "from home to work" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_an_export_gives_the_same_diary_zipped_or_not(folder, tmp_path):
    with Server(
        shutil.copytree(folder, tmp_path / "server", ignore=shutil.ignore_patterns("*lock", "*-shm"))
    ) as server:
        (tmp_path / "p01.zip").write_bytes(server.ask("/v1/export?device=p01").body)
    shutil.unpack_archive(tmp_path / "p01.zip", tmp_path / "p01")
    assert list((tmp_path / "p01/readings").iterdir())  # the open day alone, which must not pass for the whole
    expected = jigsaw.analyze(folder, device="p01").summary["days"]
    assert len(expected) == 4
    for name in ("p01.zip", "p01"):
        assert jigsaw.analyze(tmp_path / name).summary["days"] == expected


@pytest.mark.parametrize(
    "content", [b"", b"no database" * 100, b"PK\x05\x06" + bytes(18)], ids=["empty", "text", "zip"]
)
def test_a_damaged_export_is_refused_by_its_own_name(tmp_path, content):
    with zipfile.ZipFile(tmp_path / "p01.zip", "w") as archive:
        archive.writestr("history.sqlite", content)
    with pytest.raises(jigsaw.InputError, match=r"p01\.zip.*history\.sqlite .*not a Jigsaw history"):
        jigsaw.analyze(tmp_path / "p01.zip")


def test_corrections_apply_to_it(folder):
    start, end = (datetime.fromtimestamp(MONDAY + 3600 * hour, UTC) for hour in (8, 8.25))
    result = jigsaw.analyze(folder, device="p01", corrections=[(start, end, "tram", None)])
    assert result.summary["travel"]["details"]["tram"]["legs"] == 8


def test_one_of_several_devices_must_be_chosen(folder, tmp_path):
    assert_refused(run("analyze", folder, "-o", tmp_path), "p01, p02", "--device")


@pytest.mark.parametrize(("version", "words"), [(1, "2 stays"), (2, " steps")])
def test_released_histories_are_analysed(tmp_path, version, words):
    shutil.copy(Path(__file__).with_name(f"history-v{version}.sqlite"), tmp_path / "history.sqlite")
    done = run("analyze", tmp_path, "-o", tmp_path / "out")
    assert done.returncode == 0, done.stderr
    assert "walking" in (tmp_path / "out/motion.csv").read_text()
    assert words in done.stdout
