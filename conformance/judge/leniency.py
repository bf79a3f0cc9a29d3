"""A second look at wrong pixels, where a rule asks for more than every driver can be held to."""

from dataclasses import replace

from conformance.judge.inspection import Inspection
from conformance.judge.inspectors import inspect
from conformance.judge.shapes.squares import SquareInspection
from reference.api import Api
from reference.raster.allowed import Allowed
from reference.raster.size import coarse_size
from reference.scenes.checked_aspects import Check


def leniently(check: Check, found: list[Inspection]) -> list[Inspection]:
    """Return what is wrong beyond any excuse, or else the same inspections, excused."""
    if not any(inspection.failed.any() for inspection in found):
        return found
    first = found[0]
    if (leeway := _leeway(check, first.drawing.allowed)) is None:
        return found
    allowed, excuse = leeway
    drawing = replace(first.drawing, allowed=replace(allowed, lenient=True))
    again: list[Inspection]
    if check is Check.SHAPE and isinstance(first, SquareInspection):
        again = [SquareInspection(drawing, first.boxes)]
    else:
        again = inspect(check, drawing)
    if any(inspection.failed.any() for inspection in again):
        return again
    for inspection in found:
        inspection.excuse = excuse
    return found


def _leeway(check: Check, allowed: Allowed) -> tuple[Allowed, str] | None:
    scene, limits = allowed.scene, allowed.limits
    if check is Check.FRAGMENTS:
        return allowed, "a filter may give a partly covered pixel no coverage"
    if limits.api is Api.GLES1 and scene.viewport is not None:
        return allowed, "keeping a point beside the viewport is widespread, and GL 4.6 allows it"
    if limits.api is Api.GLES2 and (allowed.nominal % 1 > 0).any():
        coarse = replace(allowed, size=coarse_size(scene, limits))
        return coarse, "the sizes are within an eighth, and ES states no precision for them"
    return None
