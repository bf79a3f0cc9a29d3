"""For each fault of the first set, plain GL calls that say whether the driver is right."""

import ctypes

import numpy as np

from tests.faults.blind.plain import lit
from tests.faults.blind.sets import Witnesses

WITNESSES = witness = Witnesses()
COORDINATES = "colour = vec4(gl_PointCoord, 1.0, 1.0);"
GEOMETRY = (
    "layout(points) in; layout(points, max_vertices = 1) out; | "
    "gl_Position = gl_in[0].gl_Position; gl_PointSize = {}; EmitVertex();"
)


def is_a_sprite(pixels):
    """Of eight pixels in the middle, with s in red and t in green, from the upper left."""
    steps = (np.arange(8) + 0.5) / 8 * 255
    s, t = pixels[12:20, 12:20, 0], pixels[12:20, 12:20, 1]
    return np.allclose(s, steps, atol=2) and np.allclose(t.T, steps[::-1], atol=2)


def replace(gl):
    gl.glTexEnvi("GL_POINT_SPRITE", "GL_COORD_REPLACE", 1)


def white_in_the_last_texel(gl):
    texels = np.array([0, 0, 0, 0xFFFFFFFF], "u4")
    gl.glTexImage2D("GL_TEXTURE_2D", 0, "GL_RGBA", 2, 2, 0, "GL_RGBA", "GL_UNSIGNED_BYTE", texels)
    for name in "MIN", "MAG":
        gl.glTexParameteri("GL_TEXTURE_2D", f"GL_TEXTURE_{name}_FILTER", "GL_NEAREST")
    gl.enable("TEXTURE_2D")
    gl.glMultiTexCoord4f("GL_TEXTURE0", 0.75, 0.75, 0, 1)


@witness("Mesa 0f677b0d87", "glcore")
def _(gl):
    gl.framebuffer(samples=4)
    gl.program()
    gl.vertices((0, 0))
    gl.glDrawArrays("GL_POINTS", 0, 1)
    return lit(gl.resolved()) == 64


@witness("Mesa 19803d0aa7", "glcore")
def _(gl):
    gl.program(fragment=COORDINATES)
    gl.point()
    gl.glPointParameteri("GL_POINT_SPRITE_COORD_ORIGIN", "GL_LOWER_LEFT")
    return is_a_sprite(gl.point()[::-1])


@witness("Mesa 15f4bca2df", "glcore")
def _(gl):
    target, size = "GL_TRANSFORM_FEEDBACK_BUFFER", np.zeros(1, "f4")
    gl.program(captured=b"gl_PointSize")
    gl.glBindBufferBase(target, 0, gl.new("Buffers"))
    gl.glBufferData(target, 4, None, "GL_STATIC_READ")
    gl.glBeginTransformFeedback("GL_POINTS")
    gl.point()
    gl.glEndTransformFeedback()
    gl.glGetBufferSubData(target, 0, 4, size)
    return size[0] == 8


@witness("Mesa eca57f85ee", "glcore")
def _(gl):
    gl.program("gl_PointSize = 8.0; gl_ClipDistance[0] = -1.0;")
    gl.enable("CLIP_DISTANCE0")
    return lit(gl.point()) == 0


@witness("Mesa f2e7268a55", "gles2")
def _(gl):
    extension = "#extension GL_OES_geometry_point_size : require\n"
    gl.program("", geometry=extension + GEOMETRY.format("8.0"))
    return lit(gl.point()) == 64


@witness("Mesa 9d9965c06f", "gles1")
def _(gl):
    gl.glPointSizePointerOES("GL_FLOAT", 0, [8])
    gl.glEnableClientState("GL_POINT_SIZE_ARRAY_OES")
    return lit(gl.point()) == 64


@witness("Mesa ed56c16820", "glcore")
def _(gl):
    gl.program(fragment=COORDINATES)
    gl.glPolygonMode("GL_FRONT_AND_BACK", "GL_POINT")
    return is_a_sprite(np.roll(gl.triangle(), -8, axis=0))


@witness("Mesa d14fcd7db7", "glcore")
def _(gl):
    gl.program(geometry=GEOMETRY.format("gl_in[0].gl_PointSize + 2.0"))
    return lit(gl.point()) == 100


@witness("Mesa d13003f544")
def _(gl):
    gl.program(fragment="colour = gl_TexCoord[0];")
    gl.enable("POINT_SPRITE")
    replace(gl)
    return is_a_sprite(gl.point())


@witness("Mesa e74955eba3", "glcore")
def _(gl):
    gl.program("out float v; | v = 0.2; gl_PointSize = 8.0;", "in float v; | colour = vec4(v);")
    return gl.point(0, 0, 0, 2).max() == 51


@witness("Mesa 282292f24c", "glcore")
def _(gl):
    gl.framebuffer(depth="GL_DEPTH_COMPONENT16")
    gl.glClearDepth(0.25)
    gl.clear()
    gl.enable("DEPTH_TEST")
    gl.program()
    return lit(gl.point()) == 0


