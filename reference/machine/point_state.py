"""A model of GL's point state: its commands, errors, attribute stack and display lists."""

import math
from typing import Any, NamedTuple

import numpy as np

from reference import features
from reference.api import LEGACY, Api
from reference.limits import FIXED_PRECISION, Limits
from reference.machine import props
from reference.machine.answers import Answer, Value, converted, one_of
from reference.machine.props import DRAW_SIDE
from reference.machine.scene_of import (
    ATTENUATION,
    ORIGIN,
    SIZE_PARAMETERS,
    State,
    is_nonfinite,
    of_unit,
    scene_of,
)
from reference.raster.size import derived_size
from reference.scenes.calls import FIXED_ONE, Call
from reference.scenes.scene import Scene


class Mark(NamedTuple):
    """What a call must have left in one cell of a frame."""

    call: Call
    cell: int
    scene: Scene


Expectation = tuple[Answer, ...] | Scene | list[Mark] | None

_PER_UNIT = ("GL_TEXTURE_2D", "GL_COORD_REPLACE")
_TEXTURING, _REPLACING = (tuple(of_unit(name, unit) for unit in props.UNITS) for name in _PER_UNIT)
_ENABLE_BIT = (
    *("GL_POINT_SMOOTH", "GL_POINT_SPRITE", "GL_PROGRAM_POINT_SIZE", "GL_MULTISAMPLE"),
    *_TEXTURING,
)
_POINT_BIT = (
    *("GL_POINT_SIZE", "GL_POINT_SMOOTH", "GL_POINT_SPRITE", ATTENUATION, ORIGIN),
    *_REPLACING,
    *SIZE_PARAMETERS,
)
_ATTRIBUTE_GROUPS = {
    "GL_POINT_BIT": _POINT_BIT,
    "GL_ENABLE_BIT": _ENABLE_BIT,
    "GL_ALL_ATTRIB_BITS": (*_POINT_BIT, *_ENABLE_BIT, "GL_ACTIVE_TEXTURE"),
    "GL_TEXTURE_BIT": (*_TEXTURING, "GL_ACTIVE_TEXTURE"),
    "GL_MULTISAMPLE_BIT": ("GL_MULTISAMPLE",),
}
_SETTINGS = {"use": "program", "target": "target", "glActiveTexture": "GL_ACTIVE_TEXTURE"}
_WIDEST_PLOT = DRAW_SIDE - 8


def initial_state(limits: Limits) -> State:
    """Return the point state that this context has, by GL name, with its initial values."""
    api = limits.api
    legacy, desktop = api in LEGACY, api in (Api.GL, Api.GLCORE)
    parameters, sprites = limits.has(features.POINT_PARAMETERS), limits.has(features.SPRITES)
    arrays = limits.has(features.SIZE_ARRAY)
    table: tuple[tuple[str, tuple[Value, ...], bool], ...] = (
        ("GL_POINT_SIZE", (1.0,), api is not Api.GLES2),
        ("GL_POINT_SMOOTH", (False,), legacy),
        ("GL_POINT_SIZE_MIN", (0.0,), legacy and parameters),
        ("GL_POINT_SIZE_MAX", (float(limits.largest_known),), legacy and parameters),
        (ATTENUATION, (1.0, 0.0, 0.0), legacy and parameters),
        ("GL_POINT_FADE_THRESHOLD_SIZE", (1.0,), parameters),
        ("GL_POINT_SPRITE", (False,), legacy and sprites),
        ("GL_COORD_REPLACE", (False,), legacy and sprites),
        (ORIGIN, ("GL_UPPER_LEFT",), desktop and sprites),
        ("GL_PROGRAM_POINT_SIZE", (False,), desktop and sprites),
        ("GL_POINT_SIZE_ARRAY_OES", (False,), arrays),
        ("GL_POINT_SIZE_ARRAY_TYPE_OES", ("GL_FLOAT",), arrays),
        ("GL_POINT_SIZE_ARRAY_STRIDE_OES", (0,), arrays),
        ("GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES", (0,), arrays),
        ("GL_POINT_SIZE_ARRAY_POINTER_OES", (0,), arrays),
    )
    return {name: value for name, value, present in table if present}


def limit_state(limits: Limits) -> State:
    """Return the limits that this context told when asked, by GL name."""
    state: State = {}
    if "subpixel_bits" not in dict(limits.unanswered):
        state["GL_SUBPIXEL_BITS"] = (limits.subpixel_bits,)
    if limits.aliased_range:
        state["GL_ALIASED_POINT_SIZE_RANGE"] = tuple(map(float, limits.aliased_range))
    prefixes = ["GL_"] if limits.api in (Api.GL, Api.GLCORE) else []
    if limits.api is Api.GLES1 or limits.version >= (1, 2):
        prefixes.append("GL_SMOOTH_")
    for prefix in prefixes:
        if limits.smooth_range:
            state[f"{prefix}POINT_SIZE_RANGE"] = tuple(map(float, limits.smooth_range))
        if limits.granularity is not None:
            state[f"{prefix}POINT_SIZE_GRANULARITY"] = (float(limits.granularity),)
    return {name: values for name, values in state.items() if not is_nonfinite(values)}


