"""The least that a new model must do: label the recordings that it learned from."""

import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

from ..errors import JigsawWarning
from ..io.internal import listing
from ..models import Model
from ..motion import MotionPipeline
from ..sound import SoundPipeline
from ..timeline import Timeline
from ._data.labelled import Labelled

Labeller = Callable[[Labelled], Timeline]
_LEAST_RECALL = 2 / 3  # of two labels that cannot be told apart, one gets half at most


def labeller_of(model: Model) -> Labeller:
    if model.sensor == "sound":
        sound = SoundPipeline(model=model)
        return lambda one: sound.process(one.samples)
    anywhere = MotionPipeline(model=model, gravity=model.sensor == "motion")
    on_wrist = MotionPipeline(model=model, gravity=model.sensor == "motion", position="wrist")
    return lambda one: (on_wrist if one.position == "wrist" else anywhere).process(one.samples, one.t)


def warn_if_not_learned(labeller: Labeller, data: Iterable[Labelled]) -> None:
    given: dict[str, Counter[str]] = defaultdict(Counter)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", JigsawWarning)  # about the recordings, not the model
        for one in data:
            given[one.label].update(label for label in labeller(one).label.tolist() if label != "silence")
    failures = []
    for label, counts in sorted(given.items()):
        if counts[label] < _LEAST_RECALL * counts.total():
            instead = next(other for other, _ in counts.most_common() if other != label)
            share = counts[label] / counts.total()
            failures.append(f"{label!r} is right {share:.0%} of the time, and taken for {instead!r}")
    if failures:
        message = f"The model fails on its own training data: {listing(failures)}"
        warnings.warn(f"{message}; check those labels, merge them, or try another method", JigsawWarning, stacklevel=3)
