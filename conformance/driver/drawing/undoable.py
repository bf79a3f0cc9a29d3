"""Changes of state that undo themselves, so that every case starts from the same state."""

from itertools import chain
from typing import Any, Self

import numpy as np

from conformance.driver.calls.commands import Commands
from reference.limits import Limits
from reference.machine.point_state import initial_state
from reference.scenes.calls import Call
from reference.scenes.extra import Doubles, Reals

# The arguments that bring back the initial state. ``...`` keeps the argument that was given.
_INITIAL: dict[str, tuple[Any, ...]] = {
    "glActiveTexture": ("GL_TEXTURE0",),
    "glAlphaFunc": ("GL_ALWAYS", 0.0),
    "glBindBuffer": (..., 0),
    "glBindProgramPipeline": (0,),
    "glBindTexture": (..., 0),
    "glBlendFunc": ("GL_ONE", "GL_ZERO"),
    "glClientActiveTexture": ("GL_TEXTURE0",),
    "glClipControl": ("GL_LOWER_LEFT", "GL_NEGATIVE_ONE_TO_ONE"),
    "glColorMask": (1, 1, 1, 1),
    "glCullFace": ("GL_BACK",),
    "glDepthFunc": ("GL_LESS",),
    "glDepthMask": (1,),
    "glDepthRange": (0.0, 1.0),
    "glDepthRangef": (0.0, 1.0),
    "glEdgeFlag": (1,),
    "glFrontFace": ("GL_CCW",),
    "glHint": (..., "GL_DONT_CARE"),
    "glLightModelf": (..., 0.0),
    "glLineStipple": (1, 0xFFFF),
    "glLineWidth": (1.0,),
    "glLogicOp": ("GL_COPY",),
    "glMinSampleShading": (0.0,),
    "glPixelZoom": (1.0, 1.0),
    "glPolygonMode": ("GL_FRONT_AND_BACK", "GL_FILL"),
    "glPolygonOffset": (0.0, 0.0),
    "glPolygonStipple": ((255,) * 128,),
    "glPrimitiveRestartIndex": (0,),
    "glProvokingVertex": ("GL_LAST_VERTEX_CONVENTION",),
    "glSampleCoverage": (1.0, 0),
    "glSampleMaski": (..., 0xFFFFFFFF),
    "glShadeModel": ("GL_SMOOTH",),
    "glStencilFunc": ("GL_ALWAYS", 0, 255),
    "glStencilFuncSeparate": (..., "GL_ALWAYS", 0, 255),
    "glStencilOp": ("GL_KEEP", "GL_KEEP", "GL_KEEP"),
    "glTexEnvi": ("GL_POINT_SPRITE", "GL_COORD_REPLACE", 0),
    "glUseProgram": (0,),
    "glVertexAttribDivisor": (..., 0),
}
_INITIAL_SIZE = Call("glPointSize", 1.0)
_INITIALLY_ENABLED = ("GL_MULTISAMPLE",)


class Changes:
    """Makes calls, and on leaving puts what they changed back to its initial value."""

    def __init__(self, gl: Commands, limits: Limits) -> None:
        self._gl, self._limits = gl, limits
        self._undo: dict[tuple[Call, ...], None] = {}

    def make(self, name: str, *arguments: Any) -> None:
        self._gl.call(name, *(typed(name, argument) for argument in arguments))
        if name == "glPointSizePointerOES":  # it records the buffer that is bound
            self.finally_call(
                Call("glBindBuffer", "GL_ARRAY_BUFFER", 0), Call(name, "GL_FLOAT", 0, 0)
            )
        elif opposite := self._opposite(name, arguments):
            self.finally_call(opposite)

    def finally_call(self, *calls: Call) -> None:
        self._undo[calls] = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        for call in chain.from_iterable(reversed(self._undo)):
            self._gl.call(call.name, *(typed(call.name, value) for value in call.arguments))

    def _opposite(self, name: str, arguments: tuple[Any, ...]) -> Call | None:
        if name in _INITIAL:
            pairs = zip(arguments, _INITIAL[name], strict=True)
            return Call(name, *(given if initial is ... else initial for given, initial in pairs))
        if name.startswith(("glEnable", "glDisable")):
            verb = "glEnable" if arguments[0] in _INITIALLY_ENABLED else "glDisable"
            return Call(verb + name.removeprefix("glEnable").removeprefix("glDisable"), *arguments)
        if name in ("glPointSize", "glPointSizex", "fglPointSize"):
            return _INITIAL_SIZE
        if name.startswith("glPointParameter"):
            return self._initial_parameter(arguments[0])
        raise ValueError(f"{name} is not in the table of initial state")

    def _initial_parameter(self, name: str) -> Call | None:
        values: tuple[Any, ...] | None = initial_state(self._limits).get(name)
        if values is None or name == "GL_POINT_SIZE":  # no parameter: the call was refused
            return None
        if isinstance(values[0], str):
            return Call("glPointParameteri", name, values[0])
        return Call("glPointParameterfv", name, values)


def typed(command: str, argument: Any) -> Any:
    """Turn a tuple into the array that the command reads."""
    if isinstance(argument, Reals):
        return np.array(argument, dtype="f8" if isinstance(argument, Doubles) else "f4")
    if type(argument) is not tuple:
        return argument
    kind = {"fv": np.float32, "iv": np.int32, "xv": np.int32}.get(command[-2:], np.uint8)
    return np.array(argument, dtype=kind)
