"""Made-up days whose truth is known, laid on the globe at any point."""

from typing import NamedTuple

import numpy as np

from jigsaw import Timeline

EARTH_M = 6371000.0
LABELS = ("stationary", "walking", "running", "cycling", "vehicle", "extraneous")
LISBON = (38.72, -9.14)

# Each step is (activity, seconds, velocity in m/s as east + north * 1j).
COMMUTE = [
    ("stationary", 3600, 0),
    ("walking", 600, 1.4),
    ("vehicle", 900, 12j),
    ("walking", 400, -1.4),
    ("stationary", 7200, 0),
    ("cycling", 600, 4.5),
    ("stationary", 900, 0),
    ("vehicle", 1000, -(280 + 2700 + 10800j) / 1000),
    ("stationary", 3600, 0),
]


class Day(NamedTuple):
    t: np.ndarray
    latlon: np.ndarray
    motion: Timeline


def timeline(steps, start=0.0, row_s=None):
    """A row a step, or rows of `row_s` seconds."""
    if row_s:
        steps = [(label, row_s) for label, seconds, *_ in steps for _ in range(int(seconds / row_s))]
    edges = start + np.cumsum([0, *(step[1] for step in steps)])
    return Timeline(edges[:-1], edges[1:], [LABELS.index(step[0]) for step in steps], np.ones(len(steps)), LABELS)


def rows(motion, which):
    return Timeline(motion.start[which], motion.end[which], motion.codes[which], motion.confidence[which], LABELS)


def on_globe(metres, origin=LISBON):
    """Degrees of the points reached from `origin` along great circles."""
    metres = np.asarray(metres, complex)
    lat, lon = np.radians(origin)
    up = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    east = np.array([-np.sin(lon), np.cos(lon), 0])
    angle, bearing = abs(metres)[:, None] / EARTH_M, np.angle(metres)[:, None]
    x, y, z = (np.cos(angle) * up + np.sin(angle) * (np.cos(bearing) * east + np.sin(bearing) * np.cross(up, east))).T
    return np.degrees(np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]))


def haversine(a, b):
    (lat_a, lon_a), (lat_b, lon_b) = np.radians(a).T, np.radians(b).T
    half = np.sin((lat_b - lat_a) / 2) ** 2 + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    return 2 * EARTH_M * np.arcsin(np.sqrt(half))


def make_day(steps=COMMUTE, *, every_s=1.0, noise_m=3.0, origin=LISBON, start=0.0, seed=0):
    edges = np.cumsum([0, *(seconds for _, seconds, _ in steps)])
    corners = np.cumsum([0j, *(seconds * velocity for _, seconds, velocity in steps)])
    t = np.arange(0, edges[-1] + 1e-6, every_s)
    noise = np.random.default_rng(seed).normal(0, noise_m, (len(t), 2)) @ [1, 1j]
    return Day(start + t, on_globe(np.interp(t, edges, corners) + noise, origin), timeline(steps, start))
