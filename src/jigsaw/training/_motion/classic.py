"""Motion models of the papers' kinds: a named set of features, one plain classifier, and a smoother."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...models import Classifier, Model, Smoothing
from ...motion import FEATURE_SETS
from ...motion.internal import columns_of, row_seconds, sampled_at
from .._classifiers import fitting, paper
from .._classifiers.fitting import Examples
from .._classifiers.selection import selected
from .._data.describe import settings_for
from .designs import Design
from .table import Recording, Table, tabulate, usable_table

_FRAME_LAG, _WINDOW_LAG = 2, 1
_VITERBI_LAG = 6
_STAYS = 0.9  # a row's chance of keeping its activity, until `adapt` learns better
_BURSTS_APART_S = 600
_VOTING_S = 20
_FOLDS = 4
_VO_SLOW_RATES_HZ = {"vo-time": (16, 17, 18, 5), "vo-fft": (16, 17, 18)}  # 5 Hz leaves too little of the spectrum
_LOGGED_WORDS = {"yang": (), "vo": ("variance",), "garakani": ("energy",)}


def _logged(design: Design) -> frozenset[str]:
    if design.framing is None:
        return paper.MOTION_LOGGED
    return frozenset(name for name in design.names if any(w in name for w in _LOGGED_WORDS[design.framing.family]))


def _subclass_plan(labels: Sequence[str], positions: NDArray[np.str_]) -> dict[str, dict[str, str]]:
    """Each position is a subclass, except where the paper groups it with others."""
    own = {position: position for position in np.unique(positions).tolist() if position}
    return {label: own | paper.PAPER_SUBCLASSES.get(label, {}) for label in labels}


def fit_stage(table: Table, labels: Sequence[str], design: Design) -> Classifier:
    """From a labelled table of the design's framing."""
    examples = table.examples(labels, columns_of(design.framing)).columns(design.names)
    if design.select:
        examples = examples.columns(selected(examples))
    if design.framing is None:
        examples = paper.with_subclasses(examples, table.position, _subclass_plan(labels, table.position))
    return fit_classifier(examples, design)


def fit_classifier(examples: Examples, design: Design) -> Classifier:
    if design.method == "tree":
        return fitting.fit_tree(examples) if design.leaves is None else fitting.fit_pruned_tree(examples, design.leaves)
    if design.method == "svm":
        return fitting.fit_svm(examples, logged=_logged(design), most=design.most_support)
    if design.method == "knn":
        return fitting.fit_neighbours(examples, logged=_logged(design))
    return fitting.fit_mixtures(
        examples, components=design.components, full=design.method == "gaussian", logged=_logged(design)
    )


def held_out_confusion(table: Table, labels: Sequence[str], design: Design) -> NDArray[np.float64]:
    """Counts of [true, given]. A label is dealt into folds by subject, or by row if it has only one."""
    fold = np.unique(table.subject, return_inverse=True)[1] % _FOLDS
    for own in (table.code == code for code in range(len(labels))):
        if len(set(fold[own])) < 2:
            fold[own] = np.arange(own.sum()) * _FOLDS // own.sum()
    counts = np.zeros((len(labels),) * 2)
    for held in (fold == number for number in np.unique(fold)):
        blind = fit_stage(table.where(~held), labels, design)
        said = fitting.best_codes(blind, table.features[held], columns_of(design.framing), labels)
        np.add.at(counts, (table.code[held], said), 1)
    return counts


def emission_from(confusion: NDArray[np.float64], *, prior: float = 0.5) -> NDArray[np.float64]:
    """`prior` is added to each count, since a mistake that was not seen can still happen."""
    emission: NDArray[np.float64] = (confusion + prior) / (confusion + prior).sum(1, keepdims=True)
    return emission


def _smoothing(table: Table, labels: Sequence[str], design: Design) -> Smoothing:
    if design.smoother == "viterbi":
        change = (1 - _STAYS) / (len(labels) - 1)
        transition = change + (_STAYS - change) * np.eye(len(labels))
        emission = emission_from(held_out_confusion(table, labels, design))
        return Smoothing(
            _VITERBI_LAG, transition.tolist(), emission.tolist(), method="viterbi", memory_s=_BURSTS_APART_S
        )
    if design.smoother == "vote":
        row_s = row_seconds(design.framing)
        return Smoothing(max(round(_VOTING_S / 2 / row_s), 2), method="vote")
    return Smoothing(0 if design.smoother == "none" else _WINDOW_LAG if design.framing else _FRAME_LAG)


def slowed(one: Recording, rate_hz: float) -> Recording:
    kept = sampled_at(rate_hz, one.t)
    return replace(one, t=one.t[kept], xyz=one.xyz[kept], codes=one.codes[kept])


def _vo_alternative(recordings: Sequence[Recording], labels: Sequence[str], design: Design, name: str) -> Classifier:
    """A classifier for half of the features. It is for saving energy, so it learns from slow samples."""
    slow = (slowed(one, rate) for rate in _VO_SLOW_RATES_HZ[name] for one in recordings)
    table = tabulate(slow, framing=design.framing).labelled()
    return fit_stage(table, labels, replace(design, names=FEATURE_SETS[name].names))


def fit(recordings: Sequence[Recording], labels: Sequence[str], design: Design, *, gravity: bool = True) -> Model:
    """From recordings whose codes index `labels`."""
    table = usable_table(recordings, labels, gravity=gravity, framing=design.framing)
    stages = [fit_stage(table, labels, design)]
    if design.features == "vo" and not design.select:
        stages += [_vo_alternative(recordings, labels, design, name) for name in _VO_SLOW_RATES_HZ]
    return Model(
        "motion" if gravity else "linear-motion",
        labels,
        stages,
        smoothing=_smoothing(table, labels, design),
        settings=settings_for(design.framing),
        description=f"Method {design.method} on the features {design.features}",
        framing=design.framing,
    )
