"""The second set, of twenty-eight. It is frozen: never drop a fault or change its trigger."""

import ctypes
import re
from contextlib import contextmanager

import numpy as np

from conformance.driver.calls.entry_points import constant
from tests.faults.blind.draws import (
    POINTS,
    POLYGONS,
    asked,
    held,
    hidden,
    in_point_mode,
    is_desktop,
    on_unit,
    replacing_units,
    sources,
    takes_shader_size,
)
from tests.faults.blind.sets import Faults
from tests.faults.blind.shaders import (
    ON,
    at_the_end,
    in_stage,
    last_stage,
    linked,
    misread,
    sized,
    turned_on,
)
from tests.faults.injector import Tap, memory
from tests.faults.taps import after, answered, parameter, resized, switched, when

ATTENUATION = "GL_POINT_DISTANCE_ATTENUATION"
BOUNDS = "GL_POINT_SIZE_MIN", "GL_POINT_SIZE_MAX"
ORIGIN = "GL_POINT_SPRITE_COORD_ORIGIN"
SIZE_ARRAY = "GL_POINT_SIZE_ARRAY_OES"
CLIPPED = "gl_Position = vec4(0.0, 0.0, 2.0, 1.0);"

FAULTS = Faults()
fault, drawing = FAULTS.fault, FAULTS.drawing


def in_es(call):
    return call.gl.context.api == "gles2"


def are_es_points(gl, primitive):
    return primitive == POINTS and gl.context.api == "gles2"


def are_sprites(gl, primitive):
    return primitive == POINTS and gl.context.draws_sprites


def is_attenuated(context):
    return context.floats(ATTENUATION, 3).tolist() != [1, 0, 0]


def takes_state_size(context):
    has_array = context.api == "gles1" and context.is_on(SIZE_ARRAY)
    per_vertex = has_array or takes_shader_size(context)
    return context.is_legacy and not per_vertex and not is_attenuated(context)


def in_last_stage(edit):
    return linked(
        lambda stages, call: {last: edit(stages[last])} if (last := last_stage(stages)) else {}
    )


def with_varyings(text, value):
    """Have every component of each floating-point input read as this value."""
    inputs = r"(?m)(?:^|;)\s*(?:\w+ )?(?:in|varying)\s+(?:\w+p\s+)?(float|vec\d)\s+(\w+)(?=;)"
    for kind, name in re.findall(inputs, text):
        text = misread(text, name, f"{kind}({value})")
    return text


# Applications and Khronos


@drawing("points go missing when the fragment shader writes a depth", "displaz issue 50")
def _(gl, primitive):
    writes_depth = "gl_FragDepth" in sources(gl.context).get("FRAGMENT", "")
    if primitive == POINTS and writes_depth and takes_shader_size(gl.context):
        yield hidden(gl)


@drawing(
    "varyings are wrong in a shader that also reads gl_PointCoord",
    "WebGL test point-with-gl-pointcoord-in-fragment-shader",
    in_stage("FRAGMENT", lambda text: with_varyings(text, "0.0") if "PointCoord" in text else text),
)
def _(gl, primitive):
    if are_sprites(gl, primitive):
        yield from turned_on(gl)


@drawing("a program without attributes draws no points", "WebGL issue 1954")
def _(gl, primitive):
    program = are_es_points(gl, primitive) and gl.context.program
    if program and not asked(gl.glGetProgramiv, program, "GL_ACTIVE_ATTRIBUTES"):
        yield hidden(gl)


_BESIDE = "max(abs(gl_Position.x), abs(gl_Position.y)) > gl_Position.w"


@drawing(
    "in ES a wide point vanishes when its centre leaves the viewport",
    "WebGL issue 2888",
    in_last_stage(lambda text: at_the_end(text, f"if ({ON} && {_BESIDE}) {CLIPPED}")),
)
def _(gl, primitive):
    if are_es_points(gl, primitive):
        yield from turned_on(gl)


# Translation layers and emulators


@drawing("polygons in point mode are not culled", "MoltenVK issue 1396")
def _(gl, primitive):
    if primitive == POLYGONS and in_point_mode(gl.context):
        yield switched(gl, "GL_CULL_FACE", False)


@drawing("polygons in point mode are drawn as outlines", "MoltenVK issue 311")
def _(gl, primitive):
    def modes(front, back):
        gl.glPolygonMode("GL_FRONT_AND_BACK", front)
        if gl.context.api == "gl":
            gl.glPolygonMode("GL_BACK", back)

    if primitive == POLYGONS and in_point_mode(gl.context):
        kept = [int(mode) for mode in gl.context.floats("GL_POLYGON_MODE", 2)]
        yield held(modes, ["GL_LINE" if m == constant("GL_POINT") else m for m in kept], kept)


def _keep_from_the_list(call):
    name, values = call.arguments
    if call.name.endswith("v"):
        kind, count = "f4" if "fv" in call.name else "i4", 3 if call.names(ATTENUATION) else 1
        values = memory(values, kind, count)
    values = (ctypes.c_float * 3)(*np.atleast_1d(values))
    call.gl.context.notes.setdefault("not compiled", []).append((name, values))


