"""What the other packages may use of `engine` beside its public names. Users are promised none of it."""

from typing import TYPE_CHECKING

from .._base.loading import lazy_names

if TYPE_CHECKING:
    from ._subscription import inferences
    from ._wiring.findings import Findings
    from ._wiring.items import likeliest
    from ._wiring.levels import BIN_S, Levels
    from ._wiring.wiring import JITTER_S, Wiring
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "._subscription": ["inferences"],
            "._wiring.findings": ["Findings"],
            "._wiring.items": ["likeliest"],
            "._wiring.levels": ["BIN_S", "Levels"],
            "._wiring.wiring": ["JITTER_S", "Wiring"],
        },
    )

__all__ = ["BIN_S", "JITTER_S", "Findings", "Levels", "Wiring", "inferences", "likeliest"]
