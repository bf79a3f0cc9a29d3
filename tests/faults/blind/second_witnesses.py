"""For each fault of the second set, plain GL calls that say whether the driver is right."""

import numpy as np

from tests.faults.blind.first_witnesses import (
    COORDINATES,
    is_a_sprite,
    replace,
    white_in_the_last_texel,
)
from tests.faults.blind.plain import lit
from tests.faults.blind.sets import Witnesses

WITNESSES = witness = Witnesses()
ATTENUATION = "GL_POINT_DISTANCE_ATTENUATION"
VARYING = "out float v; | v = 0.2; gl_PointSize = 8.0;"


def reaches_the_middle(gl, size, distance):
    """Draw a point this many pixels to the left of the middle, in a viewport that holds it."""
    gl.program(f"gl_PointSize = {size:.1f};")
    gl.glViewport(16 - distance - 128, 16 - 128, 256, 256)
    return gl.point()[16, 16].all()


@witness("displaz issue 50", "glcore")
def _(gl):
    gl.program(fragment="gl_FragDepth = 0.5; colour = vec4(1.0);")
    return lit(gl.point()) == 64


@witness("WebGL test point-with-gl-pointcoord-in-fragment-shader", "gles2")
def _(gl):
    gl.program(VARYING, "in float v; | if (gl_PointCoord.x > 0.5) discard; colour = vec4(v);")
    return lit(gl.point()) == 32


@witness("WebGL issue 1954", "gles2")
def _(gl):
    gl.program("gl_PointSize = 8.0; gl_Position = vec4(0, 0, 0, 1);")
    gl.glDrawArrays("GL_POINTS", 0, 1)
    return lit(gl.pixels()) == 64


@witness("WebGL issue 2888", "gles2")
def _(gl):
    gl.program()
    return lit(gl.point(1.125, 0)) == 16


@witness("MoltenVK issue 1396", "glcore")
def _(gl):
    gl.program()
    gl.glPolygonMode("GL_FRONT_AND_BACK", "GL_POINT")
    gl.enable("CULL_FACE")
    gl.glCullFace("GL_FRONT")
    return lit(gl.triangle()) == 0


@witness("MoltenVK issue 311", "glcore")
def _(gl):
    gl.program()
    gl.glPolygonMode("GL_FRONT_AND_BACK", "GL_POINT")
    return lit(gl.triangle()) == 3 * 64


@witness("gl4es a28a96f6")
def _(gl):
    gl.glPointSize(8)
    gl.glNewList(1, "GL_COMPILE")
    gl.glPointParameterfv(ATTENUATION, [4, 0, 0])
    gl.glEndList()
    return lit(gl.point()) == 64


@witness("gl4es c1160739")
def _(gl):
    white_in_the_last_texel(gl)
    gl.enable("POINT_SPRITE")
    replace(gl)
    gl.glPointSize(8)
    return lit(gl.point()) == 16


@witness("Emscripten pull request 10849")
def _(gl):
    gl.vertices((-0.5, -0.5), (0.5, -0.5), (0, 0.5))
    gl.glDrawElements("GL_POINTS", 3, "GL_UNSIGNED_SHORT", np.arange(3, dtype="u2"))
    return lit(gl.pixels()) == 3


@witness("DXVK b1a6cbad7", "gles1")
def _(gl):
    gl.point()
    gl.glPointSizePointerOES("GL_FLOAT", 0, [8])
    gl.glEnableClientState("GL_POINT_SIZE_ARRAY_OES")
    return lit(gl.point()) == 64


@witness("xemu pull request 2529")
def _(gl):
    gl.glPointSize(16)
    gl.glPointParameterfv(ATTENUATION, [4, 0, 0])
    gl.glPointParameterf("GL_POINT_SIZE_MAX", 4)
    return lit(gl.point()) == 16


