"""The pipelines together, fed by a host's sensor threads and shared by its applications."""

from typing import TYPE_CHECKING

from .._base.loading import lazy_names

if TYPE_CHECKING:
    from ._engine import Advice, Energy, Engine
    from ._logger import log
    from ._microphone import listen
    from ._replay import replay
    from ._sensor import Plan, Sensor
    from ._subscription import Inference, Subscription
    from ._wiring.items import Features, Samples
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "._engine": ["Advice", "Energy", "Engine"],
            "._logger": ["log"],
            "._microphone": ["listen"],
            "._replay": ["replay"],
            "._sensor": ["Plan", "Sensor"],
            "._subscription": ["Inference", "Subscription"],
            "._wiring.items": ["Features", "Samples"],
        },
    )

__all__ = [
    "Advice",
    "Energy",
    "Engine",
    "Features",
    "Inference",
    "Plan",
    "Samples",
    "Sensor",
    "Subscription",
    "listen",
    "log",
    "replay",
]
