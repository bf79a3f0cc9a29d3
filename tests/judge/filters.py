"""Coverage by counting samples. Shares nothing with the reference."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Filter(NamedTuple):
    samples: np.ndarray  # (x, y) from the pixel's middle
    resolve: Callable = lambda inside: inside.mean(axis=1)


def _grid(steps):
    return np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)


def box(side):
    return Filter(_grid((np.arange(side) + 0.5) / side - 0.5))


_WIDE = 2 * box(24).samples
_TENT_WEIGHTS = (1 - np.abs(_WIDE)).prod(axis=1)

EXACT = box(24)
CENTRE = box(1)
TENT = Filter(_WIDE, lambda inside: inside @ _TENT_WEIGHTS / _TENT_WEIGHTS.sum())
CONSERVATIVE = Filter(_grid(np.linspace(-0.5, 0.5, 17)), lambda inside: inside.any(axis=1))
ROTATED_GRID = Filter(np.array([(-1, -3), (3, -1), (-3, 1), (1, 3)]) / 8)


def coverage(centre, size, filter, norm=2):
    """Return the columns and rows near a point, and its coverage of them as [row, column].

    The point is a disc, or with an infinite ``norm`` a square.
    """
    columns, rows = (np.arange(int(at - size / 2) - 3, int(at + size / 2) + 4) for at in centre)
    x, y = np.meshgrid(columns + 0.5 - centre[0], rows + 0.5 - centre[1])

    def beyond(x, y):
        distance = np.sqrt(x * x + y * y) if norm == 2 else np.maximum(np.abs(x), np.abs(y))
        return distance - size / 2

    middles = beyond(x, y)
    covered = (middles < 0).astype(float)
    edge = np.abs(middles) <= np.hypot(*filter.samples.T).max()
    across, up = filter.samples.T
    covered[edge] = filter.resolve(beyond(x[edge, None] + across, y[edge, None] + up) < 0)
    return columns, rows, covered


def smoothed(colour, covered):
    return np.where([0, 0, 0, 1], covered[..., None], 1) * colour


def resolved(colour, covered):
    return covered[..., None] * colour


def stamp(pixels, columns, rows, covered, colours):
    """Write a fragment wherever there is coverage, within the picture."""
    row, column = np.nonzero(covered)
    y, x = rows[row], columns[column]
    shown = (y >= 0) & (y < pixels.shape[0]) & (x >= 0) & (x < pixels.shape[1])
    pixels[y[shown], x[shown]] = np.round(colours[row[shown], column[shown]])
