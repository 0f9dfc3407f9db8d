import pytest

_LINES = pytest.StashKey[list]()


@pytest.fixture
def report(request):
    """Takes a line to print when the run ends."""
    return request.config.stash.setdefault(_LINES, []).append


def pytest_terminal_summary(terminalreporter, config):
    if lines := config.stash.get(_LINES, []):
        terminalreporter.section("figures")
        for line in lines:
            terminalreporter.line(line)
