"""Files from `Engine.save`: each that is resumed gets more readings, and is asked for advice."""

from jigsaw import Engine
from tests.io.samples import write
from tests.signals import moving, sounding

from .containers import mutate, sealed

__all__ = ["mutate", "run", "seeds"]

XYZ, T = moving(("walking", 20))
SOUND = sounding(("voice", 2))
OPTIONS = {"threads": False, "rates": "default", "gps": {"budget_j": 0, "duration_s": 100, "model": "paper"}}


def live(engine, start_s):
    for sensor, level in (("motion", "changes"), ("motion", "movement"), ("sound", "smooth"), ("location", "raw")):
        engine.subscribe(sensor, level)
    engine.push("motion", XYZ, T + start_s)
    engine.push("motion", XYZ[0], T[-1] + start_s + 0.02)
    engine.push("sound", SOUND, t=start_s + 18)
    engine.push("location", [51.5, 0], t=start_s + 19)
    return engine.advise(start_s + 20), engine.energy, engine.counters


def seeds(folder):
    with Engine(**OPTIONS) as engine:
        live(engine, 0)
        engine.save(folder / "seed")
    yield (folder / "seed").read_bytes()


def run(data, folder):
    with Engine(resume=write(folder / "state", sealed(data)), **OPTIONS) as engine:
        live(engine, 20.1)