@witness("Mesa 71646528da")
def _(gl):
    white_in_the_last_texel(gl)
    replace(gl)
    gl.glPointSize(8)
    return lit(gl.point()) == 64


@witness("Mesa eefb04a2b8")
def _(gl):
    gl.glPointParameteriv("GL_POINT_DISTANCE_ATTENUATION", np.array([0, 0, 16], "i4"))
    gl.glPointSize(8)
    return lit(gl.point(0, 0, 0.5)) == 16


@witness("Mesa d062b6cd26")
def _(gl):
    gl.glPointSize(8)
    gl.glPointParameterfv("GL_POINT_DISTANCE_ATTENUATION", [4, 0, 0])
    return lit(gl.point()) == 16


@witness("Mesa 78c0e6aefc")
def _(gl):
    gl.glPointSize(8)
    gl.glPointParameterf("GL_POINT_SIZE_MAX", 4)
    return lit(gl.point()) == 16


@witness("Mesa 3b64714da4", "glcore")
def _(gl):
    gl.program("gl_PointSize = 3.4;")
    return lit(gl.point()) == 16


@witness("Mesa 72424061e0", "glcore")
def _(gl):
    gl.program()
    gl.glPolygonMode("GL_FRONT_AND_BACK", "GL_POINT")
    gl.glClearDepth(0.5)
    gl.clear()
    gl.enable("DEPTH_TEST", "POLYGON_OFFSET_POINT")
    gl.glPolygonOffset(0, -4096)
    with_offset = lit(gl.triangle())
    gl.clear()
    gl.glPolygonOffset(0, 4096)
    return with_offset > lit(gl.triangle()) == 0


@witness("ANGLE f8c2f5cbfd", "gles2")
def _(gl):
    gl.program()
    gl.vertices((0.5, 0.5), (0, 0), (0.5, 0.5))
    gl.glDrawElements("GL_POINTS", 1, "GL_UNSIGNED_SHORT", np.array([1], "u2"))
    return gl.pixels()[16, 16].all()


@witness("ANGLE 2df7d8e118", "gles2")
def _(gl):
    gl.program()
    return lit(gl.point(0, 0, 0, 2)) == 64


@witness("ANGLE 5af6427dc3", "gles2")
def _(gl):
    gl.program(fragment="colour = vec4(gl_FrontFacing);")
    gl.glFrontFace("GL_CW")
    return lit(gl.point()) == 64


@witness("ANGLE 9aa6fe1ce6", "gles2")
def _(gl):
    binary, length, layout = np.zeros(1 << 20, "u1"), ctypes.c_int(), ctypes.c_uint()
    answers = ctypes.byref(length), ctypes.byref(layout)
    gl.glGetProgramBinary(gl.program(), len(binary), *answers, binary)
    gl.glProgramBinary(loaded := gl.glCreateProgram(), layout.value, binary, length.value)
    gl.glUseProgram(loaded)
    return lit(gl.point()) == 64


@witness("ANGLE 72d58c4cde", "gles2")
def _(gl):
    gl.program(fragment="colour = vec4(gl_FragCoord.x > 17.0);")
    return lit(gl.point()) == 24


@witness("ANGLE f0d2ebc263", "gles2")
def _(gl):
    gl.program(fragment="colour = vec4(gl_PointCoord.x > 0.0 && gl_FragCoord.y > 16.0);")
    return lit(gl.point(0, 0.5)) == 64


@witness("ANGLE b9ada71de8", "gles2")
def _(gl):
    gl.program()
    gl.enable("CULL_FACE")
    gl.glCullFace("GL_FRONT")
    gl.triangle()
    return lit(gl.point()) == 64


@witness("ANGLE c9bde92635", "gles2")
def _(gl):
    gl.program(fragment="uniform bool on; | colour = on ? gl_PointCoord.xyxy : vec4(1.0);")
    return lit(gl.triangle()) > 100


@witness("SwiftShader 059bece59", "gles2")
def _(gl):
    gl.program("gl_PointSize = 6.0; gl_PointSize += 2.0;")
    return lit(gl.point()) == 64


@witness("SwiftShader ef55c4e73", "gles2")
def _(gl):
    gl.program(fragment=COORDINATES)
    return is_a_sprite(gl.point())


@witness("virglrenderer 612e2d7c", "gles1")
def _(gl):
    white_in_the_last_texel(gl)
    gl.enable("POINT_SPRITE")
    replace(gl)
    return lit(gl.triangle()) > 100


@witness("gl4es 566e4bf8, issue 386")
def _(gl):
    sizes = np.zeros(2, "f4")
    gl.glGetFloatv("GL_POINT_SIZE_RANGE", sizes)
    return sizes[1] >= 1


@witness("OGRE issue 542", "glcore")
def _(gl):
    gl.program(fragment=COORDINATES)
    return is_a_sprite(gl.point())
