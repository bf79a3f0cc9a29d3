"""The calls that put GL in a scene's state. Whatever is at its initial value is left alone."""

import numpy as np

from conformance.driver.calls.commands import Commands
from conformance.driver.drawing.geometry import device_x
from conformance.driver.drawing.undoable import Changes
from reference.api import DESKTOP, Api
from reference.scenes.atlas import Atlas
from reference.scenes.scene import Scene


def set_state(gl: Commands, changes: Changes, atlas: Atlas, api: Api) -> None:
    scene = atlas.scene
    if scene.unit:
        changes.make("glActiveTexture", f"GL_TEXTURE{scene.unit}")
    for meaning, value in scene.changes(api):
        for call in meaning.calls(value) or ():
            changes.make(call.name, *call.arguments)
    if scene.depth_buffer is not None:
        gl.call("glClearDepth" if api in DESKTOP else "glClearDepthf", (scene.depth_buffer + 1) / 2)
    if scene.clip_left_of is not None:
        _set_plane(gl, changes, device_x(scene.clip_left_of, atlas), scene, api)
    for call in scene.setup:
        changes.make(call.name, *call.arguments)


def _set_plane(gl: Commands, changes: Changes, x: float, scene: Scene, api: Api) -> None:
    if scene.program_in(api) is not None:
        changes.make("glEnable", "GL_CLIP_DISTANCE0")
        return
    command, kind = ("glClipPlane", "f8") if api is Api.GL else ("glClipPlanef", "f4")
    gl.call(command, "GL_CLIP_PLANE0", np.array([1, 0, 0, -x], dtype=kind))
    changes.make("glEnable", "GL_CLIP_PLANE0")
