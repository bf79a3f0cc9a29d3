"""Plays a script, call by call."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack

from conformance.driver.calls.queries import Values, ask
from conformance.driver.drawing.painter import Painter
from conformance.driver.drawing.undoable import Changes
from reference.api import Api
from reference.arrays import Pixels
from reference.machine.point_state import DRAW_EYE, DRAW_SHADER_SIZE, DRAW_SIDE
from reference.scenes.atlas import PAGE, Atlas
from reference.scenes.calls import Call, Script
from reference.scenes.program import RIVAL_EXCESS, Program
from reference.scenes.scene import Scene

Observation = Values | Pixels | None
Elsewhere = Callable[[], AbstractContextManager[Painter]]  # makes another context current

_STRUCTURE = (
    "glBegin",
    "glEnd",
    "glNewList",
    "glEndList",
    "glCallList",
    "glPushAttrib",
    "glPopAttrib",
)


def play(
    painter: Painter, script: Script, elsewhere: Elsewhere | None = None
) -> Iterator[Observation]:
    """Yield what each call shows. The state is restored once the last has been taken.

    The script must close each glBegin, glNewList and glPushAttrib.
    """
    gl = painter.gl
    centres = [call.arguments for call in script.calls if call.name == "draw"]
    with ExitStack() as stack:
        if centres:
            # With its size mode off, a scene's shader writes the rival of the scene's size.
            scene = Scene(
                DRAW_SHADER_SIZE - RIVAL_EXCESS,
                centres,
                program=Program() if painter.limits.api is Api.GLCORE else None,
                eye=DRAW_EYE,
                alone=DRAW_SIDE,
            )
            stage = stack.enter_context(painter.staged(Atlas(scene, PAGE, DRAW_SIDE, 1, 1)))
        gl.require_clean_start()
        changes = stack.enter_context(Changes(gl, painter.limits))
        points = (range(index, index + 1) for index in range(len(centres)))
        for call in script.calls:
            if call.is_query:
                yield ask(gl, call)
            elif call.name == "draw":
                stage.clear()
                stage.draw(point := next(points), script.bare)
                yield stage.read(point)
            else:
                _command(painter, changes, call)
                yield None
    gl.take_error()


def _command(painter: Painter, changes: Changes, call: Call) -> None:
    if call.name not in _STRUCTURE:
        changes.make(call.name, *call.arguments)
        return
    painter.gl.call(call.name, *call.arguments)
    if call.name == "glNewList":
        changes.finally_call(Call("glDeleteLists", call.arguments[0], 1))
