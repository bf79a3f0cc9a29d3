"""Faults that tie a point to state that should not matter."""

import numpy as np

from reference import rules
from tests.faults.injector import Tap
from tests.faults.model import Fault
from tests.faults.points import redrawn
from tests.faults.taps import (
    DRAWS,
    drawn_with,
    enabled,
    ignored,
    in_an_object,
    miscompiled,
    naming,
    note,
    noted,
    resized,
    switched,
    when,
)


def _size_latched_by(names):
    """Draw at the size that was current at the first draw since one of these calls."""

    def draw(call):
        notes = call.gl.context.notes
        with resized(call.gl, lambda size: notes.setdefault("latched", size)):
            call.proceed()

    def forget(call):
        call.gl.context.notes.pop("latched", None)
        return call.proceed()

    return Tap(DRAWS, draw), Tap(names, forget)


def _size_1(draws=DRAWS):
    return drawn_with(resized, lambda size: 1, draws=draws)


def _culls_front(call):
    return call.gl.context.is_on("GL_CULL_FACE") and noted("front")(call) and noted("after")(call)


_TRIANGLES = naming("GL_TRIANGLES")

# fmt: off
FAULTS = [
    Fault("a new size waits for a colour", rules.INTERACTION_CURRENT_SIZE, "gles1.*.size_alone",
          _size_latched_by("glColor4.*")),
    Fault("draws are merged across a new size", rules.INTERACTION_CURRENT_SIZE, "glcore.*",
          _size_latched_by("glClear|glReadPixels")),
    Fault("glDrawElements loses the size", rules.INTERACTION_SUBMISSION, "gles1.*.elements",
          _size_1("glDrawElements")),
    Fault("evaluators lose the size", rules.INTERACTION_SUBMISSION, "*.evaluator",
          _size_1("glEvalMesh1")),
    Fault("indirect draws lose the size", rules.INTERACTION_SUBMISSION, "glcore.*.indirect",
          _size_1("glDrawArraysIndirect")),
    Fault("the size is divided by w", rules.INTERACTION_TRANSFORM, "glcore.*.w_8",
          redrawn(size=lambda p: p.size / p.w)),
    Fault("the size follows the viewport's aspect", rules.INTERACTION_TRANSFORM, "gl.*_viewport",
          redrawn(size=lambda p: p.size * (p.viewport[2] / p.viewport[3]) ** 0.25)),
    Fault("a mirrored point is culled", rules.INTERACTION_TRANSFORM, "gl.*.mirrored",
          redrawn(drawn=lambda p: np.linalg.det(p.matrix) > 0)),
    Fault("a row off in an object", rules.INTERACTION_FRAMEBUFFER, "gles2.*.texture",
          when(in_an_object, redrawn(centre=lambda p: p.centre - (0, 1)))),
    Fault("a quarter of a pixel off in an object", rules.INTERACTION_FRAMEBUFFER, "glcore.*",
          when(in_an_object, redrawn(centre=lambda p: p.centre - (0, 0.25)))),
    Fault("fog loses the size", rules.INTERACTION_FRAGMENT, "gl.*.fog",
          when(enabled("GL_FOG"), _size_1())),
    Fault("blending turns smoothing on", rules.INTERACTION_FRAGMENT, "gles1.*.blend",
          when(enabled("GL_BLEND"), drawn_with(switched, "GL_POINT_SMOOTH", True))),
    Fault("culled after a triangle", rules.INTERACTION_PRIMITIVES, "gles2.*.cull_front",
          (note("glCullFace", "front", naming("GL_FRONT")),
           when(_culls_front, ignored(DRAWS)), note(DRAWS, "after", _TRIANGLES))),
    Fault("line smoothing smooths points", rules.INTERACTION_PRIMITIVES, "gl.*.line_state.smooth",
          when(enabled("GL_LINE_SMOOTH"), drawn_with(switched, "GL_POINT_SMOOTH", True))),
    Fault("corners have size 1", rules.INTERACTION_POLYGON_MODE, "glcore.*.polygon_mode",
          when(_TRIANGLES, _size_1())),
    Fault("corners are not sprites", rules.INTERACTION_POLYGON_MODE, "gl.*.replaced",
          when(_TRIANGLES, drawn_with(switched, "GL_POINT_SPRITE", False))),
    Fault("the coordinate overwrites a varying", rules.INTERACTION_VARYING, "gles2.*",
          miscompiled("FRAGMENT", r"(\w+_colour)( \*.*gl_PointCoord)",
                      r"vec4(gl_PointCoord, \1.zw)\2")),
]
# fmt: on
