"""The colours that a scene's points carry."""

import numpy as np

from reference.arrays import Ints, Pixels
from reference.scenes.gl_state import Paint
from reference.scenes.scene import Scene

RAMP_SIDE = 64  # the largest texture that every GL must take
BITS = 32  # of a pixel
_DIM = 64


def ramp() -> Pixels:
    """Return a texture whose red is s and whose green is t, each at the texel's middle."""
    steps = np.round((np.arange(RAMP_SIDE) + 0.5) / RAMP_SIDE * 255)
    texels = np.full((RAMP_SIDE, RAMP_SIDE, 4), 255, dtype=np.uint8)
    texels[..., 0] = steps[None, :]
    texels[..., 1] = steps[:, None]
    return texels


def texels(scene: Scene) -> Ints:
    """Return the texel (column, row) of the ramp that each point's coordinate falls on."""
    return (_serial(scene)[:, None] * (11, 23) + (5, 40)) % RAMP_SIDE


def vertex_colours(scene: Scene) -> Pixels:
    if scene.paint is Paint.BITS:
        return np.packbits(np.eye(BITS, dtype=bool)[_serial(scene) % BITS], 1, bitorder="little")
    colours = np.full((len(scene), 4), 255, dtype=np.uint8)
    if scene.paint in (Paint.COLOUR, Paint.COLOUR_BESIDE_COORD):
        colours[:, :3] = 32 + (_serial(scene)[:, None] * (37, 59, 83) + (190, 90, 10)) % 200
    elif scene.paint is Paint.ADDED:
        colours[:, :3] = _DIM
    colours[:, 3] = np.round(scene.per_point(scene.alpha) * 255)
    return colours


def fragment_colours(scene: Scene) -> Pixels:
    """Return the one colour that all fragments of each point share, before coverage."""
    if scene.colour is not None:
        return np.tile(np.array(scene.colour, dtype=np.uint8), (len(scene), 1))
    if scene.paint is Paint.TEXEL:
        columns, rows = texels(scene).T
        colours: Pixels = ramp()[rows, columns]
        return colours
    return vertex_colours(scene)


def _serial(scene: Scene) -> Ints:
    return np.arange(len(scene), dtype=np.int64)
