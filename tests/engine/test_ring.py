import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jigsaw._native.engine import Inlet, Ring

KINDS = [((), int), ((3,), np.float32), ((2, 2), np.int16), ((), object)]
STEPS = st.lists(st.tuples(st.sampled_from(["write", "write", "take", "discard"]), st.integers(0, 12)))


def readings(t, shape, dtype):
    return np.add.outer(t, np.arange(np.prod(shape, dtype=int)).reshape(shape)).astype(dtype)


@pytest.mark.parametrize(("shape", "dtype"), KINDS)
@given(STEPS)
def test_the_ring_behaves_as_a_bounded_list(shape, dtype, steps):
    ring, twin, count = Ring(7, shape, dtype), [], 0
    for step, size in [*steps, ("take", 0)]:
        if step == "write":
            t, room = np.arange(count, count + size, dtype=float), 7 - len(twin)
            assert ring.write(t, readings(t, shape, dtype)) == min(size, room)
            twin, count = twin + t[:room].tolist(), count + size
        elif step == "discard":
            assert ring.discard(size) == min(size, len(twin))
            twin = twin[size:]
        else:
            t, values = ring.take()
            assert t.tolist() == twin
            np.testing.assert_array_equal(values, readings(t, shape, dtype), strict=True)
            twin = []
        assert (len(ring), ring.span) == (len(twin), (twin[0], twin[-1]) if twin else None)


def test_large_copies_on_two_threads_lose_nothing():
    ring, t = Ring(50_000, (), np.float64), np.arange(3e6)

    def write():
        at = 0
        while at < len(t):
            at += ring.write(t[at : at + 20_001], t[at : at + 20_001])
            time.sleep(0)

    with ThreadPoolExecutor(1) as thread:
        writing, parts = thread.submit(write), []
        while not writing.done() or len(ring):
            parts.append(ring.take())
            time.sleep(0)
    writing.result()
    for column in zip(*parts, strict=True):
        np.testing.assert_array_equal(np.concatenate(column), t)


def test_rows_of_the_wrong_size_are_refused():
    with pytest.raises(ValueError, match="2 rows take 24 bytes, not 22"):
        Ring(4, (12,), np.uint8).write(np.zeros(2), np.zeros((2, 11), np.uint8))


@given(st.lists(st.floats(-1, 5) | st.sampled_from([np.nan, np.inf, 1e12]), max_size=6))
def test_times_are_checked_as_numpy_would(steps):
    t = 10 + np.cumsum(steps, dtype=float)
    with np.errstate(invalid="ignore"):
        found = np.diff(t, prepend=10)
    bad = np.flatnonzero(~(np.abs(t) < 1e12) | (found < 0))
    inlet = Inlet(Ring(1, (), object))
    inlet.set_awake(2)
    inlet.account(np.array([10.0]))
    good = inlet.account(t)
    assert good == (bad[0] if len(bad) else len(t))
    assert inlet.on_s == pytest.approx(0 if len(bad) else np.minimum(found, 2).sum())
