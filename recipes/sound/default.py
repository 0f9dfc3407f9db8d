"""The shipped sound networks: `default`, and `open`, which learns only from sound that allows commercial use."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jigsaw._base.arrays import Floats
from jigsaw.models import Classifier, Model
from jigsaw.training._classifiers.confidence import calibrated
from jigsaw.training._sound import default
from jigsaw.training._sound.rows import PLAIN_SHARE, Rows, importance, joined, weights

from ..corpus import SOUND_LABELS
from .everyday import with_everyday
from .pool import FOLDS, SYNTHETIC, Pool, all_clips, gather

_ROUNDS = 14
# Most everyday sound is talk or none of the activities.
_PRIORS = dict.fromkeys(SOUND_LABELS, 1.0) | {"voice": 3.5, "other": 6.5}
_OTHER_KINDS = 5  # `other` gets so many times as much synthetic sound as an activity
# Water and vacuum cleaners are left out: learned from synthetic sound alone, each has an F1 under 0.6.
_OPEN_LABELS = ("voice", "brushing_teeth", "typing", "crowd", "street", "other")


class Design(NamedTuple):
    """What sets one shipped network apart. The odds were chosen with groups and sources of `train` held out."""

    only_open: bool
    labels: tuple[str, ...]  # an activity that is not among them is learned, and then called `other`
    odds: Mapping[str, float]
    opening_voice_odds: float  # a further factor, for a window that follows no other
    synthetic_groups: float  # an activity's synthetic takes count as so many recorded groups
    plain_share: float  # of a recording's weight, which goes to its windows as they were recorded
    jitter: float  # the noise added to each feature in training, in its deviations


DESIGNS = {
    "default": Design(
        only_open=False,
        labels=SOUND_LABELS,
        # Rain and wind pass for a shower or a street, and few other sounds pass for a tap or a crowd.
        odds={"voice": 0.2, "vacuuming": 1.15, "washing_hands": 1.35, "crowd": 1.35, "shower": 0.75}
        | dict.fromkeys(("brushing_teeth", "typing", "street"), 0.6),
        opening_voice_odds=24,
        synthetic_groups=2.7,
        plain_share=0.5,
        jitter=0.05,
    ),
    # It has heard few recordings of anything but speech, so it needs far more evidence before it says `voice`.
    "open": Design(
        only_open=True,
        labels=_OPEN_LABELS,
        odds=dict.fromkeys(_OPEN_LABELS[:-1], 0.7) | {"voice": 0.005},
        opening_voice_odds=8,
        synthetic_groups=9,
        plain_share=PLAIN_SHARE,
        jitter=default.JITTER,
    ),
}


def _take_weights(pool: Pool, design: Design, used: NDArray[np.bool_], labels: NDArray[np.str_]) -> Floats:
    """The fewer recordings a label has, the more it learns from synthetic sound."""
    weight = importance(pool.takes)
    groups = np.array([take.group for take in pool.takes])
    for label in SOUND_LABELS:
        synthetic = (labels == label) & (pool.fold == SYNTHETIC)
        recorded = (labels == label) & used & ~synthetic
        if recorded.any():
            weight[recorded] *= len(set(groups[recorded])) / weight[recorded].sum()
        if synthetic.any():
            weight[synthetic] = design.synthetic_groups * (_OTHER_KINDS if label == "other" else 1) / synthetic.sum()
    return weight


def weighted_rows(pool: Pool, design: Design, used: NDArray[np.bool_]) -> tuple[Rows, NDArray[np.str_], Floats]:
    """The rows of the takes that are `used` and that the design allows, with their labels and weights."""
    labels = np.array([take.label for take in pool.takes])
    rows = pool.open_rows if design.only_open else joined([pool.open_rows, pool.restricted_rows])
    if design.only_open:
        used = used & pool.is_open
    rows = rows.where(used[rows.take])
    take_weight = _take_weights(pool, design, used, labels)
    return rows, labels[rows.take], weights(rows, take_weight, labels, _PRIORS, design.plain_share)


def _favouring_an_opening_voice(network: Classifier, odds: float) -> dict[str, Floats]:
    """The arrays, with one more neuron in each hidden layer that is 1 where the feature `follows` is 0.

    Low odds of voice suit a stream, in which the smoother gathers evidence. A memo of one window has no more to give.
    """
    arrays = {name: array.copy() for name, array in network.arrays.items()}
    follows = network.inputs.index("follows")
    arrays["weight0"] = np.pad(arrays["weight0"], ((0, 0), (0, 1)))
    arrays["weight0"][follows, -1] = -1 / arrays["scale"][follows]
    arrays["bias0"] = np.append(arrays["bias0"], 1 - arrays["offset"][follows])
    arrays["weight1"] = np.pad(arrays["weight1"], (0, 1))
    arrays["weight1"][-1, -1] = 1
    arrays["bias1"] = np.append(arrays["bias1"], 0)
    arrays["weight2"] = np.pad(arrays["weight2"], ((0, 1), (0, 0)))
    arrays["weight2"][-1, network.outputs.index("voice")] = np.log(odds)
    return arrays


def with_design(model: Model, design: Design) -> Model:
    network = model.stages[0]
    arrays = _favouring_an_opening_voice(network, design.opening_voice_odds)
    arrays["bias2"] += np.log([design.odds.get(str(name), 1.0) for name in network.outputs])
    outputs = [name if name in design.labels else "other" for name in network.outputs]
    stage = Classifier("network", network.inputs, outputs, arrays)
    # It has heard so many microphones and codecs that the top of the band matters little.
    settings = {"quick_filter": 1}
    smoothing = default.smoothing(design.labels)
    return replace(model, labels=design.labels, stages=[stage], smoothing=smoothing, settings=settings)


def fit_on(pool: Pool, design: Design, used: NDArray[np.bool_]) -> Model:
    """From the takes that are `used`. The confidence is not calibrated."""
    rows, classes, weight = weighted_rows(pool, design, used)
    return with_design(
        default.fit_rows(rows.features, classes, weight, SOUND_LABELS, _ROUNDS, jitter=design.jitter), design
    )


def ready_to_extend(model: Model, pool: Pool, design: Design, used: NDArray[np.bool_]) -> Model:
    """The model, with the summary of the takes that are `used` that `add_sound` needs."""
    rows, _, weight = weighted_rows(pool, design, used)
    return replace(model, stages=[with_everyday(model.stages[0], rows.features, pool.kind[rows.take], weight)])


def fit(pool: Pool, design: Design) -> tuple[Model, list[Model]]:
    """The model, and one for each fold that never heard it. Their mistakes calibrate the confidence of all."""
    blind = [fit_on(pool, design, pool.fold != number) for number in range(FOLDS)]
    allowed = pool.is_open | (not design.only_open)
    named = [take if take.label in design.labels else take._replace(label="other") for take in pool.takes]
    unheard = [
        default.outcomes(model, [named[index] for index in np.flatnonzero(allowed & (pool.fold == number)).tolist()])
        for number, model in enumerate(blind)
    ]
    right, confidence = map(np.concatenate, zip(*unheard, strict=True))
    whole = ready_to_extend(fit_on(pool, design, allowed), pool, design, allowed)
    return calibrated(whole, right, confidence), [calibrated(model, right, confidence) for model in blind]


def models(corpus: Path) -> Iterator[tuple[str, Model]]:
    pool = gather(list(all_clips(corpus)))
    for name, design in DESIGNS.items():
        yield name, fit(pool, design)[0]
