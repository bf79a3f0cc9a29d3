"""What a script draws with: its programs, targets and operations, each by the name it calls them.

Besides GL's own calls, a script has these:

- ``draw(x, y)``: a clear, one point and a readback.
- ``clear()``, ``plot(cell, way)`` and ``read()``: a frame, with a point in each of a row of cells.
- ``operate(cell, name)``: work of the driver's own, within a frame.
- ``use(name)``, ``relink()`` and ``reload()``: a program; linking it again; loading its binary.
- ``delete(name)``: a program that is not in use.
- ``target(name)``: a framebuffer.
- ``size_array()``: points ES 1.1's size array at `DRAW_SHADER_SIZE` for every point.
- ``switch_context()``: sets other point state in another context, and comes back.
"""

from typing import Any, NamedTuple

from reference import features
from reference.features import Feature
from reference.scenes.gl_state import Target
from reference.scenes.program import Program, Write

# How a script's point looks: alone in a square of this side, at this distance from the eye.
DRAW_SIDE = 64
DRAW_EYE = (0.0, 0.0, -2.0)
# What a vertex shader's size input is at first, and what a size array holds.
DRAW_SHADER_SIZE = 11.0
SIZE_INPUT = 2  # that attribute's index
CELLS = 8
CELL_CENTRE = (32.5, 32.5)
MARK_SIDE = 5  # of the square that an operation fills, around its cell's centre
UNITS = ("GL_TEXTURE0", "GL_TEXTURE1")  # each has the ramp bound, once a script enables a texture

_POINTS = Feature("points", (1, 1), gles1=(1, 0), gles2=(2, 0))
_COMPATIBILITY = Feature("shaders beside fixed function", (2, 1), None)
_SIZE_MODE = Feature("GL_PROGRAM_POINT_SIZE", (2, 0))
_WINDOW_POSITION = Feature("glWindowPos", (1, 4), None)
_PIXEL_BUFFERS = Feature("pixel buffer objects", (2, 1), gles2=(3, 0))
TEXTURE_UNITS = Feature("sprites with fixed-function texturing", (2, 0), None, (1, 1))
BINARIES = Feature("program binaries", (4, 1), (4, 1), gles2=(3, 0), webgl=())


class Shaders(NamedTuple):
    needs: tuple[Feature, ...]
    stages: Program | None  # None: fixed function transforms the vertex
    fragment: str | None = "white"  # or "coordinates"; None: fixed function colours it
    reads_state: bool = False  # the size written is `BUILT_IN_SIZE`


PROGRAMS = {
    "none": Shaders((_COMPATIBILITY,), None, None),
    "sized": Shaders((features.SHADERS,), Program()),
    "coordinates": Shaders((features.POINT_COORD,), Program(), "coordinates"),
    "constant": Shaders((features.SHADERS,), Program(Write.CONSTANT)),
    "unsized": Shaders((_SIZE_MODE,), Program(Write.NOTHING)),
    "geometry": Shaders(
        (features.GEOMETRY, features.GEOMETRY_POINT_SIZE), Program(geometry=Write.FORWARD)
    ),
    "tessellation": Shaders(
        (features.TESSELLATION, _SIZE_MODE), Program(evaluation=Write.CONSTANT)
    ),
    "tessellation_alone": Shaders(
        (features.TESSELLATION, _SIZE_MODE), Program(Write.NOTHING, evaluation=Write.CONSTANT)
    ),
    "fragment_only": Shaders((_COMPATIBILITY,), None, "coordinates"),
    "vertex_only": Shaders((_COMPATIBILITY,), Program(), None),
    "built_in": Shaders((_COMPATIBILITY,), Program(), reads_state=True),
}
# The weight of each member of gl_Point. The maximum counts up to `BUILT_IN_CAP`.
BUILT_IN_SIZE = {
    "size": 1.0,
    "sizeMin": 2.0,
    "sizeMax": 0.125,
    "fadeThresholdSize": 2.0,
    "distanceConstantAttenuation": 2.0,
    "distanceLinearAttenuation": 4.0,
    "distanceQuadraticAttenuation": 6.0,
}
BUILT_IN_CAP = 48.0


class Framebuffer(NamedTuple):
    needs: Feature
    state: dict[str, Any]  # of a scene


TARGETS = {
    "surface": Framebuffer(_POINTS, {}),
    "texture": Framebuffer(features.FRAMEBUFFERS, {"target": Target.TEXTURE}),
    "sampled": Framebuffer(features.MULTISAMPLE_FRAMEBUFFERS, {"sampled": True}),
}


class Operation(NamedTuple):
    needs: Feature
    leaves_mark: bool = False


OPERATIONS = {
    "scissored_clear": Operation(_POINTS, True),
    "masked_clear": Operation(_POINTS, True),
    "blit": Operation(features.MULTISAMPLE_FRAMEBUFFERS, True),
    "bitmap": Operation(_WINDOW_POSITION, True),
    "draw_pixels": Operation(_WINDOW_POSITION, True),
    "copy_pixels": Operation(_WINDOW_POSITION),
    "copy_texture": Operation(_POINTS),
    "mipmaps": Operation(features.FRAMEBUFFERS),
    "buffer_upload": Operation(_PIXEL_BUFFERS),
}
