"""Stays and trips as the history keeps them, and how fixes that come after sealing change them.

Sealing erases the fixes, so each stored passage keeps under "seen" the stretches of time that they covered. A late fix
in such a stretch is a repeat. Any other is news, and the time around it is inferred again.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from .readings import KINDS, Readings, distinct

Passage = dict[str, Any]  # a stay or a trip, as JSON
Span = tuple[float, float]
Infer = Callable[[Readings, float, float], list[Passage]]  # from the fixes between a start and an end

_UNSEEN_S = 300.0  # a longer wait for a fix could hide an outing
_STAND_IN_EVERY_S = 60.0
_STAND_IN_ACCURACY_M = 10.0


def with_fixes(sealed: list[Passage], fixes: Readings, day: Span, infer: Infer) -> list[Passage]:
    """The passages of `day`, in order. `sealed` lie within it."""
    seen = [span for passage in sealed for span in _seen(passage)]
    standing = sorted(span for passage in sealed for span in _standing(passage))
    news = fixes[~_within(fixes["t"], _joined([*seen, *standing], 0))]
    if not len(news):
        return sealed
    passages = sealed
    edges = [day[0], *(edge for span in standing for edge in span), day[1]]
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        own = news[(news["t"] >= start) & (news["t"] < end)]
        if len(own):
            found = _inferred_again(clipped(sealed, start, end), own, (start, end), infer, beside=edges[1:-1])
            passages = [*clipped(passages, day[0], start), *found, *clipped(passages, end, day[1])]
    return _marked(trips_joined(passages), _joined([*seen, *_runs(news["t"])], _UNSEEN_S))


def _inferred_again(
    old: list[Passage], news: Readings, span: Span, infer: Infer, beside: Sequence[float]
) -> list[Passage]:
    """A trip that goes on beyond what the fixes tell keeps that part."""
    stand_ins = [_stand_ins(passage, beside) for passage in old if passage["kind"] == "stay"]
    found = clipped(infer(distinct(np.concatenate([news, *stand_ins])), *span), *span)
    if not found:
        return old
    trips = [passage for passage in old if passage["kind"] == "trip"]
    return [*clipped(trips, -math.inf, found[0]["start"]), *found, *clipped(trips, found[-1]["end"], math.inf)]


def clipped(passages: Iterable[Passage], start: float, end: float) -> list[Passage]:
    """What lies between the two times. A leg that is cut keeps its share of the distance."""
    return [_clipped(passage, start, end) for passage in passages if passage["end"] > start and passage["start"] < end]


def recorded_spans(passage: Passage) -> list[Span]:
    """When there were fixes."""
    return [*_seen(passage), *_standing(passage)]


def _clipped(whole: Passage, start: float, end: float) -> Passage:
    if start <= whole["start"] and whole["end"] <= end:
        return whole
    part: Passage = whole | {"start": max(whole["start"], start), "end": min(whole["end"], end)}
    if "seen" in whole:
        part["seen"] = _spans_between(_seen(whole), start, end)
    if "legs" in whole:
        legs = clipped(whole["legs"], start, end)
        part["legs"] = [leg if leg in whole["legs"] else _judged(leg, whole) for leg in legs]
        part["distance_m"] = round(sum(leg["distance_m"] for leg in part["legs"]), 1)
    elif "distance_m" in whole:
        share = (part["end"] - part["start"]) / (whole["end"] - whole["start"])
        part["distance_m"] = round(share * whole["distance_m"], 1)
    return part


def _judged(piece: Passage, trip: Passage) -> Passage:
    """A piece of a leg is inferred if most of the piece was."""
    if "seen" not in trip:
        return piece
    seen_s = sum(last - first for first, last in _spans_between(_seen(trip), piece["start"], piece["end"]))
    return piece | {"inferred": seen_s < (piece["end"] - piece["start"]) / 2}


def _standing(passage: Passage) -> list[Span]:
    """What was recorded and cannot be inferred again: travel, whose way is erased, and the stays of older histories."""
    if "seen" not in passage:
        return [(part["start"], part["end"]) for part in passage.get("legs", [passage]) if not part.get("inferred")]
    seen = _spans_between(_seen(passage), passage["start"], passage["end"])
    return [(first, last) for first, last in seen if first < last and passage["kind"] == "trip"]


def _seen(passage: Passage) -> list[Span]:
    """Older histories say only whether most of a stay was inferred."""
    start, end = passage["start"], passage["end"]
    if "seen" in passage:
        return [(first, last) for first, last in passage["seen"]]
    if passage["kind"] == "trip":
        return []
    return [(start, start), (end, end)] if passage.get("inferred") else [(start, end)]


def _stand_ins(stay: Passage, beside: Sequence[float]) -> Readings:
    """Fixes at the stay's centre for the erased ones, and where it meets a leg that starts or ends `beside` it."""
    meetings = [(edge, edge) for edge in (stay["start"], stay["end"]) if edge in beside]
    spans = [*_spans_between(_seen(stay), stay["start"], stay["end"]), *meetings]
    t = [at for first, last in spans for at in (*np.arange(first, last, _STAND_IN_EVERY_S), last)]
    fixes = np.empty(len(t), KINDS["fix"])
    fixes["t"], fixes["v"] = t, (stay["lat"], stay["lon"], _STAND_IN_ACCURACY_M)
    return fixes


