"""The calls that put GL in a scene's state. Whatever is at its initial value is left alone."""

import numpy as np

from conformance.driver.changes import Changes
from conformance.driver.commands import Commands
from conformance.driver.geometry import device_x
from reference.api import DESKTOP, LEGACY, Api
from reference.atlas import Atlas
from reference.scene import NO_ATTENUATION, Paint, Scene, Submit


def set_state(gl: Commands, changes: Changes, atlas: Atlas, api: Api) -> None:
    scene = atlas.scene
    switches = {
        "GL_POINT_SMOOTH": scene.smooth,
        "GL_POINT_SPRITE": scene.sprite and api in LEGACY,
        "GL_PROGRAM_POINT_SIZE": scene.program_size and api in DESKTOP,
        "GL_BLEND": scene.paint is Paint.ADDED,
        "GL_DEPTH_CLAMP": scene.depth_clamp,
        "GL_DEPTH_TEST": scene.depth_buffer is not None,
        "GL_MAP1_VERTEX_4": scene.submit is Submit.EVALUATOR,
    }
    for name, wanted in switches.items():
        if wanted:
            changes.make("glEnable", name)
    _set_parameters(changes, scene)
    if scene.paint is Paint.ADDED:
        changes.make("glBlendFunc", "GL_ONE", "GL_ONE")
    if scene.paint is Paint.REPLACED:
        changes.make("glTexEnvi", "GL_POINT_SPRITE", "GL_COORD_REPLACE", 1)
    if not scene.multisample:
        changes.make("glDisable", "GL_MULTISAMPLE")
    if scene.submit is Submit.POLYGON_MODE:
        changes.make("glPolygonMode", "GL_FRONT_AND_BACK", "GL_POINT")
    if scene.depth_buffer is not None:
        gl.call("glClearDepth" if api in DESKTOP else "glClearDepthf", (scene.depth_buffer + 1) / 2)
    if scene.clip_left_of is not None:
        _set_plane(gl, changes, device_x(scene.clip_left_of, atlas), scene, api)
    for call in scene.setup:
        changes.make(call.name, *call.arguments)


def _set_parameters(changes: Changes, scene: Scene) -> None:
    for name, value, initial in (
        ("GL_POINT_SIZE_MIN", scene.size_min, 0.0),
        ("GL_POINT_SIZE_MAX", scene.size_max, None),
        ("GL_POINT_FADE_THRESHOLD_SIZE", scene.fade_threshold, 1.0),
    ):
        if value != initial:
            changes.make("glPointParameterf", name, value)
    if scene.attenuation != NO_ATTENUATION:
        changes.make("glPointParameterfv", "GL_POINT_DISTANCE_ATTENUATION", scene.attenuation)
    if scene.lower_left:
        changes.make("glPointParameteri", "GL_POINT_SPRITE_COORD_ORIGIN", "GL_LOWER_LEFT")


def _set_plane(gl: Commands, changes: Changes, x: float, scene: Scene, api: Api) -> None:
    if scene.program_in(api) is not None:
        changes.make("glEnable", "GL_CLIP_DISTANCE0")
        return
    command, kind = ("glClipPlane", "f8") if api is Api.GL else ("glClipPlanef", "f4")
    gl.call(command, "GL_CLIP_PLANE0", np.array([1, 0, 0, -x], dtype=kind))
    changes.make("glEnable", "GL_CLIP_PLANE0")
