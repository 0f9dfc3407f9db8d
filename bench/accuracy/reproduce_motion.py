"""Repeats Table 7 of Lu et al.: four classifiers, with and without split-and-merge.

Run `python -m bench.accuracy.reproduce_motion CORPUS`. Models are trained on `train`, and the whole pipeline is scored
on `dev`, over each 4 s that has a single true label. A frame with no answer counts as wrong.
"""

import argparse
from pathlib import Path

import numpy as np

from bench.accuracy.score_motion import print_recalls
from bench.accuracy.scoring import print_row
from jigsaw.motion._features import PAPER_MAX_TURN_G
from jigsaw.training._motion.table import MOTION_LABELS, tabulate
from recipes.corpus import NON_COMMERCIAL_MOTION, recordings
from recipes.motion import paper as motion_paper

# The paper's own recalls in percent, by classifier and split: the mean, and then those of MOTION_LABELS.
TABLE_7 = {
    ("tree", False): (91.64, 94.25, 90.35, 98.11, 82.62, 92.87),
    ("tree", True): (94.52, 95.19, 96.81, 98.01, 92.05, 90.52),
    ("gaussian", False): (92.42, 96.81, 91.89, 97.18, 82.41, 93.80),
    ("gaussian", True): (94.01, 98.07, 97.04, 97.40, 90.07, 87.47),
    ("svm", False): (93.78, 97.48, 93.90, 97.40, 86.60, 93.52),
    ("svm", True): (95.10, 97.68, 96.66, 98.03, 92.88, 90.29),
    ("naive-bayes", False): (88.59, 94.99, 88.55, 98.37, 77.45, 83.59),
    ("naive-bayes", True): (93.87, 96.19, 95.17, 97.30, 90.87, 89.83),
}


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
    for (kind, split), percents in TABLE_7.items():
        model = motion_paper.fit(table, kind, split=split)
        name = f"{kind}, {'split' if split else 'whole'}"
        print_recalls(f"{name} | {frame_recall(model, frames):.3f}", [(model, one) for one in dev])
        print_row(f"{name}, in the paper", "", *(percent / 100 for percent in percents))


if __name__ == "__main__":
    main()
