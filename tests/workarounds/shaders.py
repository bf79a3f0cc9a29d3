"""What shaders are given of a point, and what is counted of it."""

import numpy as np

from tests.workarounds.canvas import CENTRE, Y, application, square

_PAIR = CENTRE, (40.5, 20.5)
_EVALUATION = """layout(triangles, point_mode) in; in float size[];
    void main() {{ gl_Position = gl_in[0].gl_Position; gl_PointSize = {}; }}"""
_CONTROL = """layout(vertices = 3) out; out float size[];
    void main() {
      gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
      size[gl_InvocationID] = 9.0;
      gl_TessLevelInner[0] = 1.0;
      for (int edge = 0; edge < 3; edge++) gl_TessLevelOuter[edge] = 1.0;
    }"""


@application("frag-coord-stale", apis="glcore")
def a_program_for_each_framebuffer(canvas, cure):
    fragment = "if (gl_FragCoord.y > 20.0) discard;"
    canvas.sized_by_shader(9, fragment)
    canvas.draw()
    canvas.pixels()
    canvas.framebuffer(side=512)
    if cure:
        canvas.sized_by_shader(9, fragment)
    canvas.draw()
    return canvas.shows(square(9) & (Y < 20))


@application("frag-coord-beside-point-coord", apis="gles2")
def coordinates_from_the_centre(canvas, cure):
    t = "0.5 - (gl_FragCoord.y - centre.y) / 9.0" if cure else "gl_PointCoord.y"
    canvas.framebuffer()
    canvas.sized_by_shader(
        9,
        f"if (gl_FragCoord.y > 23.0 || {t} > 0.6) discard;",
        "centre = (position.xy + 1.0) * 32.0;",
        shared="varying vec2 centre;",
    )
    canvas.draw()
    return canvas.shows(square(9) & (Y > 20) & (Y < 23))


@application("points-face-back", apis="glcore")
def the_front_state_for_both_faces(canvas, cure):
    canvas.framebuffer()
    canvas.sized_by_shader(9, "if (!gl_FrontFacing) discard;" * (not cure))
    canvas.gl.glEnable("GL_STENCIL_TEST")
    canvas.gl.glStencilFuncSeparate("GL_BACK", "GL_ALWAYS" if cure else "GL_NEVER", 0, 255)
    canvas.draw()
    return canvas.shows(square(9))


@application("primitive-id-drops-points", apis="glcore")
def number_by_the_vertex(canvas, cure):
    fragment = f"if ({'number' if cure else 'gl_PrimitiveID'} == 1) discard;"
    canvas.sized_by_shader(9, fragment, "number = gl_VertexID;", shared="flat varying int number;")
    canvas.draw(_PAIR)
    return canvas.shows(square(9))


@application("primitives-uncounted", apis="glcore")
def count_while_capturing(canvas, cure):
    gl, query = canvas.gl, canvas.gl.generate("glGenQueries")
    canvas.program(captured=("gl_Position",))
    if cure:
        gl.glBindBufferBase("GL_TRANSFORM_FEEDBACK_BUFFER", 0, gl.generate("glGenBuffers"))
        gl.glBufferData("GL_TRANSFORM_FEEDBACK_BUFFER", 32, np.zeros(8, "f"), "GL_STREAM_READ")
        gl.glBeginTransformFeedback("GL_POINTS")
    gl.glBeginQuery("GL_PRIMITIVES_GENERATED", query)
    canvas.draw(_PAIR)
    gl.glEndQuery("GL_PRIMITIVES_GENERATED")
    return canvas.integer("glGetQueryObjectiv", query, "GL_QUERY_RESULT") == len(_PAIR)


def _tessellated(canvas, size, fragment="", **control):
    stages = {"tess_evaluation": _EVALUATION.format(size), **control}
    shared, canvas.version = "varying float size;", "400 core"
    program = canvas.sized_by_shader(9, fragment, "size = 9.0;", shared=shared, **stages)
    canvas.draw([CENTRE] * 3, "GL_PATCHES")
    return program


@application("size-lost-without-control", apis="glcore")
def the_size_in_a_varying(canvas, cure):
    _tessellated(canvas, "size[0]" if cure else "gl_in[0].gl_PointSize")
    return canvas.shows(square(9))


@application("shared-evaluation-crash", apis="glcore")
def a_control_shader_in_each_program(canvas, cure):
    control = {"tess_control": _CONTROL} if cure else {}
    programs = [_tessellated(canvas, "size[0]", f"result.g = {g};", **control) for g in (0.0, 0.5)]
    canvas.sized_by_shader(9)
    canvas.draw()
    canvas.pixels()
    for program in programs:
        canvas.gl.glDeleteProgram(program)
    canvas.draw()
    return canvas.shows(square(9))


@application("captured-size-replaced", apis="glcore")
def capture_a_varying(canvas, cure):
    gl, target, captured = canvas.gl, "GL_TRANSFORM_FEEDBACK_BUFFER", np.zeros(1, np.float32)
    name = "size" if cure else "gl_PointSize"
    canvas.program("gl_PointSize = size = 13.0;", shared="varying float size;", captured=(name,))
    gl.glPointSize(9)
    gl.glBindBufferBase(target, 0, gl.generate("glGenBuffers"))
    gl.glBufferData(target, captured.nbytes, captured, "GL_STREAM_READ")
    gl.glBeginTransformFeedback("GL_POINTS")
    canvas.draw()
    gl.glEndTransformFeedback()
    gl.glGetBufferSubData(target, 0, captured.nbytes, captured)
    return captured[0] == 13


@application("interpolate-not-finite", apis="glcore")
def read_the_varying_plainly(canvas, cure):
    value = "red" if cure else "interpolateAtOffset(red, vec2(0.25))"
    fragment = f"result.r = float(abs({value} - 1.0) < 0.01);"
    canvas.version = "400 core"
    canvas.sized_by_shader(9, fragment, "red = position.w;", shared="varying float red;")
    canvas.draw()
    return canvas.shows(square(9))
