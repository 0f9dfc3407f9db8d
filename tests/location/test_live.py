from contextlib import suppress
from copy import deepcopy
from functools import reduce
from operator import getitem
from pathlib import Path

import numpy as np
import pytest

from jigsaw import Engine, InputError
from jigsaw._base.storage.state import DAMAGE
from jigsaw.engine._wiring.travel import TravelChain
from jigsaw.location import Travel

from .days import COMMUTE, make_day, rows, timeline


def live(day, kept, motion=None, chunks=1):
    chain = TravelChain()
    results = [*chain.push_motion(motion)] if motion else []
    for part in np.array_split(np.flatnonzero(kept), chunks):
        results += chain.push(day.t[part], day.latlon[part], None)
    return Travel.concatenate(travel for _, travel in [*results, *chain.flush()])


@pytest.mark.parametrize("motion", [None, timeline([("stationary", 33_000)])])
def test_hours_without_fixes_are_not_one_long_trip(motion):
    day = make_day([("stationary", 28_800, 0), ("vehicle", 600, 10), ("stationary", 3600, 0)], every_s=30)
    travel = live(day, (day.t < 600) | (day.t > 29_500), motion)
    (trip,) = travel.trips
    assert (len(travel.stays), trip.distance_m) == (2, pytest.approx(6000, rel=0.02))
    assert trip.duration_s < 1800


@pytest.mark.parametrize("chunks", [1, 2, 8])
def test_a_stay_ends_at_a_long_silence_and_its_place_is_remembered(chunks):
    day = make_day([("stationary", 30 * 86_400, 0)], every_s=600)
    travel = live(day, (day.t <= 1800) | (day.t >= day.t[-1] - 1800), chunks=chunks)
    assert [(stay.place, stay.duration_s) for stay in travel.stays] == [(1, 1800), (1, 1800)]
    assert travel.places[0].visits == 2


def events_as_heard(day, kept, with_motion):
    """Each event, with the time at which the host heard of it."""
    chain, heard = TravelChain(), []
    chain.wanted = frozenset({"places"})
    frames = timeline(COMMUTE, row_s=20)
    for frame, now in enumerate(frames.end):
        due = kept & (day.t > now - 20) & (day.t <= now)
        results = [*chain.push(day.t[due], day.latlon[due], None)]
        results += chain.push_motion(rows(frames, [frame])) if with_motion else []
        heard += [(item, now) for level, item in results if level == "places"]
    return heard


@pytest.mark.parametrize("gated", [False, True])
def test_arrivals_and_departures_are_told_within_minutes(gated):
    """A gated receiver is off from half a minute after each stop."""
    day = make_day(every_s=5)
    last_moved = np.maximum.accumulate(
        np.where(day.motion.codes[day.motion.start.searchsorted(day.t, "right") - 1], day.t, 0)
    )
    heard = events_as_heard(day, (day.t - last_moved <= 30) | (not gated), with_motion=gated)
    assert [(event.kind[0], event.place) for event, _ in heard] == list(
        zip("adadada", [1, 1, 2, 2, 3, 3, 1], strict=True)
    )
    assert [event.t for event, _ in heard] == pytest.approx([0, 3600, 5500, 12700, 13300, 14200, 15200], abs=45)
    assert max(now - event.t for event, now in heard[:-1:2]) <= 360
    # The accelerometer sees nobody leave the last vehicle, which may be held up.
    assert heard[-1][1] - heard[-1][0].t <= (600 if gated else 360)
    assert max(now - event.t for event, now in heard[1::2]) <= 150


def test_the_engine_tells_of_an_arrival_while_the_person_is_still_there():
    day = make_day([("walking", 600, 1.4), ("stationary", 400, 0)], every_s=5)
    heard = []
    with Engine(threads=False) as engine:
        engine.subscribe("location", "places", heard.append)
        engine.push("location", day.latlon, day.t)
        assert [(event.kind, event.place) for event in heard] == [("arrival", 1)]
    assert len(heard) == 1


def test_a_state_with_time_at_no_known_position_is_restored():
    day = make_day(every_s=20)
    chain = TravelChain(min_stay_s=3000, long_stay_s=1e15)
    for part in np.array_split(np.flatnonzero(day.t % 4000 < 1500), 30):
        chain.push(day.t[part], day.latlon[part], None)
        restored = TravelChain(min_stay_s=3000, long_stay_s=1e15)
        restored.restore(chain.state())
        np.testing.assert_equal(restored.state(), chain.state())


def test_a_restored_chain_goes_on_as_if_nothing_had_happened():
    day = make_day(every_s=5)

    def run(restarts):
        chain = TravelChain()
        results = [*chain.push_motion(day.motion)]
        for part in np.array_split(np.arange(len(day.t)), 40):
            if restarts:
                state, chain = chain.state(), TravelChain()
                chain.restore(state)
            results += chain.push(day.t[part], day.latlon[part], None)
        return repr([*results, *chain.flush()])

    assert run(restarts=True) == run(restarts=False)
    with pytest.raises(InputError, match="radius_m at 100"):
        TravelChain(radius_m=50).restore(TravelChain().state())


def wrong_values(value, path=()):
    """The path to each value in a state, with each of some others that it could be replaced by."""
    if isinstance(value, dict | list):
        yield path, type(value)()
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from wrong_values(value[key], (*path, key))
    elif isinstance(value, np.ndarray):
        with np.errstate(invalid="ignore"):
            numbers = [value * 0, value * -1.0, value * np.nan, value + 1e9, value * np.float64(1e200)]
        others = [value[1:], value[::-1], value[..., :1], value[None], value.astype(str), value.astype(np.float32)]
        yield from ((path, other) for other in [*others, *numbers])
    else:
        yield from ((path, other) for other in (None, "x", 0, -7, 1e9, 1e300, 10**30, np.nan, np.inf, -np.inf))


def test_a_state_that_no_stream_could_have_is_refused_as_it_is_restored():
    """The engine reports the errors of `restore` as a damaged file. Any state that it accepts must go on."""
    day = make_day(every_s=60)
    later = day.t >= 7000
    chain = TravelChain()
    chain.tells_places = True
    chain.push_motion(day.motion)
    chain.push(day.t[~later], day.latlon[~later], None)
    saved = {"state": chain.state()}
    refused = 0
    for (*path, key), value in wrong_values(saved["state"], ("state",)):
        crafted = deepcopy(saved)
        reduce(getitem, path, crafted)[key] = value
        chain = TravelChain()
        chain.tells_places = True
        try:
            chain.restore(crafted["state"])
        except DAMAGE:
            refused += 1
            continue
        with suppress(InputError):  # its clock may be ahead of these fixes
            chain.push(day.t[later], day.latlon[later], None)
        chain.flush()
    assert refused > 700


@pytest.mark.parametrize("saved_at", [7000, 13_050])
def test_format_1_resumes_its_places_and_its_open_stay_or_trip(saved_at):
    """The samples were saved before these seconds of the commute."""
    day = make_day(every_s=20)
    later = day.t >= saved_at
    sample = Path(__file__).with_name(f"travel-v1-{saved_at}.state")
    with Engine(threads=False, motion=None, sound=None, resume=sample) as engine:
        parts = engine.subscribe("location", backlog=None)
        engine.push("location", day.latlon[later], day.t[later])
    travel = Travel.concatenate(parts)
    assert [(trip.origin, trip.destination) for trip in travel.trips][-2:] == [(2, 3), (3, 1)]
    assert travel.stays[-3].start == pytest.approx(5500, abs=40)
    assert travel.places[0].visits == 2
