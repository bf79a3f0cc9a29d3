"""What a correctly drawn point does that the one who drew it may not expect."""

from collections.abc import Iterator

import numpy as np

from conformance.judge.drawing import Drawing
from reference.api import LEGACY
from reference.scenes.scene import Shape


def legal_surprises(drawing: Drawing) -> Iterator[str]:
    """Describe the one point of a drawing that breaks no requirement."""
    allowed, lit = drawing.allowed, drawing.lit[0]
    scene, shape, limits = allowed.scene, allowed.shape, allowed.limits
    size, nominal = float(scene.sizes[0]), float(allowed.nominal[0])
    if scene.viewport and allowed.fate.may_discard[0]:
        fate, other = ("kept", "drop") if lit.any() else ("dropped", "keep")
        if allowed.fate.may_draw[0] or not lit.any():
            others = f"; another driver may {other} it" * bool(allowed.fate.may_draw[0])
            yield f"its centre is not inside the viewport, and the point is {fate}{others}"
    if not lit.any():
        if shape is Shape.SPRITE and nominal < 1 and not scene.viewport:
            yield "a sprite below size 1 lights nothing unless it holds a pixel's centre"
        return
    is_disc = shape.is_round and limits.smooth_range
    least, most = limits.smooth_sizes if is_disc else limits.point_range
    width = max(np.count_nonzero(lit.any(axis=axis)) for axis in (0, 1))
    if size > most and width <= most + 3:  # a fringe each side, and a part of a pixel
        yield f"the size is clamped to {most:g}, this driver's maximum for such points"
    elif size < least:
        yield f"the size is below {least:g}, this driver's minimum for such points"
    elif shape is Shape.ALIASED and size != nominal:
        yield "an aliased point's size is rounded to a whole number, and is at least 1"
    if shape is Shape.ALIASED and allowed.size.low[0] != allowed.size.high[0]:
        yield "the size is halfway between two whole ones; another driver may take the other"
    elif shape.has_whole_pixels and _is_on_a_tie(drawing):
        yield "an edge lies on pixel centres; another driver may put it one pixel over"
    if scene.smooth and shape is not Shape.SMOOTH:
        yield f"GL_POINT_SMOOTH has no effect on a {'sprite' if scene.sprite else shape.value}"
    elif limits.api not in LEGACY and not scene.sprite:
        yield "every point is a square sprite in core profiles, ES 2.0 and later, and WebGL"


def _is_on_a_tie(drawing: Drawing) -> bool:
    allowed = drawing.allowed
    edges = allowed.atlas.centres[0] + allowed.nominal[0] * np.array([[-0.5], [0.5]])
    return bool((np.abs(edges % 1 - 0.5) <= allowed.slack).any())
