import errno
import gzip
import json
import os
import shutil
from pathlib import Path

import pytest
from filelock import FileLock

import jigsaw
from jigsaw import InputError, JigsawError, JigsawWarning, ModelError, OutputError
from jigsaw.apps import Profile
from jigsaw.apps._study import cluster, run
from jigsaw.apps._study.store import folder_names
from jigsaw.models import Model
from tests.io.samples import write, write_zip
from tests.systems import link

from .studies import aware, beiwe, contents, deadly, hold_open, rows_of, work_in_this_process


@pytest.fixture
def quick(monkeypatch):
    work_in_this_process(monkeypatch)


@pytest.fixture
def study(tmp_path):
    beiwe(tmp_path / "study" / "p01")
    beiwe(tmp_path / "study" / "p02", hours=(0, 48), seconds=40)
    write(tmp_path / "study" / "registry", '{"a": "b"}')
    return tmp_path / "study"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def analysed(*arguments, **options):
    return [found.name for found in jigsaw.batch(*arguments, **options).participants if not found.reused]


def test_each_participant_gets_what_analyze_gives_and_a_row_a_day(study, out, tmp_path):
    shares, heard = [], []
    found = jigsaw.batch(study, out, tz="Asia/Tokyo", progress=shares.append, on_participant=heard.append)
    assert sorted(heard, key=lambda one: one.name) == list(found.participants)
    assert (shares[0], sorted(shares), shares[-1], len(shares)) == (0, shares, 1, 3)
    assert "registry" in found.notes[0]
    alone = jigsaw.analyze(study / "p02", tmp_path / "p02", tz="Asia/Tokyo")
    assert contents(tmp_path / "p02").items() <= contents(out / "participants" / "p02").items()
    assert all("accelerometer" in name for name in alone.summary["input"]["accel"]["files"])
    days = found.to_arrow().to_pylist()
    assert days[2:] == [{"participant": "p02", **row} for row in alone.summary["days"]]
    assert [(day["day"][-2:], day["steps"] is None, day["coverage"] > 0) for day in days[2:]] == [
        ("02", False, True),
        ("03", True, False),
        ("04", False, True),
    ]
    as_text = [{name: "" if value is None else str(value) for name, value in day.items()} for day in days]
    assert rows_of(out / "days.csv") == as_text
    assert list(found.to_pandas().participant) == ["p01"] * 2 + ["p02"] * 3


def test_a_bad_file_fails_only_its_participant(quick, study, out):
    jigsaw.batch(study, out)
    shutil.rmtree(study / "p02")
    write(study / "p02" / "log.csv", "x,y,z\n" + "0,0,1\n" * 99)
    write(study / "cut.zip", b"PK\x03\x04 and no more")
    write(study / "p01" / "accelerometer" / "2025-06-02 15_00_00+00_00.csv", b"\0\1\2" * 99)
    with pytest.warns(JigsawWarning, match="cut, p02"):
        jigsaw.batch(study, out)
    cut, p01, p02 = rows_of(out / "participants.csv")
    assert [row["status"] for row in (p01, p02, cut)] == ["done", "failed", "failed"]
    assert "15_00_00" in p01["warnings"]
    assert "log.csv" in p02["cause"]
    assert "cut.zip is a damaged" in cut["cause"]
    assert {row["participant"] for row in rows_of(out / "days.csv")} == {"p01"} == {*os.listdir(out / "participants")}


def test_linked_folders_are_read_once_and_watched_and_a_broken_link_is_a_warning(quick, study, out, tmp_path):
    jigsaw.batch(study, out)
    days = rows_of(out / "days.csv")
    disk = (study / "p01" / "accelerometer").rename(tmp_path / "disk")
    for name, target in {"accelerometer": disk, "again": disk, "loop": "."}.items():
        link(study / "p01" / name, target)
    assert jigsaw.batch(study, out).participants[0].warnings == ()
    assert rows_of(out / "days.csv") == days
    next(disk.iterdir()).unlink()
    assert not jigsaw.batch(study, out).participants[0].reused
    shutil.rmtree(disk)
    link(study / "p01" / "up", "..")
    said = " ".join(jigsaw.batch(study, out).participants[0].warnings)
    assert "accelerometer is a link to nothing" in said
    assert "up is a link to a folder that holds this recording" in said


