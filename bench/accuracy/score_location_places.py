"""Scores stays against trackintel: python -m bench.accuracy.score_location_places"""

import warnings
from collections import Counter
from time import process_time

import geopandas as gpd
import numpy as np
import pandas as pd
import trackintel

from jigsaw.location import LocationPipeline

from .location_corpus import days_from_arguments, haversine

RADIUS_M, STAY_S = 100, 300
# trackintel takes any gap for a stay, wherever it ends, and ends a stay at the first fix outside the radius.
SETTINGS = {"matched": {"gap_radius_m": 2e7, "excursion_s": 0}, "default": {}}


def their_stays(days):
    """Rows of start, end, latitude and longitude for each day, and the seconds that finding them took."""
    lat, lon = np.concatenate([day.latlon for day in days]).T
    columns = {
        "user_id": np.repeat(np.arange(len(days)), [len(day.t) for day in days]),
        "tracked_at": pd.to_datetime(np.concatenate([day.t for day in days]).astype(np.int64), unit="s", utc=True),
    }
    fixes = trackintel.Positionfixes(gpd.GeoDataFrame(columns, geometry=gpd.points_from_xy(lon, lat), crs=4326))
    started = process_time()
    _, stays = fixes.generate_staypoints(
        dist_threshold=RADIUS_M, time_threshold=STAY_S / 60, gap_threshold=24 * 60, include_last=True
    )
    seconds = process_time() - started
    times = [[moment.timestamp() for moment in stays[column]] for column in ("started_at", "finished_at")]
    rows = np.column_stack([*times, stays.geometry.y, stays.geometry.x])
    return [rows[stays["user_id"].to_numpy() == index] for index in range(len(days))], seconds


def our_travel(days, settings):
    pipeline, started = LocationPipeline(radius_m=RADIUS_M, min_stay_s=STAY_S, **settings), process_time()
    return [pipeline.process(day.latlon, t=day.t) for day in days], process_time() - started


def agreement(days, theirs, travels):
    """A stay is found if the other side's stays within the radius of it cover half of its time."""
    counts = Counter()
    for day, their, travel in zip(days, theirs, travels, strict=True):
        our = np.array([(stay.start, stay.end, stay.lat, stay.lon) for stay in travel.stays]).reshape(-1, 4)
        for side, stays, others in (("trackintel", their, our), ("jigsaw", our, their)):
            for stay in stays:
                shared_s = np.maximum(np.minimum(others[:, 1], stay[1]) - np.maximum(others[:, 0], stay[0]), 0)
                near = haversine(others[:, 2:], stay[2:]) <= RADIUS_M
                found = shared_s[near].sum() >= (stay[1] - stay[0]) / 2
                counts[side, "found" if found else difference(day, stay, shared_s)] += 1
    return counts


def difference(day, stay, shared_s):
    start, end = stay[:2]
    if shared_s.sum() >= (end - start) / 2:
        return "same time, centres over a radius apart"
    last = day.t.searchsorted(end)
    if 0 < last < len(day.t) and day.t[last] - day.t[last - 1] > 60:
        return "ends in a gap, which may be travel"
    return "under 10 min" if end - start < 2 * STAY_S else "other"


def main():
    warnings.simplefilter("ignore")
    days = days_from_arguments(__doc__)
    theirs, their_s = their_stays(days)
    print(f"{len(days)} days, {sum(len(day.t) for day in days)} fixes; trackintel {trackintel.__version__}")
    for name, settings in SETTINGS.items():
        travels, our_s = our_travel(days, settings)
        print(f"\n{name} settings: {our_s:.2f} s against {their_s:.2f} s, {their_s / our_s:.1f} times as fast")
        counts = agreement(days, theirs, travels)
        for side in ("trackintel", "jigsaw"):
            reasons = {reason: count for (whose, reason), count in counts.most_common() if whose == side}
            total = sum(reasons.values())
            print(f"  {side}'s {total} stays: {reasons.pop('found', 0) / total:.1%} found by the other; {reasons}")


if __name__ == "__main__":
    main()
