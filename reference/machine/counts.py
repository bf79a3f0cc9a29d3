"""What GL must report of points that it counts, feeds back or selects."""

import numpy as np

from reference.machine.answers import Answer
from reference.raster.allowed import Allowed
from reference.scenes.submission import Count

_FRINGE = 1 + 2**0.5  # the pixel that a filter may reach, and a pixel's diagonal
_POINT_TOKEN = 0x0701


def reported(allowed: Allowed) -> dict[str, Answer]:
    """Return the values in the order that GL gives them. No point's fate may be in doubt."""
    scene, drawn = allowed.scene, allowed.fate.may_draw
    match scene.count:
        case Count.SAMPLES:
            least, most = np.floor(allowed.size.low + 0.5), np.ceil(allowed.size.high - 0.5)
            areas = [(sides[drawn] ** 2).sum() for sides in (least, most)]
            if allowed.shape.is_round:
                radii = np.maximum(least / 2 - _FRINGE, 0), most / 2 + _FRINGE
                areas = [(np.pi * radius[drawn] ** 2).sum().round() for radius in radii]
            return {"the count of samples": _between(*areas)}
        case Count.ANY_SAMPLES:
            return {"the answer to whether any sample passed": _between(drawn.any())}
        case Count.PRIMITIVES:
            return {"the count of primitives": _between(len(scene))}
        case Count.SELECTION:
            return {"the count of hits": _between(drawn.any())}
    values = {"the count of values fed back": _between(3 * drawn.sum())}
    for number, centre in enumerate(allowed.window_centres[drawn], 1):
        values[f"token {number}"] = _between(_POINT_TOKEN)
        for axis, at in zip("xy", centre, strict=True):
            values[f"{axis} of vertex {number}"] = _between(at - allowed.slack, at + allowed.slack)
    return values


def _between(*ends: float | np.generic) -> Answer:
    low, high = np.array(ends, dtype=float)[[0, -1]].tolist()
    wording = f"{low:g}" if low == high else f"{low:g} to {high:g}"
    return Answer(intervals=((low, high),), wording=wording)
