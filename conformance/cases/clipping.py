"""Points at and beyond the edges of the view volume, a user plane and the scissor box."""

from typing import Any

import numpy as np

from conformance.cases.declaration import cases
from conformance.cases.layouts import SAFE, every
from reference import rules
from reference.api import DESKTOP, LEGACY
from reference.scenes.rect import Rect
from reference.scenes.scene import Scene

_SIDE = 64
_INNER = Rect(16, 16, 32, 32)
_SIZE = 15
# From the middle of the inner rectangle toward each edge.
_EDGES = {"left": (-1, 0), "right": (1, 0), "bottom": (0, -1), "top": (0, 1), "corner": (1, 1)}
_PLANES = {"near": -1, "far": 1}

Direction = tuple[int, int]


def _past(edge: Direction, distances: list[float], **state: Any) -> Scene:
    """Return points whose centres are this far beyond an edge of the inner rectangle."""
    reach = np.outer(np.add(distances, _INNER.width / 2), edge)
    return Scene(_SIZE, _SIDE / 2 + reach + 0.5 * np.equal(edge, 0), alone=_SIDE, **state)


@cases(rules.CLIPPING_DEPTH, plane=_PLANES, w=[1, 4])
def depth(plane: int, w: float) -> Scene:
    return every(9, SAFE * 2, depth=plane * np.array([0.999, 1.001, 0.5, 8]), clip_w=w)


@cases(rules.CLIPPING_DEPTH, apis=DESKTOP, plane=_PLANES)
def depth_clamped(plane: int) -> Scene:
    return every(9, SAFE, depth=plane * np.array([1.001, 8]), depth_clamp=True)


@cases(rules.CLIPPING_PLANE)
def user_plane() -> Scene:
    """Centres each side of a plane that passes through all the points."""
    centres = [(32 + offset, 32.5) for offset in (0.5, -0.5, 3.5, -3.5)]
    return Scene(_SIZE, centres, alone=_SIDE, clip_left_of=32)


@cases(rules.CLIPPING_INSIDE, edge=_EDGES)
def inside(edge: Direction) -> Scene:
    return _past(edge, [-0.3125, -2.5, -6.5], viewport=_INNER)


@cases(rules.CLIPPING_INSIDE)
def framebuffer_corner() -> Scene:
    """The viewport ends where the framebuffer does."""
    return Scene(_SIZE, [(0.5, 0.5), (2.5, 20.5), (20.5, 3.5)], alone=_SIDE)


@cases(rules.CLIPPING_OUTSIDE, edge=_EDGES)
def outside(edge: Direction) -> Scene:
    return _past(edge, [2.3125, 0.3125, 5.5, 8.5], viewport=_INNER)


@cases(rules.CLIPPING_OUTSIDE, apis=LEGACY, edge=_EDGES)
def sprite_outside(edge: Direction) -> Scene:
    return _past(edge, [2.3125, 0.3125], viewport=_INNER, sprite=True)


@cases(rules.CLIPPING_OUTSIDE)
def beyond_framebuffer() -> Scene:
    centres = [(-2.3125, 20.5), (20.5, -2.3125), (-0.5, -0.5)]
    return Scene(_SIZE, centres, alone=_SIDE, viewport=Rect(0, 0, _SIDE, _SIDE))


@cases(rules.CLIPPING_DISCARD, edge=_EDGES)
def discarded(edge: Direction) -> Scene:
    return _past(edge, [2.3125], viewport=_INNER)


@cases(rules.CLIPPING_SCISSOR, edge=_EDGES)
def scissor(edge: Direction) -> Scene:
    return _past(edge, [-2.5, 0.5, 5.5, 8.5], scissor=_INNER)
