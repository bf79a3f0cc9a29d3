"""Draws that GL counts, feeds back or captures."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from conformance.driver.calls.commands import Commands, Handle
from conformance.driver.drawing.glsl import last_stage
from conformance.driver.drawing.undoable import Changes
from reference.scenes.program import Program, Write
from reference.scenes.submission import Count

_CAPTURED_LAYOUT = ((4, 0), (4, 20), (1, 16))  # the floats and offset of each attribute
_CAPTURED_STRIDE = 36
_ROOM = 512  # for a driver that feeds back polygons


@contextmanager
def counting(
    gl: Commands, count: Count, query: Callable[[], Handle], report: list[float]
) -> Iterator[None]:
    """Add to ``report`` what GL says of the draws made meanwhile."""
    if count is Count.FEEDBACK:
        values = np.zeros(_ROOM, dtype=np.float32)
        gl.glFeedbackBuffer(_ROOM, "GL_2D", values)
        gl.glRenderMode(count.value)
        yield
        report += [gl.glRenderMode("GL_RENDER"), *values.tolist()]
    elif count is Count.SELECTION:
        hits = np.zeros(_ROOM, dtype=np.uint32)
        gl.glSelectBuffer(_ROOM, hits)
        gl.glRenderMode(count.value)
        yield
        report.append(gl.glRenderMode("GL_RENDER"))
    else:
        gl.glBeginQuery(count.value, name := query())
        yield
        gl.glEndQuery(count.value)
        answer = np.zeros(1, dtype=np.uint32)
        gl.glGetQueryObjectuiv(name, "GL_QUERY_RESULT", answer)
        report += answer.tolist()


def captured(program: Program) -> tuple[str, ...]:
    stage = last_stage(program)
    size = f"{stage}_size" if program.writes[-1] is Write.NOTHING else "gl_PointSize"
    return "gl_Position", size, f"{stage}_colour"


@contextmanager
def capturing(gl: Commands, buffer: Handle, points: int, mode: str) -> Iterator[None]:
    target, blank = "GL_TRANSFORM_FEEDBACK_BUFFER", np.zeros(points * _CAPTURED_STRIDE, np.uint8)
    gl.glBindBufferBase(target, 0, buffer)
    gl.glBufferData(target, blank.nbytes, blank, "GL_DYNAMIC_COPY")
    gl.glBeginTransformFeedback(mode)
    yield
    gl.glEndTransformFeedback()
    gl.glBindBufferBase(target, 0, 0)


def bind_captured(gl: Commands, changes: Changes, buffer: Handle) -> None:
    """Make what was captured the vertex shader's input."""
    changes.make("glBindBuffer", "GL_ARRAY_BUFFER", buffer)
    for index, (floats, offset) in enumerate(_CAPTURED_LAYOUT):
        gl.glVertexAttribPointer(index, floats, "GL_FLOAT", False, _CAPTURED_STRIDE, offset)
