"""The vertices and matrices that put each point where its atlas says."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Floats
from reference.scenes.atlas import Atlas
from reference.scenes.submission import Submit

Floats32 = NDArray[np.float32]

# Points on the view axis are spread this little in eye space, and the projection spreads them
# over the viewport. So one draw holds many, each within a millionth of its stated distance.
_AXIS_SPREAD = 2.0**-10
_DEPTH_SCALE = -(2.0**-10)


@dataclass(frozen=True, eq=False)
class Geometry:
    vertices: Floats32  # (x, y, z, w) of each point
    modelview: Floats32 | None = None  # matrices are in GL's column-major order
    projection: Floats32 | None = None
    own_projections: Floats32 | None = None  # one per point


def device_x(window_x: float, atlas: Atlas) -> float:
    return 2 * (window_x - atlas.viewport.x) / atlas.viewport.width - 1


def geometry(atlas: Atlas, fixed_function: bool) -> Geometry:
    scene, viewport = atlas.scene, atlas.viewport
    device = (atlas.corners + atlas.centres - viewport[:2]) * (2 / np.array(viewport[2:])) - 1
    vertices = np.ones((len(scene), 4))
    projection = own_projections = modelview = None
    if scene.eyes is None or not fixed_function:
        vertices[:, :2], vertices[:, 2] = device, scene.depth
        vertices *= scene.clip_w
    elif scene.eyes[:, :2].any():
        vertices[:, :3] = scene.eyes
        matrices = np.tile(np.diag([1, 1, _DEPTH_SCALE, 1]), (len(scene), 1, 1))
        matrices[:, :2, 3] = device - scene.eyes[:, :2]
        own_projections = _for_gl(matrices)
    else:
        vertices[:, :2], vertices[:, 2] = device * _AXIS_SPREAD, scene.eyes[:, 2]
        projection = _for_gl(np.diag([1 / _AXIS_SPREAD, 1 / _AXIS_SPREAD, _DEPTH_SCALE, 1]))
    if scene.flipped:
        vertices[:, 1] *= -1
    if scene.modelview is not None:
        matrix = np.reshape(scene.modelview, (4, 4))
        vertices, modelview = vertices @ np.linalg.inv(matrix).T, _for_gl(matrix)
    return Geometry(vertices.astype(np.float32), modelview, projection, own_projections)


def fillers(atlas: Atlas) -> Floats32:
    """Return the triangles or lines that fill each point's square, indexed [point, vertex]."""
    scene = atlas.scene
    if scene.submit is Submit.TRIANGLES:
        corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, -1), (1, 1), (-1, 1)])
        reach = scene.sizes[:, None, None] / 2 * corners
    else:  # all are of one size
        side = int(scene.sizes[0])
        ends = [(x * side / 2, row - side // 2) for row in range(side) for x in (-1, 1)]
        reach = np.array([ends])
    window = (atlas.corners + atlas.centres)[:, None] + reach
    vertices = np.tile(np.array([0, 0, 0, 1], dtype=np.float32), (*window.shape[:2], 1))
    vertices[..., :2] = (window - atlas.viewport[:2]) * (2 / np.array(atlas.viewport[2:])) - 1
    return vertices


def _for_gl(matrices: Floats) -> Floats32:
    return np.ascontiguousarray(matrices.swapaxes(-1, -2), dtype=np.float32)
