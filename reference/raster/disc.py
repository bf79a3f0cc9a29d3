"""Round points: the exact area that a disc covers of each pixel."""

import numpy as np

from reference.arrays import Flags, Floats


def coverage(centres: Floats, diameters: Floats, side: int) -> Floats:
    """Return the area of disc ∩ pixel for pixels 0 to ``side``, indexed [point, row, column]."""
    inside = covers(centres, diameters, side)
    point, row, column = np.nonzero(meets(centres, diameters, side) & ~inside)
    corners = np.array([[0.0], [1.0]])
    x = (column - centres[point, 0] + corners)[:, None]
    y = (row - centres[point, 1] + corners)[None, :]
    (lower_left, upper_left), (lower_right, upper_right) = _corner_area(x, y, diameters[point] / 2)
    area = inside.astype(np.float64)
    area[point, row, column] = np.clip(upper_right - upper_left - lower_right + lower_left, 0, 1)
    return area


def meets(centres: Floats, diameters: Floats, side: int, square: bool = False) -> Flags:
    """Say which pixels the disc, or the square around it, has any part of."""
    return _within(np.maximum(_distances(centres, side) - 0.5, 0), diameters, square)


def covers(centres: Floats, diameters: Floats, side: int, square: bool = False) -> Flags:
    """Say which pixels lie wholly inside the disc, or the square around it."""
    return _within(_distances(centres, side) + 0.5, diameters, square)


def chords(centres: Floats, diameters: Floats, side: int, square: bool, wholly: bool) -> Floats:
    """Count the pixels met, or wholly covered, in each centre's row and column: [axis, point]."""
    distances = np.maximum(_distances(centres, side) + (0.5 if wholly else -0.5), 0)
    across = distances.min(axis=2, keepdims=True)[:, ::-1]
    radius = np.maximum(diameters, 0)[:, None, None] / 2
    within = (
        np.maximum(distances, across) < radius if square else distances**2 + across**2 < radius**2
    )
    counts: Floats = within.sum(axis=2).T.astype(np.float64)
    return counts


def _distances(centres: Floats, side: int) -> Floats:
    """Return the distance to the middle of each column and row, as [point, axis, pixel]."""
    distances: Floats = np.abs(np.arange(side) + 0.5 - centres[:, :, None])
    return distances


def _within(distances: Floats, diameters: Floats, square: bool) -> Flags:
    x, y = distances[:, 0, None, :], distances[:, 1, :, None]
    radius = np.maximum(diameters, 0)[:, None, None] / 2
    within: Flags = (x < radius) & (y < radius) if square else x**2 < radius**2 - y**2
    return within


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
