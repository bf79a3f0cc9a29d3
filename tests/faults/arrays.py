"""Follows a context's vertex arrays, so that taps can read and edit what a draw will fetch."""

import ctypes
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from conformance.driver.calls.entry_points import constant
from conformance.driver.drawing.glsl import ATTRIBUTES
from tests.faults.injector import memory
from tests.faults.taps import before, naming, when

_TYPES = {"GL_FLOAT": "f4", "GL_FIXED": "i4", "GL_UNSIGNED_BYTE": "u1"}


class _Array(NamedTuple):
    components: int
    kind: int
    stride: int
    pointer: int
    buffer: int


def _bound(context):
    return int(context.number("GL_ARRAY_BUFFER_BINDING"))


def _note_pointer(call):
    context, arguments = call.gl.context, call.arguments
    if call.name == "glVertexAttribPointer":
        index, components, kind, _, stride, pointer = arguments
        key, arguments = (ATTRIBUTES[index], True), (components, kind, stride, pointer)
    elif call.name == "glPointSizePointerOES":
        key, arguments = ("size", False), (1, *arguments)
    else:
        key = ("position" if call.name == "glVertexPointer" else "colour", False)
    context.notes[key] = _Array(*arguments, _bound(context))


def _note_data(call):
    _, size, address, _ = call.arguments
    context = call.gl.context
    context.notes["buffer", _bound(context)] = memory(address, "u1", size).copy()


FOLLOWED = (
    before("gl(Vertex|Color|VertexAttrib)Pointer|glPointSizePointerOES", _note_pointer),
    when(naming("GL_ARRAY_BUFFER"), before("glBufferData", _note_data)),
)


def is_followed(call):
    """Say whether a draw's positions are in an array whose contents are known here."""
    context, is_on = call.gl.context, ctypes.c_int()
    if context.program:
        context.real.glGetVertexAttribiv(0, "GL_VERTEX_ATTRIB_ARRAY_ENABLED", ctypes.byref(is_on))
    else:
        is_on.value = context.is_legacy and context.is_on("GL_VERTEX_ARRAY")
    array = context.notes.get(("position", bool(context.program)))
    return is_on.value and array and (not array.buffer or ("buffer", array.buffer) in context.notes)


def fetched(context, role, first, count):
    """View the elements of the position, colour or size array."""
    array = context.notes[role, bool(context.program)]
    kind = np.dtype(next(code for name, code in _TYPES.items() if constant(name) == array.kind))
    width = array.components * kind.itemsize
    stride, start = array.stride or width, array.pointer or 0
    if array.buffer:
        start += context.notes["buffer", array.buffer].ctypes.data
    span = memory(start + first * stride, "u1", (count - 1) * stride + width)
    return np.ndarray((count, array.components), kind, span, strides=(stride, kind.itemsize))


@contextmanager
def edited(context, role, first, values):
    view = fetched(context, role, first, len(values))
    buffer, kept = context.notes[role, bool(context.program)].buffer, view.copy()

    def store(values):
        view[:] = values
        if buffer:
            data, bound, gl = context.notes["buffer", buffer], _bound(context), context.real
            gl.glBindBuffer("GL_ARRAY_BUFFER", buffer)
            gl.glBufferSubData("GL_ARRAY_BUFFER", 0, data.nbytes, data.ctypes.data)
            gl.glBindBuffer("GL_ARRAY_BUFFER", bound)

    store(values)
    yield
    store(kept)
