"""Makes up for what Wine 8 does unlike Windows, in every Python process."""

import _winapi
import sys
import time
from functools import wraps

_TICK_S = time.get_clock_info("time").resolution
_exact_time = time.time


@wraps(_exact_time)
def _ticking_time():
    """Windows's clock stands still between ticks and Wine's does not, so Dask would wait for ever to see it do so."""
    return _exact_time() // _TICK_S * _TICK_S


time.time = _ticking_time
sys.modules["_wmi"] = None  # the module `platform` would hang in it
del _winapi.CopyFile2  # Wine lacks it, and `shutil` can do without
