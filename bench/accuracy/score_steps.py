"""Prints the figures of docs/background/accuracy-motion.md for steps and calibration.

Run `python -m bench.accuracy.score_steps CORPUS`.
"""

import argparse
from itertools import groupby
from pathlib import Path

import numpy as np

from jigsaw import CalibrationError, calibrate, count_steps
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
        print_steps([one for one in found if one.position != "wrist"], None)
        print_steps([one for one in found if one.position == "wrist"], "wrist")
        print_calibration(found)


if __name__ == "__main__":
    main()
