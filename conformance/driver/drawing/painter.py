"""Draws a scene, page by page."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

import numpy as np

from conformance.driver.calls.commands import Commands, Handle
from conformance.driver.drawing import glsl
from conformance.driver.drawing.draw_calls import submit
from conformance.driver.drawing.geometry import Floats32, device_x, geometry
from conformance.driver.drawing.scene_state import set_state
from conformance.driver.drawing.targets import Targets
from conformance.driver.drawing.undoable import Changes
from conformance.driver.drawing.vertices import SIZE_ATTRIBUTE, Vertices
from reference.api import Api
from reference.arrays import Floats, Pixels
from reference.limits import Limits
from reference.scenes import paint
from reference.scenes.atlas import Atlas
from reference.scenes.calls import FIXED_ONE, Call
from reference.scenes.gl_state import Paint
from reference.scenes.program import RIVAL_EXCESS, Program
from reference.scenes.submission import Setter, Submit

_RIVAL_SIZE = 18.0  # of glPointSize, where it must not count


class Painter:
    """Keeps the objects that scenes share: programs, buffers, the ramp and framebuffers."""

    def __init__(self, gl: Commands, limits: Limits, most_samples: int) -> None:
        self.gl, self.limits = gl, limits
        self.targets = Targets(gl, limits, most_samples)
        self._programs: dict[tuple[str, ...], Handle] = {}
        self._objects: dict[str, Handle] = {}
        gl.glDisable("GL_DITHER")
        if limits.api is Api.GLCORE:
            gl.glBindVertexArray(gl.generate("glGenVertexArrays"))

    def paint(self, atlas: Atlas, any_order: bool = False) -> Iterator[Pixels]:
        """Yield each page's pixels. The state is restored once the last has been taken.

        With ``any_order``, red and blue may have changed places.
        """
        with self.staged(atlas) as stage:
            for points in atlas.pages():
                stage.clear()
                stage.draw_sized(points)
                yield stage.read(points, any_order)
        self.gl.require_no_error()

    @contextmanager
    def staged(self, atlas: Atlas) -> Iterator["Stage"]:
        with Changes(self.gl, self.limits) as changes:
            yield Stage(self, changes, atlas)

    def program(self, program: Program, atlas: Atlas) -> Handle:
        plane = atlas.scene.clip_left_of
        clip_x = None if plane is None else device_x(plane, atlas)
        sources = glsl.sources(program, atlas.scene.paint, clip_x, self.limits)
        key = tuple(sources.values())
        if key not in self._programs:
            self._programs[key] = self.gl.program(sources, glsl.ATTRIBUTES)
        return self._programs[key]

    def buffer(self, role: str) -> Handle:
        return self.shared(role, "glGenBuffers")

    def shared(self, role: str, generate: str) -> Handle:
        if role not in self._objects:
            self._objects[role] = self.gl.generate(generate)
        return self._objects[role]


class Stage:
    """GL in one scene's state, with all its vertices bound."""

    def __init__(self, painter: Painter, changes: Changes, atlas: Atlas) -> None:
        self._painter, self.changes, self._atlas = painter, changes, atlas
        self._gl = gl = painter.gl
        self._scene, self._api = scene, api = atlas.scene, painter.limits.api
        program = scene.program_in(api)
        self._fixed_function = program is None
        self._geometry = geometry(atlas, self._fixed_function)
        painter.targets.bind(atlas)
        gl.glViewport(*atlas.viewport)
        if program is not None:
            changes.make("glUseProgram", painter.program(program, atlas))
        set_state(gl, changes, atlas, api)
        if scene.paint in (Paint.TEXEL, Paint.REPLACED):
            self._bind_ramp()
        self._vertices = self._bind_vertices()
        self._load("GL_MODELVIEW", self._geometry.modelview)
        self._load("GL_PROJECTION", self._geometry.projection)

    def clear(self) -> None:
        gl, scene = self._gl, self._scene
        if scene.scissor:
            gl.glDisable("GL_SCISSOR_TEST")
        depth = "" if scene.depth_buffer is None else " | GL_DEPTH_BUFFER_BIT"
        gl.glClear("GL_COLOR_BUFFER_BIT" + depth)
        if scene.scissor:
            gl.glScissor(*scene.scissor)
            self.changes.make("glEnable", "GL_SCISSOR_TEST")

    def draw_sized(self, points: range) -> None:
        """Draw points at their own sizes: one draw for each run that shares its state."""
        scene, own_projections = self._scene, self._geometry.own_projections
        sizes = self._sizes_set_by_call(points)
        if own_projections is not None:
            cuts = list(range(1, len(points)))
        else:
            cuts = [] if sizes is None else (np.flatnonzero(sizes[1:] != sizes[:-1]) + 1).tolist()
        for start, stop in pairwise([0, *cuts, len(points)]):
            if sizes is not None:
                self._set_size(float(sizes[start]))
            if own_projections is not None:
                self._load("GL_PROJECTION", own_projections[points[start]])
            self.draw(points[start:stop], bare=scene.size_only)

    def draw(self, points: range, bare: bool) -> None:
        gl, scene = self._gl, self._scene
        # A driver that misses a change of size alone is blamed once, by the cases for that.
        if self._fixed_function and not bare:
            gl.glColor4ub(255, 255, 255, 255)
        if scene.after:
            gl.glDrawArrays(scene.after, len(self._vertices.positions) - 3, 3)
        submit(gl, scene, self._vertices, points)

    def read(self, points: range, any_order: bool = False) -> Pixels:
        return self._painter.targets.read(*self._atlas.extent(points), any_order)

    def _sizes_set_by_call(self, points: range) -> Floats | None:
        scene = self._scene
        if self._api is Api.GLES2 and not scene.size_only:
            return None
        if self._api is not Api.GLES2 and self._size_is_overridden():
            return np.full(len(points), _RIVAL_SIZE)
        return scene.sizes[points.start : points.stop]

    def _size_is_overridden(self) -> bool:
        array = self._scene.array
        return self._scene.sized_by_shader(self._api) or (array is not None and array.enabled)

    def _set_size(self, size: float) -> None:
        setter = self._scene.setter
        if self._api is Api.GLES2:
            self._gl.glVertexAttrib1f(SIZE_ATTRIBUTE, size)
        else:
            self.changes.make(
                setter.value, round(size * FIXED_ONE) if setter is Setter.FIXED else size
            )

    def _bind_vertices(self) -> Vertices:
        gl, scene, api = self._gl, self._scene, self._api
        if scene.submit is Submit.INDIRECT and api is not Api.GLCORE:
            gl.glBindVertexArray(self._painter.shared("indirect", "glGenVertexArrays"))
            self.changes.finally_call(Call("glBindVertexArray", 0))
        positions = self._geometry.vertices
        vertices = Vertices(
            gl, self.changes, self._painter.buffer, scene, self._painter.limits, positions
        )
        if self._fixed_function:
            gl.glColor4ub(255, 255, 255, 255)
            vertices.bind_fixed_function()
        elif api is Api.GLES2 and scene.size_only:
            vertices.bind_attributes(None)
        else:
            vertices.bind_attributes(scene.sizes + RIVAL_EXCESS * (not scene.sized_by_shader(api)))
        return vertices

    def _bind_ramp(self) -> None:
        gl, target, side = self._gl, "GL_TEXTURE_2D", paint.RAMP_SIDE
        self.changes.make("glBindTexture", target, self._painter.shared("ramp", "glGenTextures"))
        self.changes.make("glEnable", target)
        for name in ("MIN", "MAG"):
            gl.glTexParameteri(target, f"GL_TEXTURE_{name}_FILTER", "GL_NEAREST")
        for name in "ST" * (self._scene.paint is Paint.REPLACED):
            gl.glTexParameteri(target, f"GL_TEXTURE_WRAP_{name}", "GL_CLAMP_TO_EDGE")
        texels = ("GL_RGBA", "GL_UNSIGNED_BYTE", paint.ramp())
        gl.glTexImage2D(target, 0, "GL_RGBA", side, side, 0, *texels)

    def _load(self, mode: str, matrix: Floats32 | None) -> None:
        if matrix is not None:
            self._gl.glMatrixMode(mode)
            self._gl.glLoadMatrixf(matrix)
            self.changes.finally_call(Call("glMatrixMode", mode), Call("glLoadIdentity"))
