"""Polygons under point state, and polygons drawn as points."""

import numpy as np

from tests.workarounds.canvas import application, quad, square

_CORNERS = quad(20)[[0, 1, 3, 2]]


def _dots(centres):
    return np.any([square(3, centre) for centre in centres], axis=0)


def _as_points(canvas):
    canvas.gl.glPointSize(3)
    canvas.gl.glPolygonMode("GL_FRONT_AND_BACK", "GL_POINT")


@application("polygons-replaced", "polygons-replaced-crash")
def sprites_off_for_triangles(canvas, cure):
    canvas.texture([[(0,) * 4, (0,) * 4], [(0,) * 4, (255,) * 4]], replaced=True)
    canvas.white_vertices()
    if cure:
        canvas.gl.glDisable("GL_POINT_SPRITE")
    canvas.draw(quad(9), "GL_TRIANGLE_STRIP")
    return canvas.shows(square(9))


@application("corners-face-front")
def a_pass_for_each_face(canvas, cure):
    gl, front, back = canvas.gl, _CORNERS[:3], _CORNERS[2::-1] + 30
    canvas.framebuffer()
    _as_points(canvas)
    gl.glEnable("GL_STENCIL_TEST")
    if cure:
        gl.glEnable("GL_CULL_FACE")
        for culled, test in ("GL_BACK", "GL_ALWAYS"), ("GL_FRONT", "GL_NEVER"):
            gl.glCullFace(culled)
            gl.glStencilFunc(test, 0, 255)
            canvas.draw([*front, *back], "GL_TRIANGLES")
    else:
        gl.glStencilFuncSeparate("GL_BACK", "GL_NEVER", 0, 255)
        canvas.draw([*front, *back], "GL_TRIANGLES")
    return canvas.shows(_dots(front))


@application("back-mode-ignored")
def a_pass_for_each_mode(canvas, cure):
    gl, back = canvas.gl, _CORNERS[2::-1]
    gl.glPointSize(3)
    if cure:
        gl.glEnable("GL_CULL_FACE")
        for culled, mode in ("GL_BACK", "GL_FILL"), ("GL_FRONT", "GL_POINT"):
            gl.glCullFace(culled)
            gl.glPolygonMode("GL_FRONT_AND_BACK", mode)
            canvas.draw(back, "GL_TRIANGLES")
    else:
        gl.glPolygonMode("GL_BACK", "GL_POINT")
        canvas.draw(back, "GL_TRIANGLES")
    return canvas.shows(_dots(back))


@application("corners-twice", "quad-corners-outlined")
def corners_as_points(canvas, cure):
    _as_points(canvas)
    canvas.gl.glEnable("GL_BLEND")
    canvas.gl.glBlendFunc("GL_ONE", "GL_ONE")
    canvas.gl.glColor4f(0.2, 0.2, 0.2, 1.0)
    canvas.draw(_CORNERS, "GL_POINTS" if cure else "GL_QUADS")
    return np.array_equal(canvas.pixels()[..., 0], 51 * _dots(_CORNERS))


@application("edge-flags-ignored")
def flagged_corners_as_points(canvas, cure):
    flags = np.array([1, 0, 1], np.uint8)
    flagged = _CORNERS[:3][flags > 0]
    _as_points(canvas)
    canvas.gl.glEdgeFlagPointer(0, flags)
    canvas.gl.glEnableClientState("GL_EDGE_FLAG_ARRAY")
    canvas.draw(*((flagged,) if cure else (_CORNERS[:3], "GL_TRIANGLES")))
    return canvas.shows(_dots(flagged))


@application("emitted-triangles-unculled", apis="glcore")
def cull_in_the_geometry_shader(canvas, cure):
    """The point on the right makes a mirrored square, which faces back."""
    geometry = f"""layout(points) in; layout(triangle_strip, max_vertices = 4) out;
        void main() {{
          vec2 reach = vec2(-sign(gl_in[0].gl_Position.x), 1.0) * 9.0 / 64.0;
          {"if (reach.x * reach.y < 0.0) return;" * cure}
          for (int k = 0; k < 4; k++) {{
            gl_Position = gl_in[0].gl_Position;
            gl_Position.xy += (2.0 * vec2(k % 2, k / 2) - 1.0) * reach;
            EmitVertex();
          }}
        }}"""
    canvas.program(geometry=geometry)
    canvas.gl.glEnable("GL_CULL_FACE")
    canvas.draw([(20.5, 20.5), (40.5, 20.5)])
    return canvas.shows(square(9))


@application("offset-recycled", apis="gles2")
def the_offset_off_for_points(canvas, cure):
    gl, rights = canvas.gl, []
    canvas.sized_by_shader(9)
    gl.glEnable("GL_DEPTH_TEST")
    gl.glClearDepthf(0.75)
    gl.glPolygonOffset(0.0, 2.0**30)
    for _ in range(24):
        gl.glClear("GL_DEPTH_BUFFER_BIT")
        gl.glEnable("GL_POLYGON_OFFSET_FILL")
        canvas.draw(_CORNERS[:3], "GL_TRIANGLES")
        if cure:
            gl.glDisable("GL_POLYGON_OFFSET_FILL")
        canvas.draw()
        rights.append(canvas.shows(square(9)))
    return all(rights)
