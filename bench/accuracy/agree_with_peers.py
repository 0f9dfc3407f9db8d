"""Compares each family of measures with public tools, on the real recordings of a corpus.

Needs scikit-digital-health, trackintel, beiwe-forest and silero-vad, best in an environment of their own. Run it as
`python -m bench.accuracy.agree_with_peers [FAMILY ...]`.
docs/background/accuracy-measures.md has the main figures.

scikit-digital-health differs by design in three ways. Its bouts need more than 80% MVPA, where ours need at least 80%.
It marks only the first quarter of each still hour as non-wear. It counts more motionless waking as sleep.
"""

import argparse
import csv
import logging
import os
import sys
import warnings
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import soundfile

import jigsaw
from jigsaw.location import LocationPipeline
from jigsaw.measures import classify_intensity, find_bouts, find_conversations, find_nights, measure_mobility
from jigsaw.motion import find_sleep, measure_epochs
from tests.measures.wrists import DAY, NOON, wrist

from .location_corpus import load_days

ENMO_LIMIT_MG = 1.0
MOBILITY_LIMIT = 0.02
HILDEBRAND = "hildebrand_wrist_adult_actigraph"
OWN_STAYS = "radius of gyration (trackintel, from stays of its own)"
GEOLIFE_ZONE = "Etc/GMT-4"  # whose midnight is where the corpus cuts its days


def recordings(corpus, source, split):
    """(xyz, rate, activity) of each long recording. The peers count samples, so each is put on an even clock."""
    with open(corpus / "accel-more/recordings.csv", newline="", encoding="utf-8") as file:
        names = [row["recording"] for row in csv.DictReader(file) if (row["source"], row["split"]) == (source, split)]
    table = pq.read_table(corpus / f"accel-more/{source}.parquet", read_dictionary=["recording", "activity"])
    for name, rows in table.to_pandas().groupby("recording", observed=True):
        seconds = rows.t.iloc[-1] - rows.t.iloc[0]
        if name in names and seconds > 900:
            yield rows[["x", "y", "z"]].to_numpy(float), round(5 * len(rows) / seconds) / 5, rows.activity


def even_times(xyz, rate, start=NOON):
    return start + (np.arange(len(xyz)) + 0.5) / rate


