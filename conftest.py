"""Fixtures shared by tests/ and bench/."""

import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpus():
    """The folder of real recordings."""
    folder = os.environ.get("JIGSAW_CORPUS")
    if not folder:
        pytest.skip("set JIGSAW_CORPUS to the folder of real recordings")
    assert Path(folder).is_dir(), f"JIGSAW_CORPUS names {folder}, which is not a folder"
    return Path(folder).resolve()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("JIGSAW_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"skipped although JIGSAW_NO_SKIPS is set: {report.longrepr}"
    return report
