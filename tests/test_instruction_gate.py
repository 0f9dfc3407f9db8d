"""The rule by which `scripts/count-instructions` fails."""

import pytest

from bench.speed.instructions import STREAMS, faults

RECORDED = {f"C, {name}, {way}": 100.0 for name in STREAMS for way in ("large chunks", "live")} | {"analyze": 100.0}


@pytest.mark.parametrize(("count", "found"), [(50, []), (104.9, []), (105.1, ["analyze rose by over 5%"])])
def test_only_a_rise_of_over_5_percent_fails(count, found):
    assert faults(RECORDED | {"analyze": count}, RECORDED) == found


def test_a_live_stream_may_cost_twice_a_large_chunk():
    counts = RECORDED | {"C, motion from 50 Hz, large chunks": 49.0}
    assert faults(counts, RECORDED) == ["motion from 50 Hz costs 2.04 times as much live as in large chunks"]


def test_a_row_cannot_go_missing():
    counts = {name: count for name, count in RECORDED.items() if name != "analyze"}
    assert "['analyze']" in faults(counts, RECORDED)[0]