def _set_at_once(call):  # which a tap can do only when the list has ended
    for arguments in call.gl.context.notes.pop("not compiled", ()):
        call.gl.glPointParameterfv(*arguments)


fault(
    "point parameters take effect while a display list is compiled, not when it is called",
    "gl4es a28a96f6",
    when(
        lambda call: call.gl.context.api == "gl" and call.gl.context.number("GL_LIST_INDEX"),
        Tap("glPointParameter[fi]v?", _keep_from_the_list),
    ),
    after("glEndList", _set_at_once),
)


@drawing("fixed-function sprites with a replaced 2D texture are not drawn", "gl4es c1160739")
def _(gl, primitive):
    if gl.context.api == "gl" and are_sprites(gl, primitive) and not gl.context.program:
        for unit in replacing_units(gl):
            with on_unit(gl, unit):
                is_textured = gl.context.is_on("GL_TEXTURE_2D")
            if is_textured:
                yield hidden(gl)


fault(
    "fixed-function glDrawElements draws points as triangles",
    "Emscripten pull request 10849",
    when(
        lambda call: (
            call.arguments[0] == 0 and call.gl.context.api == "gl" and not call.gl.context.program
        ),
        Tap("glDrawElements", lambda call: call.proceed("GL_TRIANGLES", *call.arguments[1:])),
    ),
)


@drawing("the size array's switch waits for another change of vertex state", "DXVK b1a6cbad7")
def _(gl, primitive):
    context = gl.context
    if context.api == "gles1":
        switches = "GL_COLOR_ARRAY", "GL_TEXTURE_COORD_ARRAY", "GL_LIGHTING", "GL_FOG"
        state = [context.is_on(name) for name in switches]
        if context.notes.get("state") != state:
            context.notes.update(state=state, has_array=context.is_on(SIZE_ARRAY))
        if not context.notes["has_array"]:
            yield switched(gl, SIZE_ARRAY, False)
        elif not context.is_on(SIZE_ARRAY):
            yield resized(gl, lambda size: 1)


@drawing("an attenuated size ignores the application's bounds", "xemu pull request 2529")
def _(gl, primitive):
    if gl.context.is_legacy and is_attenuated(gl.context) and not takes_shader_size(gl.context):
        yield parameter(gl, BOUNDS[0], 0)
        yield parameter(gl, BOUNDS[1], gl.context.largest)


@drawing(
    "nothing is drawn if the evaluation shader uses gl_PointSize and the control shader does not",
    "virglrenderer 19cef6be",
)
def _(gl, primitive):
    stages = sources(gl.context)
    uses = {stage: "gl_PointSize" in text for stage, text in stages.items()}
    if uses.get("TESS_EVALUATION") and uses.get("TESS_CONTROL") is False:
        yield hidden(gl)


# SwiftShader and ANGLE


@drawing(
    "every varying of a sprite is replaced by its coordinate",
    "SwiftShader 54c4772e8",
    in_stage("FRAGMENT", lambda text: with_varyings(text, "gl_PointCoord.x")),
)
def _(gl, primitive):
    if are_sprites(gl, primitive):
        yield from turned_on(gl)


@drawing("glPointSize has no effect in ES 1", "SwiftShader 70415e40d")
def _(gl, primitive):
    if gl.context.api == "gles1":
        yield resized(gl, lambda size: 1)


_VIEWPORT = "vec2(faulty / 4096, faulty - faulty / 4096 * 4096)"
_OFF_CENTRE = f"abs(fract((gl_Position.xy / gl_Position.w + 1.0) / 2.0 * {_VIEWPORT}) - 0.5)"
_COVERS_NOTHING = f"any(greaterThan({_OFF_CENTRE}, vec2(gl_PointSize / 2.0)))"


@drawing(
    "a shader's size below the range is not raised, so a point can miss every pixel",
    "ANGLE e8923a6281",
    sized(f"if ({ON} && {_COVERS_NOTHING}) {CLIPPED}"),
)
def _(gl, primitive):
    if are_es_points(gl, primitive):
        width, height = np.minimum(gl.context.floats("GL_VIEWPORT", 4)[2:], 4095)
        yield from turned_on(gl, int(width * 4096 + height))


fault(
    "only the first instance of points is drawn",
    "ANGLE 534bf87b8a",
    when(
        lambda call: in_es(call) and call.arguments[0] == 0 and takes_shader_size(call.gl.context),
        Tap(
            "glDraw(Arrays|Elements)Instanced",
            lambda call: call.proceed(*call.arguments[:-1], min(call.arguments[-1], 1)),
        ),
    ),
    linked(),
)
fault(
    "points stop growing at 64 although the range goes further",
    "ANGLE 349b661deb",
    sized("gl_PointSize = min(gl_PointSize, 64.0);", lambda stages, call: in_es(call)),
)
fault(
    "points grow beyond the top of the range that is reported",
    "ANGLE ab918821c2",
    when(in_es, answered("GL_ALIASED_POINT_SIZE_RANGE", lambda low, high: (low, 63), count=2)),
)


