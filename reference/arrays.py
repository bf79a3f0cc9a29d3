"""Names for the kinds of array that pass between modules."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Pixels = NDArray[np.uint8]


class Interval(NamedTuple):
    """Closed intervals, one per point."""

    low: Floats
    high: Floats
