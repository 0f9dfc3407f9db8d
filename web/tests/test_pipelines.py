"""The module gives Python's results, with and without SIMD."""

import gzip
import json
import re
import uuid

import numpy as np
import pytest
import soxr

from jigsaw import MotionPipeline, SoundPipeline, count_steps
from jigsaw._base.drawing.palette import KNOWN
from jigsaw.models import Model
from recipes.corpus import clips, recordings

# Pushes arrays in pieces. The results return as JSON, which is far quicker than as objects.
RUN = """async ({kind, options, files, piece}) => {
    const pipeline = await (await import("./jigsaw.js"))[kind].create(options);
    const [values, t] = await Promise.all(files.map(async (file, index) =>
        new [Float32Array, Float64Array][index](await (await fetch(file)).arrayBuffer())));
    const width = t ? 3 : 1, parts = [];
    for (let at = 0; at < values.length / width; at += piece)
        parts.push(pipeline.push(values.subarray(width * at, width * (at + piece)), t?.subarray(at, at + piece)));
    parts.push(pipeline.finish());
    return JSON.stringify([parts.flatMap((part) => part.rows), parts.flatMap((part) => part.steps ?? []).length]);
}"""


@pytest.fixture(scope="module")
def page(browser, site):
    with browser.new_page() as page:
        page.goto(site)
        yield page


@pytest.fixture
def run(page, data):
    def results(kind, arrays, piece, **options):
        names = [uuid.uuid4().hex for _ in arrays]
        for name, array in zip(names, arrays, strict=True):
            array.tofile(data / name)
        files = [f"/data/{name}" for name in names]
        return json.loads(page.evaluate(RUN, {"kind": kind, "options": options, "files": files, "piece": piece}))

    return results


def assert_same(rows, expected):
    assert [row["label"] for row in rows] == list(expected.label)
    np.testing.assert_allclose([row["start"] for row in rows], expected.start, rtol=0, atol=1e-6)
    np.testing.assert_allclose([row["confidence"] for row in rows], expected.confidence, atol=0.01)


@pytest.fixture(scope="module")
def movement(corpus):
    """Two minutes from the middle of each of many recordings, at their own rates and with gaps between them."""
    xyz, t = [], []
    for number, one in enumerate(list(recordings(corpus, "dev"))[::3]):
        kept = np.abs(one.t - np.median(one.t)) < 60
        xyz.append(one.xyz[kept])
        t.append(1.7e9 + 200 * number + one.t[kept] - np.median(one.t))
    return np.concatenate(xyz, dtype=np.float32), np.concatenate(t)


@pytest.fixture(scope="module")
def sound(corpus):
    return np.concatenate([clip.samples[:32_000] for clip in list(clips(corpus, "dev"))[::8]])


@pytest.mark.parametrize("simd", [True, False])
def test_real_motion_gets_python_s_labels_and_steps(run, movement, simd):
    rows, steps = run("MotionPipeline", movement, 61 if simd else 100_000, simd=simd)
    expected = MotionPipeline().process(*movement)
    assert len(set(expected.label)) >= 5
    assert_same(rows, expected)
    assert steps == count_steps(*movement) > 1000


@pytest.mark.parametrize(("rate", "simd"), [(8000, True), (8000, False), (44_100, True), (48_000, True)])
def test_real_sound_gets_python_s_labels(run, sound, rate, simd):
    samples = soxr.resample(sound, 8000, rate)
    rows, _ = run("SoundPipeline", [samples], 8192, rate=rate, simd=simd)
    expected = SoundPipeline(rate=rate, model="open").process(samples)
    assert len(set(expected.label)) >= 2
    assert_same(rows, expected)


def test_bad_input_is_named_and_does_no_harm(page):
    script = """async () => {
        const {MotionPipeline, SoundPipeline} = await import("./jigsaw.js");
        const motion = await MotionPipeline.create(), sound = await SoundPipeline.create({rate: 8000});
        const tries = [
            () => motion.push([0, 0, 1], [0, 1]),
            () => motion.push([0, null, 1], [0]),
            () => motion.push([0, 0, 1, 0, 0, 1], [5, 1]),
            () => motion.push([0, 0, 1]),
            () => sound.push([Infinity]),
            () => SoundPipeline.create(),
            () => MotionPipeline.create({model: "missing.model"}),
            () => MotionPipeline.create({model: "page.css"}),
            () => MotionPipeline.create({model: "sound-open.model"}),
        ];
        const messages = [];
        for (const one of tries) await (async () => one())().catch((error) => messages.push(error.message));
        const t = Array.from({length: 250}, (_, i) => i / 50);
        return [messages, motion.push(t.flatMap((at) => [0, Math.sin(99 * at) / 500, 1]), t).frames];
    }"""
    messages, frames = page.evaluate(script)
    causes = "3 numbers", "nan", "backward", "t must be", "finite", "8000 Hz", "404", "not a Jigsaw model", "sound"
    for message, cause in zip(messages, causes, strict=True):
        assert cause in message
    assert [frame["label"] for frame in frames] == ["stationary"]


@pytest.mark.parametrize("build", ["simd", "plain"])
def test_the_code_and_the_motion_model_are_under_300_kb(built, build):
    files = [path for path in built.iterdir() if path.suffix in (".html", ".css", ".js")]
    files += [built / f"jigsaw-{build}.wasm", built / "motion-default.model"]
    assert sum(len(gzip.compress(path.read_bytes(), 6)) for path in files) < 300_000


def test_the_labels_have_the_report_s_colours(built):
    colours = dict(re.findall(r'data-label="(\w+)"\] { --label: (#\w+);', (built / "page.css").read_text("utf-8")))
    labels = *Model.shipped("motion").labels, *Model.shipped("sound", "open").labels, "extraneous", "silence"
    assert colours == {label: KNOWN[label] for label in labels}
