"""Applies the user's rows to a story, in their order, and then carries them over to other days."""

from dataclasses import replace

from ..._base.units import MINUTE_S
from ..._spans import Spans
from ...io import Fixes
from ...io.internal import Way, way_of
from ...location import Leg, Stay
from ...location.internal import StayRules
from .._motion_correction import Stretch
from .._observations import Observations
from .._places.names import PlaceNames
from .._story import Correction, Story
from .editing import Editor
from .routes import learn_routes
from .stays import PlaceFinder

# A time means the nearest change within a minute. People round to five minutes, so such a time reaches as far.
_ROUND_S = 300.0
_MOST_MOVED = 0.25  # of a row's length
_MOMENT_S = 900.0  # the reach of a row with no end

_OUTSIDE = "nothing was recorded then"
_NO_END = "they have no end, and no such stay or trip was found near their start"
_NO_POSITION = "no position is known then"
_NO_PLACE = "no position is known then, and no visited place has that name"


def correct_story(
    observed: Observations, fixes: Fixes, names: PlaceNames, rules: StayRules
) -> tuple[Story, list[Correction]]:
    """`names` are those that the places have without any row. Also returns the stays that the rows name."""
    story = observed.story
    editor = Editor(story.travel, fixes, rules)
    midnights = {edge for day in observed.days for edge in (day.start, day.end)}
    finder = PlaceFinder(editor, names, midnights)
    applied: list[Correction] = []
    named: list[tuple[int, Correction]] = []
    unfitted = {}
    for index, given in enumerate(observed.corrections):
        row = _in_the_recording(_as_meant(given, editor, midnights), observed)
        if row is None:
            unfitted[index] = _NO_END if given.start == given.end else _OUTSIDE
        elif row.mode:
            if editor.put_leg(row.start, row.end, _way(row), 1.0):
                applied.append(row)
            else:
                unfitted[index] = _NO_POSITION
        else:
            place, name = finder.find(row)
            if place is None:
                unfitted[index] = _NO_PLACE
                continue
            editor.put_stay(row.start, row.end, place)
            applied.append(row)
            named += [(place, row)] if name else []
    corrected = Spans.of(applied).joined()
    learned = []
    for leg in list(learn_routes(story, editor.travel().trips, corrected)):
        reach_s = _MOST_MOVED / 2 * (leg.end - leg.start)
        learned.append(leg._replace(start=_snapped(leg.start, reach_s, editor), end=_snapped(leg.end, reach_s, editor)))
        editor.put_leg(*learned[-1])
    transferred = Spans.of(learned).joined()
    story = replace(
        story,
        travel=editor.travel(),
        inferred=story.inferred.joined(corrected.without(story.located)),
        doubtful=story.doubtful.without(corrected.joined(transferred)),
        corrected=corrected,
        learned=transferred,
        unfitted=unfitted,
    )
    return story, [standing for place, row in named for standing in _still_at(place, row, editor)]


def correct_without_position(observed: Observations) -> tuple[Story, list[Stretch]]:
    """Rows with a mode still say what the motion was."""
    stretches: list[Stretch] = []
    unfitted = {}
    recorded = Spans.labelled(observed.held.get("motion"))
    for index, row in reversed(list(enumerate(observed.corrections))):
        own = Spans.of([row])
        if not row.mode:
            unfitted[index] = _NO_POSITION
        elif row.start == row.end:
            unfitted[index] = _NO_END
        elif not recorded.within(own.start, own.end).any():
            unfitted[index] = _OUTSIDE
        else:
            left = own.without(Spans.of(stretches).joined())
            spans = zip(left.start.tolist(), left.end.tolist(), strict=True)
            stretches += [Stretch(*span, _way(row).mode, confidence=1.0, is_corrected=True) for span in spans]
    return Story(corrected=Spans.of(stretches).joined(), unfitted=dict(sorted(unfitted.items()))), stretches


def _way(row: Correction) -> Way:
    return way_of(row.mode) or Way("unknown")


def _as_meant(row: Correction, editor: Editor, midnights: set[float]) -> Correction:
    if row.start == row.end:
        whole = editor.whole_near(row.start, _MOMENT_S, Leg if row.mode else Stay)
        return row if whole is None else row._replace(start=whole.start, end=whole.end)

    def meant(t: float) -> float:
        reach_s = max(MINUTE_S, min(_ROUND_S, _MOST_MOVED * (row.end - row.start))) if t % _ROUND_S == 0 else MINUTE_S
        return t if t in midnights else _snapped(t, reach_s, editor)

    start, end = meant(row.start), meant(row.end)
    return row._replace(start=start, end=end) if start < end else row


def _snapped(t: float, reach_s: float, editor: Editor) -> float:
    """The nearest start or end of a stay or a leg, if one is within reach."""
    edges = [edge for item in editor.between(t - reach_s, t + reach_s) for edge in (item.start, item.end)]
    return min((edge for edge in edges if abs(edge - t) <= reach_s), key=lambda edge: abs(edge - t), default=t)


def _in_the_recording(row: Correction, observed: Observations) -> Correction | None:
    if not any(day.start < row.end and row.start < day.end for day in observed.days):
        return None
    start, end = max(row.start, observed.covered.start.item(0)), min(row.end, observed.covered.end.item(-1))
    return row._replace(start=start, end=end) if start < end else None


def _still_at(place: int, row: Correction, editor: Editor) -> list[Correction]:
    """The stays of `row` that no later row has moved."""
    stays = [item for item in editor.between(row.start, row.end) if isinstance(item, Stay) and item.place == place]
    return [row._replace(start=stay.start, end=stay.end) for stay in stays]
