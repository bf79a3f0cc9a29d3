"""The scene that a point drawn in some state of the model must look like."""

import math
from typing import Any

from reference.api import LEGACY, Api
from reference.limits import Limits
from reference.machine import props
from reference.machine.answers import Value
from reference.raster.size import derived_size
from reference.scenes.gl_state import NO_ATTENUATION, Paint
from reference.scenes.scene import Scene

State = dict[str, tuple[Value, ...]]

ATTENUATION = "GL_POINT_DISTANCE_ATTENUATION"
ORIGIN = "GL_POINT_SPRITE_COORD_ORIGIN"
SIZE_PARAMETERS = ("GL_POINT_SIZE_MIN", "GL_POINT_SIZE_MAX", "GL_POINT_FADE_THRESHOLD_SIZE")


def of_unit(name: str, unit: Value) -> str:
    """Return the key of a texture unit's own state."""
    return name if unit == props.UNITS[0] else f"{name} of {unit}"


def is_nonfinite(values: tuple[Value, ...]) -> bool:
    return any(isinstance(value, float) and not math.isfinite(value) for value in values)


def scene_of(state: State, centre: tuple[float, float], limits: Limits) -> Scene | None:
    """Return None where the specifications do not say."""
    now: dict[str, Any] = {name: values[0] for name, values in state.items()}
    attenuation: Any = state.get(ATTENUATION, NO_ATTENUATION)
    shaders = props.PROGRAMS[now["program"]]
    mode = now.get("GL_PROGRAM_POINT_SIZE", False)
    if shaders.stages is None or not (mode or limits.api is Api.GLES2):
        size = now["array size" if now.get("GL_POINT_SIZE_ARRAY_OES") else "GL_POINT_SIZE"]
    elif shaders.reads_state:
        size = _built_in_size(now, attenuation)
    else:
        size = props.DRAW_SHADER_SIZE if now["size input is an array"] else now["size input"]
    if size == 0 or is_nonfinite(
        (size, *attenuation, *(now.get(name, 0) for name in SIZE_PARAMETERS))
    ):
        return None
    scene = Scene(
        size,
        [centre],
        smooth=now.get("GL_POINT_SMOOTH", False),
        sprite=now.get("GL_POINT_SPRITE", False),
        lower_left=now.get(ORIGIN) == "GL_LOWER_LEFT",
        size_min=now.get("GL_POINT_SIZE_MIN", 0.0),
        size_max=now.get("GL_POINT_SIZE_MAX"),
        attenuation=attenuation,
        program=shaders.stages,
        program_size=mode and shaders.stages is not None,
        paint=_paint(now, shaders, limits.api),
        multisample=now["GL_MULTISAMPLE"],
        eye=props.DRAW_EYE,
        alone=props.DRAW_SIDE,
        **props.TARGETS[now["target"]].state,
    )
    is_white = scene.paint is Paint.WHITE and shaders.fragment != "coordinates"
    if not (is_white or scene.shape(limits.api).has_whole_pixels):
        return None  # coverage is read from a white point
    # GL_MULTISAMPLE starts on, and the text does not tie fading to sample buffers.
    threshold = now.get("GL_POINT_FADE_THRESHOLD_SIZE", 1.0)
    return None if threshold > max(derived_size(scene, limits)[0], 1) else scene


def _paint(now: dict[str, Any], shaders: props.Shaders, api: Api) -> Paint:
    """WHITE also stands for a colour that is undefined."""
    is_sprite = now.get("GL_POINT_SPRITE", api not in LEGACY)
    if shaders.fragment == "coordinates" and is_sprite:
        # To a scene, POINT_COORD implies a vertex shader. The two look alike.
        return Paint.POINT_COORD if shaders.stages else Paint.REPLACED
    units = [unit for unit in props.UNITS if now.get(of_unit("GL_TEXTURE_2D", unit))]
    if shaders.fragment or not units:
        return Paint.WHITE
    # Each unit's texel replaces the colour, so the last one shows.
    replaces = is_sprite and now[of_unit("GL_COORD_REPLACE", units[-1])]
    return Paint.REPLACED if replaces else Paint.TEXEL


def _built_in_size(now: dict[str, Any], attenuation: tuple[float, ...]) -> float:
    least, most, threshold = (now[name] for name in SIZE_PARAMETERS)
    members = (now["GL_POINT_SIZE"], least, min(most, props.BUILT_IN_CAP), threshold, *attenuation)
    weights = props.BUILT_IN_SIZE.values()
    return float(sum(weight * member for weight, member in zip(weights, members, strict=True)))
