from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

def parse_number(cell: bytes) -> float: ...
def parse_stamp(cell: bytes, order: int) -> tuple[float, int | None, bool, bool, bool, bool] | None: ...
def parse_rows(
    text: bytes | bytearray | memoryview, delimiter: int, min_cells: int, kinds: Sequence[int], order: int
) -> tuple[NDArray[np.float64], list[bytes], int]: ...
def pack_axes(
    t: NDArray[np.float64],
    x: NDArray[np.float64],
    y: NDArray[np.float64],
    z: NDArray[np.float64],
    scale: float,
    largest: float,
    earliest: float,
    latest: float,
    drop_zeros: bool,
) -> tuple[NDArray[np.float64], NDArray[np.float32], tuple[int, int, int]]: ...
