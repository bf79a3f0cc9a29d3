"""Correct pictures of scenes, made by counting samples. The reference only hands out the cells."""

from dataclasses import replace

import numpy as np

from conformance.judge.case_verdict import Tally
from conformance.judge.drawing import Drawing
from conformance.judge.inspectors import inspect
from conformance.judge.verdict import Outcome
from reference.api import Api
from reference.limits import Limits
from reference.raster.allowed import allow
from reference.scenes import paint
from reference.scenes.gl_state import Paint
from tests.judge import filters

PAGE = 512
GL = Limits()
GLES1 = Limits(Api.GLES1, (1, 1), granularity=None)


def _sizes(scene, limits):
    sizes = scene.sizes
    if scene.eye is not None:
        a, b, c = scene.attenuation
        distance = np.sqrt(np.sum(np.square(scene.eyes), axis=1))
        sizes = sizes / np.sqrt(a + b * distance + c * distance**2)
    if not (scene.smooth or scene.sampled or scene.sprite):
        return np.clip(np.round(sizes), 1, limits.aliased_range[1])
    low, high = limits.smooth_range
    step = limits.granularity or 1 / 16
    return np.clip(low + np.round((sizes - low) / step) * step, low, high)


def _fragments(scene, centre, size, colour):
    norm = 2 if (scene.smooth or scene.sampled) and not scene.sprite else np.inf
    filter, shade = filters.CENTRE, filters.resolved
    if scene.sampled:
        filter = filters.ROTATED_GRID
    elif norm == 2:
        filter, shade = filters.EXACT, filters.smoothed
    # Breaks ties, so that a square has all its rows and columns.
    columns, rows, covered = filters.coverage(centre + 1e-6, size, filter, norm)
    colours = shade(colour, covered)
    if scene.paint is Paint.POINT_COORD:
        colours[..., 0] = 255 * (0.5 + (columns + 0.5 - centre[0]) / size)
        colours[..., 1] = 255 * (0.5 - (rows[:, None] + 0.5 - centre[1]) / size)
    return columns, rows, covered, colours


def pages(atlas, limits):
    scene = atlas.scene
    centres, sizes = atlas.corners + atlas.centres, _sizes(scene, limits)
    colours = paint.vertex_colours(scene).astype(float)
    for points in atlas.pages():
        page = np.zeros((*atlas.extent(points)[::-1], 4), dtype=np.uint8)
        for at in points:
            filters.stamp(page, *_fragments(scene, centres[at], sizes[at], colours[at]))
        yield page


def drawn(scene, limits=GL, ideal=False, **mistake):
    """Return a drawing of a scene: correct, or as if some of its fields were otherwise."""
    allowed = allow(scene, limits, PAGE, PAGE, ideal)
    return Drawing(
        allowed, list(pages(replace(allowed.atlas, scene=replace(scene, **mistake)), limits))
    )


def twin(first, scene, **mistake):
    """Return the second drawing of a pair, in the cells of the first."""
    atlas, limits = first.allowed.atlas, first.allowed.limits
    allowed = replace(first.allowed, atlas=replace(atlas, scene=scene))
    pictures = list(pages(replace(atlas, scene=replace(scene, **mistake)), limits))
    return Drawing(allowed, pictures, len(first.pages))


def verdict(check, *drawings):
    tally = Tally()
    tally.add(len(drawings[0].allowed.scene), inspect(check, *drawings))
    return tally.verdict(Outcome.FAIL)