def trips_joined(passages: list[Passage]) -> list[Passage]:
    joined: list[Passage] = []
    for passage in passages:
        if joined and joined[-1]["kind"] == passage["kind"] == "trip" and _follows(joined[-1], passage):
            *earlier, last = joined[-1]["legs"]
            first, *later = passage["legs"]
            is_one_leg = last["mode"] == first["mode"] or _is_remnant(last) or _is_remnant(first)
            between = [_as_one(last, first)] if is_one_leg else _reconciled(last, first)
            joined[-1] = _as_one(joined[-1], passage) | {"legs": [*earlier, *between, *later]}
        else:
            joined.append(passage)
    return joined


def _reconciled(before: Passage, after: Passage) -> list[Passage]:
    """Two legs that were judged apart. A doubtful mode is too little for a change on the way, so the surer stands."""
    if not (before.get("doubtful") or after.get("doubtful")) or None in (
        before.get("confidence"),
        after.get("confidence"),
    ):
        return [before, after]
    surer = max(before, after, key=lambda leg: leg["confidence"])
    return [_as_one(before, after) | {key: surer[key] for key in ("mode", "confidence", "detail", "doubtful")}]


def _follows(before: Passage, after: Passage) -> bool:
    return bool(after["start"] - before["end"] <= _UNSEEN_S)


def _is_remnant(leg: Passage) -> bool:
    """What is left of an inferred leg, between two fixes."""
    return bool(leg.get("inferred") and leg["end"] - leg["start"] <= _UNSEEN_S)


def _as_one(before: Passage, after: Passage) -> Passage:
    """Two trips or legs. The longer says how well the whole is known."""
    longer = max(before, after, key=lambda part: (not _is_remnant(part), part["end"] - part["start"]))
    metres = round(before["distance_m"] + after["distance_m"], 1)
    return longer | {"start": before["start"], "end": after["end"], "distance_m": metres}


def _marked(passages: list[Passage], seen: list[Span]) -> list[Passage]:
    """Each takes what was seen until the next begins, so that fixes which gave no passage are remembered too."""
    bounds = pairwise([-math.inf, *(passage["start"] for passage in passages[1:]), math.inf])
    return [passage | {"seen": _spans_between(seen, *own)} for passage, own in zip(passages, bounds, strict=False)]


def _runs(t: Floats) -> list[Span]:
    breaks = np.flatnonzero(np.diff(t) > _UNSEEN_S)
    return list(zip(t[np.r_[0, breaks + 1]].tolist(), t[np.r_[breaks, -1]].tolist(), strict=True))


def _joined(spans: Iterable[Span], gap_s: float) -> list[Span]:
    joined: list[Span] = []
    for first, last in sorted(spans):
        if joined and first <= joined[-1][1] + gap_s:
            joined[-1] = joined[-1][0], max(joined[-1][1], last)
        else:
            joined.append((first, last))
    return joined


def _spans_between(spans: Iterable[Span], start: float, end: float) -> list[Span]:
    return [(max(first, start), min(last, end)) for first, last in spans if last >= start and first <= end]


def _within(t: Floats, spans: list[Span]) -> Any:
    """`spans` are in order and apart, and include their ends."""
    firsts, lasts = np.reshape(spans, (-1, 2)).T
    return firsts.searchsorted(t, "right") > lasts.searchsorted(t, "left")
