"""Model files: each that loads is run on a recording, with each of its stages first in turn."""

from dataclasses import replace

from jigsaw import MotionPipeline, SoundPipeline
from jigsaw._base.storage import container
from jigsaw.models import Model
from jigsaw.models._file import fields_and_arrays
from tests.io.samples import write
from tests.models.test_model_file import FRAMED, SAMPLE
from tests.signals import moving, sounding

from .containers import mutate, sealed

__all__ = ["mutate", "run", "seeds"]

MOTION = moving(("stationary", 12), ("running", 12))
SOUND = sounding(("voice", 1.5), ("street", 1.5))
SHIPPED = {"motion": ["default", "paper", "paper-gaussian", "yang", "garakani"], "sound": ["paper-diagonal", "paper"]}


def seeds(folder):
    yield from (SAMPLE.read_bytes(), FRAMED.read_bytes())
    for sensor, names in SHIPPED.items():
        for name in names:
            Model.shipped(sensor, name).save(folder / "seed")
            yield (folder / "seed").read_bytes()
            # In format 1 the changes can follow the model's structure.
            fields, records = fields_and_arrays(container.load(folder / "seed", "model", 2))
            yield container.pack("model", 1, fields, {key: value for key, value in records.items() if key[0].isdigit()})


def run(data, folder):
    model = Model.load(write(folder / "model", sealed(data)))
    for first in range(len(model.stages)):
        one = replace(model, stages=model.stages[first:])
        if one.sensor == "sound":
            timeline = SoundPipeline(model=one).process(SOUND)
        else:
            timeline = MotionPipeline(model=one, gravity=one.sensor == "motion").process(*MOTION)
        assert ((timeline.confidence >= 0) & (timeline.confidence <= 1)).all()
        assert len(timeline.label) == len(timeline)
