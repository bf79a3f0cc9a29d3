"""The first set of thirty. It is frozen: never drop a fault or change its trigger."""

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
    programs,
    replacing_units,
    sources,
    takes_shader_size,
)
from tests.faults.blind.sets import Faults
from tests.faults.blind.shaders import (
    ON,
    at_the_end,
    declared,
    in_stage,
    last_stage,
    linked,
    misread,
    sized,
    turned_on,
    writes_size,
)
from tests.faults.injector import Tap, memory
from tests.faults.taps import (
    GETTERS,
    after,
    invalid_enum,
    naming,
    parameter,
    resized,
    switched,
    when,
)

ATTENUATION = "GL_POINT_DISTANCE_ATTENUATION"
ORIGIN = "GL_POINT_SPRITE_COORD_ORIGIN"
STEP = "vec2(dFdx(gl_PointCoord.x), dFdy(gl_PointCoord.y))"

FAULTS = Faults()
fault, drawing = FAULTS.fault, FAULTS.drawing


def fragment_input(name, value):
    return in_stage("FRAGMENT", lambda text: misread(text, name, value))


def are_sprites(gl, primitive):
    return primitive == POINTS and gl.context.draws_sprites


def in_an_object(gl):
    return gl.context.number("GL_FRAMEBUFFER_BINDING") != 0


# Mesa


@drawing(
    "multisampled sprites are round",
    "Mesa 0f677b0d87",
    in_stage(
        "FRAGMENT",
        lambda text: at_the_end(text, f"if ({ON} && length(gl_PointCoord - 0.5) > 0.5) discard;"),
    ),
)
def _(gl, primitive):
    if are_sprites(gl, primitive) and gl.context.is_sampled:
        if "FRAGMENT" in sources(gl.context):
            yield from turned_on(gl)
        elif gl.context.is_legacy:
            yield switched(gl, "GL_POINT_SPRITE", False)


@drawing("a new sprite origin waits for a change of program or replacement", "Mesa 19803d0aa7")
def _(gl, primitive):
    context = gl.context
    if is_desktop(context):
        setup = programs(context), context.draws_sprites, replacing_units(gl)
        if context.notes.get("setup") != setup:
            context.notes.update(setup=setup, origin=context.number(ORIGIN))
        yield parameter(gl, ORIGIN, context.notes["origin"])


def _remember_captured(call):
    program, count, names, mode = call.arguments
    names = ctypes.cast(names, ctypes.POINTER(ctypes.c_char_p))[:count]
    call.gl.context.notes["captured", program] = names, mode


def _capture_another_word(stages, call):
    (program,) = call.arguments
    names, mode = call.gl.context.notes.get(("captured", program), ((), 0))
    if b"gl_PointSize" not in names:
        return {}
    names = [b"beside" if name == b"gl_PointSize" else name for name in names]
    array = (ctypes.c_char_p * len(names))(*names)
    call.gl.glTransformFeedbackVaryings(program, len(names), array, mode)
    text = stages[last_stage(stages)]
    kind = "varying" if re.search("#version 1[012]0", text) else "out"
    text = declared(at_the_end(text, "beside = 0.0;"), f"{kind} float beside;")
    return {last_stage(stages): text}


fault(
    "transform feedback of gl_PointSize records another word",
    "Mesa 15f4bca2df",
    after("glTransformFeedbackVaryings", _remember_captured),
    linked(_capture_another_word),
)


def _always_inside(stages, call):  # llvmpipe clips by a written distance even when it is off
    written = r"(gl_ClipDistance\s*\[[^]]*\]\s*=)([^=][^;]*);"
    last = last_stage(stages)
    return {last: re.sub(written, rf"\1 {ON} ? 1.0 : (\2);", stages[last])} if last else {}


@drawing("a shader's clip distances do not clip points", "Mesa eca57f85ee", linked(_always_inside))
def _(gl, primitive):
    text = "".join(sources(gl.context).values())
    if primitive == POINTS and re.search("gl_Clip(Distance|Vertex)", text):
        yield from turned_on(gl)
        for plane in range(8):
            yield switched(gl, f"GL_CLIP_DISTANCE{plane}", False)


fault(
    "in ES a later stage's size counts only if the vertex shader writes one too",
    "Mesa f2e7268a55",
    sized(
        "gl_PointSize = 1.0;",
        lambda stages, call: (
            call.gl.context.api == "gles2"
            and not writes_size(stages.get("VERTEX", "gl_PointSize="))
        ),
    ),
)


