"""Plain GL for witnesses. It shares no drawing or judging code with the suite."""

import ctypes

import numpy as np

from conformance.driver.calls.entry_points import constant
from tests.faults.blind.draws import asked

SIDE = 32
WHITE = "colour = vec4(1.0);"
_VERSIONS = {
    "gl": "#version 330 compatibility\n",
    "glcore": "#version 330 core\n",
    "gles2": "#version 320 es\n",
}


class Plain:
    """A new context with a viewport of `SIDE` pixels. Enums go by name, and lists are floats."""

    def __init__(self, gl, api):
        self._gl, self._api, self._kept = gl, api, []
        self.glViewport(0, 0, SIDE, SIDE)
        self.clear()
        if api == "glcore":
            self.glBindVertexArray(self.new("VertexArrays"))

    def __getattr__(self, name):
        return lambda *arguments: getattr(self._gl, name)(*map(self._converted, arguments))

    def _converted(self, argument):
        if isinstance(argument, list):
            argument = np.array(argument, "f4")
        if isinstance(argument, np.ndarray):
            self._kept.append(argument)  # a client array is read later
            return argument.ctypes.data
        return constant(argument) if isinstance(argument, str) else argument

    def new(self, kind):
        return asked(getattr(self, f"glGen{kind}"), 1)

    def enable(self, *names):
        for name in names:
            self.glEnable(f"GL_{name}")

    def clear(self):
        self.glClear(constant("GL_COLOR_BUFFER_BIT") | constant("GL_DEPTH_BUFFER_BIT"))

    def program(self, vertex="gl_PointSize = 8.0;", fragment=WHITE, captured=None, **stages):
        """Link and use a program. A stage is its declarations, a `|`, and the body of `main`."""
        program = self.glCreateProgram()
        for stage, text in {"vertex": vertex, "fragment": fragment, **stages}.items():
            head, _, body = text.rpartition(" | ")
            if stage == "vertex":
                head += "\nlayout(location = 0) in vec4 place;"
                body = f"gl_Position = place; {body}"
            if stage == "fragment":
                head = f"precision highp float;\n{head}\nout vec4 colour;"
            source = f"{_VERSIONS[self._api]}{head}\nvoid main() {{ {body} }}\n".encode()
            shader = self.glCreateShader(f"GL_{stage.upper()}_SHADER")
            self.glShaderSource(shader, 1, ctypes.byref(ctypes.c_char_p(source)), None)
            self.glCompileShader(shader)
            self.glAttachShader(program, shader)
        if captured:
            names = ctypes.byref(ctypes.c_char_p(captured))
            self.glTransformFeedbackVaryings(program, 1, names, "GL_INTERLEAVED_ATTRIBS")
        self.glLinkProgram(program)
        assert asked(self.glGetProgramiv, program, "GL_LINK_STATUS"), "the witness does not link"
        self.glUseProgram(program)
        if self._api != "gles2":
            self.enable("PROGRAM_POINT_SIZE")
        return program

    def vertices(self, *places):
        """Set the positions, each of two to four clip coordinates."""
        data = np.array([(*place, *(0, 0, 0, 1)[len(place) :]) for place in places], "f4")
        self.glBindBuffer("GL_ARRAY_BUFFER", self.new("Buffers"))
        self.glBufferData("GL_ARRAY_BUFFER", data.nbytes, data, "GL_STATIC_DRAW")
        if self._api != "gles1" and asked(self.glGetIntegerv, "GL_CURRENT_PROGRAM"):
            self.glVertexAttribPointer(0, 4, "GL_FLOAT", 0, 0, None)
            self.glEnableVertexAttribArray(0)
        else:
            self.glVertexPointer(4, "GL_FLOAT", 0, None)
            self.glEnableClientState("GL_VERTEX_ARRAY")
        self.glBindBuffer("GL_ARRAY_BUFFER", 0)

    def point(self, *place):
        """Draw a point, by default in the middle, and return the pixels."""
        self.vertices(place or (0, 0))
        self.glDrawArrays("GL_POINTS", 0, 1)
        return self.pixels()

    def triangle(self):
        self.vertices((-0.5, -0.5), (0.5, -0.5), (0, 0.5))
        self.glDrawArrays("GL_TRIANGLES", 0, 3)
        return self.pixels()

    def pixels(self):
        """Indexed [row from the bottom, column, channel], without alpha."""
        pixels = np.zeros((SIDE, SIDE, 4), "u1")
        self.glReadPixels(0, 0, SIDE, SIDE, "GL_RGBA", "GL_UNSIGNED_BYTE", pixels)
        return pixels[..., :3].astype(int)

    def framebuffer(self, samples=0, depth="GL_DEPTH_COMPONENT24"):
        self.glBindFramebuffer("GL_FRAMEBUFFER", framebuffer := self.new("Framebuffers"))
        for layout, place in ("GL_RGBA8", "GL_COLOR_ATTACHMENT0"), (depth, "GL_DEPTH_ATTACHMENT"):
            self.glBindRenderbuffer("GL_RENDERBUFFER", buffer := self.new("Renderbuffers"))
            self.glRenderbufferStorageMultisample("GL_RENDERBUFFER", samples, layout, SIDE, SIDE)
            self.glFramebufferRenderbuffer("GL_FRAMEBUFFER", place, "GL_RENDERBUFFER", buffer)
        self.clear()
        return framebuffer

    def resolved(self):
        """Return the pixels of the multisampled framebuffer object, which is then unbound."""
        box, sampled = (0, 0, SIDE, SIDE), asked(self.glGetIntegerv, "GL_FRAMEBUFFER_BINDING")
        single = self.framebuffer()
        self.glBindFramebuffer("GL_READ_FRAMEBUFFER", sampled)
        self.glBlitFramebuffer(*box, *box, "GL_COLOR_BUFFER_BIT", "GL_NEAREST")
        self.glBindFramebuffer("GL_FRAMEBUFFER", single)
        return self.pixels()


def lit(pixels):
    return np.count_nonzero(pixels.any(axis=2))
