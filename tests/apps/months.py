"""A made-up month of all three sensors, as the pipelines would hand it over."""

import numpy as np

import jigsaw
from jigsaw import Timeline
from jigsaw.apps import Analysis
from jigsaw.apps._analysis.outputs import Diary
from jigsaw.day.internal import day_rows, write_diary
from jigsaw.engine.internal import Levels
from tests.io.samples import table, write
from tests.location.days import make_day

from .studies import NOON


def month(folder, mean_run_s):
    """The labels change at random, about every `mean_run_s`, and the 11th day has no record."""
    rng, one = np.random.default_rng(0), make_day(every_s=30)
    days = [n for n in range(31) if n != 10]
    t = np.concatenate([NOON + 86400 * n - 6 * 3600 + one.t - one.t[0] for n in days])
    text = table("time,latitude,longitude", t, np.tile(one.latlon, (len(days), 1)))
    found = jigsaw.analyze(write(folder / "gps.csv", text))
    ((part, _),) = found._diaries
    part = type(part)(part.clock, fixes=part.fixes, story=part.story)
    midnights = NOON - 12 * 3600 + 86400 * np.array(days)[:, None]
    for name, pipeline in (("motion", jigsaw.MotionPipeline()), ("sound", jigsaw.SoundPipeline())):
        edges = midnights + np.sort(np.append([0, 86400], rng.uniform(0, 86400, 86400 // mean_run_s)))
        start, end = edges[:, :-1].ravel(), edges[:, 1:].ravel()
        codes = rng.integers(len(pipeline.labels), size=len(start))
        setattr(part, name, Timeline(start, end, codes, np.ones(len(start)), pipeline.labels))
        part.levels[name] = Levels(start, rng.lognormal(-4, 1.5, len(start)).astype(np.float32))
    summary = found.summary | {"days": day_rows(part, None)}
    return Analysis(part.motion, part.sound, summary, [Diary(part, write_diary(part))])