@witness("virglrenderer 19cef6be", "glcore")
def _(gl):
    extension = "#extension GL_ARB_tessellation_shader : require\n"
    gl.program(
        tess_control=f"{extension}layout(vertices = 1) out; | "
        "gl_TessLevelOuter[0] = 1.0; gl_TessLevelOuter[1] = 1.0;",
        tess_evaluation=f"{extension}layout(isolines, point_mode) in; | "
        "gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 8.0;",
    )
    gl.vertices((0, 0))
    gl.glPatchParameteri("GL_PATCH_VERTICES", 1)
    gl.glDrawArrays("GL_PATCHES", 0, 1)
    return lit(gl.pixels()) == 64


@witness("SwiftShader 54c4772e8", "gles2")
def _(gl):
    gl.program(VARYING, "in float v; | colour = vec4(v);")
    return gl.point().max() == 51


@witness("SwiftShader 70415e40d", "gles1")
def _(gl):
    gl.glPointSize(8)
    return lit(gl.point()) == 64


@witness("ANGLE e8923a6281", "gles2")
def _(gl):
    gl.program("gl_PointSize = 0.25;")
    return lit(gl.point(1 / 64, 1 / 64)) == 1


@witness("ANGLE 534bf87b8a", "gles2")
def _(gl):
    gl.program("gl_PointSize = 8.0; gl_Position.x += float(gl_InstanceID) / 2.0;")
    gl.vertices((0, 0))
    gl.glDrawArraysInstanced("GL_POINTS", 0, 1, 2)
    return lit(gl.pixels()) == 128


@witness("ANGLE 349b661deb", "gles2")
def _(gl):
    return reaches_the_middle(gl, 100, 40)


@witness("ANGLE ab918821c2", "gles2")
def _(gl):
    sizes = np.zeros(2, "f4")
    gl.glGetFloatv("GL_ALIASED_POINT_SIZE_RANGE", sizes)
    return reaches_the_middle(gl, 100, 40) == (sizes[1] > 81)


@witness("ANGLE 7a04151879", "gles2")
def _(gl):
    gl.program()
    return lit(gl.triangle()) > 100


@witness("Mesa 30ef6f5137a", "glcore")
def _(gl):
    extension = "#extension GL_ARB_cull_distance : require\n"
    gl.program(f"{extension} | gl_PointSize = 8.0; gl_CullDistance[0] = -1.0;")
    return lit(gl.point()) == 0


@witness("Mesa 0b4825c8725", "glcore")
def _(gl):
    gl.program()
    gl.enable("RASTERIZER_DISCARD")
    return lit(gl.point()) == 0


@witness("Mesa 24cf7a2b36f")
def _(gl):
    def picture():
        gl.framebuffer(samples=4)
        gl.vertices((0.01, 0.02))
        gl.glDrawArrays("GL_POINTS", 0, 1)
        return gl.resolved()

    gl.glPointSize(8)
    plain = picture()
    gl.enable("POINT_SMOOTH")
    return (picture() == plain).all()


@witness("Mesa fed72ff6cb8", "glcore")
def _(gl):
    target = "GL_TRANSFORM_FEEDBACK_BUFFER"
    gl.program(captured=b"gl_Position")
    gl.glBindBufferBase(target, 0, gl.new("Buffers"))
    gl.glBufferData(target, 16, None, "GL_STATIC_READ")
    gl.glBeginTransformFeedback("GL_POINTS")
    return lit(gl.point()) == 64


@witness("Mesa c65235f97ef")
def _(gl):
    gl.glPointSize(8)
    gl.glPointParameterf("GL_POINT_SIZE_MAX", 4)
    return lit(gl.point()) == 16


@witness("Mesa 718f31b830b")
def _(gl):
    gl.glPointSize(3.75)
    return lit(gl.point()) == 16


@witness("Mesa cc8afbd3862")
def _(gl):
    gl.framebuffer()
    return gl.point(1 / 32, 0)[16, 16].all()


@witness("Mesa eaf360e5bff", "glcore")
def _(gl):
    gl.framebuffer()
    gl.program(fragment=COORDINATES)
    return is_a_sprite(gl.point())


@witness("Mesa c6532875493")
def _(gl):
    white_in_the_last_texel(gl)
    gl.enable("POINT_SPRITE")
    gl.glPointSize(8)
    return lit(gl.point()) == 64
