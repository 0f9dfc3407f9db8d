"""Repeats the experiments of Fialho et al.: six metrics of movement, their robustness, and wrongly bound scans.

Run `python -m bench.accuracy.reproduce_fialho CORPUS [--picture FILE]`.

Accuracy is measured on samples at rest or on foot, with thresholds trained on `train`. For robustness, a threshold is
trained on one person and tested on each other. In the simulated walks, a queue no longer than a stay also binds no
scan wrongly, but only because all the stays are equally long.
"""

import argparse
from pathlib import Path

import numpy as np

from bench.accuracy.simulated_walks import print_pollution
from jigsaw.cli._commands.indoor.detecting import draw_distributions
from jigsaw.io import read_scans
from jigsaw.motion import MotionDetector, train_threshold
from jigsaw.motion._detector import THRESHOLDS
from jigsaw.training import Labelled
from jigsaw.training._motion.table import MOTION_LABELS
from jigsaw.training.internal import compare_detectors, detector_samples
from recipes.corpus import NON_COMMERCIAL_MOTION, recordings
from tests.motion.detector_twins import page_hinkley_drift, sampled

STILL = {"stationary"}
ON_FOOT = ("stationary", "walking", "running")


def stretches(corpus, split):
    """Each run of one activity. Its subject is "source/subject"."""
    for one in recordings(corpus, split):
        for run in np.split(np.arange(len(one.t)), np.flatnonzero(np.diff(one.codes)) + 1):
            if (code := one.codes[run[0]]) >= 0:
                yield Labelled(MOTION_LABELS[code], one.xyz[run], one.t[run], subject=f"{one.source}/{one.subject}")


def source_of(subject):
    return subject.partition("/")[0]


def on_foot(data):
    return [one for one in data if one.label in ON_FOOT]


def accuracy_without_own_source(data, method):
    right = []
    for source in sorted({source_of(one.subject) for one in data}):
        metric, moving = detector_samples((one for one in data if source_of(one.subject) == source), method, STILL)
        others = detector_samples((one for one in data if source_of(one.subject) != source), method, STILL)
        right.append((metric > train_threshold(*others)) == moving)
    return np.concatenate(right).mean()


def print_defaults(train, dev):
    train = [one for one in on_foot(train) if source_of(one.subject) not in NON_COMMERCIAL_MOTION]
    print("| method | trained | shipped | new sources | new people | moving when", " | ".join(MOTION_LABELS), "|")
    for method, shipped in THRESHOLDS.items():
        detector = MotionDetector(method=method)
        said = {label: [] for label in MOTION_LABELS}
        for one in dev:
            said[one.label] += detector.process(one.samples, one.t).moving.tolist()
        right = np.concatenate([np.equal(said[label], label not in STILL) for label in ON_FOOT])
        shares = [accuracy_without_own_source(train, method), right.mean(), *map(np.mean, said.values())]
        trained = train_threshold(*detector_samples(train, method, STILL))
        print(f"| {method} | {trained:.3g} | {shipped:g} |", " | ".join(f"{share:.3f}" for share in shares), "|")
    print(len(right), "samples of new people on foot or still")


def print_robustness(data, picture):
    for spacing in ("even", "quantile"):
        people, found = compare_detectors(on_foot(data), STILL, spacing=spacing)
        print(f"{spacing} steps, {people} people, {len(found['std'])} pairs: worst, 20th percentile, median")
        for method, own in found.items():
            print(f"| {method} |", " | ".join(f"{value:.3f}" for value in np.quantile(own, [0, 0.2, 0.5])), "|")
        if picture and spacing == "even":
            draw_distributions(found, picture)


def print_page_hinkley_readings(train):
    """Each has its own best threshold on these very samples, which is the most it could score."""
    readings = {
        "M - |m| at the end": lambda drift: drift.max() - drift[-1],
        "its peak over the sample": lambda drift: np.max(np.maximum.accumulate(drift) - drift),
        "M alone": np.max,
    }
    for sample_s in (0.25, 1, 2):
        drifts, moving = [], []
        for one in (one for one in on_foot(train) if len(one.t) >= 40 * np.ptp(one.t) > 200):
            spans = sampled(one.t, sample_s)
            drifts += [page_hinkley_drift(one.samples[first : last + 1].astype(float)) for first, last in spans]
            moving += [one.label not in STILL] * len(spans)
        for name, reading in readings.items():
            metric = np.sqrt([reading(drift) for drift in drifts])
            accuracy = np.mean((metric > train_threshold(metric, moving)) == moving)
            print(f"Page-Hinkley, {sample_s} s at 40 Hz or more, {name}: {accuracy:.3f}", end="; ")
            print(f"zero on {np.mean(metric[moving] == 0):.2f} of moving samples")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--picture", type=Path, help="where to draw the distributions")
    given = parser.parse_args()
    train, dev = (list(stretches(given.corpus, split)) for split in ("train", "dev"))
    print_defaults(train, dev)
    print_robustness(train + dev, given.picture)
    print_page_hinkley_readings(train)
    print_pollution(read_scans(given.corpus / "wifi/miskolc.parquet"), dev)


if __name__ == "__main__":
    main()
