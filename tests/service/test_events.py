"""The live results, and their stream."""

import asyncio
from itertools import islice, takewhile

import numpy as np

from jigsaw import MotionPipeline
from jigsaw.service._events import Event, Events
from tests.location.days import make_day
from tests.service.phones import TEN_PAST, batches, fixes, outing, result, sensor_logger
from tests.service.running import Server
from tests.systems import press_ctrl_c


def test_live_results_are_the_pipeline_s_though_neighbours_swap_and_idle_devices_are_flushed(tmp_path):
    xyz, t = outing()
    messages = sensor_logger("p01", xyz, t)
    swapped = [messages[n ^ 1] for n in range(len(messages))]
    with Server(tmp_path, "--idle", 1.5, "--max-devices", 1) as server, server.events("device=p01") as events:
        server.send("/data", *swapped, messages[5])
        refused = server.ask("/data?device=p02", messages[0])
        assert (refused.status, refused.headers["retry-after"]) == (503, "2")
        assert "1 active devices" in refused.text
        told = list(takewhile(lambda event: event["event"] != "idle", events))
        assert not server.state("p01")["active"]
        server.send("/data?device=p02", messages[0])
    expected, smooth = MotionPipeline().process(xyz, t), [one for one in told if one["event"] == "smooth"]
    assert [one["label"] for one in smooth] == expected.label.tolist()
    np.testing.assert_allclose([one["start"] for one in smooth], expected.start, rtol=0, atol=1e-4)
    assert sum(one["event"] == "instant" for one in told) == len(smooth)


def test_a_first_label_needs_eight_seconds_of_samples_and_a_lost_message_stalls_nothing(server):
    messages = sensor_logger("quick", *outing(scenes=[("walking", 8), ("running", 14)]))
    server.send("/data", *messages[:8])
    assert server.state("quick")["now"][0]["label"] == "walking"
    server.send("/data", *messages[10:])
    assert server.state("quick")["now"][0]["label"] == "running"


def test_a_stray_old_message_does_not_break_the_stream(server):
    messages = batches("strayed", *outing(scenes=[("walking", 60)]), size=50)
    with server.events("device=strayed") as events:
        server.send("/v1/batch", *messages[:30], *batches("strayed", *outing(TEN_PAST - 3e8))[:1], *messages[30:])
        starts = [one["start"] for one in islice((one for one in events if one["event"] == "instant"), 14)]
    assert starts == [TEN_PAST + 4 * n for n in range(14)]


def test_stays_and_trips_are_told(server):
    day = make_day(every_s=30)
    with server.events("device=rider") as events:
        server.send("/v1/batch", *fixes("rider", day.latlon, day.t - day.t[0] + TEN_PAST, size=40))
        assert [one.get("kind") for one in islice(events, 4)] == [None, "stay", "trip", "stay"]


def test_a_stream_resumes_where_it_left_off(server):
    def upload(device, *numbers):
        server.send("/v1/batch", {"device": device, "results": [result(TEN_PAST + 4 * n) for n in numbers]})

    with server.events("device=resumer") as events:
        upload("resumer", 0)
        ready, first = islice(events, 2)
    upload("someone else", 7)
    upload("resumer", 0, 1, 2)
    assert (ready["event"], first["start"]) == ("ready", TEN_PAST)
    with server.events("device=resumer", Last_Event_ID=first["id"]) as events:
        assert [one["start"] - TEN_PAST for one in islice(events, 2)] == [4, 8]
    with server.events("after=00000000-1") as events:
        assert next(events)["event"] == "reset"


def test_a_client_that_falls_behind_is_told_and_holds_up_no_other():
    async def run():
        events = Events(kept=4)
        slow, quick = events.stream(None, None), events.stream(None, None)
        await anext(slow), await anext(quick)
        for number in range(6):
            events.publish([Event("smooth", "p01", {"n": number})])
            assert b'"n":%d' % number in await anext(quick)
        assert b"event: reset" in await anext(slow)
        events.publish([Event("smooth", "p01", {"n": 6})])
        assert b'"n":6' in await anext(slow)

    asyncio.run(run())


def test_ctrl_c_sends_the_last_results_and_ends_cleanly(tmp_path):
    with Server(tmp_path) as server, server.events() as events, server.socket() as stalled:
        stalled.sendall(b"POST /data HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n")
        stalled.sendall(b"Content-Length: 9\r\n\r\n")
        server.send("/v1/batch", *batches("p01", *outing(scenes=[("walking", 21)])))
        printed, errors = server.stop(press_ctrl_c)
        assert [one["event"] for one in events] == ["ready", *["instant"] * 5, *["smooth"] * 5, "idle"]
    assert (server.process.returncode, errors) == (0, "")
    assert printed.startswith("Stopped.")
