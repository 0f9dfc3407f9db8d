import numpy as np
import pytest
import soundfile

from jigsaw import InputError, JigsawWarning
from jigsaw.training import load
from tests.signals import moving
from tests.training.data import motions, write_folders, write_motion


def facts(data):
    return sorted((one.label, one.subject, one.position, len(one.samples)) for one in data)


def test_folders_give_label_subject_and_position_and_report_strays(tmp_path):
    write_folders(tmp_path, motions())
    (tmp_path / "walking" / "notes.txt").write_text("a windy day")
    with pytest.warns(JigsawWarning, match="notes.txt"):
        assert facts(load(tmp_path, "motion")) == facts(motions())


def test_a_label_column_is_cut_into_runs_in_g(tmp_path):
    xyz, t = moving(("walking", 10), ("stationary", 4), ("running", 6))
    labels = ["walk"] * 500 + [""] * 200 + ["run"] * 300
    lines = [
        f"{who};{at};{x};{y};{z};{label}"
        for who in ("p01", "p02")
        for at, (x, y, z), label in zip(t, xyz * 9.80665, labels, strict=True)
    ]
    (tmp_path / "all.csv").write_text("\n".join(["Subject;time;x;y;z;Activity", *lines]))
    data = load(tmp_path / "all.csv", "motion")
    assert facts(data) == [(name, who, "", n) for name, n in (("run", 300), ("walk", 500)) for who in ("p01", "p02")]
    np.testing.assert_allclose(data[1].samples, xyz[700:], atol=1e-4)


def test_intervals_count_from_the_start_of_the_recording(tmp_path):
    xyz, _ = moving(("walking", 20))
    write_motion(tmp_path / "a.csv", xyz, 1.7e9 + np.arange(1000) / 50)
    (tmp_path / "labels.csv").write_text("file,start,end,label,subject\na.csv,0,5,one,p01\na.csv,10,,two,p01\n")
    data = load(tmp_path / "labels.csv", "motion")
    assert facts(data) == [("one", "p01", "", 250), ("two", "p01", "", 500)]
    np.testing.assert_allclose(data[1].samples, xyz[500:], atol=1e-4)


def test_sound_becomes_mono_at_8_khz(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.random.default_rng(0).normal(0, 0.1, (48000, 2)), 16000)
    (tmp_path / "labels.csv").write_text("file,start,end,label\na.wav,1,9,hiss\n")
    assert load(tmp_path / "labels.csv", "sound")[0].samples.shape == (16000,)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,x,y,z\n", "no column named label"),
        ("file,label\n", "no labelled motion"),
        ("file,start,end,label\na.csv,5,2,one\n", "row 2: start and end"),
        ("file,start,end,label\na.csv,5,n/a,one\n", "row 2: 'n/a' is no end"),
        ("file,start,end,label\na.csv,50,60,one\n", "no samples then"),
    ],
)
def test_bad_tables_are_explained(tmp_path, text, message):
    write_motion(tmp_path / "a.csv", *moving(("walking", 10)))
    (tmp_path / "labels.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        load(tmp_path / "labels.csv", "motion")


@pytest.fixture
def intervals(tmp_path):
    """Loads a list about a.csv, which lasts 20 s from 2023-11-14 22:13:20 UTC."""
    write_motion(tmp_path / "a.csv", moving(("walking", 20))[0], 1.7e9 + np.arange(1000) / 50)

    def read(text, **options):
        (tmp_path / "labels.csv").write_text(text)
        return [(one.label, len(one.samples)) for one in load(tmp_path / "labels.csv", "motion", **options)]

    return read


@pytest.mark.parametrize(
    "text",
    [
        "file,start_time,end_time,label\na.csv,0,2.5,one\na.csv,10,15,two\n",
        "Monday's walk\n\nFile name;Start (s);Stop (s);Activity\na.csv;0;2,5;one\na.csv;10;15;two\n;;;\n",
        "path,from,duration,class\na.csv,0:00,2.5,one\n.\\a.csv,0:10,5 s,two\n",
        "file,start,end,label\na.csv,14/11/2023 23:13:20,14/11/2023 23:13:22.5,one\n"
        "a.csv,2023-11-14T22:13:30Z,2023-11-14T22:13:35Z,two\n",
    ],
)
def test_intervals_are_read_as_people_type_them(intervals, text):
    assert intervals(text, tz="Europe/Paris") == [("one", 125), ("two", 250)]


def test_times_under_unknown_headings_do_not_label_whole_files(intervals):
    with pytest.raises(InputError, match="if 'alku', 'loppu' hold the times, rename them"):
        intervals("file,alku,loppu,label\na.csv,0,5,one\na.csv,5,9,two\n")
    with pytest.warns(JigsawWarning, match="'alku', 'loppu' are not used"):
        intervals("file,alku,loppu,label\na.csv,0,5,one\n")


def test_labels_in_another_letter_case_are_merged(intervals):
    with pytest.warns(JigsawWarning, match="'Walk' as 'walk'"):
        found = intervals("file,start,end,label\na.csv,0,5,Walk\na.csv,4,9,walk\na.csv,9,12,walk\n")
    assert {label for label, _ in found} == {"walk"}


def test_overlaps_that_contradict_and_rows_without_a_label_are_reported(intervals):
    with pytest.warns(JigsawWarning, match=r"two labels.*: rows 2 \(one\) and 4 \(two\)$"):
        intervals("file,start,end,label\na.csv,0,15,one\na.csv,2,3,one\na.csv,10,16,two\na.csv,16,18,one\n")
    with pytest.warns(JigsawWarning, match="no label are left out: 3"):
        intervals("file,start,end,label\na.csv,0,15,one\na.csv,15,18,\n")
