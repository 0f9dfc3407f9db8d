import json
import sys

import pytest
import soundfile

from jigsaw.cli.main import main
from jigsaw.models import Model
from tests.training.data import beeping, motions, sounds, write_folders


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["jigsaw", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, "".join(capsys.readouterr())

    monkeypatch.chdir(tmp_path)
    return run


def test_train_motion(run, tmp_path):
    assert run("train", "motion", write_folders(tmp_path / "data", motions()), "--method", "tree")[0] == 0
    assert Model.load("motion.model").labels == ("running", "walking")


def test_train_sound_then_add_one(run, tmp_path):
    soundfile.write("beep.wav", beeping(0), 8000)
    assert run("train", "sound", write_folders(tmp_path / "data", sounds()))[0] == 0
    assert run("train", "add-sound", "alarm", "beep.wav", "--to", "sound.model")[0] == 0
    assert Model.load("sound.model").labels == ("typing", "vacuuming", "other", "alarm")
    assert run("train", "add-sound", "alarm", "beep.wav", "-o", "beep.wav")[0] == 2


def test_evaluate(run, tmp_path):
    code, text = run("evaluate", "motion", write_folders(tmp_path / "data", motions()), "--method", "svm")
    assert code == 0
    assert "2 subjects held out" in text
    assert json.loads((tmp_path / "evaluation/evaluation.json").read_text())["positions"]["hand"]["accuracy"] == 1
    assert (tmp_path / "evaluation/confusion.png").read_bytes().startswith(b"\x89PNG")


def test_one_class_is_bad_input(run, tmp_path):
    code, text = run("train", "motion", write_folders(tmp_path / "data", motions(["walking"])))
    assert code == 2
    assert "at least two labels" in text
