"""Prints the figures of docs/background/accuracy-sound.md.

Run `python -m bench.accuracy.score_sound CORPUS [--held-out]`.

`--held-out` adds two cross-validations on `train`: by groups of related recordings, and by whole sources.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

from bench.accuracy.score_added_sound import UNHEARD_FOLD, print_added_sounds
from bench.accuracy.scoring import print_reliability
from jigsaw import SoundPipeline
from jigsaw.models import Model
from recipes.corpus import SOUND_LABELS
from recipes.sound import default as sound_default
from recipes.sound.pool import SYNTHETIC, all_clips, gather

ACTIVITIES = SOUND_LABELS[1:-1]
WINDOW = 20 * 512
# Each set is held out together, and then all the remaining sources are.
SOURCE_SETS = (
    ("apps",),
    ("kitchen20", "moodist", "hu-nonspeech", "speechocean", "ami", "household"),
    ("esc50", "esc50-8bit", "common-voice", "blanket"),
)


def judged(pairs, gain=1.0, floor=1e-3):
    """The true label, given label, source and confidence of each window with half its frames over the floor."""
    found = []
    for model, clip in pairs:
        frames = clip.samples[: len(clip.samples) // WINDOW * WINDOW].reshape(-1, 20, 512)
        audible = np.flatnonzero(np.mean(np.square(frames).mean(2) > floor**2, 1) >= 0.5)
        timeline = SoundPipeline(model=model).process(clip.samples * np.float32(gain))
        rows = zip(timeline.label[audible], timeline.confidence[audible], strict=True)
        found += [(clip.label, label, clip.source, confidence) for label, confidence in rows]
    return [np.array(column) for column in zip(*found, strict=True)]


def activity_f1(truth, said):
    """Of each activity, among the activities' own windows."""
    said = said[np.isin(truth, ACTIVITIES)]
    truth = truth[np.isin(truth, ACTIVITIES)]
    return [2 * np.sum(said[truth == name] == name) / np.sum([truth == name, said == name]) for name in ACTIVITIES]


def false_alarms(truth, said):
    return np.isin(said[truth == "other"], ACTIVITIES).mean()


def print_scores(name, pairs):
    truth, said, source, _ = judged(pairs)
    spoken, f1 = truth == "voice", activity_f1(truth, said)
    by_source = [said[spoken & (source == one)] == "voice" for one in set(source[spoken])]
    worst = min(found.mean() for found in by_source if len(found) >= 30)
    figures = np.mean(said[spoken] == "voice"), worst, np.mean(said[~spoken] != "voice"), np.mean(f1)
    print(f"| {name} | " + " | ".join(f"{x:.3f}" for x in (*figures, false_alarms(truth, said))), "|", np.round(f1, 2))


def print_confidence(name, pairs):
    truth, said, _, confidence = judged(pairs)
    print_reliability(name, truth == said, confidence)


def print_noisy_speech(model, found):
    """Each voice clip under a random clip of another label."""
    noises = [clip.samples for clip in found if clip.label != "voice"]
    for snr_db in (10, 5, 0):
        rng, mixed = np.random.default_rng(0), []
        for clip in (clip for clip in found if clip.label == "voice"):
            noise = np.resize(noises[rng.integers(len(noises))], len(clip.samples))
            scale = clip.samples.std() / (noise.std() + 1e-9) * 10 ** (-snr_db / 20)
            mixed.append((model, replace(clip, samples=np.clip(clip.samples + scale * noise, -1, 1))))
        print(f"  voice recall at {snr_db} dB: {np.mean(judged(mixed)[1] == 'voice'):.3f}")


def print_held_out(train):
    pool = gather(train)
    for name in ("open", "default"):
        design = sound_default.DESIGNS[name]
        blind = sound_default.fit(pool, design)[1]
        unheard = [(blind[pool.fold[index]], clip) for index, clip in enumerate(train)]
        print_scores(f"{name}, groups held out", unheard)
    print_confidence("groups held out", unheard)
    number_of = {source: number for number, sources in enumerate(SOURCE_SETS) for source in sources}
    source_set = np.full(len(pool.takes), SYNTHETIC)
    source_set[: len(train)] = [number_of.get(clip.source, len(SOURCE_SETS)) for clip in train]
    without = [sound_default.fit_on(pool, design, source_set != number) for number in range(len(SOURCE_SETS) + 1)]
    print_scores("sources held out", [(without[source_set[index]], clip) for index, clip in enumerate(train)])
    print_added_sounds(pool, blind[UNHEARD_FOLD])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--held-out", action="store_true", help="also train and score with groups and sources left out")
    args = parser.parse_args()
    dev = list(all_clips(args.corpus, "dev"))
    print("| model | voice | its worst source | not voice | macro F1 | false alarms |", *ACTIVITIES)
    for name in ("paper-diagonal", "paper", "open", "default"):
        pairs = [(Model.shipped("sound", name), clip) for clip in dev]
        print_scores(f"{name}, dev", pairs)
        print_noisy_speech(Model.shipped("sound", name), dev)
    print_confidence("dev", pairs)
    for gain in (0.25, 4):
        same = judged(pairs, gain, 4e-3)[1] == judged(pairs, 1, 4e-3)[1]
        print(f"unchanged at {gain} times the level: {same.mean():.4f}")
    if args.held_out:
        print_held_out(list(all_clips(args.corpus)))


if __name__ == "__main__":
    main()
