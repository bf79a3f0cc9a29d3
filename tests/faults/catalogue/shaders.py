"""Faults of gl_PointSize."""

from reference import rules
from tests.faults.model import Fault
from tests.faults.points import redrawn
from tests.faults.taps import (
    DRAWS,
    after,
    drawn_with,
    enabled,
    ignored,
    invalid_value,
    miscompiled,
    naming,
    shader_size,
    switched,
    when,
)

_MODE = "GL_PROGRAM_POINT_SIZE"
_WRITE = r"gl_PointSize = [^;]*;"
_MODE_OFF, _MODE_ON = (drawn_with(switched, _MODE, on) for on in (False, True))


def _extension(stage, name):
    return miscompiled(
        stage, r"(#version.*\n)", rf"\1#extension GL_OES_{name}_point_size : enable\n"
    )


# fmt: off
FAULTS = [
    Fault("rounded to a whole size", rules.SHADER_SIZE, "gles2.*.start_2",
          shader_size("floor(SIZE + 0.5)")),
    Fault("floored to a whole size", rules.SHADER_SIZE, "gles2.*.start_2",
          shader_size("floor(SIZE)")),
    Fault("rounded to a half", rules.SHADER_SIZE, "gles2.*.start_2",
          shader_size("floor(SIZE * 2.0 + 0.5) / 2.0")),
    Fault("three sixteenths too large", rules.SHADER_SIZE, "gles2.*.start_1",
          shader_size("SIZE + 0.1875")),
    Fault("kept in 7 bits", rules.SHADER_SIZE, "glcore.*.large.*", shader_size("mod(SIZE, 128.0)")),
    Fault("a constant write is dropped", rules.SHADER_SIZE, "gles2.*.constant",
          miscompiled("VERTEX", r"gl_PointSize = [\d.]+;", "gl_PointSize = 1.0;")),
    Fault("lost on smooth points", rules.SHADER_SIZE, "gl.*",
          when(enabled("GL_POINT_SMOOTH"), _MODE_OFF)),
    Fault("lost on sprites", rules.SHADER_SIZE, "gl.*",
          when(enabled("GL_POINT_SPRITE"), _MODE_OFF)),
    Fault("the first write wins", rules.SHADER_WRITE, "glcore.*.write.twice",
          miscompiled("VERTEX", rf"(?s)({_WRITE}.*){_WRITE}", r"\1")),
    Fault("reading it back gives 0", rules.SHADER_WRITE, "gles2.*.accumulated",
          miscompiled("VERTEX", r"gl_PointSize \+=", "gl_PointSize =")),
    Fault("the vertex stage wins over the geometry stage", rules.SHADER_LAST_STAGE,
          "glcore.*.vs_gs.rival",
          miscompiled("GEOMETRY", _WRITE, "gl_PointSize = gl_in[i].gl_PointSize;")),
    Fault("the evaluation stage's size is lost", rules.SHADER_LAST_STAGE,
          "gles2.*.vs_tcs_tes.nothing", miscompiled("TESS_EVALUATION", _WRITE, "")),
    Fault("the control stage passes the size through", rules.SHADER_FORWARD, "glcore.*.vs_tcs_tes",
          miscompiled("TESS_CONTROL", r"(\.gl_PointSize) \+ [\d.]+", r"\1")),
    Fault("clamped between stages", rules.SHADER_FORWARD, "glcore.*.forward_unclamped",
          miscompiled("GEOMETRY", r"gl_in\[i\]\.gl_PointSize", r"max(\g<0>, 1.0)")),
    Fault("every vertex has the first one's size", rules.SHADER_EMIT, "glcore.*.own",
          miscompiled("GEOMETRY", r"(gl_PointSize = \w+)\[i\]", r"\1[0]")),
    Fault("the mode is always on", rules.SHADER_MODE, "glcore.*.mode_off.vs", _MODE_ON),
    Fault("the mode cannot be turned off", rules.SHADER_MODE, "gl.*.mode_toggled",
          when(naming(_MODE), ignored("glDisable"))),
    Fault("size 1 is taken for unset", rules.SHADER_MODE, "glcore.*.mode_off_size_1",
          when(lambda call: call.gl.context.number("GL_POINT_SIZE") == 1, _MODE_ON)),
    Fault("the mode on without a shader gives 1", rules.SHADER_MODE, "*.mode_on_without_shader",
          when(enabled(_MODE), redrawn(size=lambda p: 1))),
    Fault("beyond the maximum it wraps around", rules.SHADER_CLAMP, "gles2.*.above_maximum.vs",
          shader_size("mod(SIZE, 256.0)")),
    Fault("below the minimum it is culled", rules.SHADER_CLAMP, "gles2.*.below_minimum.vs",
          miscompiled("VERTEX", _WRITE, r"\g<0> if (gl_PointSize < 0.25) gl_Position.z = 9.0;")),
    Fault("the vertex stage's size leaks through", rules.SHADER_ES_DEFAULT, "*.vs_gs.enabled",
          miscompiled("GEOMETRY", "EmitVertex", r"gl_PointSize = gl_in[i].gl_PointSize; \g<0>")),
    Fault("the extension is always enabled", rules.SHADER_ES_EXTENSION, "*.vs_gs",
          _extension("GEOMETRY", "geometry"), says="compiles"),
    Fault("an unwritten size does not compile", rules.SHADER_UNDEFINED, "gles2.*.unwritten.vs",
          miscompiled("VERTEX", r"(?s)\A(?!.*gl_PointSize).*", r"\g<0>#error no size\n"),
          says="does not compile"),
    Fault("a negative size raises an error", rules.SHADER_UNDEFINED, "glcore.*.not_positive",
          after(DRAWS, invalid_value), says="raised GL_INVALID_VALUE"),
]
# fmt: on
