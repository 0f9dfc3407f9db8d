import gc

import pytest

from jigsaw._base.backends import SIMD_PATHS


def pytest_collection_finish():
    """The collector would otherwise go through every imported module again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(params=list(SIMD_PATHS))
def simd(request, monkeypatch):
    """Runs the test on each instruction set that this processor has."""
    monkeypatch.setenv("JIGSAW_SIMD", request.param)
    return request.param
