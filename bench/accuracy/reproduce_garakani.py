"""Repeats Garakani's experiments: naive Bayes on new people, voting, and overlapping windows.

Run `python -m bench.accuracy.reproduce_garakani CORPUS [--only PART...]`.
"""

from dataclasses import replace

import numpy as np

from bench.accuracy import scoring
from bench.accuracy.scoring import print_confusion, print_row
from jigsaw import MotionPipeline, training
from jigsaw.models import Model, Smoothing
from recipes.corpus import codes_for, recordings
from recipes.motion import garakani as motion_garakani
from recipes.motion.garakani import LABELS


def as_labelled(found):
    """Each stretch of one label."""
    for one in found:
        for own in np.split(np.arange(len(one.t)), np.flatnonzero(np.diff(one.codes)) + 1):
            if (code := one.codes[own[0]]) >= 0:
                yield training.Labelled(LABELS[code], one.xyz[own], one.t[own], subject=one.subject)


def print_one_out(name, found):
    data = list(as_labelled(found))
    result = training.evaluate(data, features="garakani", reuse=1, smoother="none", folds=len(data))
    by_subject = sorted(result.by_subject.values())
    print_row(name, len(by_subject), result.summary()["accuracy"], by_subject[0], np.median(by_subject), by_subject[-1])
    print(result.labels, result.confusion.tolist())


def one_out(corpus):
    """Tables 2 and 3: instant results of plain naive Bayes, holding out one person at a time."""
    print_row("recordings", "people", "accuracy", "worst", "median", "best")
    on_leg = [one for one in recordings(corpus, "train", codes_for(LABELS)) if one.position == "leg"]
    print_one_out("strapped to the leg, exercise bike", on_leg)
    print_one_out("phones in pockets", motion_garakani.data(corpus))


def print_votes(name, pairs):
    print_row(name, "accuracy", "macro", *LABELS)
    for kind, smoothing in (("instant", Smoothing(0)), ("smooth", None)):
        print_confusion(kind, sum(scoring.confusion_by_second(*pair, smoothing=smoothing) for pair in pairs))


def shipped(corpus):
    folds = scoring.subject_folds(motion_garakani.data(corpus))
    print_votes("subjects held out", [(motion_garakani.fit(rest), held) for rest, held in folds])
    print_votes("dev", [(Model.shipped("motion", "garakani"), motion_garakani.data(corpus, "dev"))])


def reuse(corpus):
    """Votes over about 20 s, on dev pieces joined in a made-up order, so that being late counts."""
    day = scoring.stitched(motion_garakani.data(corpus, "dev"), by_way_of=LABELS.index("walking"))
    model = Model.shipped("motion", "garakani")
    print_row("reuse", "instant", "smooth")
    for factor in (1, 2, 4):
        dense = replace(model, framing=model.framing.with_reuse(factor))
        pipelines = (
            MotionPipeline(model=dense, smoothing=one) for one in (Smoothing(0), Smoothing(2 * factor, method="vote"))
        )
        print_row(factor, *(scoring.right_by_second(one.process(day.xyz, day.t), day).mean() for one in pipelines))


if __name__ == "__main__":
    scoring.run_parts(__doc__, one_out, shipped, reuse)