def intensity(corpus, split):
    from skdh.activity import metrics
    from skdh.activity.cutpoints import _base_cutpoints, get_level_thresholds
    from skdh.activity.endpoints import get_activity_bouts
    from skdh.preprocessing import CalibrateAccelerometer

    enmo_errors = []
    mad_errors = []
    minutes = {}
    for source in ("bangle", "ichi14"):
        for xyz, rate, _ in islice(recordings(corpus, source, split), 14):
            xyz = xyz[: int(len(xyz) // (5 * rate) * 5 * rate)]
            epochs = measure_epochs(xyz, even_times(xyz, rate), calibration=jigsaw.Calibration(), position="wrist")
            enmo = metrics.metric_enmo(xyz, wlen=round(5 * rate))
            enmo_errors.append(np.abs(epochs.enmo_mg - 1000 * enmo))
            mad_errors.append(np.abs(epochs.mad_mg - 1000 * metrics.metric_mad(xyz, wlen=round(5 * rate))))
            levels = classify_intensity(epochs, "wrist")
            for level in levels.labels:
                low, high = get_level_thresholds(level, _base_cutpoints[HILDEBRAND])
                pair = levels.totals().get(level, 0) / 60, np.sum((enmo >= low) & (enmo < high)) / 12
                minutes[level] = minutes.get(level, 0) + np.array(pair)
            bouts = find_bouts(levels)
            pair = (bouts.end - bouts.start).sum() / 60, get_activity_bouts(enmo, 0.1006, 1e5, 5, 10, 0.8, False, 4)
            minutes["in MVPA bouts"] = minutes.get("in MVPA bouts", 0) + np.array(pair)
    worst = np.concatenate(enmo_errors).max()
    print(f"{sum(map(len, enmo_errors)):,} real epochs against scikit-digital-health:")
    print(f"  largest difference: ENMO {worst:.2g} mg, MAD {np.concatenate(mad_errors).max():.2g} mg")
    for name, (ours, theirs) in minutes.items():
        print(f"  minutes {name}: {ours:.1f} against {theirs:.1f}")

    xyz, t = wrist(*DAY * 3, rate=10, gain=(1.03, 0.98, 1.01), offset=(0.04, -0.03, 0.05))
    calibrated = CalibrateAccelerometer().predict(time=t, accel=xyz.astype(float), fs=10)["accel"]
    ours = measure_epochs(xyz, t).enmo_mg
    theirs = 1000 * metrics.metric_enmo(calibrated, wlen=50)
    true = 1000 * metrics.metric_enmo(wrist(*DAY * 3, rate=10)[0].astype(float), wlen=50)
    print("3 simulated days of a sensor 50 mg out, each tool with its own calibration; ENMO's mean and largest error:")
    for name, error in (
        ("Jigsaw from it", ours - theirs),
        ("Jigsaw from the truth", ours - true),
        ("it from the truth", theirs - true),
    ):
        print(f"  {name}: {np.abs(error).mean():.2g} and {np.abs(error).max():.2g} mg")
    return max(worst, np.abs(ours - true).max()) < ENMO_LIMIT_MG


def wear(corpus, split):
    from skdh.preprocessing import AccelThresholdWearDetection

    rng = np.random.default_rng(0)
    nights = [xyz for xyz, _, _ in islice(recordings(corpus, "ichi14", split), 8)]
    parts = []
    for night, hours_off in zip(nights, (1.5, 2, 3, 4, 6, 8, 2.25, 0), strict=True):
        parts += [night, rng.normal((0, 0.6, 0.8), 0.004, (round(hours_off * 3600 * 16), 3))]
    xyz = np.concatenate(parts)
    t = even_times(xyz, 16)
    truth = np.concatenate([np.full(len(part), number % 2 == 0) for number, part in enumerate(parts)])[::80]
    theirs = np.zeros(len(t), bool)
    for first, stop in AccelThresholdWearDetection(range_crit=0.15).predict(time=t, accel=xyz, fs=16)["wear"]:
        theirs[first:stop] = True
    theirs = theirs[::80]
    ours = measure_epochs(xyz, t, position="wrist").worn
    print(f"8 real nights with 7 simulated spells on a table between them, {np.sum(~truth) / 12:.0f} min in all:")
    for name, worn in (("Jigsaw", ours), ("scikit-digital-health", theirs)):
        missed = np.sum(worn & ~truth) / 12
        print(f"  {name}: {missed:.0f} min of non-wear missed, {np.sum(~worn & truth) / 12:.0f} min false")
    print(f"  the two agree on {np.mean(ours == theirs):.1%} of epochs")
    return True


def sleep(corpus, split):
    from skdh.sleep import Sleep

    rows = []
    for xyz, rate, activity in recordings(corpus, "ichi14", split):
        t = even_times(xyz, rate, NOON + 10 * 3600)
        whole = np.array([[0, len(t) - 1]])
        # One step of this logger is 1.8 degrees, and the peer's usual threshold of 0.1 takes that for movement.
        peer = Sleep(min_day_hours=4, tso_min_thresh=1.0)
        theirs = peer.predict(time=t, accel=xyz, fs=rate, wear=whole, day_ends={(12, 24): whole})
        nights = find_nights(find_sleep(xyz, t))
        asleep = t[(activity == "asleep").to_numpy()]
        if not nights or np.isnan(theirs["TSO Duration"][0]):
            print("  a night was missed by", "scikit-digital-health" if nights else "Jigsaw")
            continue
        begins = theirs["TSO Start Timestamp"][0]
        rows.append(
            [
                (nights[0].onset / 60, nights[0].waking / 60, nights[0].asleep_s / 60),
                (begins / 60, begins / 60 + theirs["TSO Duration"][0], theirs["total sleep time"][0]),
                (asleep[0] / 60, asleep[-1] / 60, len(asleep) / rate / 60),
            ]
        )
    ours, theirs, truth = np.array(rows).transpose(1, 0, 2)
    print(f"{len(rows)} real nights, median absolute difference in minutes of onset, waking and total sleep:")
    for name, difference in (
        ("Jigsaw from scikit-digital-health", ours - theirs),
        ("Jigsaw from polysomnography", ours - truth),
        ("scikit-digital-health from polysomnography", theirs - truth),
    ):
        print(f"  {name}: {np.median(np.abs(difference), axis=0).round()}; mean bias {difference.mean(axis=0).round()}")
    return True


def forest_summary(travel, *, with_trips):
    """Forest's row for the day, and the place at its home, from our stays and trips as its pauses and flights."""
    from forest.constants import Frequency
    from forest.jasmine.mobmat2traj import locate_home
    from forest.jasmine.traj2stats import Hyperparameters, gps_summaries

    rows = [(2, stay.lat, stay.lon, stay.start, stay.lat, stay.lon, stay.end, 1) for stay in travel.stays]
    for leg in (leg for trip in travel.trips for leg in trip.legs if with_trips):
        times = np.linspace(leg.start, leg.end, len(leg.path))
        rows += [(1, *leg.path[at], times[at], *leg.path[at + 1], times[at + 1], 1) for at in range(len(times) - 1)]
    trajectory = np.array(sorted(rows, key=lambda row: row[3]))
    lat, lon = locate_home(trajectory, GEOLIFE_ZONE)
    home = min(travel.places, key=lambda place: np.hypot(place.lat - lat, place.lon - lon))
    # Forest stretches the first and last rows to midnight, so those are flights that stand still 60 m from home.
    outside = lat + 60 / 111_195, lon
    ends = [(1, *outside, start, *outside, start + 1e-3, 1) for start in (trajectory[0, 3] - 1e-3, trajectory[-1, 6])]
    trajectory = np.vstack([ends[0], trajectory, ends[1]])
    # Its diameter, which is not compared, takes a Python call for every pair of points.
    with mock.patch("forest.jasmine.traj2stats.pairwise_great_circle_dist", return_value=[0]):
        return gps_summaries(trajectory, GEOLIFE_ZONE, Frequency.DAILY, Hyperparameters())[0].iloc[0], home.id


def trackintel_frame(lat, lon, **columns):
    import geopandas

    times = {name: pd.to_datetime(seconds, unit="s", utc=True) for name, seconds in columns.items()}
    return geopandas.GeoDataFrame({"user_id": 0, **times}, geometry=geopandas.points_from_xy(lon, lat), crs=4326)


def mobility(corpus, split):
    import trackintel
    from trackintel.analysis import radius_gyration

    pairs = {}
    for number, day in enumerate(load_days(corpus, split, "A")):
        # Forest's places are pauses within 50 m of each other that add up to over 15 minutes.
        travel = LocationPipeline(min_stay_s=901, place_radius_m=50).process(day.latlon, day.t)
        if not travel.stays:
            continue
        ours = measure_mobility(travel)
        lat, lon, start, end = np.array([(stay.lat, stay.lon, stay.start, stay.end) for stay in travel.stays]).T
        stays = trackintel_frame(lat, lon, started_at=start, finished_at=end)
        both = {"radius of gyration (trackintel)": (ours.radius_of_gyration_m, radius_gyration(stays, "duration")[0])}
        if number % 8 == 0:  # it takes a second a day
            fixes = trackintel.Positionfixes(trackintel_frame(*day.latlon.T, tracked_at=day.t))
            _, own = fixes.generate_staypoints(dist_threshold=100, time_threshold=15, gap_threshold=1e6)
            if len(own):
                both[OWN_STAYS] = ours.radius_of_gyration_m, radius_gyration(own, "duration")[0]
        try:
            theirs, home = forest_summary(travel, with_trips=True)
        except RuntimeError:  # it has no pause at night to call home
            pass
        else:
            ours = measure_mobility(travel, home=home)
            both["places (forest)"] = ours.places, theirs.num_sig_places
            both["location entropy (forest)"] = ours.location_entropy, theirs.entropy
            both["time at home (forest)"] = ours.home_s, 3600 * theirs.home_time
            of_stays = forest_summary(travel, with_trips=False)[0]
            both["time at home (forest, given only the stays)"] = ours.home_s, 3600 * of_stays.home_time
            both["greatest distance from home (forest)"] = ours.max_home_distance_m, 1000 * theirs.max_dist_home
        for name, pair in both.items():
            pairs.setdefault(name, []).append(pair)
    print("Real GPS days: the share within 2%, the median difference, and the difference of the means:")
    agrees = True
    for name, values in pairs.items():
        ours, theirs = np.array(values, float).T
        apart = np.abs(ours - theirs) / np.maximum(np.maximum(ours, theirs), 0.01)
        of_means = ours.mean() / theirs.mean() - 1
        share = np.mean(apart <= MOBILITY_LIMIT)
        print(f"  {name}: {share:.1%} of {len(ours)} days, {np.median(apart):.2%}, {of_means:+.2%}")
        agrees &= name == OWN_STAYS or abs(of_means) <= MOBILITY_LIMIT
    return agrees


def silero_labels(samples):
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    model = Path(find_spec("silero_vad").origin).with_name("data") / "silero_vad.onnx"  # importing it needs PyTorch
    session = onnxruntime.InferenceSession(model, options)
    state = np.zeros((2, 1, 128), np.float32)
    speech = []
    for frame in np.lib.stride_tricks.sliding_window_view(np.pad(samples, (32, 0)), 288)[::256, None]:
        probability, state = session.run(None, {"input": frame, "state": state, "sr": np.array(8000)})
        speech.append(probability.item() > 0.5)
    start = 0.032 * np.arange(len(speech))
    return jigsaw.Timeline(start, start + 0.032, speech, np.ones(len(speech)), ("other", "voice"))


def conversation(corpus, split):
    with open(corpus / "audio/clips.csv", newline="", encoding="utf-8") as file:
        clips = [row for row in csv.DictReader(file) if row["split"] == split]
    rng = np.random.default_rng(0)

    def scene(labels, seconds, longest_pause_s):
        paths = [row["path"] for row in clips if row["label"] in labels]
        samples = np.empty(0, np.float32)
        while len(samples) < 8000 * seconds:
            clip = soundfile.read(corpus / "audio" / rng.choice(paths), dtype="float32")[0]
            pause = rng.normal(0, 1e-4, rng.integers(8000 * longest_pause_s)).astype(np.float32)
            samples = np.concatenate([samples, clip, pause])
        return samples[: 8000 * seconds]

    chores = ("typing", "vacuuming", "shower", "washing_hands", "brushing_teeth")
    talks_s = (60, 240, 90, 300, 45, 165)
    samples = np.concatenate([part for s in talks_s for part in (scene(["voice"], s, 6), scene(chores, 150, 10))])
    silero = silero_labels(samples)
    print(f"Real clips laid end to end, with {len(talks_s)} talks of {sum(talks_s) / 60:g} min in all among chores:")
    for name, labels in (("Jigsaw", jigsaw.SoundPipeline(rate=8000).process(samples)), ("Silero VAD", silero)):
        talk = find_conversations(labels)
        print(f"  from the labels of {name}: {len(talk)} episodes, {(talk.end - talk.start).sum() / 60:.1f} min")
    return True


FAMILIES = {family.__name__: family for family in (wear, intensity, sleep, mobility, conversation)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    corpus = os.environ.get("JIGSAW_CORPUS")
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=f"of {', '.join(FAMILIES)}; default: all")
    parser.add_argument("--corpus", type=Path, default=corpus, required=not corpus, help="default: $JIGSAW_CORPUS")
    parser.add_argument("--split", default="train")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    logging.disable()
    if missed := [name for name in args.families or FAMILIES if not FAMILIES[name](args.corpus, args.split)]:
        sys.exit(f"outside the limits: {', '.join(missed)}")


if __name__ == "__main__":
    main()