class PointMachine:
    """Follows calls as a conforming context would, and says what each may show.

    ``glGetError`` stands for reading every flag and reporting the first.
    """

    def __init__(self, limits: Limits, sampled: bool = False) -> None:
        self._limits = limits
        self._state = _drawing_state(limits, sampled) | initial_state(limits) | limit_state(limits)
        self._frame: list[Mark] | None = []
        self._errors: list[str] = []
        self._between_begin_and_end = False
        self._stack: list[State] = []
        self._lists: dict[int, list[Call]] = {}
        self._compiling: tuple[int, str, list[Call]] | None = None
        self._array_buffer = 0
        self._errors_are_known = True

    @property
    def state(self) -> State:
        return dict(self._state)

    def apply(self, call: Call) -> Expectation:
        """Return a query's allowed answers, a draw's scene, a frame's marks, or else None."""
        arguments: tuple[Any, ...] = call.arguments
        if (call.is_query or call.name == "draw") and self._between_begin_and_end:
            raise ValueError(f"the state model does not follow {call.name} after glBegin")
        if call.name == "glGetError":
            errors, self._errors = self._errors, []
            known, self._errors_are_known = self._errors_are_known, True
            return (one_of(*dict.fromkeys(errors or ["GL_NO_ERROR"])),) if known else None
        if call.is_query:
            return self._answer(call.name, arguments[-1])
        if call.name == "draw":
            if self._compiling:
                raise ValueError("the state model does not follow a draw into a display list")
            return self._scene(arguments)
        if call.name == "read":
            return list(self._frame or ())
        if call.name == "glNewList":
            self._compiling = (arguments[0], arguments[1], [])
        elif call.name == "glEndList" and self._compiling:
            self._lists[self._compiling[0]] = self._compiling[2]
            self._compiling = None
        elif self._compiling:
            self._compiling[2].append(call)
            if self._compiling[1] == "GL_COMPILE_AND_EXECUTE":
                self._execute(call)
        else:
            self._execute(call)
        return None

    def _execute(self, call: Call) -> None:
        name = call.name
        arguments: tuple[Any, ...] = call.arguments
        if name == "glCallList":
            for listed in self._lists.get(arguments[0], ()):
                self._execute(listed)
        elif name in ("glBegin", "glEnd"):
            self._between_begin_and_end = name == "glBegin"
        elif self._between_begin_and_end:
            # A call that is wrong in two ways may report either.
            self._errors += ["GL_INVALID_OPERATION", *self._change(name, arguments)[1]]
        elif name == "glPushAttrib":
            saved = _ATTRIBUTE_GROUPS.get(arguments[0], ())
            self._stack.append({key: self._state[key] for key in saved if key in self._state})
        elif name == "glPopAttrib":
            self._state |= self._stack.pop()
        elif name == "clear":
            self._frame = []
        elif name in ("plot", "operate"):
            self._mark(call)
        elif name == "glBindBuffer":
            self._array_buffer = arguments[1]
        else:
            change, errors = self._change(name, arguments)
            if any(is_nonfinite(values) for values in change.values()):
                self._errors_are_known = False
                self._state |= {key: (math.nan,) * len(values) for key, values in change.items()}
                return
            self._errors += errors
            if not errors:
                self._state |= change

    def _change(self, name: str, arguments: tuple[Any, ...]) -> tuple[State, list[str]]:
        """Return what a command would set, and the errors that would stop it."""
        if name in ("glPointSize", "glPointSizex", "fglPointSize"):
            size = _number(arguments[0], name)
            return {"GL_POINT_SIZE": (size,)}, ["GL_INVALID_VALUE"] * (size <= 0)
        if name.startswith("glPointParameter"):
            return self._parameter_change(name, *arguments)
        if name.startswith(("glEnable", "glDisable")):
            key = "size input is an array" if "Attrib" in name else self._key(arguments[0])
            return {key: (name.startswith("glEnable"),)}, []
        if name.startswith("glTexEnv"):
            return {self._key(arguments[1]): (bool(np.any(arguments[2])),)}, []
        if name == "glPointSizePointerOES":
            kind, stride, pointer = arguments
            return {
                "array size": (0.0,),
                "GL_POINT_SIZE_ARRAY_TYPE_OES": (kind,),
                "GL_POINT_SIZE_ARRAY_STRIDE_OES": (stride,),
                "GL_POINT_SIZE_ARRAY_POINTER_OES": (pointer,),
                "GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES": (self._array_buffer,),
            }, ["GL_INVALID_ENUM"] * (kind not in ("GL_FLOAT", "GL_FIXED")) + [
                "GL_INVALID_VALUE"
            ] * (stride < 0)
        return self._setting(name, arguments), []

    def _setting(self, name: str, arguments: tuple[Any, ...]) -> State:
        if name in _SETTINGS:
            return {_SETTINGS[name]: arguments}
        if name == "glVertexAttrib1f":
            return {"size input": (_number(arguments[1], name),)}
        if name == "size_array":
            return {"array size": (props.DRAW_SHADER_SIZE,)}
        if name == "reload":  # another object, so another state to repeat points in
            return {"reloads": (int(self._state["reloads"][0]) + 1,)}
        if name in ("relink", "delete", "switch_context", "glFlush"):
            return {}
        raise ValueError(f"the state model does not know {name}")

    def _parameter_change(self, name: str, parameter: str, given: Any) -> tuple[State, list[str]]:
        values = given if isinstance(given, tuple) else (given,)
        known = parameter in (*SIZE_PARAMETERS, ATTENUATION, ORIGIN) and parameter in self._state
        if not known:
            return {}, ["GL_INVALID_ENUM"]
        if parameter == ATTENUATION and not name.endswith("v"):
            raise ValueError("no core specification says what one coefficient alone does")
        if parameter == ORIGIN:
            is_corner = values[0] in ("GL_LOWER_LEFT", "GL_UPPER_LEFT")
            return {parameter: values}, ["GL_INVALID_ENUM", "GL_INVALID_VALUE"] * (not is_corner)
        numbers = tuple(_number(value, name) for value in values)
        negative = parameter in SIZE_PARAMETERS and numbers[0] < 0
        return {parameter: numbers}, ["GL_INVALID_VALUE"] * negative

    def _answer(self, query: str, name: str) -> tuple[Answer, ...] | None:
        values = self._state[self._key(name)]
        if is_nonfinite(values):
            return None
        is_initial_maximum = name == "GL_POINT_SIZE_MAX" and values == (self._limits.largest_known,)
        if is_initial_maximum and not self._limits.has_usable_ranges:
            return None
        storage_error = FIXED_PRECISION if self._limits.api is Api.GLES1 else 0.0
        return tuple(converted(value, query, storage_error) for value in values)

    def _scene(self, centre: tuple[float, float]) -> Scene | None:
        state = self._state
        scene = scene_of(state, centre, self._limits)
        # A draw from an array leaves the current value indeterminate.
        if state.get("GL_POINT_SIZE_ARRAY_OES", (False,))[0]:
            state["GL_POINT_SIZE"] = (math.nan,)
        if state["size input is an array"][0]:
            state["size input"] = (math.nan,)
        return scene

    def _mark(self, call: Call) -> None:
        arguments: tuple[Any, ...] = call.arguments
        if call.name == "plot":
            scene = self._scene(props.CELL_CENTRE)
            if not (
                scene and derived_size(scene, self._limits)[0] <= _WIDEST_PLOT
            ):  # it may reach into any cell
                self._frame = None
        elif props.OPERATIONS[arguments[1]].leaves_mark:
            # It is judged as the point that it looks like, if the driver has one.
            scene = Scene(props.MARK_SIDE, [props.CELL_CENTRE], alone=DRAW_SIDE)
            if not self._limits.has_usable_ranges or self._limits.point_range[1] < props.MARK_SIDE:
                return
        else:
            return
        if scene and self._frame is not None:
            self._frame.append(Mark(call, arguments[0], scene))

    def _key(self, name: str) -> str:
        return of_unit(name, self._state["GL_ACTIVE_TEXTURE"][0]) if name in _PER_UNIT else name


def _drawing_state(limits: Limits, sampled: bool) -> State:
    """Return what else decides a script's points, as its player first sets it."""
    is_legacy = limits.api in LEGACY
    return {
        "GL_MULTISAMPLE": (True,),
        "GL_ACTIVE_TEXTURE": (props.UNITS[0],),
        **dict.fromkeys((*_TEXTURING, *_REPLACING), (False,)),
        "program": ("none" if is_legacy else "sized",),
        "reloads": (0,),
        "target": ("sampled" if sampled else "surface",),
        "size input": (props.DRAW_SHADER_SIZE if is_legacy else math.nan,),
        "size input is an array": (not is_legacy,),
        "array size": (0.0,),  # unknown
    }


def _number(argument: float, command: str) -> float:
    """Return the value that a command's parameter type makes of an argument."""
    if command.endswith(("x", "xv")):
        return argument / FIXED_ONE
    return float(np.float32(argument))
