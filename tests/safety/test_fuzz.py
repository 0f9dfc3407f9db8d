"""A short seeded run of each fuzz target. scripts/fuzz runs them at length, guided by coverage."""

from importlib import import_module
from itertools import islice

import numpy as np
import pytest

from fuzz import policies, recordings
from fuzz.outcome import accepts, mutants
from jigsaw._base.storage import container

INPUTS = {
    "analysis": 60,
    "calibrations": 200,
    "messages": 300,
    "models": 500,
    "policies": 100,
    "recordings": 400,
    "scans": 300,
    "states": 200,
}


@pytest.mark.parametrize("name", INPUTS)
def test_damaged_input_is_used_or_refused(name, tmp_path):
    target = import_module(f"fuzz.{name}")
    outcomes = {accepts(target, data, tmp_path) for data in islice(mutants(target, tmp_path), INPUTS[name])}
    assert outcomes == {True, False}


def test_a_signalling_nan_is_refused_without_a_warning(tmp_path):
    (path := tmp_path / "policy").write_bytes(next(policies.seeds(tmp_path)))
    kind, (version, fields, _) = container._parse(path.read_bytes())
    container.save(path, kind, version, fields, {"habits": np.full((2, 4, 4), 0x7F800001, np.uint32).view(np.float32)})
    assert not accepts(policies, path.read_bytes(), tmp_path)


def test_times_too_large_to_add_up_are_refused(tmp_path):
    assert not accepts(recordings, b"time,x,y,z\n" + b"1e308,0.1,0.2,1\n-1e308,0,0,1\n1e308,0,0.1,1\n" * 20, tmp_path)
