"""The coordinates across a sprite."""

import numpy as np

from tests.workarounds.canvas import X, Y, application, square

_CORNER = (20, 20)
_QUARTER = [[(0,) * 4, (0,) * 4], [(0,) * 4, (255,) * 4]]  # white where s and t are over a half
_LOWER_RIGHT = square(8, _CORNER) & (X > 20) & (Y < 20)


def _fragment_shader(canvas, colour):
    source = f"#version 120\nuniform sampler2D image; void main() {{ gl_FragColor = {colour}; }}"
    canvas.gl.glUseProgram(canvas.gl.program({"GL_FRAGMENT_SHADER": source}, ()))


def _sprite(canvas):
    canvas.gl.glEnable("GL_POINT_SPRITE")
    canvas.gl.glPointSize(8)
    canvas.draw([_CORNER])
    return canvas.pixels()[..., 0] > 0


@application("coordinates-stale", apis="glcore")
def flip_in_the_shader(canvas, cure):
    """The shader keeps the half where t is small: the upper one, and then the lower."""
    fragment = "if (abs(flip - gl_PointCoord.y) > 0.5) discard;"
    program = canvas.sized_by_shader(8, fragment, head="uniform float flip;")
    canvas.draw([_CORNER])
    canvas.pixels()
    if cure:
        canvas.gl.glUniform1f(canvas.gl.uniform(program, "flip"), 1.0)
    else:
        canvas.gl.glPointParameteri("GL_POINT_SPRITE_COORD_ORIGIN", "GL_LOWER_LEFT")
    canvas.draw([_CORNER])
    return canvas.shows(square(8, _CORNER) & (Y < 20))


@application("replacement-crash", apis="gl")
def point_coord_after_plain_sprites(canvas, cure):
    _sprite(canvas)
    canvas.texture(_QUARTER, replaced=not cure)
    canvas.white_vertices()
    if cure:
        _fragment_shader(canvas, "gl_Color * texture2D(image, gl_PointCoord)")
    return np.array_equal(_sprite(canvas), _LOWER_RIGHT)


@application("replacement-stale", apis="gl")
def point_coord_in_place_of_the_switch(canvas, cure):
    canvas.texture(_QUARTER)
    canvas.gl.glMultiTexCoord4f("GL_TEXTURE0", 0.75, 0.75, 0.0, 1.0)
    before = _sprite(canvas)
    if cure:
        _fragment_shader(canvas, "texture2D(image, gl_PointCoord)")
    else:
        canvas.gl.glTexEnvi("GL_POINT_SPRITE", "GL_COORD_REPLACE", 1)
    return np.array_equal([before, _sprite(canvas)], [square(8, _CORNER), _LOWER_RIGHT])


@application("q-undivided")
def divide_beforehand(canvas, cure):
    canvas.texture(_QUARTER)
    s, q = (0.375 / 0.5, 1.0) if cure else (0.375, 0.5)
    canvas.gl.glMultiTexCoord4f("GL_TEXTURE0", s, s, 0.0, q)
    return np.array_equal(_sprite(canvas), square(8, _CORNER))
