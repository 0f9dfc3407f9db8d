"""Makes days out of pieces of real journeys, and records them as receivers do.

Few real recordings change mode, and nearly all have a good fix each second. These days have every kind of change,
and the noise, the sparse fixes and the gaps of phones.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jigsaw._base.arrays import Floats
from jigsaw.location._journey.states import CYCLING, RUNNING, STAY, VEHICLE, WALKING, Mask

from .journeys import Positions, Track

# The shares of the legs on foot, running, cycling and in a vehicle. Sport is recorded on purpose, with good fixes.
_MODES = (WALKING, RUNNING, CYCLING, VEHICLE)
_EVERYDAY_SHARES = (0.44, 0.01, 0.14, 0.41)
_SPORT_SHARES = (0.25, 0.28, 0.42, 0.05)
_SPORT_DAYS = 0.25
_SPORT_INTERVALS_S = (1, 1, 2, 5, 10)
# A piece is played at between these times its speed, for other people, bicycles and traffic.
_SPEED_FACTORS = {WALKING: (0.8, 1.2), RUNNING: (0.9, 1.15), CYCLING: (0.5, 1.1), VEHICLE: (0.6, 1.2)}
_SLOW_WALK_FACTORS = (0.2, 0.6)  # a steep climb
_IN_TRAFFIC = 0.35  # of the rides in vehicles, since most of the recorded ones are on open roads and rails
_SHORTEST_PIECE_S = 100.0
_INTERVALS_S = {1: 0.25, 2: 0.08, 5: 0.15, 10: 0.08, 15: 0.05, 30: 0.1, 60: 0.15, 120: 0.06, 300: 0.05, 900: 0.03}


class Composer:
    def __init__(self, tracks: Sequence[Track], seed: int) -> None:
        self.rng = np.random.default_rng(seed)
        pieces = [piece for track in tracks for piece in track.stretches() if piece.seconds >= _SHORTEST_PIECE_S]
        self._pieces = {state: [one for one in pieces if one.states[0] == state] for state in (STAY, *_MODES)}
        self._chances = {state: _chances(own) for state, own in self._pieces.items()}

    def recorded_day(self) -> tuple[Track, Floats, Positions]:
        """The truth, and the times and positions of its fixes."""
        if self.rng.random() >= _SPORT_DAYS:
            day = self._day(_EVERYDAY_SHARES)
            return day, *self.record(day)
        day = self._day(_SPORT_SHARES)
        kept = _every(day.t, self.rng.choice(_SPORT_INTERVALS_S))
        error = self._error(day.t, 1.5) * (self.rng.random() < 0.3)
        return day, day.t[kept], (day.positions + error)[kept]

    def _day(self, shares: Sequence[float]) -> Track:
        """Stays with trips of one to three legs between them. It may begin or end on the way."""
        rng = self.rng
        parts = [self._stay()]
        for _ in range(rng.integers(1, 4)):
            modes = rng.choice(_MODES, rng.integers(1, 4), p=shares)
            parts += [*map(self._leg, modes), self._stay()]
        return _end_to_end(parts[rng.integers(2) : len(parts) - rng.integers(2)], rng)

    def record(self, track: Track) -> tuple[Floats, Positions]:
        """The times and positions that some receiver gives."""
        rng = self.rng
        t = track.t
        indoors = track.states == STAY
        interval_s = rng.choice(list(_INTERVALS_S), p=list(_INTERVALS_S.values()))
        kept = _every(t + rng.uniform(0, interval_s), interval_s)
        if interval_s <= 5 and rng.random() < 0.2:
            kept &= (t + rng.uniform(0, 900)) % rng.choice([180, 300, 600, 900]) < rng.choice([30, 60, 120])
        if rng.random() < 0.2:
            kept &= ~_late(t, indoors & (t > t[0] + rng.choice([-1, 600])), rng.lognormal(4.8, 1.2))
        for start in rng.uniform(t[0], t[-1], rng.poisson(len(t) / 4000)):
            kept &= (t < start) | (t > start + rng.lognormal(4.5, 0.9))
        error = self._error(t, 2.0 if rng.random() < 0.7 else 8.0) * (rng.random() < 0.6)
        error += self._reflections(t) * (rng.random() < 0.3)
        error += self._error(t, 14.0) * indoors * (rng.random() < 0.5)
        return t[kept], (track.positions + error)[kept]

    def _error(self, t: Floats, typical_m: float) -> Positions:
        """Scatter from fix to fix, a wander over seconds or minutes, or a drift that snaps back."""
        rng = self.rng
        metres = typical_m * rng.lognormal(0, 0.5)
        period_s = rng.choice([10, 30, 60, 120, 200])
        turns = (t - t[0]) / period_s
        knots = rng.normal(0, metres, (int(turns[-1]) + 2, 2)) @ [1, 1j]
        kind = rng.choice(["scatter", "wander", "drift"], p=[0.45, 0.4, 0.15])
        if kind == "scatter":
            return np.asarray(rng.normal(0, metres, (len(t), 2)) @ [1, 1j])
        if kind == "wander":
            return np.asarray(np.interp(turns, np.arange(len(knots)), knots))
        return np.asarray(8 * knots[turns.astype(int)] * (turns % 1))

    def _reflections(self, t: Floats) -> Positions:
        """Between tall buildings the position is thrown aside now and then, and slides back."""
        rng = self.rng
        knots_s = np.sort(rng.choice(t, int(len(t) / rng.uniform(8, 40)) + 2))
        is_in_a_canyon = np.sin(knots_s / rng.uniform(60, 400) + rng.uniform(0, 7)) > 0
        throws = rng.standard_t(3, (len(knots_s), 2)) @ [1, 1j] * rng.uniform(4, 18) * is_in_a_canyon
        return np.asarray(np.interp(t, knots_s, throws))

    def _piece(self, state: int, seconds: float) -> Track:
        piece = self._pieces[state][self.rng.choice(len(self._chances[state]), p=self._chances[state])]
        start = piece.t[0] + self.rng.uniform(0, max(piece.seconds - seconds, 0))
        first, stop = piece.t.searchsorted([start, start + seconds])
        return piece.part(slice(min(first, len(piece.t) - 2), max(stop, first + 2)))

    def _stay(self) -> Track:
        seconds = 300 + self.rng.lognormal(5.5, 1.0)
        if self._pieces[STAY] and self.rng.random() < 0.6:
            return self._piece(STAY, seconds)
        t = np.arange(seconds)
        if self.rng.random() < 0.35:  # the logger is off for hours
            t[self.rng.integers(1, len(t)) :] += self.rng.lognormal(8.5, 1.2)
        return Track("", t, np.zeros(len(t), complex), np.full(len(t), STAY), np.ones(len(t), bool))

    def _leg(self, mode: int) -> Track:
        rng = self.rng
        piece = self._piece(mode, 30 + rng.lognormal(6.0 if mode == WALKING else 6.5, 0.9))
        if rng.random() < 0.2:
            piece = _steadied(piece, rng.normal(0, 0.04) if mode == WALKING and rng.random() < 0.4 else 0.0)
        elif mode == VEHICLE and rng.random() < _IN_TRAFFIC:
            return _in_traffic(piece, rng)
        factors = _SLOW_WALK_FACTORS if mode == WALKING and rng.random() < 0.2 else _SPEED_FACTORS[mode]
        return replace(piece, positions=piece.positions * rng.uniform(*factors))


def _chances(pieces: Sequence[Track]) -> Floats:
    """A source counts as the square root of its time, so that no one person or device decides."""
    totals: Counter[str] = Counter()
    for piece in pieces:
        totals[piece.source] += int(piece.seconds)
    weights = np.array([piece.seconds / np.sqrt(totals[piece.source]) for piece in pieces])
    return np.asarray(weights / weights.sum())


def _steadied(piece: Track, radians_a_second: float) -> Track:
    """At its cruising speed throughout, in a straight line or in laps, as from a receiver that smooths its track."""
    t = np.arange(piece.t[0], piece.t[-1] + 2)
    positions = np.interp(t, piece.t, piece.positions)
    speed_mps = np.percentile(abs(np.diff(positions)), 70)
    way: Positions = np.cumsum(speed_mps * np.exp(1j * radians_a_second * t), dtype=np.complex128)
    return Track(piece.source, t, way, np.full(len(t), piece.states[0]), np.full(len(t), speed_mps < 0.2))


def _in_traffic(piece: Track, rng: np.random.Generator) -> Track:
    """The same way in fits and starts: its clock runs for a while, slows down and stops."""
    phases_s = rng.lognormal([3.9, 3.2], 0.7, (int(piece.seconds) // 20 + 2, 2)).ravel().astype(int) + 1
    rate = np.repeat(np.resize([1.0, 0.0], len(phases_s)), phases_s)[: int(piece.seconds) + 20]
    rate = np.convolve(rate, np.full(20, 1 / 20), "same") * rng.uniform(0.4, 1)
    clock = piece.t[0] + np.cumsum(rate)
    halted = (rate < 0.01) | piece.halted[piece.t.searchsorted(clock, "right") - 1]
    way = np.interp(clock, piece.t, piece.positions)
    return Track(piece.source, np.arange(len(rate), dtype=float), way, np.full(len(rate), VEHICLE), halted)


def _end_to_end(parts: Sequence[Track], rng: np.random.Generator) -> Track:
    times, ways = [np.zeros(1)], [np.zeros(1, complex)]
    for part in parts:
        times.append(times[-1][-1] + 1 + part.t - part.t[0])
        ways.append(ways[-1][-1] + (part.positions - part.positions[0]) * np.exp(2j * np.pi * rng.random()))
    states = np.concatenate([part.states for part in parts])
    halted = np.concatenate([part.halted for part in parts])
    return Track("", np.concatenate(times[1:]), np.concatenate(ways[1:]), states, halted)


def _every(t: Floats, interval_s: float) -> Mask:
    return np.asarray(np.diff(t // interval_s, prepend=-np.inf) > 0)


def _late(t: Floats, indoors: Mask, wake_s: float) -> Mask:
    """Indoors, and for a while after."""
    return np.asarray(t - np.maximum.accumulate(np.where(indoors, t, -np.inf)) <= wake_s)