@drawing("a program that writes gl_PointSize draws nothing but points", "ANGLE 7a04151879")
def _(gl, primitive):
    if primitive != POINTS and gl.context.api == "gles2" and takes_shader_size(gl.context):
        yield hidden(gl)


# Mesa


@drawing(
    "cull distances do not cull points",
    "Mesa 30ef6f5137a",
    in_last_stage(
        lambda text: re.sub(
            r"(gl_CullDistance\s*\[[^]]*\]\s*=)([^=][^;]*);", rf"\1 {ON} ? 1.0 : (\2);", text
        )
    ),
)
def _(gl, primitive):
    if primitive == POINTS and not gl.context.draws_discs:
        yield from turned_on(gl)


@drawing("wide points are drawn although the rasterizer discards", "Mesa 0b4825c8725")
def _(gl, primitive):
    context = gl.context
    can_discard = primitive == POINTS and context.api != "gles1"
    if can_discard and (context.draws_sprites or context.number("GL_POINT_SIZE") > 1):
        yield switched(gl, "GL_RASTERIZER_DISCARD", False)


@drawing("GL_POINT_SMOOTH is obeyed while multisampling", "Mesa 24cf7a2b36f")
def _(gl, primitive):
    context = gl.context
    if primitive == POINTS and context.draws_discs and context.is_on("GL_POINT_SMOOTH"):
        yield switched(gl, "GL_MULTISAMPLE", False)


@drawing("points are one pixel wide during transform feedback", "Mesa fed72ff6cb8")
def _(gl, primitive):
    if is_desktop(gl.context) and gl.context.number("GL_TRANSFORM_FEEDBACK_ACTIVE"):
        yield switched(gl, "GL_PROGRAM_POINT_SIZE", False)
        yield resized(gl, lambda size: 1)


def _notice_bounds(call):
    context = call.gl.context
    if not context.is_legacy or "begun" in context.notes:
        return call.proceed()
    size = context.number("GL_POINT_SIZE")
    call.proceed()
    if context.number("GL_POINT_SIZE") != size:
        context.notes["bounds"] = [context.number(name) for name in BOUNDS]
    return None


@drawing(
    "new size bounds wait for the next change of glPointSize",
    "Mesa c65235f97ef",
    Tap("glPointSizex?|glPopAttrib|glCallList", _notice_bounds),
    linked(),
)
def _(gl, primitive):
    if takes_state_size(gl.context):
        bounds = gl.context.notes.get("bounds", (0, gl.context.largest))
        yield from (parameter(gl, name, value) for name, value in zip(BOUNDS, bounds, strict=True))


@drawing("the size of glPointSize is truncated instead of rounded", "Mesa 718f31b830b")
def _(gl, primitive):
    if takes_state_size(gl.context) and not gl.context.draws_discs:
        yield resized(gl, lambda size: max(np.floor(size), 1))


@drawing(
    "in a framebuffer object a point between two rows goes to the lower one", "Mesa cc8afbd3862"
)
def _(gl, primitive):
    if (
        primitive == POINTS
        and is_desktop(gl.context)
        and gl.context.number("GL_FRAMEBUFFER_BINDING")
    ):
        kept = gl.context.floats("GL_VIEWPORT", 4)
        yield held(gl.glViewportIndexedf, (0, *(kept - (0, 1 / 256, 0, 0))), (0, *kept))


@drawing(
    "sprite coordinates are upside down in a framebuffer object",
    "Mesa eaf360e5bff",
    in_stage(
        "FRAGMENT",
        lambda text: misread(text, "gl_PointCoord", "vec2(gl_PointCoord.x, 1.0 - gl_PointCoord.y)"),
    ),
)
def _(gl, primitive):
    context = gl.context
    if context.api != "gles1" and context.number("GL_FRAMEBUFFER_BINDING"):
        if is_desktop(context):
            both = constant("GL_LOWER_LEFT") + constant("GL_UPPER_LEFT")
            yield parameter(gl, ORIGIN, both - context.number(ORIGIN))
        else:
            yield from turned_on(gl)


@contextmanager
def _replaced(gl, unit):
    def replace(on):
        with on_unit(gl, unit):
            gl.glTexEnvi("GL_POINT_SPRITE", "GL_COORD_REPLACE", on)

    with held(replace, [1], [0]):
        yield


@drawing("a sprite's coordinates are replaced without GL_COORD_REPLACE", "Mesa c6532875493")
def _(gl, primitive):
    if gl.context.is_legacy and are_sprites(gl, primitive):
        units = {*range(int(gl.context.number("GL_MAX_TEXTURE_UNITS")))} - {*replacing_units(gl)}
        yield from (_replaced(gl, unit) for unit in units)