@drawing("glPointSize overrides the size array", "Mesa 9d9965c06f")
def _(gl, primitive):
    if gl.context.api == "gles1":
        yield switched(gl, "GL_POINT_SIZE_ARRAY_OES", False)


@contextmanager
def _not_replaced(gl, unit):
    def replace(on):
        with on_unit(gl, unit):
            gl.glTexEnvi("GL_POINT_SPRITE", "GL_COORD_REPLACE", on)

    with held(replace, [0], [1]):
        yield


@drawing(
    "the vertices of a polygon in point mode get no sprite coordinates",
    "Mesa ed56c16820",
    fragment_input("gl_PointCoord", "vec2(0.0)"),
)
def _(gl, primitive):
    if primitive == POLYGONS and in_point_mode(gl.context):
        yield from turned_on(gl)
        yield from (_not_replaced(gl, unit) for unit in replacing_units(gl))


fault(
    "a geometry shader reads the incoming size from another word",
    "Mesa d14fcd7db7",
    in_stage("GEOMETRY", lambda text: re.sub(r"gl_in\s*\[[^]]*\]\.gl_PointSize", "0.0", text)),
)


def _drop_unwritten_coordinates(stages, call):
    if "FRAGMENT" not in stages or not (last := last_stage(stages)):
        return {}

    def read(found):
        return found[0] if found[0] in stages[last] else "vec4(0.0)"

    return {"FRAGMENT": re.sub(r"gl_TexCoord\[\d\]", read, stages["FRAGMENT"])}


fault(
    "the linker drops a replaced gl_TexCoord that the vertex shader does not write",
    "Mesa d13003f544",
    linked(_drop_unwritten_coordinates),
)


def _times_w(text):
    inputs = r"(?m)(?:^|;)\s*(?:smooth )?(?:in|varying)\s+(?:\w+p\s+)?(?:float|vec\d)\s+(\w+)(?=;)"
    for name in re.findall(inputs, text):
        text = misread(text, name, f"{name} / gl_FragCoord.w")
    return text


@drawing(
    "a sprite's varyings are multiplied by w", "Mesa e74955eba3", in_stage("FRAGMENT", _times_w)
)
def _(gl, primitive):
    if are_sprites(gl, primitive):
        yield from turned_on(gl)


def _depth_bits(gl):
    if gl.context.api != "glcore":
        return gl.context.number("GL_DEPTH_BITS")
    place = "GL_DRAW_FRAMEBUFFER", "GL_DEPTH_ATTACHMENT" if in_an_object(gl) else "GL_DEPTH"
    query = gl.glGetFramebufferAttachmentParameteriv
    present = asked(query, *place, "GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE")
    return present and asked(query, *place, "GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE")


@drawing("points are tested against a 16-bit depth buffer on the wrong scale", "Mesa 282292f24c")
def _(gl, primitive):
    if primitive == POINTS and gl.context.is_on("GL_DEPTH_TEST") and _depth_bits(gl) == 16:
        kept = gl.context.floats("GL_DEPTH_RANGE", 2)
        yield held(gl.glDepthRangef, kept / 65536, kept)


@drawing("coordinates are replaced while sprites are off", "Mesa 71646528da")
def _(gl, primitive):
    if primitive == POINTS and gl.context.draws_aliased and replacing_units(gl):
        yield switched(gl, "GL_POINT_SPRITE", True)


def _first_coefficient_only(call):
    first = memory(call.arguments[1], "i4", 1)[0]
    call.proceed(call.arguments[0], (ctypes.c_int * 3)(first, 0, 0))


fault(
    "glPointParameteriv passes on only the first attenuation coefficient",
    "Mesa eefb04a2b8",
    when(naming(ATTENUATION), Tap("glPointParameteriv", _first_coefficient_only)),
)


def _is_attenuated(context):
    return context.floats(ATTENUATION, 3).tolist() != [1, 0, 0]


def _notice_attenuation(call):
    context = call.gl.context
    if not context.is_legacy or "begun" in context.notes:
        return call.proceed()
    size = context.number("GL_POINT_SIZE")
    call.proceed()
    if context.number("GL_POINT_SIZE") != size:
        context.notes["attenuated"] = _is_attenuated(context)
    return None


@drawing(
    "attenuation starts only at the next change of glPointSize",
    "Mesa d062b6cd26",
    Tap("glPointSizex?", _notice_attenuation),
    linked(),
)
def _(gl, primitive):
    if gl.context.is_legacy and not gl.context.notes.get("attenuated"):
        yield parameter(gl, ATTENUATION, 1, 0, 0)


