"""Prints the figures of docs/background/accuracy-motion.md for motion.

Run `python -m bench.accuracy.score_motion CORPUS [--held-out]`.
"""

import argparse
import warnings
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from bench.accuracy.scoring import code_at, macro_recall, print_reliability, print_row, right_by_second, stitched
from jigsaw import JigsawWarning, MotionPipeline
from jigsaw.models import Model
from jigsaw.training._motion.default import fair_weights, outcomes
from jigsaw.training._motion.table import MOTION_LABELS
from recipes.corpus import everyday_recordings, recordings
from recipes.motion import default as motion_default

STATIONARY, WALKING, RUNNING, CYCLING, VEHICLE, CHORES, BUSY_HANDS = range(7)
FEWEST_ANSWERS = 15


def labelled(model, one, position=None):
    return MotionPipeline(model=model, gravity=model.sensor == "motion", position=position).process(one.xyz, one.t)


def answers(trials, *, hinted=True):
    """For each (on a wrist, true code, source), the code given to each 4 s. No answer is -1."""
    given = defaultdict(list)
    for model, one in trials:
        on_wrist = one.position == "wrist"
        start = np.arange(one.t[0], one.t[-1] - 4.1, 4)
        truth = one.codes_of(start, start + 4)
        said = code_at(labelled(model, one, "wrist" if on_wrist and hinted else None), start + 2)
        for code in np.unique(truth[truth >= 0]):
            given[on_wrist, code, one.source] += said[truth == code].tolist()
    return {group: said for group, said in given.items() if len(said) >= FEWEST_ANSWERS}


def share(given, truths, codes, wrists=(False, True)):
    """Each source counts the same."""
    groups = [said for (on_wrist, truth, _), said in given.items() if on_wrist in wrists and truth in truths]
    return float(np.mean([np.isin(said, codes).mean() for said in groups])) if groups else np.nan


def print_recalls(name, trials):
    given = answers(trials)
    for device, on_wrist in (("phones", False), ("wrists", True)):
        recalls = [share(given, [code], [code], [on_wrist]) for code in range(len(MOTION_LABELS))]
        print_row(f"{name}, {device}", float(np.nanmean(recalls)), *recalls)
        recall, code, source = min(
            (np.mean(np.equal(said, code)), code, source)
            for (wrist, code, source), said in given.items()
            if wrist == on_wrist and code < len(MOTION_LABELS)
        )
        print(f"the worst data set: {source}, {MOTION_LABELS[code]} {recall:.3f}")
    rides = share(given, [STATIONARY, CHORES, BUSY_HANDS], [CYCLING, VEHICLE])
    gaits = share(given, [BUSY_HANDS], [WALKING, RUNNING])
    print(f"false rides {rides:.3f}; busy hands: a gait {gaits:.3f}, stationary", end=" ")
    print(f"{share(given, [BUSY_HANDS], [STATIONARY]):.3f}; chores extraneous {share(given, [CHORES], [CHORES]):.3f}")


def print_confidence(name, trials):
    results = outcomes(trials)
    weights = fair_weights(results)
    print(f"\n{name}: | label | rows | mean confidence | right |")
    for code, label in enumerate((*MOTION_LABELS, "extraneous")):
        if (own := results.given == code).any():
            means = (
                float(np.average(column[own], weights=weights[own])) for column in (results.confidence, results.right)
            )
            print_row(label, own.sum(), *means)
    print_reliability(name, results.right, results.confidence)


def at_5_hz(one):
    kept = np.unique(np.searchsorted(one.t, np.arange(one.t[0], one.t[-1], 0.2)))
    return replace(one, t=one.t[kept], xyz=one.xyz[kept], codes=one.codes[kept])


def print_changes(name, model, found):
    """Every second counts, so the smoother pays for being slow to let go."""
    day = stitched(found, by_way_of=MOTION_LABELS.index("walking"))
    right = right_by_second(labelled(model, day), day)
    delay = np.median(np.c_[right, np.ones(len(right), bool)].argmax(1))
    print(f"{name}, changes of activity: macro recall {macro_recall(right, day):.3f}, median delay {delay:g} s")


def unchanged_by_turning(model, found):
    rng = np.random.default_rng(0)
    turned = (replace(one, xyz=one.xyz @ Rotation.from_quat(rng.normal(size=4)).as_matrix()) for one in found)
    same = [labelled(model, a).codes == labelled(model, b).codes for a, b in zip(found, turned, strict=True)]
    return np.concatenate(same).mean()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--held-out", action="store_true", help="also train and score with whole sources left out")
    args = parser.parse_args()
    warnings.simplefilter("ignore", JigsawWarning)  # some recordings are slow or broken, and score accordingly
    dev = everyday_recordings(args.corpus, "dev")
    print("| model | macro recall | " + " | ".join(MOTION_LABELS) + " |")
    for sensor in ("motion", "linear-motion"):
        gravity = sensor == "motion"
        given = motion_default.as_input(dev, gravity=gravity)
        first_folder = motion_default.as_input(list(recordings(args.corpus, "dev")), gravity=gravity)
        for name in ("paper", "default"):
            model = Model.shipped(sensor, name)
            print_recalls(f"{sensor} {name}, dev", [(model, one) for one in given])
            print_changes(f"{sensor} {name}, dev", model, first_folder)
        print_confidence("dev", [(model, one) for one in given])
        print(f"\nunchanged by turning the phone: {unchanged_by_turning(model, given):.4f}\n")
        if args.held_out:
            train = everyday_recordings(args.corpus)
            unseen = motion_default.blind_trials(motion_default.fit(train, gravity=gravity)[1], train)
            print_recalls("sources held out", unseen)
            print_recalls("the same at 5 Hz", [(model, at_5_hz(one)) for model, one in unseen])
            print_confidence("sources held out", unseen)


if __name__ == "__main__":
    main()
