"""Made-up days as the pipelines would hand them over: labels and fixes, with no signals to classify."""

from datetime import UTC, datetime

import numpy as np

from jigsaw.day.internal import KnownPlaces, Observations, fused, write_diary
from jigsaw.io import Clock, Fixes
from tests.location.days import make_day, timeline

MONDAY = datetime(2024, 6, 10, tzinfo=UTC).timestamp()
EIGHT = MONDAY + 8 * 3600
HOUR = ("stationary", 3600, 0)
COMMUTE = [HOUR, ("walking", 240, 1.3), ("vehicle", 900, 10), ("walking", 180, 1.3j), HOUR]


def observe(plan, *, every_s=5, kept=None, labels="true", start=EIGHT, noise_m=3, **streams):
    """`kept` takes the seconds since the start and picks the fixes. `labels` is another plan, or None for no motion."""
    day = make_day(plan, every_s=every_s, start=start, noise_m=noise_m)
    rows = kept(day.t - start) if kept else slice(None)
    t = day.t[rows]
    unknown = np.full(len(t), np.nan)
    motion = labels and timeline(plan if labels == "true" else labels, start).segments()
    return Observations(Clock("utc", UTC), motion, fixes=Fixes(t, *day.latlon[rows].T, unknown, unknown), **streams)


def tell(plan, *, stated=None, places=(), **options):
    return fused(observe(plan, **options), stated and timeline(stated, EIGHT), KnownPlaces(places))


def off_between(start_s, end_s):
    return lambda t: (t <= start_s) | (t >= end_s)


def relabelled(plan, **names):
    return [(names.get(label, label), seconds) for label, seconds, *_ in plan]


def texts(observed):
    return [episode.text for episode in write_diary(observed)]


def legs(observed):
    """Each leg's mode, and its start and end in whole minutes."""
    return [(leg.mode, round((leg.start - EIGHT) / 60), round((leg.end - EIGHT) / 60)) for leg in observed.legs]
