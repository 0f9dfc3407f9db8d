"""Repeats Table 9 and Figures 6, 9, 10 and 11 of Lu et al., training on `train` and scoring on `dev`.

Run `python -m bench.accuracy.reproduce_sound CORPUS [--select]`.

Each sound has only 45 to 186 windows in `dev`. Precision counts mistakes on all windows, voice and `other` included.
A threshold is a percentile of a sound's likelihoods: of held-out recordings, or as in the paper of the training ones.
Each clip has one label, so a reused score never misses a change of sound, which flatters skipping in Figure 9.
"""

import argparse
from collections import Counter
from itertools import product
from pathlib import Path

import numpy as np

from jigsaw import SoundPipeline
from recipes.corpus import clips
from recipes.sound import paper as sound_paper
from recipes.sound.paper import ACTIVITIES, DIAGONAL, FOLDS, FULL, Choice

COMPONENTS = (1, 2, 4, 8)
REGULARISATIONS = (0.05, 0.2, 0.6)
PERCENTILES = (1, 5, 10, 20, 30, 40, 50)
SIMILARITIES = (0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1)
SUMMARY = "precision | recall | F1 | F1 among activities | false alarms"


def print_row(name, figures):
    print(f"| {name} | " + " | ".join(f"{figure:.3f}" for figure in figures) + " |")


def per_label(truth, said, labels=ACTIVITIES):
    """Rows of precision, recall and F1, a column a label."""
    right, given, due = (
        np.array([np.sum(found == name) for name in labels]) for found in (truth[truth == said], said, truth)
    )
    return np.stack([right / np.maximum(given, 1), right / due, 2 * right / (given + due)])


def summary(truth, said):
    """The activities' mean precision, recall and F1; F1 on their own windows; the share of `other` they claim."""
    own = np.isin(truth, ACTIVITIES)
    among = per_label(truth[own], said[own])[2].mean()
    return (*per_label(truth, said).mean(1), among, np.isin(said[truth == "other"], ACTIVITIES).mean())


def select(examples, groups):
    """Ranks each choice by the mean F1 of the activities and `other`, over held-out groups of `train`."""
    fold, truth = sound_paper.folds(examples, groups), examples.classes
    voiced = np.empty(len(fold), bool)
    for index in range(FOLDS):
        held = fold == index
        tree = sound_paper.voice_stage(examples.where(~held), groups[~held])
        voiced[held] = tree.scores(examples.rows[held], examples.inputs)[:, 0] > 0.5
    print(f"| choice | criterion | {SUMMARY} |")
    for full in (True, False):
        ranked = []
        for components, regularisation in product(COMPONENTS, REGULARISATIONS):
            choice = Choice(full, components, regularisation)
            likelihood = sound_paper.held_out_likelihood(examples, fold, choice)
            best = likelihood.argmax(1)
            for percentile in PERCENTILES:
                cutoffs = np.array(
                    [sound_paper.cutoffs(likelihood[fold != i], truth[fold != i], percentile) for i in range(FOLDS)]
                )
                said = np.where(likelihood.max(1) < cutoffs[fold, best], "other", np.array(ACTIVITIES)[best])
                said[voiced] = "voice"
                criterion = per_label(truth, said, (*ACTIVITIES, "other"))[2].mean()
                ranked.append(((criterion, *summary(truth, said)), choice._replace(percentile=percentile)))
        for figures, choice in sorted(ranked, reverse=True)[:5]:
            print_row(choice, figures)


def run(model, found, **options):
    """The true and the given label of each window that is not silence, and the pipeline's summed counters."""
    pipeline, truth, said, counters = SoundPipeline(model=model, **options), [], [], Counter()
    for clip in found:
        heard = [label for label in pipeline.process(clip.samples).label if label != "silence"]
        truth += [clip.label] * len(heard)
        said += heard
        counters.update(pipeline.counters)
    return np.array(truth), np.array(said), counters


def print_voice(model, dev):
    truth, said, _ = run(model, dev)
    print("\nTable 9: | actual | voice | other |")
    for name, own in (("voice", truth == "voice"), ("other", truth != "voice")):
        claimed = np.mean(said[own] == "voice")
        print_row(f"{name}, {own.sum()} windows", (claimed, 1 - claimed))


def print_covariances(full, diagonal, dev):
    results = [run(model, dev, similarity=0)[:2] for model in (full, diagonal)]
    precision, recall, _ = np.stack([per_label(*result) for result in results], 2)
    print("\nFigures 10 and 11: | activity | precision, full | diagonal | recall, full | diagonal |")
    for name, figures in zip(ACTIVITIES, np.hstack([precision, recall]), strict=True):
        print_row(f"{name}, {np.sum(results[0][0] == name)} windows", figures)
    print(f"\n| covariance | {SUMMARY} |")
    for name, result in zip(("full", "diagonal"), results, strict=True):
        print_row(name, summary(*result))


def print_cutoffs(voice, examples, groups, dev):
    likelihood = sound_paper.held_out_likelihood(examples, sound_paper.folds(examples, groups), FULL)
    stages = {"none": sound_paper.mixtures(examples, FULL)}
    for percentile in PERCENTILES:
        cutoffs = sound_paper.cutoffs(likelihood, examples.classes, percentile)
        stages[f"held out, {percentile}"] = sound_paper.with_cutoffs(stages["none"], cutoffs)
    stages["training, 10"] = sound_paper.mixtures(examples, FULL, training_percentile=10)
    stages["training, 10, 8 components"] = sound_paper.mixtures(examples, Choice(True, 8, 0.2), training_percentile=10)
    print(f"\nFigure 6: | cut-off | vacuuming precision | vacuuming recall | {SUMMARY} |")
    for name, stage in stages.items():
        truth, said, _ = run(sound_paper.assemble(voice, stage, full=True), dev, similarity=0)
        print_row(name, (*per_label(truth, said, ["vacuuming"])[:2, 0], *summary(truth, said)))


def print_skipping(model, dev):
    activities = [clip for clip in dev if clip.label in ACTIVITIES]
    print("\nFigure 9: | similarity | skipped | accuracy |")
    for similarity in SIMILARITIES:
        truth, said, counters = run(model, activities, similarity=similarity)
        due = counters["windows"] - counters["silent_windows"] - counters["early_windows"]
        print_row(similarity, (counters["similar_windows"] / due, np.mean(truth == said)))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--select", action="store_true", help="instead, rank the mixtures' settings on `train`")
    args = parser.parse_args()
    examples, groups = sound_paper.tabulate(clips(args.corpus))
    if args.select:
        select(examples, groups)
        return
    dev = list(clips(args.corpus, "dev"))
    full, diagonal = (sound_paper.fit(examples, groups, full=choice.full) for choice in (FULL, DIAGONAL))
    print_voice(full, dev)
    print_covariances(full, diagonal, dev)
    print_cutoffs(full.stages[0], examples, groups, dev)
    print_skipping(full, dev)


if __name__ == "__main__":
    main()
