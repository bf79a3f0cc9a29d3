"""A scene's vertices as GL arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from conformance.driver.calls.commands import Commands, Handle, Pointer
from conformance.driver.drawing.geometry import Floats32
from conformance.driver.drawing.undoable import Changes
from reference.api import Api
from reference.arrays import Ints
from reference.limits import Limits
from reference.scenes import paint
from reference.scenes.calls import FIXED_ONE
from reference.scenes.gl_state import Paint
from reference.scenes.program import RIVAL_EXCESS
from reference.scenes.scene import Scene
from reference.scenes.submission import SizeArray, Submit

INDEXED = (Submit.ELEMENTS, Submit.ELEMENT_BUFFER, Submit.RANGE_ELEMENTS, Submit.BASE_VERTEX)
SIZE_ATTRIBUTE = 2

_IN_BUFFERS = (Submit.BUFFER, Submit.ELEMENT_BUFFER, Submit.INDIRECT)
_SKIPPED = 3  # vertices before the first one that is drawn
# A primitive in the viewport's upper right corner, which no small scene reads back.
_UNSEEN = np.array([(0.97, 0.97, 0, 1), (0.99, 0.97, 0, 1), (0.97, 0.99, 0, 1)], dtype=np.float32)
_PADDING_SIZE = 19.0  # fills the gaps of a size array


class Vertices:
    """Binds the arrays, and knows where in them each point is."""

    def __init__(
        self,
        gl: Commands,
        changes: Changes,
        buffer: Callable[[str], Handle],
        scene: Scene,
        limits: Limits,
        positions: Floats32,
    ) -> None:
        self._gl, self._changes, self._buffer = gl, changes, buffer
        self._scene = scene
        has_client_arrays = limits.api is not Api.GLCORE and not limits.webgl
        self._in_buffers = not has_client_arrays or scene.submit in _IN_BUFFERS
        self._alive: list[NDArray[Any]] = []  # GL reads client memory when it draws
        self.first = _SKIPPED if scene.submit in (Submit.FIRST, Submit.BASE_VERTEX) else 0
        self.positions = self._stored(positions)
        if scene.after:
            self.positions[-len(_UNSEEN) :] = _UNSEEN
        self.has_colours = scene.paint is not Paint.WHITE or np.any(np.not_equal(scene.alpha, 1))

    def slots(self, points: range) -> Ints:
        """Return where these points are stored. Indexed draws store them backward."""
        places = np.arange(points.start, points.stop)
        return len(self._scene) - 1 - places if self._scene.submit in INDEXED else places

    def bind_attributes(self, sizes: NDArray[Any] | None) -> None:
        """Bind the inputs of a vertex shader. Without sizes, that input is set per draw."""
        arrays = [
            (4, "GL_FLOAT", self.positions),
            (4, "GL_UNSIGNED_BYTE", self._stored(paint.vertex_colours(self._scene))),
        ]
        if sizes is not None:
            arrays.append((1, "GL_FLOAT", self._stored(sizes.astype(np.float32))))
        for index, (components, kind, array) in enumerate(arrays):
            pointer = self.pointer(f"attribute {index}", array)
            self._gl.glVertexAttribPointer(index, components, kind, kind != "GL_FLOAT", 0, pointer)
            self._changes.make("glEnableVertexAttribArray", index)

    def bind_fixed_function(self) -> None:
        scene = self._scene
        if not (scene.array and scene.array.interleaved):
            self._client_array("Vertex", "VERTEX", 4, "GL_FLOAT", self.positions)
        if self.has_colours:
            colours = self._stored(paint.vertex_colours(scene))
            self._client_array("Color", "COLOR", 4, "GL_UNSIGNED_BYTE", colours)
        if scene.paint is Paint.TEXEL:
            coordinates = ((paint.texels(scene) + 0.5) / paint.RAMP_SIDE).astype(np.float32)
            self._client_array(
                "TexCoord", "TEXTURE_COORD", 2, "GL_FLOAT", self._stored(coordinates)
            )
        if scene.array:
            self._size_array(scene.array)

    def pointer(
        self, role: str, array: NDArray[Any], target: str = "GL_ARRAY_BUFFER", upload: bool = False
    ) -> NDArray[Any] | int:
        """Return the pointer to give GL: the array itself, or 0 in the buffer that now holds it."""
        if not (upload or self._in_buffers):
            self._alive.append(array)
            return array
        self._changes.make("glBindBuffer", target, self._buffer(role))
        self._gl.glBufferData(target, array.nbytes, array, "GL_DYNAMIC_DRAW")
        return 0

    def _client_array(self, command: str, name: str, count: int, kind: str, array: Any) -> None:
        self._gl.call(f"gl{command}Pointer", count, kind, 0, self.pointer(name, array))
        self._changes.make("glEnableClientState", f"GL_{name}_ARRAY")

    def _size_array(self, layout: SizeArray) -> None:
        def words(sizes: Any) -> NDArray[Any]:
            if layout.fixed:
                return np.asarray(np.round(np.multiply(sizes, FIXED_ONE)), dtype=np.int32)
            return np.asarray(sizes, dtype=np.float32)

        sizes = words(self._stored(self._scene.sizes + (0 if layout.enabled else RIVAL_EXCESS)))
        step = 5 if layout.interleaved else max(layout.stride // 4, 1)
        start = (layout.buffer_offset or 0) // 4
        memory = np.full(start + step * len(sizes), words(_PADDING_SIZE))
        rows = memory[start:].reshape(-1, step)
        column = step - 1 if layout.interleaved else 0
        rows[:, column] = sizes
        if layout.interleaved:
            rows[:, :4] = self.positions.view(memory.dtype)
        base = self.pointer("sizes", memory, upload=layout.buffer_offset is not None)

        def at(word: int) -> Pointer | int:
            return 4 * word if isinstance(base, int) else Pointer(memory, 4 * word)

        stride = 4 * step if layout.interleaved else layout.stride
        if layout.interleaved:
            self._gl.glVertexPointer(4, "GL_FLOAT", stride, at(start))
            self._changes.make("glEnableClientState", "GL_VERTEX_ARRAY")
        kind = "GL_FIXED" if layout.fixed else "GL_FLOAT"
        self._changes.make("glPointSizePointerOES", kind, stride, at(start + column))
        if isinstance(base, int):
            self._gl.glBindBuffer("GL_ARRAY_BUFFER", 0)  # the array keeps its own binding
        if layout.enabled:
            self._changes.make("glEnableClientState", "GL_POINT_SIZE_ARRAY_OES")

    def _stored(self, values: NDArray[Any]) -> NDArray[Any]:
        """Put per-point values in storage order, between the vertices that are not points."""
        scene = self._scene
        if scene.submit in INDEXED:
            values = values[::-1]
        spare = len(_UNSEEN) if scene.after else 0
        if not (self.first or spare):
            return np.ascontiguousarray(values)
        return np.concatenate([values[[-1] * self.first], values, values[[-1] * spare]])


def in_threes(scene: Scene) -> bool:
    """Say whether points reach GL as the corners of triangles or patches."""
    program = scene.program
    by_stages = program is not None and (program.evaluation is not None or program.emits_three)
    return by_stages or scene.submit is Submit.POLYGON_MODE
