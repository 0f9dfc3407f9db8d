"""Prints the figures of docs/background/accuracy-motion.md for steps and calibration.

Run `python -m bench.accuracy.score_steps CORPUS`.
"""

import argparse
from itertools import groupby
from pathlib import Path

import numpy as np
import pandas as pd

from jigsaw import CalibrationError, calibrate, count_steps
from jigsaw.motion import StepCounter
from jigsaw.training._motion.derived import slowed
from recipes.corpus import everyday_recordings


def print_steps(found, position):
    walks = [one for one in found if (one.steps or 0) >= 20]
    errors = [abs(count_steps(one.xyz, one.t, position=position) / one.steps - 1) for one in walks]
    print(f"  {position or 'phone'}: mean error {np.mean(errors):.2%} over {len(errors)} walks")
    for code, label in ((0, "stationary"), (6, "busy hands"), (4, "vehicle"), (3, "cycling")):
        steps = 0
        seconds = 0
        for one in found:
            known = one.codes >= 0
            if known.any() and (one.codes[known] == code).all():
                steps += count_steps(one.xyz[known], one.t[known], position=position)
                seconds += np.ptp(one.t) * known.mean()
        if seconds:
            print(f"    false steps a minute, {label}: {60 * steps / seconds:.2f}")


def print_slow_steps(found, position):
    """Each counted walk, slowed to between 42 and 80 steps a minute."""
    rng = np.random.default_rng(0)
    errors = []
    for one in found:
        cadence = 60 * (one.steps or 0) / np.ptp(one.t)
        if (one.steps or 0) >= 20 and 80 < cadence < 135:
            slow = slowed(one, cadence / rng.uniform(42, 80), rng)
            errors.append(abs(count_steps(slow.xyz, slow.t, position=position) / one.steps - 1))
    print(f"    slowed: mean error {np.mean(errors):.1%}, median {np.median(errors):.1%} over {len(errors)} walks")


def print_real_slow_steps(corpus):
    """Runs of strides under 80 steps a minute, as a sensor on the foot counted them."""
    bouts = pd.read_csv(corpus / "journeys/gait.csv")
    bouts = bouts[60 * bouts.steps / (bouts.end - bouts.start) < 80]
    samples = pd.read_parquet(corpus / "journeys/accel/asle.parquet").groupby("recording", observed=True)
    counted = 0
    for bout in bouts.itertuples():
        one = samples.get_group(bout.recording)
        steps = StepCounter().process(one[["x", "y", "z"]].to_numpy(), one.t.to_numpy()).t
        middles = steps - (bout.end - bout.start) / bout.steps / 2  # a bout's edges fall on steps
        counted += np.count_nonzero((bout.start < middles) & (middles <= bout.end))
    print(f"real slow walks, from train: {counted} of {bouts.steps.sum()} steps")


def print_calibration(found):
    """Each phone is fitted on the first half of its rest on each face, and judged on the second."""
    before, after = [], []
    for _, group in groupby((one for one in found if one.source == "hhar_still"), lambda one: one.subject):
        faces = [(one.xyz, one.t + 100 * place, len(one.t) // 2) for place, one in enumerate(group)]
        xyz, t = map(np.concatenate, zip(*((xyz[:half], t[:half]) for xyz, t, half in faces), strict=True))
        try:
            calibration = calibrate(xyz, t)
        except CalibrationError:
            continue  # some phones were laid on one face twice
        poses = np.array([xyz[half:].mean(0) for xyz, _, half in faces])
        before.append(abs(np.linalg.norm(poses, axis=1) - 1))
        after.append(abs(np.linalg.norm(calibration.apply(poses), axis=1) - 1))
    print(f"  calibration: {np.mean(before):.2%} before, {np.mean(after):.3%} after, over {len(after)} phones")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    corpus = parser.parse_args().corpus
    for split in ("dev", "train"):
        print(split)
        found = everyday_recordings(corpus, split)
        for position in (None, "wrist"):
            worn = [one for one in found if (one.position == "wrist") == bool(position)]
            print_steps(worn, position)
            print_slow_steps(worn, position)
        print_calibration(found)
    print_real_slow_steps(corpus)


if __name__ == "__main__":
    main()