def test_a_full_disk_stops_the_batch_and_blames_nobody(quick, study, out, monkeypatch):
    def sync(descriptor):
        if os.fstat(descriptor).st_size > 30_000:  # only a report is so large
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(OutputError, match=r"ran out of room \(No space left on device\)"):
        jigsaw.batch(study, out)
    assert [row["status"] for row in rows_of(out / "participants.csv")] == ["pending"] * 2


@pytest.mark.parametrize("held", ["dictionary.csv", "participants/p02/days.csv"])
def test_an_open_file_leaves_the_old_results_whole(quick, study, out, monkeypatch, held):
    jigsaw.batch(study, out)
    before = contents(out)
    hold_open(monkeypatch, out / held)
    with pytest.raises(OutputError, match=r"cannot replace .*(dictionary.csv|p02):.* close it"):
        jigsaw.batch(study, out, tz="Asia/Tokyo")
    assert contents(out) == before


@pytest.mark.parametrize("held", ["summary.json", "motion.csv", "trips.csv"])
def test_an_open_file_leaves_an_analysis_whole(study, out, monkeypatch, held):
    jigsaw.analyze(study / "p01", out)
    before = contents(out)
    hold_open(monkeypatch, out / held)
    with pytest.raises(OutputError, match=f"cannot replace .*{held}:.* close it"):
        jigsaw.analyze(study / "p02" / "gps", out)
    assert contents(out) == before


def test_a_rerun_does_only_what_changed(quick, study, out, tmp_path):
    assert analysed(study, out) == ["p01", "p02"]
    first = contents(out)
    assert analysed(study, out, workers=1) == []
    assert contents(out) == first
    beiwe(study / "p02", hours=[72])
    assert analysed(study, out) == ["p02"]
    (out / "participants" / "p01" / "report.html").unlink()
    assert analysed(study, out) == ["p01"]
    assert analysed(study, out, overrides={"p02": {"tz": "Asia/Tokyo"}}) == ["p02"]
    assert analysed(study, out, tz="Asia/Tokyo") == ["p01"]
    for name, expected in (("default", ["p01", "p02"]), ("default", []), ("paper", ["p01", "p02"])):
        Model.shipped("motion", name).save(tmp_path / "my.model")
        assert analysed(study, out, tz="Asia/Tokyo", motion_model=tmp_path / "my.model") == expected


def test_one_who_left_the_study_leaves_no_results_but_the_user_s_files_stay(quick, study, out):
    jigsaw.batch(study, out)
    notes = [write(out / "participants" / name / "notes.txt", "mine") for name in ("p01", "p02")]
    shutil.rmtree(study / "p02")
    assert "p02" in jigsaw.batch(study, out, profile=Profile(vehicle="bus")).notes[-1]
    assert os.listdir(notes[1].parent) == ["notes.txt"]
    assert notes[0].read_text() == "mine"
    assert [row["co2_kg"] for row in rows_of(out / "days.csv")] == ["0.0", "0.0"]
    assert analysed(study, out, profile=Profile(vehicle="bus")) == []


def test_an_interrupt_leaves_whole_and_current_results(quick, study, out):
    def interrupt(_participant):
        raise KeyboardInterrupt

    jigsaw.batch(study, out)
    with pytest.raises(KeyboardInterrupt):
        jigsaw.batch(study, out, tz="Asia/Tokyo", on_participant=interrupt)
    assert [row["status"] for row in rows_of(out / "participants.csv")] == ["done", "pending"]
    assert {row["participant"] for row in rows_of(out / "days.csv")} == {"p01"} == {*os.listdir(out / "participants")}
    assert not (out / ".jigsaw-study" / "drafts").exists()
    assert analysed(study, out, tz="Asia/Tokyo") == ["p02"]


