import json
import struct
import warnings
import zlib
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jigsaw import JigsawError, JigsawWarning, ModelError, MotionPipeline, SoundPipeline, Timeline
from jigsaw.models import Classifier, Framing, Model
from tests.signals import assert_same, moving, sounding

SAMPLE = Path(__file__).with_name("model-v1.model")
FRAMED = SAMPLE.with_name("model-v1-framed.model")
SAMPLE_2 = SAMPLE.with_name("model-v2.model")
FRAMED_2 = SAMPLE.with_name("model-v2-framed.model")
MOTION = moving(("stationary", 12), ("running", 12))
SOUND = sounding(("voice", 3), ("street", 3))
SHIPPED = files("jigsaw.models") / "shipped"


def resealed(body):
    """A file whose checksum hides the damage, as a crafted one's would."""
    return body + struct.pack("<I", zlib.crc32(body))


def split(data):
    end = 12 + struct.unpack_from("<I", data, 8)[0]
    return json.loads(data[12:end]), data[end:-4]


def joined(header, arrays):
    text = json.dumps(header).encode()
    return resealed(b"JIGSAW\r\n" + struct.pack("<I", len(text)) + text + arrays)


@pytest.mark.parametrize("sample", [SAMPLE, SAMPLE_2], ids=["1", "2"])
def test_each_format_still_opens_with_every_kind_of_stage(sample):
    model = Model.load(sample)
    assert (model.labels, model.smoothing.lag, model.settings) == (("low", "high", "other"), 1, {"similarity": 0.1})
    # Each stage reads (1, 2). The expected scores are worked by hand from the sample's arrays.
    scores = [stage.scores([[1, 2]])[0] for stage in model.stages]
    logistic = 1 / (1 + np.exp(-np.array([1.5, 2, 3, np.exp(-1)])))
    np.testing.assert_allclose([score[0] for score in scores], [0.25, *logistic], atol=1e-5)
    assert len(SoundPipeline(model=sample).process(SOUND)) == 5


@pytest.mark.parametrize("sample", [FRAMED, FRAMED_2], ids=["1", "2"])
def test_each_format_still_opens_with_a_framing(sample):
    model = Model.load(sample)
    assert model.framing == Framing("vo", 40, 160, 80, dejitter_g=0.01, dejitter_span=3, wavelet_levels=1)
    assert (model.smoothing.method, model.smoothing.memory_s) == ("viterbi", 60)
    assert list(MotionPipeline(model=model).process(*MOTION).segments().label) == ["calm", "lively"]


@pytest.mark.parametrize(
    ("stage", "arrays", "cause"),
    [
        (0, {"k": [4]}, "k must be"),
        (0, {"k": [0]}, "k must be"),
        (0, {"output": [0, 0, 2]}, "does not exist"),
        (0, {"output": [0, -1, 1]}, "does not exist"),
        (0, {"output": [0, 1]}, "wrong shape"),
        (0, {"examples": np.zeros((3, 3))}, "wrong shape"),
        (0, {"examples": np.zeros((4097, 2)), "output": [0] * 4097}, "over 4096"),
        (1, {"centres": np.zeros((3, 2))}, "wrong shape"),
        (1, {"centres": np.zeros((2, 1))}, "wrong shape"),
        (1, {"centres": np.zeros((4097, 2)), "weight0": np.zeros((4097, 2))}, "over 4096"),
        (1, {"gamma": [np.nan]}, "NaN"),
        (1, {"spare": np.zeros((0, 2**32))}, "wrong shape"),
    ],
)
def test_neighbours_and_machines_that_would_read_out_of_bounds_are_refused(stage, arrays, cause):
    valid = Model.load(FRAMED).stages[stage]
    with pytest.raises(ModelError, match=cause):
        Classifier(valid.kind, valid.inputs, valid.outputs, {**valid.arrays, **arrays})


