"""What holds of any day, however badly it was recorded."""

import csv
import json
import re
from itertools import pairwise

import numpy as np
import pytest

import jigsaw
from jigsaw._spans import Spans
from jigsaw.day.internal import Profile, day_rows, fused, write_diary
from tests.io.samples import table, write
from tests.location.days import LABELS, make_day
from tests.signals import moving

from .scenes import EIGHT, observe

SPEEDS_MPS = {"stationary": 0, "walking": 1.3, "running": 3, "cycling": 5, "vehicle": 15}
TOP_MPS = {"walking": 3, "running": 7, "cycling": 18, "vehicle": 350, "unknown": 350}


def random_day(seed):
    """Any order of activities, with wrong labels, holes in both sensors and wild fixes."""
    rng = np.random.default_rng(seed)
    names = rng.choice([*SPEEDS_MPS, "stationary", "stationary"], rng.integers(1, 25))
    plan = [(name, rng.lognormal(6, 1.4) + 1, SPEEDS_MPS[name] * 1j ** rng.uniform(0, 4)) for name in names]
    labels = [(name if rng.random() < 0.7 else rng.choice(LABELS), seconds) for name, seconds, _ in plan]
    holes = np.sort(rng.uniform(1, sum(seconds for _, seconds, _ in plan), 2 * rng.integers(4)))
    observed = observe(
        plan,
        every_s=rng.choice([2, 10, 60, 300, 1200]),
        kept=lambda t: holes.searchsorted(t) % 2 == 0,
        labels=labels if seed % 4 else None,
        noise_m=rng.choice([2, 25]),
        start=EIGHT + rng.uniform(0, 16 * 3600),
    )
    observed.fixes.lat[rng.random(len(observed.fixes.t)) < 0.01] += 0.01
    if motion := observed.motion:
        on = rng.random(len(motion)) < 0.85
        observed.motion = jigsaw.Timeline(
            motion.start[on], motion.end[on], motion.codes[on], rng.random(on.sum()), LABELS
        )
    return observed


@pytest.mark.parametrize("seed", range(120))
def test_any_day_tells_one_possible_story(seed):
    raw = random_day(seed)
    observed = fused(raw)
    diary = write_diary(observed)
    travel = observed.travel
    assert all(a.end == pytest.approx(b.start, abs=2e-3, rel=0) for a, b in pairwise(diary))
    if diary:
        assert (diary[0].start, diary[-1].end) == pytest.approx(
            (observed.covered.start[0], observed.covered.end[-1]), abs=91, rel=0
        )
    parts = sorted([*travel.stays, *observed.legs], key=lambda part: part.start)
    assert all(a.end <= b.start for a, b in pairwise(parts))
    assert all(stay.duration_s >= 299.9 for stay in travel.stays)
    for leg in observed.legs:
        assert 10 <= leg.distance_m <= TOP_MPS[leg.mode] * leg.duration_s * 1.001
    metres = sum(leg.distance_m for leg in observed.legs)
    assert sum(episode.distance_m or 0 for episode in diary) == pytest.approx(metres, abs=2)
    rows = day_rows(observed, Profile(co2_g_per_km=1000))
    assert sum(row["distance_m"] or 0 for row in rows) == pytest.approx(metres, abs=2)
    for episode in diary:
        assert not re.search(r" \d m\b|from (place \d+) to \1\b|^at .*in a vehicle", episode.text)
        assert len(set(episode.when.split(" to "))) == 2 or episode.duration_s < 1
        assert episode.doubtful == ("probably" in episode.text)
    if raw.motion:
        assert observed.sensed.totals() == pytest.approx(raw.motion.totals())
        riding = Spans.labelled(observed.motion, "vehicle")
        elsewhere = Spans.of(part for part in parts if getattr(part, "mode", "") not in ("vehicle", "unknown"))
        assert riding.within(elsewhere.start, elsewhere.end).sum() < 0.1


def test_every_output_has_the_same_totals(tmp_path):
    plan = [("stationary", 400, 0), ("walking", 120, 1.3), ("stationary", 240, 12), ("walking", 120, 1.3)]
    xyz, t = moving(*((label, seconds) for label, seconds, _ in plan))
    track = make_day(plan, every_s=5, start=EIGHT)
    write(tmp_path / "in/a.csv", table("time,x (g),y (g),z (g)", EIGHT + t, xyz))
    write(tmp_path / "in/b.csv", table("time,lat,lon", track.t, track.latlon))
    names = write(tmp_path / "places.toml", '"=<b>Flat" = [38.72, -9.14]')
    result = jigsaw.analyze(tmp_path / "in", tmp_path, profile=Profile(co2_g_per_km=1000), places=names)

    def total(name, column, /, **where):
        rows = csv.DictReader((tmp_path / name).read_text().splitlines())
        return sum(float(row[column]) for row in rows if where.items() <= row.items())

    summary = json.loads((tmp_path / "summary.json").read_text())
    ride = summary["travel"]["modes"]["vehicle"]
    corrected = {"label": "vehicle"}
    assert ride["duration_s"] == pytest.approx(240, abs=10)
    for seconds in (
        result.motion.totals()["vehicle"],
        summary["motion"]["seconds"]["vehicle"],
        total("motion.csv", "end_s", **corrected) - total("motion.csv", "start_s", **corrected),
        total("trips.csv", "duration_s", mode="vehicle"),
        total("days.csv", "motion_vehicle_s"),
    ):
        assert seconds == pytest.approx(ride["duration_s"], abs=0.01)
    assert total("motion.csv", "end_s", label="vehicle", accelerometer_label="stationary")
    assert total("diary.csv", "distance_m", kind="trip") == pytest.approx(summary["travel"]["distance_m"], abs=0.2)
    assert total("diary.csv", "steps") == total("days.csv", "steps") == summary["motion"]["steps"]
    assert summary["greensaw"]["co2_kg"] == pytest.approx(ride["distance_m"] / 1000, abs=0.001)
    assert total("diary.csv", "duration_s", place_name="'=<b>Flat") == pytest.approx(400, abs=10)
    assert total("places.csv", "visits", name="'=<b>Flat") == 1
    assert "<b>Flat" not in (page := (tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "at =&lt;b&gt;Flat" in page
