"""Where a point ends: at the scissor box, the viewport, a clip distance, or its own rim."""

import numpy as np

from tests.workarounds.canvas import CENTRE, SIDE, X, Y, application, quad, square


@application("bottom-row", apis="glcore")
def discard_below_the_box(canvas, cure):
    canvas.sized_by_shader(15, "if (gl_FragCoord.y < 16.0) discard;" * cure)
    canvas.gl.glScissor(16, 16, 32, 32)
    canvas.gl.glEnable("GL_SCISSOR_TEST")
    canvas.draw([(32.5, 18.5)])
    return canvas.shows(square(15, (32.5, 18.5)) & (Y > 16))


@application("es2-discards-outside", apis="gles2")
def widen_the_viewport(canvas, cure):
    margin = 8 * cure
    canvas.sized_by_shader(15)
    canvas.gl.glViewport(-margin, -margin, SIDE + 2 * margin, SIDE + 2 * margin)
    canvas.draw([(20.5, -2.5)], side=SIDE + 2 * margin, origin=-margin)
    return canvas.shows(square(15, (20.5, -2.5)))


def _point_or_triangles(canvas, cure, size, centre):
    canvas.gl.glPointSize(size)
    canvas.draw(*((quad(size, centre), "GL_TRIANGLE_STRIP") if cure else ([centre],)))
    return canvas.shows(square(size, centre))


@application("edge-column")
def triangles_at_the_edge(canvas, cure):
    return _point_or_triangles(canvas, cure, 15, (2.5, 20.5))


@application("offset")
def centre_on_the_pixels(canvas, cure):
    centre = np.array([20.125, 20.375])
    canvas.gl.glPointSize(2)
    canvas.draw([centre.round() if cure else centre])
    return canvas.shows(square(2, centre))


@application("minimum-untrue", apis="gles2")
def triangles_below_size_1(canvas, cure):
    canvas.sized_by_shader(0.25)
    centre = (20.25, 20.25)  # too far from any pixel's centre
    canvas.draw(*((quad(0.25, centre), "GL_TRIANGLE_STRIP") if cure else ([centre],)))
    return canvas.shows(square(0.25, centre))


@application("disabled-distance-clips", apis="glcore")
def write_a_positive_distance(canvas, cure):
    canvas.sized_by_shader(9, vertex=f"gl_ClipDistance[0] = {1.0 if cure else -1.0};")
    canvas.draw()
    return canvas.shows(square(9))


def _disc_texture(canvas):
    across = (np.arange(64) + 0.5) / 32 - 1
    texels = np.full((64, 64, 4), 255)
    texels[np.hypot(*np.meshgrid(across, across)) > 1, 3] = 0
    canvas.texture(texels, replaced=True)
    canvas.gl.glEnable("GL_ALPHA_TEST")
    canvas.gl.glAlphaFunc("GL_GREATER", 0.0)


def _is_disc(plane, size, full=255):
    beyond = np.hypot(X - CENTRE[0], Y - CENTRE[1]) - size / 2
    inside, outside = plane[beyond < -2], plane[beyond > 2]
    return (abs(inside - full) <= 1).all() and not outside.any()


@application("smooth-square", "smooth-unclamped", "smooth-coverage-above-one")
def a_sprite_of_a_disc(canvas, cure):
    _disc_texture(canvas) if cure else canvas.gl.glEnable("GL_POINT_SMOOTH")
    canvas.gl.glColor4f(1.0, 1.0, 1.0, 0.2)
    canvas.gl.glPointSize(31)
    canvas.draw()
    return _is_disc(canvas.pixels()[..., 3], 31, 51)


@application("multisample-square", samples=4)
def a_multisampled_sprite_of_a_disc(canvas, cure):
    if cure:
        _disc_texture(canvas)
    canvas.gl.glPointSize(31)
    canvas.draw()
    return _is_disc(canvas.pixels()[..., 0], 31)


@application("multisample-stays-on", "multisample-switch-refused", samples=4)
def edges_on_pixel_boundaries(canvas, cure):
    centre = np.array([20.25, 20.75])
    canvas.gl.glEnable("GL_POINT_SPRITE") if cure else canvas.gl.glDisable("GL_MULTISAMPLE")
    canvas.gl.glPointSize(9)
    canvas.draw([np.floor(centre) + 0.5 if cure else centre])
    return not canvas.gl.take_error() and canvas.shows(square(9, centre))


def _round_point(canvas, cure):
    """Draw a disc, and then go back to squares."""
    _disc_texture(canvas) if cure else canvas.gl.glEnable("GL_POINT_SMOOTH")
    canvas.draw()
    for switch in "POINT_SMOOTH", "POINT_SPRITE", "TEXTURE_2D", "ALPHA_TEST":
        canvas.gl.glDisable(f"GL_{switch}")
    return canvas.pixels()


@application("sampled-smooth-order")
def sprites_of_discs_in_either_framebuffer(canvas, cure):
    pictures = []
    canvas.gl.glPointSize(4)
    for samples in 4, 0, 4:
        canvas.framebuffer(samples)
        pictures.append(_round_point(canvas, cure))
    return pictures[0].any() and np.array_equal(pictures[0], pictures[2])


@application("smoothing-returns")
def a_sprite_of_a_disc_before_squares(canvas, cure):
    canvas.gl.glPointSize(5)
    _round_point(canvas, cure)
    canvas.draw()
    canvas.texture(np.full((4, 4, 4), 255))
    canvas.gl.glDisable("GL_TEXTURE_2D")
    canvas.gl.glGenerateMipmap("GL_TEXTURE_2D")
    canvas.draw([(40.5, 20.5)])
    return canvas.shows(square(5) | square(5, (40.5, 20.5)))
