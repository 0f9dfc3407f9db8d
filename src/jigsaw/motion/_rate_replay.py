"""Follows a rate advisor through a recording, to measure what its advice saves and costs."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.storage import StrPath
from ..errors import InputError
from ..models import Model
from ..timeline import Timeline
from ._advice import RateAdvisor, RatePlan, Sampling
from ._pipeline import MotionPipeline
from ._samples import Clock

_ASKS_EVERY_S = 1.0
_MAX_GAP_S = 1.0

# Table I of Vo, Hoang and Choi: per cent of a Galaxy Note's battery in half an hour.
_RATES_HZ = (5, 17, 50)
_POWER: Mapping[str | None, tuple[float, ...]] = {"vo-time": (3.2, 3.8, 4.8), "vo-fft": (3.4, 4.1, 5.6)}
_POWER_WITH_ALL_FEATURES = (3.8, 4.5, 6.0)


def power(sampling: Sampling) -> float:
    """As a share of that of 50 Hz with all features. Between the table's rates it is interpolated."""
    row = _POWER.get(sampling.features, _POWER_WITH_ALL_FEATURES)
    return float(np.interp(sampling.rate_hz, _RATES_HZ, row)) / _POWER_WITH_ALL_FEATURES[-1]


def sampled_at(rate_hz: float, t: NDArray[np.float64]) -> NDArray[np.intp]:
    """The index of each period's first sample. It is taken as it is, so what a slow sensor would alias does alias."""
    return np.flatnonzero(np.diff(np.floor(t * rate_hz + 1e-6), prepend=-np.inf))


@dataclass(frozen=True, eq=False)
class RateReplay:
    """The result of `replay_rates`.

    Attributes
    ----------
    timeline : Timeline
        The labels that following the advice would have given.
    seconds : mapping of Sampling to float
        The recorded seconds spent at each setting.

    Examples
    --------
    >>> t, xyz = jigsaw.read("walk.csv").accel.arrays()
    >>> jigsaw.motion.replay_rates(xyz, t).mean_rate_hz < 25
    True
    """

    timeline: Timeline
    seconds: Mapping[Sampling, float]

    @property
    def mean_rate_hz(self) -> float:
        """The mean sampling rate, in Hz."""
        return float(np.average([one.rate_hz for one in self.seconds], weights=list(self.seconds.values())))

    @property
    def saving(self) -> float:
        """The share of energy saved compared with 50 Hz and all features, by the power figures of Vo et al."""
        return 1 - float(np.average([power(one) for one in self.seconds], weights=list(self.seconds.values())))


def replay_rates(
    xyz: ArrayLike,
    t: ArrayLike,
    *,
    plan: RatePlan | str = "default",
    model: Model | StrPath = "default",
    gravity: bool = True,
) -> RateReplay:
    """Simulate rate advice on a recording, by labelling only the samples that an app following it would have taken.

    The simulated app asks for advice every second.

    Parameters
    ----------
    xyz : array_like, shape (n, 3)
        Acceleration, in g.
    t : array_like, shape (n,)
        The times, in seconds.
    plan : RatePlan or str
        As for `RateAdvisor`.
    model, gravity : optional
        As for `MotionPipeline`.

    Returns
    -------
    RateReplay
        The labels, and the time spent at each rate.

    Examples
    --------
    >>> t, xyz = jigsaw.read("walk.csv").accel.arrays()
    >>> round(jigsaw.motion.replay_rates(xyz, t).saving, 1)
    0.3
    """
    values, times = Clock(None, _MAX_GAP_S).timed(xyz, t)
    if len(times) < 2 or not np.isfinite(times).all() or (np.diff(times) < 0).any():
        raise InputError("a replay needs two samples or more, with finite times in order")
    advisor, pipeline = RateAdvisor(plan), MotionPipeline(model=model, gravity=gravity, max_gap_s=_MAX_GAP_S)
    elapsed, intervals = times - times[0], np.diff(times, append=times[-1])
    intervals[intervals > _MAX_GAP_S] = 0
    firsts = np.unique(elapsed // _ASKS_EVERY_S, return_index=True)[1].tolist()
    seconds: dict[Sampling, float] = defaultdict(float)
    parts = []
    for first, stop in zip(firsts, [*firsts[1:], len(times)], strict=True):
        advice, before = advisor.sampling, max(first - 1, 0)
        kept = before + sampled_at(advice.rate_hz, elapsed[before:stop])[first - before :]
        pipeline.use_features(advice.features)
        parts.append(pipeline.push(values[kept], times[kept]))
        advisor.push(parts[-1])
        seconds[advice] += float(intervals[first:stop].sum())
    if not sum(seconds.values()):
        raise InputError("the samples never run on without a gap; is t in seconds?")
    return RateReplay(Timeline.concatenate([*parts, pipeline.flush()]), dict(seconds))
