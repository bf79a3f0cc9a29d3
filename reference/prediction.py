"""One point, as an ideal driver draws it."""

import math
from dataclasses import dataclass

import numpy as np

from reference.arrays import Floats
from reference.limits import Limits
from reference.raster import disc
from reference.raster.size import aliased_width, nearest_step
from reference.raster.square import box, first_pixel

LARGEST_SIZE = 4096
LARGEST_COORDINATE = 2**24


@dataclass(frozen=True, eq=False)
class Prediction:
    origin: tuple[int, int]  # the lower left pixel
    coverage: Floats  # [row, column], rows bottom up


def predict(
    size: float,
    at: tuple[float, float],
    smooth: bool = False,
    limits: Limits | None = None,
    *,
    sprite: bool = False,
) -> Prediction:
    """Rasterize a point centred ``at`` window coordinates.

    A ``sprite``, as every point of a core profile, ES 2.0 and later or WebGL is, lights the pixels
    whose centres are in its unrounded square, which may be none; ``smooth`` has no effect on it.
    Ties round up. With ``limits``, the size is one that such a driver supports.
    """
    if not 0 < size <= LARGEST_SIZE:
        raise ValueError(f"the size must be above 0 and at most {LARGEST_SIZE}, not {size:g}")
    if not all(abs(value) <= LARGEST_COORDINATE for value in at):
        raise ValueError(f"coordinates must be numbers within ±{LARGEST_COORDINATE}")
    centre, sizes = np.array(at, dtype=np.float64), np.array([size], dtype=np.float64)
    if sprite:
        (start,), (end,) = box(centre[None], sizes.clip(*limits.point_range) if limits else sizes)
        return Prediction((int(start[0]), int(start[1])), np.ones((end - start)[::-1]))
    if not smooth:
        width = aliased_width(sizes, limits.point_range[1] if limits else math.inf)
        x, y = first_pixel(centre, width)
        return Prediction((int(x), int(y)), np.ones((int(width[0]),) * 2))
    if limits:
        sizes = nearest_step(sizes, limits)
    first = np.floor(centre - sizes / 2)
    columns, rows = np.maximum(np.ceil(centre + sizes / 2) - first, 1).astype(int)
    areas = disc.coverage((centre - first)[None], sizes, max(columns, rows))
    return Prediction((int(first[0]), int(first[1])), areas[0, :rows, :columns])
