"""Scores the travel model on real journeys and days: python -m bench.accuracy.score_diary --split dev"""

import csv
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq

from jigsaw import Engine, MotionPipeline
from jigsaw._spans import Spans
from jigsaw.day.internal import Observations, fused
from jigsaw.io import Clock, Fixes
from jigsaw.location import Travel
from jigsaw.location._journey.model import shipped_model
from jigsaw.location._journey.states import NAMES
from recipes.travel import held_out, journeys

from .location_corpus import arguments, haversine, load_days

METRES_A_DEGREE = 111_195
LABELS = {"walking": ["walk"], "cycling": ["bike"], "vehicle": ["car", "taxi", "bus", "train", "subway", "tram"]}
SCHEDULES = {"a fix a minute": (60, 1), "a minute in ten": (600, 60)}


def observe(t, latlon, motion=None):
    unknown = np.full(len(t), np.nan)
    return fused(Observations(Clock("utc"), motion, fixes=Fixes(t, *latlon.T, unknown, unknown)))


def moving_s(day):
    """The time from each fix to the next, where the fixes are close and the minute around them covers 30 m."""
    before, after = (np.column_stack([np.interp(day.t + s, day.t, axis) for axis in day.latlon.T]) for s in (-30, 30))
    steps = np.diff(day.t, append=day.t[-1])
    return steps * (steps <= 60) * (haversine(before, after) > 30)


def legs_at(legs, t):
    """The mode and the confidence at each time."""
    rows = Spans.of(legs).at(t)
    return np.array([*(leg.mode for leg in legs), ""])[rows], np.array([*(leg.confidence for leg in legs), np.nan])[
        rows
    ]


def score_modes(days, all_legs):
    told = [legs_at(legs, day.t) for day, legs in zip(days, all_legs, strict=True)]
    said, confidence = map(np.concatenate, zip(*told, strict=True))
    seconds = np.concatenate([moving_s(day) for day in days])
    labels = np.concatenate([day.mode for day in days])
    truth = np.select([np.isin(labels, names) for names in LABELS.values()], list(LABELS), "unscored")
    for mode in LABELS:
        print(f"  {mode}: {np.average(said == mode, weights=seconds * (truth == mode)):.3f}")
    scored = (truth != "unscored") & np.isfinite(confidence)
    surplus = np.histogram(confidence[scored], 5, (0, 1), weights=(seconds * (confidence - (said == truth)))[scored])[0]
    print(f"  confidence is off by {abs(surplus).sum() / seconds[scored].sum():.3f}")


def metres_by_mode(legs):
    metres = Counter()
    for leg in legs:
        metres[leg.mode] += leg.distance_m
    return metres


def score_sparse(days, all_legs):
    total_m = sum(leg.distance_m for legs in all_legs for leg in legs)
    for name, (cycle_s, on_s) in SCHEDULES.items():
        wrong_m = found_m = 0
        for day, legs in zip(days, all_legs, strict=True):
            kept = day.t % cycle_s < on_s if on_s > 1 else np.unique(day.t // cycle_s, return_index=True)[1]
            sparse, dense = metres_by_mode(observe(day.t[kept], day.latlon[kept]).legs), metres_by_mode(legs)
            wrong_m += (sparse - dense).total() + (dense - sparse).total()
            found_m += sparse.total()
        print(f"  {name}: {found_m / total_m:.3f} of the distance, and an error by mode of {wrong_m / total_m:.3f}")


def score_live(days, all_legs):
    alike_s = total_s = 0
    for day, legs in zip(days, all_legs, strict=True):
        with Engine(threads=False) as engine:
            parts = engine.subscribe("location", backlog=None)
            engine.push("location", day.latlon, day.t)
        live = [leg for trip in Travel.concatenate(parts).trips for leg in trip.legs]
        alike_s += moving_s(day) @ (legs_at(live, day.t)[0] == legs_at(legs, day.t)[0])
        total_s += moving_s(day).sum()
    print(f"  the engine agrees for {alike_s / total_s:.3f} of the time")


def score_rides(folder):
    """Recordings with both acceleration and fixes. They are too few to be split."""
    tracks = defaultdict(list)
    with open(folder / "gps.csv", newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            tracks[row["recording"]].append([float(row[name] or 0) for name in ("t", "north_m", "east_m", "speed_ms")])
    for name, rows in tracks.items():
        source = name.rpartition("_s")[0]
        table = pq.read_table(folder / f"{source}.parquet", filters=[("recording", "==", name)])
        t = table["t"].to_numpy()
        sensed = MotionPipeline().process(np.column_stack([table[axis] for axis in "xyz"]), t=t).segments()
        track = np.array(rows)
        observed = observe(track[:, 0], 1 + track[:, 1:3] / METRES_A_DEGREE, sensed)
        mode = "vehicle" if source == "balzer" else "cycling"
        riding = t[np.isin(table["activity"].to_numpy(), ("cycling", "car"))]
        before, after = ((Spans.labelled(rows, mode).at(riding) >= 0).mean() for rows in (sensed, observed.motion))
        legs = ", ".join(f"{leg.mode} {leg.distance_m:.0f} m" for leg in observed.legs)
        length_m = np.diff(track[:, 0]) @ track[1:, 3]
        print(f"{name}: {mode} {before:.0%} alone and {after:.0%} fused; {legs}; by its speed {length_m:.0f} m")


def main():
    given = arguments(__doc__)
    corpus = Path(given.corpus)
    outcomes = held_out.real_outcomes(shipped_model(), journeys.tracks(corpus, given.split))
    print(f"{len(outcomes)} journeys")
    for name, recall in zip(NAMES, held_out.recall(outcomes), strict=False):
        print(f"  {name}: {recall:.3f}")
    days = load_days(corpus, given.split, "ABS")
    print(f"{len(days)} days")
    all_legs = [observe(day.t, day.latlon).legs for day in days]
    for score in score_modes, score_sparse, score_live:
        score(days, all_legs)
    score_rides(corpus / "accel-more")


if __name__ == "__main__":
    main()
