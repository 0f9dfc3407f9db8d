"""`analyze` on the zip that the sensing page gives, which has labels in place of sound."""

import zipfile
from datetime import UTC, datetime

import numpy as np
import pytest
import soundfile

import jigsaw
from tests.cli.running import jigsaw as run
from tests.signals import moving

NOON = 1_750_075_200
HEADING = "sensor,start,end,label,confidence"


def labels(*names, start=NOON):
    """A minute of each."""
    return [f"sound,{start + 60 * at},{start + 60 * at + 60},{name},0.9" for at, name in enumerate(names)]


def download(path, rows, **others):
    with zipfile.ZipFile(path, "w") as archive:
        for name, lines in {"labels": [HEADING, *rows], **others}.items():
            archive.writestr(f"{name}.csv", "\n".join(lines) + "\n")
    return path


def test_the_sounds_join_the_activities(tmp_path):
    xyz, t = moving(("walking", 180))
    samples = [
        "time,x (g),y (g),z (g)",
        *(f"{NOON + at:.3f},{x},{y},{z}" for at, (x, y, z) in zip(t, xyz, strict=True)),
    ]
    rows = [f"motion,{NOON},{NOON + 180},cycling,1", *labels("voice", "voice", '"tap, running"')]
    path = download(tmp_path / "page.zip", rows, acceleration=samples)
    result = jigsaw.analyze(path, tmp_path / "out", tz="Europe/Paris")
    assert result.summary["sound"]["seconds"] == {"voice": 120, "tap, running": 60}
    assert list(result.motion.totals()) == ["walking"]
    assert "conversation" in result.diary[0].text
    assert ",voice,0.900,2025-06-16T14:00:00.000+02:00," in (tmp_path / "out/sound.csv").read_text()


def test_the_commands_take_sounds_alone(tmp_path):
    path = download(tmp_path / "page.zip", labels("voice", "typing"))
    assert "2 labels, without the sound itself" in run("inspect", path).stdout
    done = run("analyze", path, "-o", tmp_path / "out", "--tz", "UTC")
    assert (done.returncode, done.stderr) == (0, "")
    assert "typing" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_what_two_downloads_share_counts_once(tmp_path):
    download(tmp_path / "first.zip", labels("voice"))
    download(tmp_path / "second.zip", labels("voice", "typing"))
    summary = jigsaw.analyze(tmp_path).summary
    assert summary["sound"]["seconds"] == {"voice": 60, "typing": 60}
    assert summary["input"]["audio"]["repairs"] == {"overlapping_rows": 1}


def test_a_bad_row_costs_only_itself(tmp_path):
    bad = ["sound,1,2,voice,1", f"sound,{NOON},nan,voice,1", f"sound,{NOON},{NOON + 1},voice,7", f"sound,{NOON}"]
    summary = jigsaw.analyze(download(tmp_path / "page.zip", [*bad, *labels("typing")])).summary
    assert summary["sound"]["seconds"] == {"typing": 60}
    assert summary["input"]["audio"]["repairs"] == {"unreadable_rows": 4}


def test_time_that_is_left_out_has_no_sounds(tmp_path):
    minute = [datetime.fromtimestamp(NOON + seconds, UTC) for seconds in (0, 60)]
    result = jigsaw.analyze(download(tmp_path / "page.zip", labels("voice", "typing")), leave_out=[minute])
    assert result.sound.totals() == {"typing": 60}


def test_labels_give_way_to_sound_and_a_model_to_labels(tmp_path):
    path = download(tmp_path / "page.zip", labels("voice"))
    with pytest.warns(jigsaw.JigsawWarning, match="sound model is not used"):
        jigsaw.analyze(path, sound_model="open")
    soundfile.write(tmp_path / "quiet.wav", np.zeros(40_000), 8000)
    with pytest.warns(jigsaw.JigsawWarning, match="in favour of the sound itself"):
        assert list(jigsaw.analyze(tmp_path).sound.totals()) == ["silence"]
