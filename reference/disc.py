"""Round points: the exact area that a disc covers of each pixel."""

import numpy as np

from reference.arrays import Floats


def coverage(centres: Floats, diameters: Floats, side: int) -> Floats:
    """Return the area of disc ∩ pixel for pixels 0 to ``side``, indexed [point, row, column]."""
    corners = np.arange(side + 1.0)
    radius = np.maximum(diameters / 2, np.finfo(np.float32).tiny)[:, None, None]
    x = (corners - centres[:, :1])[:, None, :]
    y = (corners - centres[:, 1:])[:, :, None]
    area = np.diff(np.diff(_corner_area(x, y, radius), axis=1), axis=2)
    return np.clip(area, 0.0, 1.0)


def reach(centres: Floats, side: int, norm_is_max: bool = False) -> tuple[Floats, Floats]:
    """Return the distances from each centre to the nearest and farthest point of each pixel.

    ``norm_is_max`` measures along the axes, which turns a radius into half a square's side.
    """
    middles = np.arange(side) + 0.5
    x = np.abs(middles - centres[:, :1])[:, None, :]
    y = np.abs(middles - centres[:, 1:])[:, :, None]
    norm = np.maximum if norm_is_max else np.hypot
    return norm(np.maximum(x - 0.5, 0), np.maximum(y - 0.5, 0)), norm(x + 0.5, y + 0.5)


def _corner_area(x: Floats, y: Floats, radius: Floats) -> Floats:
    """Return the signed area of the disc within the rectangle from its centre to (x, y)."""
    width, height = np.minimum(np.abs(x), radius), np.minimum(np.abs(y), radius)
    # Up to here the rectangle's top edge is inside the disc; beyond, the arc is the bound.
    crossing = np.sqrt(radius**2 - height**2)
    capped = (height * crossing - _under_arc(crossing, radius)) + _under_arc(width, radius)
    area: Floats = np.where(width <= crossing, width * height, capped) * np.sign(x) * np.sign(y)
    return area


def _under_arc(x: Floats, radius: Floats) -> Floats:
    """Integrate the circle's height from 0 to x."""
    height = np.sqrt(np.maximum(radius**2 - x**2, 0))
    area: Floats = (x * height + radius**2 * np.arctan2(x, height)) / 2
    return area
