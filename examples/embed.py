"""A plain app: a sensor thread pushes, and two parts of the app subscribe. The accelerometer is simulated."""

import threading

import numpy as np

import jigsaw
from jigsaw.apps.simulation.motion import acceleration


def accelerometer(engine: jigsaw.Engine) -> None:
    rng, t = np.random.default_rng(0), np.arange(60 * 50) / 50
    for activity in ("stationary", "walking", "running"):
        for second in np.split(acceleration(activity, t, np.zeros(len(t)), rng), 60):
            engine.push("motion", second)


with jigsaw.Engine(motion={"rate": 50}) as engine:
    engine.subscribe("motion", "changes", lambda change: print(f"{change.start:3.0f} s  {change.label}"))
    rows = engine.subscribe("motion", "smooth")
    sensor = threading.Thread(target=accelerometer, args=[engine])
    sensor.start()
    sensor.join()

print(f"Active for {sum(row.end - row.start for row in rows if row.label != 'stationary'):.0f} s")
