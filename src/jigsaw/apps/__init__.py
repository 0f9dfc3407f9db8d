"""Whole jobs built on the readers and the pipelines."""

from typing import TYPE_CHECKING

from .._base.loading import lazy_names

if TYPE_CHECKING:
    from ..day.internal import Episode, Profile
    from ._analysis.result import Analysis
    from ._analysis.run import analyze
    from ._study.outcome import Participant, Study
    from ._study.run import batch
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "..day.internal": ["Episode", "Profile"],
            "._analysis.result": ["Analysis"],
            "._analysis.run": ["analyze"],
            "._study.outcome": ["Participant", "Study"],
            "._study.run": ["batch"],
        },
    )

__all__ = ["Analysis", "Episode", "Participant", "Profile", "Study", "analyze", "batch"]