def test_aware_s_tables_are_split_by_device(quick, tmp_path, out):
    study = aware(tmp_path / "study", {"a-1": 60, "b-2": 40})
    found = jigsaw.batch(study, out)
    assert "aware_device.csv, gyroscope.csv" in found.notes[0]
    a, b = found.to_arrow().to_pylist()
    alone = jigsaw.analyze([study / "accelerometer.csv", study / "locations.csv"], device="a-1")
    assert a == {"participant": "a-1", **alone.summary["days"][0]}
    assert (b["participant"], b["position_coverage"], b["places"]) == ("b-2", 0, None)
    assert 0 < b["steps"] < a["steps"]
    assert analysed(study, out) == []
    assert analysed(aware(study, {"a-1": 60, "b-2": 50, "c-3": 20}), out) == ["b-2", "c-3"]
    shutil.rmtree(out / "participants" / "a-1")
    assert analysed(study, out) == ["a-1"]


def test_aware_s_other_shapes_give_the_same_table(quick, tmp_path):
    def days(name):
        return jigsaw.batch(tmp_path / name, tmp_path / f"{name}-out").to_arrow()

    plain = aware(tmp_path / "pooled", {"a": 60})
    aware(tmp_path / "folders" / "a", {"a": 60})
    (tmp_path / "zips").mkdir()
    write_zip(tmp_path / "zips" / "a.zip", {path.name: path.read_text() for path in plain.iterdir()})
    for path in plain.iterdir():
        text = path.read_text()
        write(tmp_path / "packed" / f"{path.name}.gz", gzip.compress(text.replace(",", "\t").encode("utf-16")))
    assert days("pooled") == days("folders") == days("zips") == days("packed")


def test_rows_of_no_device_are_reported(quick, tmp_path, out):
    table = aware(tmp_path / "study", {"a": 20}) / "accelerometer.csv"
    table.write_text(table.read_text() + "9,1748865700000,,0,0,9.8,3,\n" * 2)
    for _ in range(2):
        with pytest.warns(JigsawWarning, match="unreadable value: 2"):
            assert len(jigsaw.batch(table.parent, out).participants) == 1


def test_names_stay_text_and_inside_the_results(quick, tmp_path, out):
    found = jigsaw.batch(aware(tmp_path / "study", {"../../up": 20, "=1+1": 20}), out)
    assert [one.folder.parent for one in found.participants] == [out / "participants"] * 2
    assert [row["participant"] for row in rows_of(out / "days.csv")] == ["../../up", "'=1+1"]
    assert found.to_arrow()["participant"].to_pylist() == ["../../up", "=1+1"]
    names = folder_names(["P1", "p1", "nul", "a.", "Zoë 2"])
    assert [name for name, folder in names.items() if name == folder] == ["P1", "Zoë 2"]


def test_overrides_give_one_participant_a_zone_and_a_profile(quick, study, out, tmp_path):
    text = '[p02]\ntz = "Pacific/Auckland"\nprofile = {sex = "male", weight_kg = 80, height_cm = 180, age = 40}\n'
    days = jigsaw.batch(study, out, overrides=write(tmp_path / "own.toml", text)).to_arrow().to_pylist()
    assert [(day["day"], day["resting_kcal"] is None) for day in days[:3:2]] == [
        ("2025-06-02", True),
        ("2025-06-03", False),
    ]
    with pytest.warns(JigsawWarning, match="not in the study: bop"):
        jigsaw.batch(study, out, overrides={"bop": {"tz": "UTC"}})


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"workers": 0}, InputError, "workers must be"),
        ({"workers": 2, "scheduler": "x"}, InputError, "not both"),
        ({"scheduler": 4}, InputError, "must be an address"),
        ({"tz": "Mars"}, InputError, "not a time zone"),
        ({"device": "a"}, InputError, "one participant"),
        ({"motion_model": "papper"}, ModelError, "neither a model file"),
        ({"overrides": {"p01": {"zone": "UTC"}}}, InputError, "p01: 'zone' is not an option"),
        ({"overrides": {"p01": {"profile": {"age": 30}}}}, InputError, "p01: calories also need"),
        ({"overrides": {"tz": "UTC"}}, InputError, "must lead to options"),
    ],
)
def test_a_bad_option_is_refused_before_any_work(tmp_path, out, options, error, words):
    (tmp_path / "p01").mkdir()
    with pytest.raises(error, match=words):
        jigsaw.batch(tmp_path, out, **options)
    assert not out.exists()


