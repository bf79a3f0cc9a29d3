"""A driver with a GPU's maximum size, on top of llvmpipe.

Each point beyond llvmpipe's own maximum is drawn as a quad, so the real driver scissors, blends
and stores its fragments. Wherever the specifications leave a choice, this makes the awkward one.
"""

import ctypes
import math
from typing import NamedTuple

import numpy as np

from conformance.driver.calls.entry_points import constant
from conformance.driver.drawing.glsl import ATTRIBUTES
from tests.faults.arrays import fetched, is_followed
from tests.faults.injector import Tap, memory
from tests.faults.points import Points
from tests.faults.taps import answered, initially, rewritten, when

LARGEST_VIEWPORT = 8192

_PROGRAM_SIZE = "GL_PROGRAM_POINT_SIZE"
_VERSIONS = {"gl": "130", "glcore": "150", "gles2": "300 es\nprecision highp float;"}
_VERTEX = """
uniform vec4 box;
void main() {
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1);
    gl_Position = vec4(mix(box.xy, box.zw, corner), 0.0, 1.0);
}"""
_FRAGMENT = """
uniform vec4 colour, point;
out vec4 result;
void main() {
    vec2 at = gl_FragCoord.xy - point.xy, subpixel = fract(point.xy) * 16.0;
    float size = point.z, coverage = 1.0;
    vec3 rgb = colour.r < 0.0 ? vec3(0.5 + vec2(at.x, -at.y) / size, 1.0) : colour.rgb;
    if (point.w > 0.0) coverage = clamp(size / 2.0 - length(at) + 0.5, 0.0, 1.0);
    %s;
    if (coverage <= 0.0) discard;
    result = vec4(rgb, colour.a * coverage);
}"""


class Flaw(NamedTuple):
    size: str = "size"  # Python, of `size` and the centre's sixteenths of a pixel, `x` and `y`
    fragment: str = ""  # GLSL, which may change `coverage` and `rgb`


def wide_driver(maximum, flaw):
    def start(call):
        if call.gl.context.is_legacy:
            call.gl.glPointParameterf("GL_POINT_SIZE_MAX", maximum)

    def draw(call):
        context = call.gl.context
        first, count = call.arguments[1:] if call.name == "glDrawArrays" else _one_patch(call)
        with np.errstate(all="ignore"):
            points = Points(context, first, count)
        sizes = _sizes(points, first)
        is_large = sizes > context.largest
        if not is_large.any():
            call.proceed()
            return
        kept = context.program
        for at in np.flatnonzero(~is_large).tolist():
            call.proceed(call.arguments[0], first + at, 1)
        if "quads" not in context.notes:
            context.notes["quads"] = _Quads(context, flaw)
        chosen = np.flatnonzero(is_large & points.is_inside)
        context.notes["quads"].draw(points, np.minimum(sizes, maximum), chosen)
        context.real.glUseProgram(kept)

    def draws_points(call):
        modes = ["GL_PATCHES"] + ["GL_POINTS"] * (call.name == "glDrawArrays")
        return call.arguments[0] in map(constant, modes) and is_followed(call)

    return (
        initially(start),
        answered("GL_POINT_SIZE_RANGE", lambda low, _: (low, maximum), count=2),
        answered("GL_ALIASED_POINT_SIZE_RANGE", lambda low, _: (low, maximum), count=2),
        answered("GL_MAX_VIEWPORT_DIMS", lambda *_: (LARGEST_VIEWPORT,) * 2, count=2),
        rewritten("glViewport", lambda x, y, *s: (x, y, *(min(n, LARGEST_VIEWPORT) for n in s))),
        when(draws_points, Tap("glDrawArrays|glDrawElements", draw)),
    )


def _one_patch(call):
    """A large point has a draw to itself, so its patch is one index three times."""
    gl, target, indices = call.gl.context.real, "GL_ELEMENT_ARRAY_BUFFER", call.arguments[3]
    if not call.gl.context.number(f"{target}_BINDING"):
        return int(memory(indices, "u2", 1)[0]), 1
    first = memory(gl.glMapBufferRange(target, 0, 2, "GL_MAP_READ_BIT"), "u2", 1)[0]
    gl.glUnmapBuffer(target)
    return int(first), 1


def _sizes(points, first):
    """A shader that is given a large size is taken to write it."""
    context = points.context
    if not context.program or not (context.api == "gles2" or context.is_on(_PROGRAM_SIZE)):
        return points.size
    is_on, index = ctypes.c_int(), ATTRIBUTES.index("size")
    context.real.glGetVertexAttribiv(index, "GL_VERTEX_ATTRIB_ARRAY_ENABLED", ctypes.byref(is_on))
    if not is_on.value or not _mentions(context, b"gl_PointSize"):
        return np.ones_like(points.size)
    return fetched(context, "size", first, len(points.size))[:, 0]


def _mentions(context, word):
    gl, count, shaders = context.real, ctypes.c_int(), (ctypes.c_uint * 8)()
    gl.glGetAttachedShaders(context.program, len(shaders), ctypes.byref(count), shaders)
    source = ctypes.create_string_buffer(2**14)
    for shader in shaders[: count.value]:
        gl.glGetShaderSource(shader, len(source), None, source)
        if word in source.value:
            return True
    return False


class _Quads:
    def __init__(self, context, flaw):
        self._context, self._size = context, compile(flaw.size, "flaw", "eval")
        gl, head = context.real, f"#version {_VERSIONS[context.api]}"
        self._program = gl.glCreateProgram()
        for stage, source in ("VERTEX", _VERTEX), ("FRAGMENT", _FRAGMENT % flaw.fragment):
            shader = gl.glCreateShader(f"GL_{stage}_SHADER")
            text = ctypes.c_char_p((head + source).encode())
            gl.glShaderSource(shader, 1, ctypes.byref(text), None)
            gl.glCompileShader(shader)
            gl.glAttachShader(self._program, shader)
        gl.glLinkProgram(self._program)
        names = b"box", b"colour", b"point"
        self._uniforms = [gl.glGetUniformLocation(self._program, name) for name in names]

    def draw(self, points, sizes, chosen):
        """The quads are clipped as any are, so the points are trimmed at the viewport."""
        context, gl = self._context, self._context.real
        is_round, is_aliased = context.draws_discs, context.draws_aliased
        corner, sides = np.tile(points.viewport[:2], 2), np.tile(points.viewport[2:], 2)
        if context.program and _mentions(context, b"gl_PointCoord"):
            points.colour[:] = -255, 0, 0, 255
        gl.glUseProgram(self._program)
        for at in chosen:
            x, y = points.centre[at].tolist()
            size = eval(self._size, {"size": float(sizes[at]), "x": x % 1 * 16, "y": y % 1 * 16})
            half = (math.floor(size + 0.5) if is_aliased else size) / 2 + is_round
            edges = np.array([x - half, y - half, x + half, y + half])
            edges = np.floor(edges + 0.5) if is_aliased else np.ceil(edges - 0.5)
            box = (edges - corner) / sides * 2 - 1
            values = box, points.colour[at] / 255, (x, y, size, is_round)
            for uniform, value in zip(self._uniforms, values, strict=True):
                gl.glUniform4f(uniform, *map(float, value))
            gl.glDrawArrays("GL_TRIANGLE_STRIP", 0, 4)
