"""What a draw is about to rasterize, in any API, and changes that last for one draw."""

import ctypes
import re
from contextlib import ExitStack, contextmanager

from conformance.driver.calls.entry_points import constant
from tests.faults.injector import Tap
from tests.faults.taps import switched

POINTS, LINES, POLYGONS = "points", "lines", "polygons"
_LINE_MODES = (1, 2, 3, 10, 11)
_DRAWS = "gl(Multi)?Draw(Arrays|Elements|RangeElements|TransformFeedback).*|glEvalMesh[12]|glRect.*"


def asked(function, *arguments):
    value = ctypes.c_int()
    function(*arguments, ctypes.byref(value))
    return value.value


def is_desktop(context):
    return context.api in ("gl", "glcore")


def programs(context):
    if context.program or context.api == "gles1":
        return [context.program] if context.program else []
    pipeline = int(context.number("GL_PROGRAM_PIPELINE_BINDING"))
    stages = ("VERTEX", "TESS_EVALUATION", "GEOMETRY", "FRAGMENT") if pipeline else ()
    query = context.real.glGetProgramPipelineiv
    return sorted({asked(query, pipeline, f"GL_{stage}_SHADER") for stage in stages} - {0})


def sources(context):
    """The text of each stage in use, as the application wrote it."""
    linked = (context.notes.get(("sources", one), {}) for one in programs(context))
    return {stage: text for stages in linked for stage, text in stages.items()}


def _primitive(context, mode):
    stages = sources(context)
    if text := stages.get("GEOMETRY"):
        return POLYGONS if "triangle_strip" in text else LINES if "line_strip" in text else POINTS
    if text := stages.get("TESS_EVALUATION"):
        return POINTS if "point_mode" in text else LINES if "isolines" in text else POLYGONS
    return POINTS if mode == 0 else LINES if mode in _LINE_MODES else POLYGONS


def in_point_mode(context):
    return is_desktop(context) and constant("GL_POINT") in context.floats("GL_POLYGON_MODE", 2)


def _mode(call):
    if call.name.startswith("glEvalMesh"):
        return {constant("GL_POINT"): 0, constant("GL_LINE"): 1}.get(call.arguments[0], 4)
    return 4 if call.name.startswith("glRect") else call.arguments[0]


def each_draw(changes):
    """Hold the context managers that ``changes(gl, primitive)`` yields, during each draw.

    A display list is changed when it is called, as one draw of its last primitive.
    """

    def handle(call):
        context = call.gl.context
        notes = context.notes
        if "begun" in notes:
            call.proceed()
            if call.name == "glEnd":
                notes.pop("begun").close()
            return
        compiled = context.api == "gl" and context.number("GL_LIST_INDEX")
        if call.name == "glEnd":
            mode = None
        elif call.name == "glCallList":
            mode = notes.get(("list", call.arguments[0]))
        else:
            mode = _mode(call)
        if compiled and mode is not None:
            notes["list", int(compiled)] = mode
        with ExitStack() as stack:
            if mode is not None and not compiled:
                for change in changes(call.gl, _primitive(context, mode)):
                    stack.enter_context(change)
            call.proceed()
            if call.name == "glBegin" and not compiled and mode <= constant("GL_PATCHES"):
                notes["begun"] = stack.pop_all()

    return Tap(f"{_DRAWS}|glBegin|glEnd|glCallList", handle)


@contextmanager
def held(setter, value, kept):
    setter(*value)
    yield
    setter(*kept)


def hidden(gl):
    if gl.context.api != "gles1":
        return switched(gl, "GL_RASTERIZER_DISCARD", True)
    return held(gl.glColorMask, (0,) * 4, map(int, gl.context.floats("GL_COLOR_WRITEMASK", 4)))


@contextmanager
def on_unit(gl, unit):
    kept = int(gl.context.number("GL_ACTIVE_TEXTURE"))
    with held(gl.glActiveTexture, [constant("GL_TEXTURE0") + unit], [kept]):
        yield


def replacing_units(gl):
    units = []
    for unit in range(
        int(gl.context.number("GL_MAX_TEXTURE_UNITS")) if gl.context.is_legacy else 0
    ):
        with on_unit(gl, unit):
            if asked(gl.glGetTexEnviv, "GL_POINT_SPRITE", "GL_COORD_REPLACE"):
                units.append(unit)
    return units


def takes_shader_size(context):
    writes = any(re.search(r"gl_PointSize\s*=", text) for text in sources(context).values())
    if not is_desktop(context):
        return writes
    return context.is_on("GL_PROGRAM_POINT_SIZE") and (
        writes or (context.api == "gl" and context.is_on("GL_VERTEX_PROGRAM_ARB"))
    )