@pytest.mark.parametrize("path", sorted(SHIPPED.glob("*.model")), ids=lambda path: path.stem)
def test_shipped_models_are_saved_as_they_were_loaded(path, tmp_path):
    Model.load(path).save(tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == path.read_bytes()


def test_shipped_models_stay_under_2_mb():
    assert sum(path.stat().st_size for path in SHIPPED.iterdir()) < 2e6


def test_any_names_and_arrays_survive_saving(tmp_path):
    arrays = {"weight0": [[1, 2]], "bias0": [0, 0], "kind": np.arange(24).reshape(2, 3, 4), "né.": np.empty((0, 2))}
    stage = Classifier("network", ["turn"], ["a\0b", "走路"], arrays)
    saved = Model("motion", ["走路", "a\0b"], [stage], settings={"a.b": 2.5}, description="one\ntwo\0")
    saved.save(tmp_path / "odd")
    loaded = Model.load(tmp_path / "odd")
    assert (loaded.labels, loaded.settings, loaded.description) == (saved.labels, saved.settings, saved.description)
    assert loaded.stages[0].outputs == stage.outputs
    np.testing.assert_equal(dict(loaded.stages[0].arrays), dict(stage.arrays))


def test_a_saved_model_labels_alike(tmp_path):
    Model.shipped("motion").save(tmp_path / "mine.model")
    walk = moving(("walking", 30))
    assert_same(MotionPipeline(model=tmp_path / "mine.model").process(*walk), MotionPipeline().process(*walk))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: b"", "not a Jigsaw model"),
        (lambda data: b"\x80\x04pickle", "not a Jigsaw model"),
        (lambda data: data[:9], "damaged"),
        (lambda data: data[:-40], "damaged"),
        (lambda data: data[:-9] + bytes([data[-9] ^ 1]) + data[-8:], "checksum"),
        (lambda data: resealed(data[:-4].replace(b'"version": 1', b'"version": 9')), "upgrade"),
        (lambda data: resealed(data[:-4].replace(b"8000", b"9000")), "9000"),
    ],
)
def test_a_damaged_file_is_named(tmp_path, damage, cause):
    (tmp_path / "bad.model").write_bytes(damage(SAMPLE.read_bytes()))
    with pytest.raises(ModelError, match=f"bad.model.*{cause}"):
        SoundPipeline(model=tmp_path / "bad.model")


def test_a_model_for_something_else_is_refused():
    with pytest.raises(ModelError, match="sound model, and the input needs a motion"):
        MotionPipeline(model=SAMPLE)
    tree = Model.load(SAMPLE).stages[0]
    with pytest.raises(ModelError, match="not on offer: centroid_mean"):
        MotionPipeline(model=Model("motion", ["low"], [tree]))


def test_a_tree_that_loops_is_refused():
    tree = Model.load(SAMPLE).stages[0]
    with pytest.raises(ModelError, match="does not come after"):
        Classifier("tree", tree.inputs, tree.outputs, {**tree.arrays, "left": [0, 0, 0]})


def places_in(value):
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, child in children:
        yield value, key
        yield from places_in(child)


def each_stage_on_motion(path):
    model = Model.load(path)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", JigsawWarning)
        pipelines = [MotionPipeline(model=replace(model, stages=[stage])) for stage in model.stages]
        return Timeline.concatenate(pipeline.process(*MOTION) for pipeline in pipelines)


ODD_VALUES = [None, True, -1, 0, 1, 33, 2**31, 2**70, 1e308, float("nan"), "", "other", "<f8", [], [0], [[]], {}]
ODD_WORDS = [0, 1, 2, 3, 255, 2**31 - 1, 2**31, 2**32 - 1, 0x7F800000, 0x7FC00000, 0x58000000, 0xD8000000]


@pytest.mark.parametrize("sample", [SAMPLE, FRAMED, SAMPLE_2], ids=["sound", "framed", "sound-2"])
@settings(max_examples=600)
@given(st.data())
def test_a_crafted_file_is_refused_or_runs_safely(tmp_path_factory, sample, data):
    header, arrays = split(sample.read_bytes())
    words = np.frombuffer(arrays, "<u4").copy()
    if data.draw(st.booleans()):
        places = list(places_in(header))
        owner, key = places[data.draw(st.integers(0, len(places) - 1))]
        owner[key] = data.draw(st.sampled_from(ODD_VALUES))
    else:
        for at in data.draw(st.lists(st.integers(0, len(words) - 1), min_size=1, max_size=3)):
            words[at] = data.draw(st.sampled_from(ODD_WORDS))
    path = tmp_path_factory.getbasetemp() / "crafted.model"
    path.write_bytes(joined(header, words.tobytes()))
    try:
        timeline = SoundPipeline(model=path).process(SOUND) if sample != FRAMED else each_stage_on_motion(path)
    except JigsawError as error:
        refusal = str(error)
    else:
        refusal = None
    assert refusal or ((timeline.confidence >= 0) & (timeline.confidence <= 1)).all()