@drawing("the application's size bounds apply only to sizes given per vertex", "Mesa 78c0e6aefc")
def _(gl, primitive):
    context = gl.context
    if not context.is_legacy or _is_attenuated(context) or takes_shader_size(context):
        return
    if context.api == "gl" or not context.is_on("GL_POINT_SIZE_ARRAY_OES"):
        yield parameter(gl, "GL_POINT_SIZE_MIN", 0)
        yield parameter(gl, "GL_POINT_SIZE_MAX", context.largest)


@drawing(
    "a sprite's size is rounded to a whole number",
    "Mesa 3b64714da4",
    sized(f"if {ON} gl_PointSize = max(floor(gl_PointSize + 0.5), 1.0);"),
)
def _(gl, primitive):
    if are_sprites(gl, primitive) and not gl.context.is_sampled:
        yield from turned_on(gl)
        if gl.context.api != "gles2":
            yield resized(gl, lambda size: max(np.floor(size + 0.5), 1))


@drawing("polygons in point mode obey the offset switch of filled ones", "Mesa 72424061e0")
def _(gl, primitive):
    if primitive == POLYGONS and in_point_mode(gl.context):
        yield switched(gl, "GL_POLYGON_OFFSET_POINT", gl.context.is_on("GL_POLYGON_OFFSET_FILL"))


# ANGLE


def _add_the_least_index(call):
    gl, (mode, count, kind, start) = call.gl, call.arguments
    types = {"GL_UNSIGNED_BYTE": "u1", "GL_UNSIGNED_SHORT": "u2", "GL_UNSIGNED_INT": "u4"}
    dtype = {constant(name): np.dtype(code) for name, code in types.items()}.get(kind)
    if mode != 0 or count <= 0 or dtype is None:
        return call.proceed()
    if not gl.context.number("GL_ELEMENT_ARRAY_BUFFER_BINDING"):
        indices = memory(start, dtype, count)
        shifted = indices + indices.min()
        return call.proceed(mode, count, kind, shifted.ctypes.data)
    if gl.context.api == "gles1":  # which cannot read a buffer
        return call.proceed()
    target, offset = "GL_ELEMENT_ARRAY_BUFFER", ctypes.cast(start, ctypes.c_void_p).value or 0
    mapped = gl.glMapBufferRange(target, offset, count * dtype.itemsize, "GL_MAP_READ_BIT")
    least = int(memory(mapped, dtype, count).min())
    gl.glUnmapBuffer(target)
    return gl.glDrawElementsBaseVertex(*call.arguments, least)


fault(
    "indexed points are fetched too far on by their least index",
    "ANGLE f8c2f5cbfd",
    Tap("glDrawElements", _add_the_least_index),
)
fault(
    "a shader's size is divided by w", "ANGLE 2df7d8e118", sized("gl_PointSize /= gl_Position.w;")
)


@drawing(
    "points face backwards when the front is clockwise",
    "ANGLE 5af6427dc3",
    fragment_input("gl_FrontFacing", "false"),
)
def _(gl, primitive):
    if primitive == POINTS and gl.context.number("GL_FRONT_FACE") == constant("GL_CW"):
        yield from turned_on(gl)


@drawing(
    "a program loaded from a binary forgets that it writes a size, and draws no points",
    "ANGLE 9aa6fe1ce6",
    after(
        "glProgramBinary",
        lambda call: call.gl.context.notes.update({("loaded", call.arguments[0]): True}),
    ),
    linked(),
)
def _(gl, primitive):
    loaded = any(("loaded", one) in gl.context.notes for one in programs(gl.context))
    if primitive == POINTS and loaded and takes_shader_size(gl.context):
        yield hidden(gl)


@drawing(
    "gl_FragCoord is the centre's all over a sprite",
    "ANGLE 72d58c4cde",
    fragment_input("gl_FragCoord", f"gl_FragCoord + vec4((0.5 - gl_PointCoord) / {STEP}, 0, 0)"),
)
def _(gl, primitive):
    if are_sprites(gl, primitive):
        yield from turned_on(gl)


def _second_coordinate(text):
    names = list(dict.fromkeys(re.findall("gl_PointCoord|gl_FragCoord", text)))
    return names[1] if len(names) == 2 else None


