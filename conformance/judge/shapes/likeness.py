"""Points that must look like other points."""

from collections.abc import Iterator

import numpy as np

from conformance.judge.drawing import Drawing
from conformance.judge.reproducer_claims import ALPHA
from conformance.judge.shapes.pixel_bounds import STEP, Bounds, Partner
from reference.arrays import Floats, Ints
from reference.scenes.paint import vertex_colours


def translation(drawing: Drawing) -> Iterator[Bounds]:
    because = "the first point, a whole number of pixels away, differs"
    yield _like(drawing, drawing, np.zeros(len(drawing.allowed.scene), int), 1.0, because)


def same(drawing: Drawing, original: Drawing) -> Iterator[Bounds]:
    because = "the same point, drawn the other way, differs"
    yield _like(drawing, original, np.arange(len(drawing.allowed.scene)), 1.0, because)


def alpha(drawing: Drawing, opaque: Drawing) -> Iterator[Bounds]:
    weight = float(vertex_colours(drawing.allowed.scene)[0, ALPHA]) / 255
    because = f"it must be {weight:.3g} times that of an opaque point"
    yield _like(drawing, opaque, np.arange(len(drawing.allowed.scene)), weight, because)


def _like(drawing: Drawing, other: Drawing, points: Ints, weight: float, because: str) -> Bounds:
    expected: Floats = other.cells[ALPHA, points] * weight
    # The other picture was rounded to the colour buffer too.
    error = STEP if weight == 1 else STEP * (1 + weight)
    return Bounds(
        drawing,
        "alpha",
        ALPHA,
        np.ones(expected.shape, dtype=bool),
        expected - error,
        expected + error,
        because,
        expected.__getitem__,
        lambda point, row, column: Partner(other, int(points[point]), row, column, weight),
    )
