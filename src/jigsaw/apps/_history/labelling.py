"""A block's readings turned into results, and results put in order."""

import math
from array import array
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ...day.internal import Story, infer_story
from ...engine import Inference
from ...engine.internal import Findings, Wiring, inferences
from ...errors import InputError
from ...io import Fixes
from ...location import Leg, Stay, Travel
from ...models import Model
from ...motion import Steps
from ...motion.internal import join_steps
from ...timeline import Timeline
from .file import Row
from .passages import Passage
from .readings import Readings

_GAP_S = 1.0


class BlockMotion(NamedTuple):
    rows: list[Inference]
    steps: Steps


def motion_options(kind: str, model: Model) -> dict[str, object]:
    """The pipeline's options for readings of a kind."""
    return {"model": model} if kind == "total" else {"gravity": False}


def label_motion(readings: dict[str, Readings], settled: Sequence[tuple[float, float]], model: Model) -> BlockMotion:
    """The motion in the time that `settled` leaves open. Readings without gravity serve where there are no others."""
    rows: list[Inference] = []
    steps: list[Steps] = []
    for kind in ("total", "linear"):
        samples = _in_runs(outside(readings[kind], [*settled, *((row.start, row.end) for row in rows)]))
        if not len(samples):
            continue
        findings = Findings()
        wiring = Wiring(findings)
        pipeline = wiring.open_motion({"steps"}, **motion_options(kind, model)).pipeline
        for start, end in _merged_touches(readings["touch"]):
            pipeline.interaction(start, end)
        with suppress(InputError):  # the whole block is in the wrong unit, as its sender was told
            wiring.push_motion(samples["v"], samples["t"])
            wiring.flush_motion()
        rows += inferences("motion", findings.segments("motion", pipeline.labels))
        steps.append(findings.steps())
    return BlockMotion(rows, join_steps(*steps))


def _merged_touches(touches: Readings) -> list[tuple[float, float]]:
    """No frame fits between two that are close, so an hour of taps makes few spans."""
    merged: list[tuple[float, float]] = []
    for start, end in zip(touches["t"].tolist(), touches["v"][:, 0].tolist(), strict=True):
        if merged and start <= merged[-1][1] + _GAP_S:
            merged[-1] = merged[-1][0], max(merged[-1][1], end)
        else:
            merged.append((start, end))
    return merged


def _in_runs(samples: Readings) -> Readings:
    joined = np.diff(samples["t"], prepend=-np.inf, append=np.inf) <= _GAP_S
    kept: Readings = samples[joined[1:] | joined[:-1]]
    return kept


def outside(readings: Readings, spans: Sequence[tuple[float, float]]) -> Readings:
    if not spans:
        return readings
    begun, ended = (edges.searchsorted(readings["t"], "right") for edges in np.sort(spans, axis=0).T)
    kept: Readings = readings[begun == ended]
    return kept


def label_travel(fixes: Readings, timelines: Mapping[str, Timeline], step_times: Floats) -> list[Passage]:
    """The inference of `analyze`. `timelines` has each sensor's own labels."""
    lat, lon, accuracy_m = fixes["v"].T
    story = infer_story(
        Fixes(fixes["t"], lat, lon, accuracy_m, np.full(len(fixes), np.nan)),
        motion=timelines.get("motion"),
        step_times=step_times,
        sound=timelines.get("sound"),
    )
    return passages(story.travel, story)


def passages(travel: Travel, story: Story | None = None) -> list[Passage]:
    """With its `story`, each stay and leg also says how well it is known."""

    def describe(part: Stay | Leg, **facts: object) -> Passage:
        marks = {"inferred": story.is_inferred(part), "doubtful": story.is_doubtful(part)} if story else {}
        return {"start": part.start, "end": part.end, **facts, **marks}

    def describe_leg(leg: Leg) -> Passage:
        confidence = None if math.isnan(leg.confidence) else round(leg.confidence, 3)
        metres = round(leg.distance_m, 1)
        return describe(leg, mode=leg.mode, distance_m=metres, confidence=confidence, detail=leg.detail)

    passages: list[Passage] = [
        {"kind": "stay", **describe(stay, lat=round(stay.lat, 6), lon=round(stay.lon, 6))} for stay in travel.stays
    ]
    for trip in travel.trips:
        legs = [describe_leg(leg) for leg in trip.legs]
        metres = round(trip.distance_m, 1)
        passages.append({"kind": "trip", "start": trip.start, "end": trip.end, "distance_m": metres, "legs": legs})
    return sorted(passages, key=lambda passage: passage["start"])


def segments(rows: Iterable[Row], start: float, end: float, labels: Sequence[str] = ()) -> Timeline:
    """One sensor's rows, in time order, from `start` to `end` and merged. Where two overlap, the earlier one stands.

    The timeline has all of `labels`, whether they occur or not.
    """
    kept = array("d")
    codes = {label: code for code, label in enumerate(labels)}
    for first, last, label, confidence in rows:
        if (since := max(first, start)) < (until := min(last, end)):
            kept.extend((since, until, codes.setdefault(label, len(codes)), confidence))
            start = until
    starts, ends, numbers, confidences = np.array(kept).reshape(-1, 4).T
    return Timeline(starts, ends, numbers, confidences, list(codes)).segments()
