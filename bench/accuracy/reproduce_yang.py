"""Repeats Yang's experiments: feature sets, classifiers, pruning, and a diary from bursts.

Run `python -m bench.accuracy.reproduce_yang CORPUS [--only PART...]`.

Whole people are held out. The paper held out windows from its four people, so compare it only with that column. Its
tree scores 0.906 with all features, and 0.887, 0.710, 0.898, 0.904, 0.902, 0.881 and 0.885
with the first seven SUBSETS.
"""

from dataclasses import replace

import numpy as np
from sklearn.model_selection import KFold

from bench.accuracy import scoring
from bench.accuracy.scoring import print_confusion, print_row
from jigsaw import MotionPipeline, training
from jigsaw.models import Model, Smoothing
from jigsaw.motion._feature_sets import YANG, columns_of
from jigsaw.training._classifiers import fitting
from jigsaw.training._motion import classic, designs
from jigsaw.training._motion.table import tabulate
from recipes.motion import yang as motion_yang
from recipes.motion.yang import LABELS

SUBSETS = ("vertical", "horizontal", "time", "selected", "simplified", "magnitude", "magnitude-time", "posture")
BURST_S, EVERY_S, WEEK = 10, 240, 2520
# Assumed, for the simulated weeks: how often a spell is of each activity, and its mean length in bursts.
SPELL_SHARES, SPELL_BURSTS = (0.3, 0.2, 0.3, 0.03, 0.12, 0.05), (15, 4, 3, 6, 7, 5)


def held_out(table, method, features, **options):
    design = designs.design(method, {"features": features, **options})
    return classic.held_out_confusion(table, LABELS, design)


def accuracy(counts):
    return counts.trace() / counts.sum()


def windows(corpus, framing=YANG):
    return tabulate(motion_yang.data(corpus), framing=framing).labelled()


def subsets(corpus):
    """Table 2, with whole subjects held out; and for the tree, with windows held out as in the paper."""
    table, methods = windows(corpus), ("tree", "naive-bayes", "knn", "svm")
    print(f"{len(table.code)} windows of {len(set(table.subject))} subjects")
    print_row("features", *methods, "tree, windows held out")
    for features in ("yang", *(f"yang-{name}" for name in SUBSETS)):
        design, right = designs.design("tree", {"features": features}), 0
        for _, rows in KFold(10, shuffle=True, random_state=0).split(table.code):
            held = np.isin(np.arange(len(table.code)), rows)
            tree = classic.fit_stage(table.where(~held), LABELS, design)
            right += np.sum(
                fitting.best_codes(tree, table.features[held], columns_of(YANG), LABELS) == table.code[held]
            )
        print_row(features, *(accuracy(held_out(table, one, features)) for one in methods), right / len(table.code))


def variants(corpus):
    table = windows(corpus)
    print_row("tree", "accuracy", "macro", *LABELS)
    for features in ("yang", "yang-posture"):
        print_confusion(features, held_out(table, "tree", features))
    unfiltered = windows(corpus, replace(YANG, dejitter_g=0, dejitter_span=1))
    print_confusion("yang-posture, no de-jitter", held_out(unfiltered, "tree", "yang-posture"))
    print_confusion("yang, with select", held_out(table, "tree", "yang", select=True))
    design = designs.design("tree", {"features": "yang", "select": True})
    print("selected:", *classic.fit_stage(table, LABELS, design).inputs)
    for name, smoothing in (("shipped, dev, unsmoothed", Smoothing(0)), ("shipped, dev", None)):
        model, dev = Model.shipped("motion", "yang"), motion_yang.data(corpus, "dev")
        print_confusion(name, scoring.confusion_by_second(model, dev, smoothing=smoothing))


def pruning(corpus):
    """Figures 5 and 7."""
    table, sizes = windows(corpus), (3, 6, 12, 24, 100, 1000)
    print_row("error at so many leaves", *sizes)
    for features in ("yang-simple", "yang-magnitude-simple"):
        print_row(features, *(1 - accuracy(held_out(table, "tree", features, leaves=leaves)) for leaves in sizes))


def simulated_week(found, rng):
    """Real bursts in a made-up order. A spell's bursts all come from one recording, so its mistakes go together."""
    usable = [(one, starts) for one in found if len(starts := np.arange(one.t[0] + 6, one.t[-1] - 16, BURST_S))]
    sources = [[] for _ in LABELS]
    for one, starts in usable:
        codes = one.codes_of(starts, starts + BURST_S)
        for code in set(codes.tolist()) - {-1}:
            sources[code].append((one, starts[codes == code]))
    shares, chosen, order = np.array(SPELL_SHARES) * [bool(own) for own in sources], [], []
    while len(order) < WEEK:
        code = rng.choice(len(LABELS), p=shares / shares.sum())
        one, starts = sources[code][rng.integers(len(sources[code]))]
        for start in rng.choice(starts, rng.geometric(1 / SPELL_BURSTS[code])):
            own = slice(*np.searchsorted(one.t, [start, start + BURST_S]))
            chosen.append((one.t[own] - start, one.xyz[own]))
            order.append(code)
    return scoring.joined(chosen, order, EVERY_S), np.array(order)


def diary(corpus):
    """Section 6, on a simulated week of bursts for each group of held-out subjects."""
    rng, rows = np.random.default_rng(0), {}
    weeks = [(motion_yang.fit(rest), held) for rest, held in scoring.subject_folds(motion_yang.data(corpus))]
    for split, model, found in [
        *(("train", *week) for week in weeks),
        ("dev", Model.shipped("motion", "yang"), motion_yang.data(corpus, "dev")),
    ]:
        week, truth = simulated_week(found, rng)
        unlabelled, middle = [(week.xyz, week.t)], EVERY_S * np.arange(len(truth)) + BURST_S / 4
        tried = {"tree alone": replace(model, smoothing=Smoothing(0)), "Viterbi, assumed transitions": model}
        tried["Viterbi, learned transitions"] = training.adapt(model, unlabelled).model
        for count in (6, 48):
            refined = training.adapt(model, unlabelled, clusters=count).model
            tried |= {f"{count} clusters": replace(refined, smoothing=Smoothing(0)), f"{count}, then Viterbi": refined}
        for name, one in tried.items():
            timeline = MotionPipeline(model=one).process(week.xyz, week.t)
            said = np.array([*timeline.labels, ""])[scoring.code_at(timeline, middle)]
            rows.setdefault(name, {"train": [], "dev": []})[split].append(np.mean(said == np.array(LABELS)[truth]))
    print_row("bursts right", "subjects held out", "dev")
    for name, figures in rows.items():
        print_row(name, *map(np.mean, figures.values()))


if __name__ == "__main__":
    scoring.run_parts(__doc__, subsets, variants, pruning, diary)
