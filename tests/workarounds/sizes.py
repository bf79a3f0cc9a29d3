"""Points of the wrong size."""

import numpy as np

from tests.workarounds.canvas import application, floats, square


def _attenuate(canvas, *coefficients):
    canvas.gl.glPointParameterfv("GL_POINT_DISTANCE_ATTENUATION", floats(*coefficients))


def _size_array(canvas, sizes):
    canvas.gl.glEnableClientState("GL_POINT_SIZE_ARRAY_OES")
    canvas.gl.glPointSizePointerOES("GL_FLOAT", 0, sizes)


@application("attenuation-depth", "attenuation-projection")
def attenuate_beforehand(canvas, cure):
    """The eye is 5 away from the point, and 3 from its plane."""
    gl = canvas.gl
    gl.glTranslatef(4.0, 0.0, -3.0)
    gl.glMatrixMode("GL_PROJECTION")
    gl.glScalef(1.0, 1.0, 0.25)
    gl.glTranslatef(-4.0, 0.0, 0.0)
    gl.glPointSize(45 / 5 if cure else 45)
    if not cure:
        _attenuate(canvas, 0, 0, 1)
    canvas.draw([(32.5, 32.5)])
    return canvas.shows(square(9, (32.5, 32.5)))


@application("unrounded", "truncated")
def round_beforehand(canvas, cure):
    canvas.gl.glPointSize(round(2.625) if cure else 2.625)
    canvas.draw([(20.125, 20.5)])
    return canvas.shows(square(3))


@application("size-stale")
def set_the_colour_too(canvas, cure):
    canvas.draw()
    canvas.gl.glPointSize(9)
    if cure:
        canvas.gl.glColor4f(1.0, 1.0, 1.0, 1.0)
    canvas.gl.glDrawArrays("GL_POINTS", 0, 1)
    return canvas.shows(square(9))


@application("size-one-unclamped")
def raise_beforehand(canvas, cure):
    canvas.gl.glPointParameterf("GL_POINT_SIZE_MIN", 9.0)
    canvas.gl.glPointSize(max(1, 9) if cure else 1)
    canvas.draw()
    return canvas.shows(square(9))


@application("unclamped", apis="gles2")
def clamp_in_the_shader(canvas, cure):
    canvas.sized_by_shader("clamp(0.1, 1.0, 255.0)" if cure else 0.1)
    canvas.draw([(20.25, 20.25)])
    return canvas.shows(square(1))


@application("huge-size-unclamped")
def keep_the_maximum_within_the_range(canvas, cure):
    """A point of the largest size, far to the left, ends before the canvas does."""
    gl = canvas.gl
    gl.glViewport(-256, -256, 512, 512)
    gl.glPointParameterf("GL_POINT_SIZE_MAX", 255 if cure else 1e5)
    rights = []
    for size in 10000, 10001:
        canvas.clear()
        gl.glPointSize(size)
        canvas.draw([(-100.5, 20.5)], side=512, origin=-256)
        rights.append(canvas.pixels()[20, [0, -1], 0].tolist() == [255, 0])
    assert rights[0]
    return rights[1]


@application("nonfinite-hang", apis="gl")
def compare_in_the_shader(canvas, cure):
    size = "size < 9.0 ? size : 9.0" if cure else "size"
    program = canvas.program(f"gl_PointSize = {size};", head="uniform float size;")
    canvas.gl.glEnable("GL_PROGRAM_POINT_SIZE")
    rights = []
    for value in np.inf, np.nan:
        canvas.gl.glUniform1f(canvas.gl.uniform(program, "size"), value)
        canvas.draw()
        rights.append(canvas.shows(square(9)))
    return all(rights)


@application("size-array-attenuated", apis="gles1")
def attenuate_the_array(canvas, cure):
    sizes = floats(27) / (3 if cure else 1)
    _size_array(canvas, sizes)
    if not cure:
        _attenuate(canvas, 9, 0, 0)
    canvas.draw()
    return canvas.shows(square(9))


