"""The default motion models, with gravity and without."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from jigsaw.models import Model
from jigsaw.training._motion import default
from jigsaw.training._motion.augment import without_gravity
from jigsaw.training._motion.table import MOTION_LABELS, Recording

from ..corpus import NON_COMMERCIAL_MOTION, everyday_recordings

# Each fold leaves the others some of every activity.
FOLDS = (
    ("broese", "hapt", "hhar_still", "pebble", "tanichi", "byke", "leuven"),
    ("dewolf", "motionsense", "andras", "wisdm_watch", "andpuc", "balzer", "asle"),
    ("vdhorst", "wisdm", "driver", "geotec_tug", "imran", "pamap2", "maenner"),
    ("bos", "dsads", "bahrami", "oxford_steps", "bangle", "toetsie", "heijnsbroek"),
    ("sun_n97", "babur", "ustmd", "weda", "giray", "vu_bike", "helbert", "nju"),
)
_SHARE_ALIKE = ("balzer",)  # its terms might bind the weights


def as_input(recordings: Sequence[Recording], *, gravity: bool) -> list[Recording]:
    return [one if gravity else replace(one, xyz=without_gravity(one.xyz, one.t)) for one in recordings]


def blind_trials(blind: Sequence[Model], recordings: Sequence[Recording]) -> list[tuple[Model, Recording]]:
    """Each recording with the model that never saw its source."""
    model_for = {source: model for model, fold in zip(blind, FOLDS, strict=True) for source in fold}
    given = as_input(recordings, gravity=blind[0].sensor == "motion")
    return [(model_for[recording.source], recording) for recording in given if recording.source in model_for]


def fit(train: Sequence[Recording], *, gravity: bool) -> tuple[Model, list[Model]]:
    """The model, and one for each of FOLDS that never saw it. Their mistakes calibrate the confidence of all."""
    usable = [one for one in train if one.source not in (*NON_COMMERCIAL_MOTION, *_SHARE_ALIKE)]
    table = default.varied_table(usable, gravity=gravity)
    blind = list(default.held_out(table, MOTION_LABELS, "source", FOLDS, gravity=gravity))
    outcomes = default.outcomes(blind_trials(blind, usable))
    whole = default.calibrated_on(default.fit_table(table, gravity=gravity), outcomes)
    return whole, [replace(model, smoothing=whole.smoothing) for model in blind]


def models(corpus: Path) -> Iterator[tuple[str, Model]]:
    train = everyday_recordings(corpus)
    for gravity in (True, False):
        yield "default", fit(train, gravity=gravity)[0]
