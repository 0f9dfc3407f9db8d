"""Models as data: classifiers that run natively, their smoothing, and the file that holds them."""

from ._classifier import Classifier
from ._model import Model
from ._smoothing import Smoother, Smoothing

__all__ = ["Classifier", "Model", "Smoother", "Smoothing"]