def test_wrong_folders_are_refused(quick, study, out):
    for folders, words in (
        ((study / "p01", out), "one participant's folder"),
        ((study / "registry", out), "is a file"),
        ((study / "nobody", out), "cannot read"),
        ((study / "p01" / "wifi", out), "no participants"),
        ((study, study), "among the recordings"),
        ((study, study / "p01" / "out"), "among the recordings"),
        ((study, write(out / "days.csv", "mine").parent), "would be lost"),
    ):
        with pytest.raises(JigsawError, match=words):
            jigsaw.batch(*folders)
    assert contents(out) == {"days.csv": b"mine"}
    assert analysed(study, study / "results") == ["p01", "p02"]
    assert analysed(study, study / "results") == []
    with pytest.raises(OutputError, match="results of another study"):
        jigsaw.batch(aware(out, {"a": 1}), study / "results")
    with FileLock(study / "results" / ".jigsaw-study" / "lock"), pytest.raises(OutputError, match="another batch"):
        jigsaw.batch(study, study / "results")


def test_the_first_format_is_read_and_a_newer_one_refused(quick, study, out):
    state = json.loads((Path(__file__).parent / "study-state-v1.json").read_text()) | {"study": str(study)}
    path = write(out / ".jigsaw-study" / "state.json", json.dumps(state))
    assert analysed(study, out) == ["p01", "p02"]
    path.write_text(json.dumps(state | {"format_version": 2}))
    with pytest.raises(OutputError, match="upgrade Jigsaw"):
        jigsaw.batch(study, out)


@pytest.fixture
def local_cluster():
    distributed = pytest.importorskip("distributed")
    import dask

    with (
        dask.config.set({"distributed.deploy.lost-worker-timeout": "5m"}),
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address=None,
            silence_logs=50,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as made,
    ):
        yield made


def test_a_cluster_gives_the_same_files_even_as_workers_die(study, tmp_path, local_cluster, monkeypatch):
    def batch(name, **where):
        for died in study.glob("*/.died"):
            died.unlink()
        with pytest.warns(JigsawWarning, match="poison"):
            found = jigsaw.batch(study, tmp_path / name, **where)
        assert {died.parent.name: died.read_text() for died in study.glob("*/.died")} == {
            "unlucky": "x",
            "poison": "xxx",
        }
        assert [(one.name, "worker died" in one.cause) for one in found.failed] == [("poison", True)]
        assert sorted(os.listdir(tmp_path / name / "participants")) == ["p01", "p02", "pooled", "unlucky"]
        files = contents(tmp_path / name)  # a cluster does not learn a worker's exit status
        return {path: data.replace(b"(exit status 9)", b"(on the cluster)") for path, data in files.items()}

    beiwe(study / "unlucky", [0], seconds=30)
    beiwe(study / "poison", [0], seconds=20)
    aware(study, {"pooled": 60})
    monkeypatch.setattr(run, "analyze_participant", deadly)
    monkeypatch.setattr(cluster, "_PATIENCE_S", 90)
    assert batch("local", workers=2) == batch("cluster", scheduler=local_cluster.scheduler_address)

    local_cluster.scale(0)
    monkeypatch.setattr(cluster, "_PATIENCE_S", 0.1)
    with local_cluster.get_client() as client:
        with pytest.raises(JigsawError, match="no worker"):
            jigsaw.batch(study, tmp_path / "idle", scheduler=client)
        assert client.status == "running"
