"""The ways to make GL draw a run of points."""

import numpy as np

from conformance.driver.calls.commands import Commands
from conformance.driver.drawing.vertices import INDEXED, Vertices, in_threes
from reference.scenes.scene import Scene
from reference.scenes.submission import Submit

_LIST = 1000  # any name will do for a display list


def submit(gl: Commands, scene: Scene, vertices: Vertices, points: range) -> None:
    mode, first, count = "GL_POINTS", vertices.first + points.start, len(points)
    if in_threes(scene):
        tessellated = scene.program is not None and scene.program.evaluation is not None
        mode = "GL_PATCHES" if tessellated else "GL_TRIANGLES"
    how = scene.submit
    if how in INDEXED or (mode != "GL_POINTS" and count % 3):
        _indexed(gl, how, mode, vertices, points)
    elif how in (Submit.IMMEDIATE, Submit.ARRAY_ELEMENT):
        gl.glBegin(mode)
        for slot in points:
            if how is Submit.IMMEDIATE:
                gl.glVertex4f(*vertices.positions[slot].tolist())
            else:
                gl.glArrayElement(slot)
        gl.glEnd()
    elif how is Submit.DISPLAY_LIST:
        gl.glNewList(_LIST, "GL_COMPILE")
        gl.glDrawArrays(mode, first, count)
        gl.glEndList()
        gl.glCallList(_LIST)
        gl.glDeleteLists(_LIST, 1)
    elif how is Submit.EVALUATOR:
        for slot in points:
            gl.glMap1f("GL_MAP1_VERTEX_4", 0.0, 1.0, 4, 1, vertices.positions[slot])
            gl.glEvalMesh1("GL_POINT", 0, 0)
    elif how is Submit.MULTI_DRAW:
        firsts = np.arange(first, first + count, dtype=np.int32)
        gl.glMultiDrawArrays(mode, firsts, np.ones_like(firsts), count)
    elif how is Submit.INSTANCED:
        gl.glDrawArraysInstanced(mode, first, count, 2)
    elif how is Submit.INDIRECT:
        command = np.array([count, 1, first, 0], dtype=np.uint32)
        gl.glDrawArraysIndirect(mode, vertices.pointer("draw", command, "GL_DRAW_INDIRECT_BUFFER"))
    else:
        gl.glDrawArrays(mode, first, count)


def _indexed(gl: Commands, how: Submit, mode: str, vertices: Vertices, points: range) -> None:
    slots = vertices.slots(points).astype(np.uint16)
    if mode != "GL_POINTS":  # the last point again completes the last triangle or patch
        slots = np.pad(slots, (0, -len(slots) % 3), mode="edge")
    pointer = vertices.pointer("indices", slots, "GL_ELEMENT_ARRAY_BUFFER")
    indices = (len(slots), "GL_UNSIGNED_SHORT", pointer)
    if how is Submit.RANGE_ELEMENTS:
        gl.glDrawRangeElements(mode, int(slots.min()), int(slots.max()), *indices)
    elif how is Submit.BASE_VERTEX:
        gl.glDrawElementsBaseVertex(mode, *indices, vertices.first)
    else:
        gl.glDrawElements(mode, *indices)
