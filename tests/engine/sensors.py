"""Sensors of the tests' own, registered as a user's would be."""

import threading

from jigsaw import Engine, Timeline
from jigsaw.engine import Sensor


class Rooms(Sensor):
    """Labels each scan by its strongest access point."""

    dtype = object

    def process(self, samples):
        for t, scan in zip(*samples, strict=True):
            yield "smooth", Timeline([t], [t + 1], [0], [1], [max(scan, key=scan.get)])


class Gated(Sensor):
    """Holds the worker in `process` until the test opens the gate."""

    levels = ("echo",)

    def __init__(self):
        self.entered, self.gate = threading.Event(), threading.Event()

    def process(self, samples):
        self.entered.set()
        assert self.gate.wait(60)
        return [("echo", value) for value in samples.values.tolist()]


def bare(**options):
    return Engine(motion=None, sound=None, location=None, **options)


def rows(timeline):
    columns = timeline.start, timeline.end, timeline.label, timeline.confidence
    return list(zip(*(column.tolist() for column in columns), strict=True))
