import asyncio
import threading

import pytest

from jigsaw import Engine, InputError, JigsawError
from tests.signals import moving

XYZ, T = moving(("walking", 200))


def test_a_stuck_subscriber_loses_its_own_oldest_and_holds_up_nobody():
    entered, gate, got = threading.Event(), threading.Event(), []

    def stuck(row):
        entered.set()
        gate.wait(60)
        got.append(row)

    with Engine() as engine:
        slow, quick = engine.subscribe("motion", "instant", stuck, backlog=5), engine.subscribe("motion", "instant")
        engine.push("motion", XYZ[:250], T[:250])
        assert entered.wait(60)
        engine.push("motion", XYZ[250:], T[250:])
        engine.flush()
        everything = [row for _, row in zip(range(50), quick, strict=False)]
        assert not got
        gate.set()
    assert got == [everything[0], *everything[-5:]]
    assert (slow.dropped, quick.dropped) == (44, 0)


@pytest.mark.parametrize("threads", [True, False])
def test_a_raising_subscriber_is_counted_and_cannot_change_what_others_see(threads, caplog):
    got = []
    with Engine(threads=threads) as engine:
        raising = engine.subscribe("motion", callback=lambda row: 1 / 0)
        scribbling = engine.subscribe("motion", "raw", lambda samples: samples.values.fill(0))
        engine.subscribe("motion", callback=got.append)
        engine.push("motion", XYZ, T)
    assert [row.label for row in got] == ["walking"] * 50
    assert raising.errors == 50
    assert "read-only" in str(scribbling.last_error)
    assert len(caplog.records) == 2


def test_close_can_leave_a_stuck_callback_behind():
    entered, gate = threading.Event(), threading.Event()
    engine = Engine()
    stuck = engine.subscribe("motion", callback=lambda row: (entered.set(), gate.wait(60)))
    engine.push("motion", XYZ, T)
    assert entered.wait(60)
    engine.close(timeout_s=0)
    assert stuck.dropped == 49
    gate.set()
    stuck.close()


@pytest.mark.parametrize("threads", [True, False])
def test_a_callback_can_use_and_close_the_engine(threads):
    engine, advice, closed = Engine(threads=threads), [], threading.Event()

    def last_words(row):
        advice.append(engine.advise(row.end))
        engine.close()
        closed.set()

    subscription = engine.subscribe("motion", "changes", last_words)
    engine.push("motion", XYZ[:1900], T[:1900])
    assert closed.wait(60)
    subscription.close()
    assert advice[0].plans["motion"].on


def test_a_callback_cannot_wait_for_itself():
    with Engine() as engine:
        subscription = engine.subscribe("motion", "changes", lambda row: engine.drain())
        engine.push("motion", XYZ, T)
        engine.drain()
        assert isinstance(subscription.last_error, JigsawError)


@pytest.mark.parametrize("threads", [True, False])
def test_async_for_waits_for_results_and_survives_cancelling(threads):
    async def collect(subscription):
        return [row async for row in subscription]

    async def main():
        engine = Engine(threads=threads)
        subscription = engine.subscribe("motion")
        cancelled, task = (asyncio.create_task(collect(subscription)) for _ in range(2))
        await asyncio.sleep(0)
        cancelled.cancel()
        await asyncio.to_thread(engine.push, "motion", XYZ, T)
        await asyncio.to_thread(engine.close)
        return await asyncio.wait_for(task, 60)

    assert [row.start for row in asyncio.run(main())] == list(range(0, 200, 4))


def test_mistaken_subscriptions_are_explained():
    async def coroutine(row):
        return row

    with Engine() as engine:
        with pytest.raises(InputError, match="one of travel, places, raw"):
            engine.subscribe("location", "changes")
        with pytest.raises(InputError, match="async for"):
            engine.subscribe("motion", callback=coroutine)
        with pytest.raises(InputError, match="go to its callback"):
            list(engine.subscribe("motion", callback=print))