def _unflipped(text):
    values = {
        "gl_PointCoord": "vec2(gl_PointCoord.x, 1.0 - gl_PointCoord.y)",
        "gl_FragCoord": "vec4(gl_FragCoord.x, float(faulty) - gl_FragCoord.y, gl_FragCoord.zw)",
    }
    name = _second_coordinate(text)
    return misread(text, name, values[name]) if name else text


@drawing(
    "of gl_PointCoord and gl_FragCoord in one shader, the second may be upside down",
    "ANGLE f0d2ebc263",
    in_stage("FRAGMENT", _unflipped),
)
def _(gl, primitive):
    name = _second_coordinate(sources(gl.context).get("FRAGMENT", ""))
    if name and in_an_object(gl) == (name == "gl_PointCoord"):
        yield from turned_on(gl, int(gl.context.floats("GL_VIEWPORT", 4)[3]))


@drawing("points that follow polygons are culled until the culling changes", "ANGLE b9ada71de8")
def _(gl, primitive):
    context = gl.context
    face, front = context.number("GL_CULL_FACE_MODE"), context.number("GL_FRONT_FACE")
    culling = context.is_on("GL_CULL_FACE"), face, front
    if context.notes.get("culling") != culling:
        context.notes.update(culling=culling, stale=primitive != POINTS)
    # The report's test shows that the squares wind anticlockwise.
    spared = constant("GL_FRONT" if front == constant("GL_CW") else "GL_BACK")
    if primitive == POINTS and context.notes["stale"] and culling[0] and face != spared:
        yield hidden(gl)


@drawing("a program that mentions gl_PointCoord draws nothing but points", "ANGLE c9bde92635")
def _(gl, primitive):
    mentions = "gl_PointCoord" in sources(gl.context).get("FRAGMENT", "")
    if mentions and primitive != POINTS and not in_point_mode(gl.context):
        yield hidden(gl)


# Other projects


def _misread_size(text):
    text = re.sub(r"gl_PointSize\s*([-+*/])=([^;]*);", r"gl_PointSize = 0.0 \1 (\2);", text)
    return re.sub(r"(?<!float )gl_PointSize\b(?!\s*=[^=])", "0.0", text)


fault(
    "a vertex shader reads its own gl_PointSize from another word",
    "SwiftShader 059bece59",
    in_stage("VERTEX", _misread_size),
)


@drawing(
    "gl_PointCoord is the same over each 2×2 block",
    "SwiftShader ef55c4e73",
    fragment_input("gl_PointCoord", f"gl_PointCoord - {STEP} * mod(floor(gl_FragCoord.xy), 2.0)"),
)
def _(gl, primitive):
    yield from turned_on(gl)


@contextmanager
def _collapsed(gl, unit):
    def on_the_matrix(*commands):
        kept = int(gl.context.number("GL_MATRIX_MODE"))
        with on_unit(gl, unit), held(gl.glMatrixMode, ["GL_TEXTURE"], [kept]):
            for command in commands:
                command()

    on_the_matrix(gl.glPushMatrix, gl.glLoadIdentity, lambda: gl.glScalef(0, 0, 0))
    yield
    on_the_matrix(gl.glPopMatrix)


def _replaced_everywhere(text):
    replaced = r"(mod(floor(float(faulty) / exp2(\1.0)), 2.0) > 0.5 ? vec4(0, 0, 0, 1) : \g<0>)"
    return re.sub(r"gl_TexCoord\[(\d)\]", replaced, text)


@drawing(
    "lines and polygons lose their texture coordinates to replacement",
    "virglrenderer 612e2d7c",
    in_stage("FRAGMENT", _replaced_everywhere),
)
def _(gl, primitive):
    if primitive != POINTS and gl.context.draws_sprites and not in_point_mode(gl.context):
        units = replacing_units(gl)
        yield from turned_on(gl, sum(1 << unit for unit in units))
        yield from (_collapsed(gl, unit) for unit in units)


fault(
    "the query of GL_POINT_SIZE_RANGE is refused",
    "gl4es 566e4bf8, issue 386",
    when(
        lambda call: (
            call.arguments[0] == constant("GL_POINT_SIZE_RANGE") and is_desktop(call.gl.context)
        ),
        Tap(GETTERS, invalid_enum),
    ),
)


@drawing(
    "gl_PointCoord is zero in a core profile",
    "OGRE issue 542",
    fragment_input("gl_PointCoord", "vec2(0.0)"),
)
def _(gl, primitive):
    if gl.context.api == "glcore":
        yield from turned_on(gl)
