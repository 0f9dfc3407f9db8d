"""What the other packages use of epochs, wear and sleep, as `motion.internal.actigraphy`."""

from ._epochs import Actigraphy, Device, EpochMeter, checked_epoch
from ._put_down import Temperatures
from ._sleep import SLEEP_LABELS, SLEEP_MODEL_FILE, save_sleep_model, summarise_whole, wrist_state
from ._sleep_features import SLEEP_EPOCH_S, SLEEP_FEATURES, sleep_features

__all__ = [
    "SLEEP_EPOCH_S",
    "SLEEP_FEATURES",
    "SLEEP_LABELS",
    "SLEEP_MODEL_FILE",
    "Actigraphy",
    "Device",
    "EpochMeter",
    "Temperatures",
    "checked_epoch",
    "save_sleep_model",
    "sleep_features",
    "summarise_whole",
    "wrist_state",
]
