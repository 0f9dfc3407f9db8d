"""Scores the schedulers on ten hours of each labelled day: python -m bench.accuracy.score_location_scheduler"""

from collections import Counter
from dataclasses import replace
from functools import cache, partial
from timeit import repeat

import numpy as np

from jigsaw import GpsPower, GpsScheduler, Timeline
from jigsaw.location import LocationPipeline
from jigsaw.location._activity import ACTIVITIES, STATIONARY, UNKNOWN
from jigsaw.location._fixes import path_degrees
from jigsaw.location._replay import Score, fixed_within_budget, play
from jigsaw.location._track import TICK_S, Track

from .location_corpus import days_from_arguments, haversine

DAY_S, BATTERY_J, POWER = 36000, 0.95 * 3.7 * 3600, GpsPower()
MINUTE = int(60 / TICK_S)


def misclassified(session, share, rng):
    """Give `share` of the minutes one of the other four labels."""
    minutes = len(session.activities) // MINUTE
    shift = np.where(rng.random(minutes) < share, rng.integers(1, UNKNOWN, minutes), 0).repeat(MINUTE)
    return replace(session, activities=(session.activities + shift) % UNKNOWN)


def indoors(session):
    """The steps of every stop of five minutes or more."""
    still = session.activities == STATIONARY
    stop = np.cumsum(np.diff(still, prepend=still[0]))
    return still & (np.bincount(stop)[stop] >= 5 * MINUTE)


CONDITIONS = {
    "true activities": lambda session, _: (session, None),
    "5% of minutes wrong": lambda session, rng: (misclassified(session, 0.05, rng), None),
    "20% of minutes wrong": lambda session, rng: (misclassified(session, 0.2, rng), None),
    "20% of minutes have no fix": lambda session, rng: (session, (rng.random(DAY_S // 60) < 0.2).repeat(MINUTE)),
    "no fix indoors": lambda session, _: (session, indoors(session)),
}


def load_sessions(days):
    return [(day.weekend, Track(day.latlon, t=day.t).session(day.t[0], DAY_S)) for day in days]


@cache
def planned(budget_j, weekend, model):
    return GpsScheduler(budget_j, DAY_S, power=POWER, weekend=weekend, model=model)


def new_day(*settings):
    planned(*settings).reset()
    return planned(*settings)


def score(sessions, budget_j, condition, models=("fixed", "paper", "default")):
    rng, scores = np.random.default_rng(0), {model: Score() for model in models}
    for weekend, true_session in sessions:
        session, blocked = CONDITIONS[condition](true_session, rng)
        for model in models:
            if model == "fixed":
                scheme = fixed_within_budget(budget_j, DAY_S, POWER)
            else:
                scheme = new_day(budget_j, weekend, model)
            scores[model].add(play(session, scheme, POWER, blocked), budget_j)
    return scores


def surviving_places(sessions, budget_j):
    """Count the places of the whole track that have one within 100 m when only the default's fixes are kept."""
    counts, pipeline = Counter(), LocationPipeline()
    for weekend, session in sessions:
        t, latlon = TICK_S * np.arange(len(session.xyz)), path_degrees(session.xyz)
        motion = Timeline(t, t + TICK_S, session.activities, np.ones(len(t)), ACTIVITIES)
        kept = play(session, new_day(budget_j, weekend, "default"), POWER).fixes
        dense = pipeline.process(latlon, t=t).places
        for name, timeline in (("fixes alone", None), ("with motion", motion)):
            sparse = pipeline.process(latlon[kept], t=t[kept], motion=timeline).places
            near = np.array([[haversine((a.lat, a.lon), (b.lat, b.lon)) <= 100 for b in sparse] for a in dense], bool)
            near = near.reshape(len(dense), len(sparse))
            for place, found in zip(dense, near.any(1), strict=True):
                counts.update({(name, place.kind): 1, (name, place.kind, "kept"): int(found)})
            counts[name, "new"] += int((~near.any(0)).sum())
    return counts


def main():
    sessions = load_sessions(days_from_arguments(__doc__, "AB"))
    print(f"{len(sessions)} days")
    for model in ("paper", "default"):
        seconds = repeat(partial(GpsScheduler, BATTERY_J / 4, DAY_S, model=model), number=1, repeat=50)
        print(f"Solving {model}: median {1000 * np.median(seconds):.2f} ms")
    for percent in (25, 10):
        budget_j = BATTERY_J * percent / 100
        print(f"\n{percent}% of the battery: mean error, and its ratio to the fixed interval's")
        for condition in CONDITIONS:
            scores = score(sessions, budget_j, condition)
            fixed_m = scores["fixed"].error_m
            cells = (f"{model} {one.error_m:6.1f} m {one.error_m / fixed_m:.2f}" for model, one in scores.items())
            print(f"  {condition:27}", *cells, f"overspent {sum(one.overspent for one in scores.values())}", sep="  ")
        counts = surviving_places(sessions, budget_j)
        for name in ("fixes alone", "with motion"):
            kept = (f"{counts[name, kind, 'kept']} of {counts[name, kind]} {kind}" for kind in ("long", "short"))
            print(f"  places kept, {name}:", *kept, f"{counts[name, 'new']} new", sep="  ")


if __name__ == "__main__":
    main()
