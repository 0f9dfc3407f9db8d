import numpy as np
import pytest

from jigsaw import InputError, Timeline

ROWS = Timeline([0, 4, 8, 20], [4, 8, 12, 22], [1, 1, 0, 0], [1, 0.5, 0.25, 1], ["still", "walking"])


def test_segments_merge_neighbours_but_not_across_a_gap():
    segments = ROWS.segments()
    assert list(zip(segments.start, segments.end, segments.label, segments.confidence, strict=True)) == [
        (0, 8, "walking", 0.75),
        (8, 12, "still", 0.25),
        (20, 22, "still", 1),
    ]


def test_totals_leave_gaps_out():
    assert list(ROWS.totals().items()) == [("walking", 8), ("still", 6)]


def test_exports_agree():
    expected = {"start_s": 20, "end_s": 22, "label": "still", "confidence": 1}
    assert ROWS.to_arrow().to_pylist()[-1] == ROWS.to_pandas().iloc[-1].to_dict() == expected


def test_an_empty_timeline_works():
    empty = Timeline.concatenate([])
    assert (len(empty.segments()), empty.totals(), len(empty.label), len(empty.to_pandas())) == (0, {}, 0, 0)


@pytest.mark.parametrize("codes", [[2], [-1], [0, 0]])
def test_refuses_codes_that_do_not_fit(codes):
    with pytest.raises(InputError, match="codes"):
        Timeline([0], [1], np.array(codes), [1], ["a", "b"])
