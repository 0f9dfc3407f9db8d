"""Cuts the links into cells, in which the evidence does not change, and looks that evidence up."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._base.arrays import Floats
from ..._base.units import INSTANT_S
from .evidence import NO_LABEL, Evidence
from .links import Links
from .states import CYCLING, STAY, TOP_MPS, TRACKED_S, VEHICLE, Indices, Mask

# A long stretch with one label is cut finely at its ends and ever more coarsely towards its middle, so that a change
# can fall inside it while the number of cells follows the data and not the time that it spans.
_OFFSETS_S = np.cumsum(10 * 1.25 ** np.arange(45))


@dataclass(frozen=True)
class Cells:
    """Each array but `edges` has a value for each cell."""

    links: Links
    edges: Floats
    link: Indices
    label: Indices  # the accelerometer's
    confidence: Floats
    stated: Indices  # the state that the file gives

    @property
    def start(self) -> Floats:
        return self.edges[:-1]

    @property
    def end(self) -> Floats:
        return self.edges[1:]

    @cached_property
    def seconds(self) -> Floats:
        return np.diff(self.edges)

    @cached_property
    def middle(self) -> Floats:
        return self.start + self.seconds / 2

    @cached_property
    def counts(self) -> Indices:
        """The number of cells in each link."""
        return np.bincount(self.link)

    @cached_property
    def in_gap(self) -> Mask:
        return self.links.is_gap[self.link]

    @cached_property
    def is_ride(self) -> Mask:
        """By the accelerometer's label."""
        return np.asarray((self.label == CYCLING) | (self.label == VEHICLE))

    @cached_property
    def believed(self) -> Indices:
        """`stated`, where that can be true at the speed."""
        possible = (self.stated == STAY) | (self.links.speed_mps[self.link] <= TOP_MPS[self.stated])
        return np.where(possible & self.links.has_fixes[self.link], self.stated, NO_LABEL)

    @cached_property
    def blind(self) -> Mask:
        """Where nothing at all shows what happened."""
        return np.asarray(self.in_gap & (self.label == NO_LABEL) & (self.believed == NO_LABEL))

    def sum_by_link(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.link, values, len(self.links.seconds)), np.float64)


def make_cells(links: Links, evidence: Evidence, calm: Mask) -> Cells:
    """A `calm` link, in which nothing suggests travel, is not cut finely. Those are most of a location history."""
    t = links.t
    changes = np.concatenate([log.changes for log in (evidence.motion, evidence.stated, evidence.details)])
    changes = changes[(changes > t[0]) & (changes < t[-1])]
    following = t.searchsorted(changes)
    is_clear = np.minimum(t[following] - changes, changes - t[following - 1]) > INSTANT_S
    edges = _merged(t, changes[is_clear])
    link = t.searchsorted(edges[:-1], "right") - 1
    edges = _subdivided(edges, ~calm[link] | (evidence.motion.at(edges[:-1]) != NO_LABEL))
    middle = (edges[1:] + edges[:-1]) / 2
    return Cells(
        links,
        edges,
        t.searchsorted(edges[:-1], "right") - 1,
        evidence.motion.at(middle),
        evidence.motion.mean_confidence(edges[:-1], edges[1:]),
        evidence.stated.at(middle),
    )


def _merged(*times: Floats) -> Floats:
    ordered = np.sort(np.concatenate(times), kind="stable")
    return ordered[np.diff(ordered, prepend=-np.inf) > 0]


def _subdivided(edges: Floats, may_change: Mask) -> Floats:
    long = np.flatnonzero(may_change & (np.diff(edges) > TRACKED_S))
    start = edges[long]
    end = edges[long + 1]
    counts = _OFFSETS_S.searchsorted((end - start) / 2, "right")
    offsets = _OFFSETS_S[np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)]
    return _merged(edges, np.repeat(start, counts) + offsets, np.repeat(end, counts) - offsets)
