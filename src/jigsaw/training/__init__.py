"""Fits models and exports them to run natively. The only part of Jigsaw that needs scikit-learn."""

from .._base.loading import require

require("train", "training", "sklearn", "scipy")

from ._custom import CustomModel
from ._data.labelled import Labelled
from ._data.load import load
from ._evaluate import Evaluation, evaluate
from ._motion.adapt import Adaptation, Cluster, adapt
from ._rooms import evaluate_rooms
from ._sound.add import add_sound
from ._train import train
from ._transformers import MotionFeatures, SoundFeatures

__all__ = [
    "Adaptation",
    "Cluster",
    "CustomModel",
    "Evaluation",
    "Labelled",
    "MotionFeatures",
    "SoundFeatures",
    "adapt",
    "add_sound",
    "evaluate",
    "evaluate_rooms",
    "load",
    "train",
]
