"""A driver with a GPU's maximum size, on top of llvmpipe.

Each point beyond llvmpipe's own maximum is drawn as a quad, so the real driver scissors, blends
and stores its fragments. Wherever the specifications leave a choice, this makes the awkward one.
"""

import ctypes
import math
from typing import NamedTuple

import numpy as np

from conformance.driver.calls.entry_points import constant
from tests.faults.arrays import fetched
from tests.faults.injector import Tap
from tests.faults.points import Points
from tests.faults.taps import answered, rewritten

LARGEST_VIEWPORT = 8192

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
    if (point.w > 0.0) coverage = clamp(size / 2.0 - length(at) + 0.5, 0.0, 1.0);
    %s;
    if (coverage <= 0.0) discard;
    result = vec4(colour.rgb, colour.a * coverage);
}"""


class Flaw(NamedTuple):
    size: str = "size"  # Python, of `size` and the centre's sixteenths of a pixel, `x` and `y`
    fragment: str = ""  # GLSL, which may change `coverage`


def wide_driver(maximum, flaw):
    def draw(call):
        (mode, first, count), context = call.arguments, call.gl.context
        points = Points(context, first, count)
        sizes = points.given
        if context.api == "gles2" or (context.program and context.is_on("GL_PROGRAM_POINT_SIZE")):
            sizes = fetched(context, "size", first, count)[:, 0]
        if mode != constant("GL_POINTS") or not (sizes > context.largest).any():
            call.proceed()
            return
        kept = context.program
        for at in np.flatnonzero(sizes <= context.largest).tolist():
            call.proceed(mode, first + at, 1)
        if "quads" not in context.notes:
            context.notes["quads"] = _Quads(context, flaw)
        is_large = (sizes > context.largest) & points.is_inside
        context.notes["quads"].draw(points, np.minimum(sizes, maximum), np.flatnonzero(is_large))
        context.real.glUseProgram(kept)

    return (
        answered("GL_POINT_SIZE_RANGE", lambda low, _: (low, maximum), count=2),
        answered("GL_ALIASED_POINT_SIZE_RANGE", lambda low, _: (low, maximum), count=2),
        answered("GL_MAX_VIEWPORT_DIMS", lambda *_: (LARGEST_VIEWPORT,) * 2, count=2),
        rewritten("glViewport", lambda x, y, *s: (x, y, *(min(n, LARGEST_VIEWPORT) for n in s))),
        Tap("glDrawArrays", draw),
    )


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
