"""What the scripts that score models share."""

import argparse
import warnings
from collections import defaultdict
from pathlib import Path

import numpy as np

from jigsaw import JigsawWarning, MotionPipeline
from jigsaw.training._motion.table import Recording

CONFIDENCE_EDGES = (0, 0.6, 0.7, 0.8, 0.9, 0.95)


def print_reliability(name, right, confidence):
    band = np.digitize(confidence, CONFIDENCE_EDGES[1:])
    print(f"\n{name}: | confidence from | rows | mean confidence | right |")
    for index in np.unique(band):
        own = band == index
        print(f"| {CONFIDENCE_EDGES[index]} | {own.sum()} | {confidence[own].mean():.2f} | {right[own].mean():.2f} |")


def print_row(name, *figures):
    print(f"| {name} | " + " | ".join(f"{x:.3f}" if isinstance(x, float) else str(x) for x in figures) + " |")


def subject_folds(found, count=4):
    """(the rest, the held out) for each group of whole subjects."""
    subjects = sorted({one.subject for one in found})
    for held in (subjects[first::count] for first in range(count)):
        yield [one for one in found if one.subject not in held], [one for one in found if one.subject in held]


def confusion_of(truth, said, labels):
    """Counts of [true, given]. The last column holds no answer and `extraneous`."""
    counts = np.zeros((len(labels), len(labels) + 1))
    np.add.at(counts, (truth[truth >= 0], said[truth >= 0]), 1)
    return counts


def confusion_by_second(model, found, **options):
    """Over the time that has a row and one true label."""
    pipeline, counts = MotionPipeline(model=model, **options), 0
    for one in found:
        timeline, second = pipeline.process(one.xyz, one.t), np.arange(one.t[0], one.t[-1] - 1)
        said = code_at(timeline, second + 0.5)
        counts += confusion_of(one.codes_of(second, second + 1)[said >= 0], said[said >= 0], model.labels)
    return counts


def recalls_of(counts):
    return counts.diagonal() / counts.sum(1)


def print_confusion(name, counts):
    """Accuracy, macro recall and each label's recall."""
    print_row(name, counts.trace() / counts.sum(), np.nanmean(recalls_of(counts)), *recalls_of(counts))


def code_at(timeline, times):
    """-1 where there is no row."""
    row = np.searchsorted(timeline.start, times, "right")
    return np.where(times < np.r_[-np.inf, timeline.end][row], np.r_[-1, timeline.codes][row], -1)


def pieces_by_code(found, piece_s):
    """Up to three stretches of one label from each recording, as (t, xyz) from time 0."""
    pieces = defaultdict(list)
    for one in found:
        for start in np.arange(one.t[0] + 6, one.t[-1] - piece_s - 6, piece_s)[:3]:
            first, stop = np.searchsorted(one.t, [start, start + piece_s])
            if len(codes := set(one.codes[first:stop].tolist())) == 1 and min(codes) >= 0:
                pieces[codes.pop()].append((one.t[first:stop] - start, one.xyz[first:stop]))
    return pieces


def joined(chosen, order, step_s):
    """The pieces as one recording, one starting every `step_s`."""
    t = np.concatenate([times + step_s * place for place, (times, _) in enumerate(chosen)])
    codes = np.repeat(np.array(order, np.int8), [len(times) for times, _ in chosen])
    return Recording(t, np.concatenate([xyz for _, xyz in chosen]), codes)


def stitched(found, *, by_way_of, piece_s=120, rounds=25):
    """Real pieces in a made-up order, with one of the label `by_way_of` before each of any other."""
    pieces, rng = pieces_by_code(found, piece_s), np.random.default_rng(0)
    order = [code for other in sorted(pieces) if other != by_way_of for code in (by_way_of, other)] * rounds
    return joined([pieces[code][rng.integers(len(pieces[code]))] for code in order], order, piece_s)


def _true_codes(day, piece_s):
    return day.codes[np.searchsorted(day.t, np.arange(piece_s / 2, day.t[-1], piece_s))]


def right_by_second(timeline, day, piece_s=120):
    """Whether each second of a stitched recording got its label, a row a piece."""
    truth = _true_codes(day, piece_s)
    return code_at(timeline, np.arange(0.5, len(truth) * piece_s)).reshape(-1, piece_s) == truth[:, None]


def macro_recall(right, day):
    truth = _true_codes(day, right.shape[1])
    return float(np.mean([right[truth == code].mean() for code in np.unique(truth)]))


def run_parts(description, *parts):
    """The command line of a script whose parts each print one table."""
    named = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--only", nargs="+", choices=named, default=list(named))
    args = parser.parse_args()
    warnings.simplefilter("ignore", JigsawWarning)  # some recordings are slow or broken, and score accordingly
    for name in args.only:
        print(f"\n## {name}", flush=True)
        named[name](args.corpus)