@application("size-array-unclamped", apis="gles1")
def clamp_the_array(canvas, cure):
    sizes = floats(15).clip(max=9) if cure else floats(15)
    _size_array(canvas, sizes)
    canvas.gl.glPointParameterf("GL_POINT_SIZE_MAX", 9.0)
    canvas.draw()
    return canvas.shows(square(9))


@application("size-array-negative-stride", apis="gles1")
def set_the_pointer_again(canvas, cure):
    sizes, others = floats(9), floats(3)
    _size_array(canvas, sizes)
    canvas.gl.glPointSizePointerOES("GL_FLOAT", -4, others)
    if canvas.gl.take_error() and cure:
        _size_array(canvas, sizes)
    canvas.draw()
    return canvas.shows(square(9))


def _sized_from_outside(canvas, cure, size):
    """Draw with a size that is not the shader's own: by the mode, or else by a uniform."""
    program = canvas.program("gl_PointSize = size;", head="uniform float size = 15.0;")
    if cure:
        canvas.gl.glEnable("GL_PROGRAM_POINT_SIZE")
        canvas.gl.glUniform1f(canvas.gl.uniform(program, "size"), size)
    canvas.draw()
    return canvas.shows(square(size))


@application("mode-off-ignored", apis="gl")
def the_mode_on_for_size_9(canvas, cure):
    canvas.gl.glPointSize(9)
    return _sized_from_outside(canvas, cure, 9)


@application("mode-off-size-one", apis="glcore")
def the_mode_on_for_size_1(canvas, cure):
    return _sized_from_outside(canvas, cure, 1)


@application("mode-off-attenuated", apis="gl")
def the_mode_on_under_attenuation(canvas, cure):
    canvas.gl.glPointSize(27)
    _attenuate(canvas, 9, 0, 0)
    return _sized_from_outside(canvas, cure, 9)


@application("mode-stale", apis="glcore")
def leave_the_mode_on(canvas, cure):
    canvas.gl.glPointSize(9)
    program = canvas.sized_by_shader("size", head="uniform float size = 15.0;")
    canvas.draw()
    canvas.pixels()
    if cure:
        canvas.gl.glUniform1f(canvas.gl.uniform(program, "size"), 9.0)
    else:
        canvas.gl.glDisable("GL_PROGRAM_POINT_SIZE")
    canvas.draw()
    return canvas.shows(square(9))


@application("mode-on-fixed-function", apis="gl")
def the_mode_off_without_a_shader(canvas, cure):
    canvas.gl.glPointSize(9)
    canvas.gl.call("glDisable" if cure else "glEnable", "GL_PROGRAM_POINT_SIZE")
    canvas.draw()
    return canvas.shows(square(9))


def _draw_by_vertex_program(canvas, more=""):
    text = f"!!ARBvp1.0 MOV result.position, vertex.position; MOV result.color, 1; {more} END"
    gl, target = canvas.gl, "GL_VERTEX_PROGRAM_ARB"
    gl.glProgramStringARB(target, "GL_PROGRAM_FORMAT_ASCII_ARB", len(text), text.encode())
    gl.glEnable(target)
    gl.glPointSize(9)
    canvas.draw()
    return canvas.shows(square(9))


@application("vertex-program-mode-off", apis="gl")
def a_vertex_program_that_writes_no_size(canvas, cure):
    return _draw_by_vertex_program(canvas, "MOV result.pointsize, 3;" * (not cure))


@application("rewritten-program-crash", apis="gl")
def a_vertex_program_for_each_text(canvas, cure):
    """It is the third text that frees memory twice."""
    gl, right = canvas.gl, []
    for more in "", "MOV result.color.y, 0;", "MOV result.color.z, 0;":
        if cure:
            gl.glBindProgramARB("GL_VERTEX_PROGRAM_ARB", gl.generate("glGenProgramsARB"))
        right.append(_draw_by_vertex_program(canvas, more))
    return all(right)
