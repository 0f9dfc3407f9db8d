"""Prints the paper's Table 7 for docs/background/papers/lu.md: `python -m bench.accuracy.reproduce_motion CORPUS`."""

import argparse
from pathlib import Path

import numpy as np

from bench.accuracy.score_motion import print_recalls
from jigsaw.motion._features import PAPER_MAX_TURN_G
from jigsaw.training._motion.table import MOTION_LABELS, tabulate
from recipes.corpus import NON_COMMERCIAL_MOTION, recordings
from recipes.motion import paper as motion_paper


def frame_recall(model, table):
    """The macro recall of the classifier alone: admitted frames, with no smoothing."""
    stage, examples = model.stages[0], table.examples()
    said = np.array(stage.labels)[stage.scores(examples.rows, examples.inputs).argmax(1)]
    return np.mean([np.mean(said[examples.classes == name] == name) for name in MOTION_LABELS])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    corpus = parser.parse_args().corpus
    train = (one for one in recordings(corpus) if one.source not in NON_COMMERCIAL_MOTION)
    table, dev = tabulate(train, max_turn_g=PAPER_MAX_TURN_G), list(recordings(corpus, "dev"))
    frames = tabulate(dev, max_turn_g=PAPER_MAX_TURN_G).labelled()
    print("| classifier | classifier alone | macro recall | " + " | ".join(MOTION_LABELS) + " |")
    for kind in ("tree", "gaussian", "svm", "naive-bayes"):
        for split in (False, True):
            model = motion_paper.fit(table, kind, split=split)
            name = f"{kind}, {'split' if split else 'whole'} | {frame_recall(model, frames):.3f}"
            print_recalls(name, [(model, one) for one in dev])


if __name__ == "__main__":
    main()
