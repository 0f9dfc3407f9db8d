"""Cuts the cells of a trip into legs, and measures them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._native import location as native
from .._fixes import ACCURACY, COLUMNS, XYZ, distances, path_degrees
from .._label_log import NO_LABEL
from .._travel import Leg
from .course import Course
from .model import TravelModel
from .states import CYCLING, NAMES, OTHER, TOP_MPS, TRACKED_S, VEHICLE, Indices, runs

# A leg under either of these is too slight to mention.
_SHORTEST_M = 30.0
_SHORTEST_S = 20.0
# Progress counts once it is this many times the receiver's scatter, and no less than this.
_SCATTERS = 6.0
_JITTER_M = 15.0
# The accelerometer alone is believed about a trip in which it sees this much.
SUSTAINED_M = 400.0
# The fixes missed a leg's way if they account for less than this share of what the accelerometer saw.
_MISSED_ON_FOOT = 0.55
_MISSED_RIDING = 0.15
_CARRIED_ON_S = 600.0
# A heading at the end of a link says nothing of the way further off than this.
_HEADING_LASTS_S = 600.0
# No train in service is as fast.
_FLYING_MPS = 100.0


class Measured(NamedTuple):
    """An `estimated` distance comes from the leg's duration and not from the fixes."""

    leg: Leg
    estimated: bool


@dataclass
class _Part:
    cells: slice
    mode: int
    detail: int


def measure_legs(trip: Course, detail_names: list[str], model: TravelModel) -> list[Measured]:
    """There are none if the whole trip is too slight."""
    metres = _without_jitter(trip)
    seconds = trip["end"] - trip["start"]
    link = np.cumsum(trip["at_fix"]) - trip["at_fix"]
    ways = trip["destination"] - trip["origin"]
    for leg in runs(trip["state"]):
        firsts = np.flatnonzero(np.diff(link[leg], prepend=-1))
        bent = bends(np.add.reduceat(seconds[leg], firsts), np.add.reduceat(ways[leg], firsts))
        metres[leg] *= 1 + model.detour * bent[link[leg] - link[leg.start]]
    estimated = np.zeros(len(trip), bool)
    parts = []
    modes = _supported_modes(trip)
    for run in runs(modes + (OTHER + 1) * trip["detail"]):
        mode = int(modes[run.start])
        sensed_m = trip["sensed_m"][run]
        missed_m = (_MISSED_ON_FOOT if mode < CYCLING else _MISSED_RIDING) * sensed_m.sum()
        if metres[run].sum() < missed_m and trip["sensed_m"].sum() >= SUSTAINED_M:
            metres[run] = sensed_m
            estimated[run] = True
        parts.append(_Part(run, mode, int(trip["detail"][run.start])))
    measured = []
    for part in _without_slight(parts, trip, metres):
        finished = _leg(trip[part.cells], metres[part.cells], part, detail_names, model)
        measured.append(Measured(finished, bool(estimated[part.cells].any())))
    return measured


def bends(seconds: Floats, ways: Floats) -> Floats:
    """How far from straight the way within each long link was, by the angles at which it meets its neighbours."""
    if len(seconds) < 2 or seconds.max() <= TRACKED_S:
        return np.zeros(len(seconds))
    metres = np.linalg.norm(ways, axis=1)
    cosine = (ways[1:] * ways[:-1]).sum(axis=1) / np.maximum(metres[1:] * metres[:-1], 1e-9)
    # A link that hardly moves has no heading.
    turn = np.arccos(cosine.clip(-1, 1)) * (np.minimum(metres[1:], metres[:-1]) >= _SHORTEST_M)
    # Along an even curve, the longer of two links takes the larger part of the turn between them.
    share = seconds[:-1] / (seconds[:-1] + seconds[1:])
    at_ends = np.append(1 - np.cos(turn * share), 0) + np.append(0, 1 - np.cos(turn * (1 - share)))
    return np.asarray(at_ends * (seconds > TRACKED_S) * np.minimum(_HEADING_LASTS_S / seconds, 1))


def _supported_modes(trip: Course) -> Indices:
    """The decoder must name a mode for unrecorded travel. That stands only as the brief end of a recorded leg."""
    modes = trip["state"].astype(np.intp)
    for run in runs(modes):
        guessed = trip["guessed"][run]
        if guessed.all() or (trip["end"] - trip["start"])[run] @ guessed > _CARRIED_ON_S:
            modes[run][guessed] = OTHER
    return modes


def _without_jitter(trip: Course) -> Floats:
    points = np.zeros((len(trip) + 1, COLUMNS))
    points[:, XYZ] = np.vstack([trip["origin"][:1], trip["destination"]])
    points[1:, ACCURACY] = trip["accuracy_m"]
    progress_m = native.path_progress(points, max(_JITTER_M, _SCATTERS * _scatter_m(trip)))
    chords_m = distances(points[1:, XYZ], points[:-1, XYZ])
    return np.asarray(trip["metres"] * np.minimum(progress_m / np.maximum(chords_m, 1e-9), 1))


def _scatter_m(trip: Course) -> float:
    """How far the smoothest quarter of the points lie from the line between their neighbours."""
    if len(trip) < 2:
        return 0.0
    seconds = trip["end"] - trip["start"]
    share = (seconds[:-1] / (seconds[:-1] + seconds[1:]))[:, None]
    expected = trip["origin"][:-1] + share * (trip["destination"][1:] - trip["origin"][:-1])
    return float(np.sort(distances(trip["destination"][:-1], expected))[(len(trip) - 1) // 4])


def _without_slight(parts: list[_Part], trip: Course, metres: Floats) -> list[_Part]:
    """Each slight part joins the one before it, or else the one after."""
    kept: list[_Part] = []
    for part in parts:
        seconds = trip["end"][part.cells.stop - 1] - trip["start"][part.cells.start]
        is_slight = metres[part.cells].sum() < _SHORTEST_M or (seconds < _SHORTEST_S and len(parts) > 1)
        if kept and (is_slight or (part.mode, part.detail) == (kept[-1].mode, kept[-1].detail)):
            kept[-1].cells = slice(kept[-1].cells.start, part.cells.stop)
        elif not is_slight:
            kept.append(_Part(part.cells if kept else slice(0, part.cells.stop), part.mode, part.detail))
    return kept


def _leg(cells: Course, metres: Floats, part: _Part, detail_names: list[str], model: TravelModel) -> Leg:
    start = float(cells["start"][0])
    end = float(cells["end"][-1])
    # Within a link the way is a straight line, so only the fixes and the ends are needed to draw it.
    corners = cells["destination"][:-1][cells["at_fix"][:-1]]
    path = path_degrees(np.vstack([cells["origin"][:1], corners, cells["destination"][-1:]]))
    path.flags.writeable = False
    # What the mode cannot cover is the error of the fixes.
    distance_m = float(min(metres.sum(), TOP_MPS[part.mode] * (end - start)))
    detail = "" if part.detail == NO_LABEL else detail_names[part.detail]
    if part.mode == VEHICLE and not detail and metres @ (cells["speed_mps"] > _FLYING_MPS) > distance_m / 2:
        detail = "flight"
    confidence = math.nan
    if part.mode != OTHER:
        probability = cells["probability"] @ (cells["end"] - cells["start"]) / (end - start)
        confidence = model.confidence(float(probability), end - start)
    return Leg(start, end, NAMES[part.mode], distance_m, path, confidence, detail)
