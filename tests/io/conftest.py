import pytest

import jigsaw

from .samples import write


@pytest.fixture
def opened(tmp_path):
    """Reads text or bytes as a file."""
    return lambda content, name="log.csv", **options: jigsaw.read(write(tmp_path / name, content), **options)
