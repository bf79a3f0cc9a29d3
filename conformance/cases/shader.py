"""gl_PointSize, from each stage that can write it."""

from collections.abc import Iterator
from typing import Any

from conformance.cases import layouts
from conformance.cases.declaration import cases, require_smooth_size
from conformance.cases.layouts import ODD_SIZES, SAFE, every, plain, sweep
from conformance.cases.steps import DRAW, point_size
from reference import features, rules
from reference.api import DESKTOP, Api
from reference.limits import Limits
from reference.scenes.calls import Call, Script
from reference.scenes.checked_aspects import Check
from reference.scenes.program import Program, Style, Write
from reference.scenes.scene import Scene

NOTHING, OWN, RIVAL, FORWARD = Write.NOTHING, Write.OWN, Write.RIVAL, Write.FORWARD
_STAGES = {"vs": "vertex", "tcs": "control", "tes": "evaluation", "gs": "geometry"}
# ES cannot evaluate without a control stage.
_CHAINS = ["vs_gs", "vs_tcs_tes", "vs_tcs_tes_gs"]
_DESKTOP_CHAINS = ["vs_tes", "vs_tes_gs"]
_LAST_STAGES = ["vs", "vs_gs", "vs_tcs_tes"]


def _chain(name: str, first: Write, middle: Write, last: Write, **options: Any) -> Program:
    stages = [_STAGES[stage] for stage in name.split("_")]
    writes: dict[str, Any] = dict.fromkeys(stages, middle) | {stages[0]: first} | {stages[-1]: last}
    return Program(**writes, **options)


def _sized(program: Program, sizes: Any = ODD_SIZES, centres: Any = SAFE) -> Scene:
    return every(sizes, centres, program=program, program_size=True)


@cases(rules.SHADER_SIZE)
def whole() -> Scene:
    """Each point of one draw has its own size."""
    return _sized(Program(), range(1, 34), layouts.SPREAD)


@cases(rules.SHADER_SIZE, start=range(1, 5))
def fractions(start: int) -> Scene:
    """Each sixteenth of a size, at each sixteenth of a pixel."""
    return sweep(start + 1 / 32, 1 / 16, program=Program(), program_size=True)


@cases(rules.SHADER_SIZE, size=[64, 127, 200])
def large(size: int) -> Scene:
    return _sized(Program(), size, layouts.SPREAD)


@cases(rules.SHADER_SIZE)
def constant() -> Scene:
    """A literal, which a compiler may turn into state."""
    return _sized(Program(Write.CONSTANT))


@cases(rules.SHADER_SIZE, apis=(Api.GL, Api.GLES2))
def oldest_glsl() -> Scene:
    return _sized(Program(oldest_glsl=True))


@cases(rules.SHADER_SIZE, apis=(Api.GL,))
def sprites() -> Scene:
    return plain(program=Program(), program_size=True, sprite=True)


@cases(rules.SHADER_SIZE, Check.DIAMETER, apis=(Api.GL,))
def smooth(limits: Limits) -> Scene:
    require_smooth_size(12, limits)
    return every([8, 12], layouts.DIAGONAL, program=Program(), program_size=True, smooth=True)


@cases(rules.SHADER_WRITE, style=[Style.TWICE, Style.EARLY, Style.ACCUMULATED, Style.BRANCH])
def write(style: Style) -> Scene:
    return _sized(Program(style=style))


@cases(rules.SHADER_WRITE, chain=_LAST_STAGES[1:], style=[Style.TWICE, Style.EARLY])
def later_write(chain: str, style: Style) -> Scene:
    return _sized(_chain(chain, NOTHING, NOTHING, OWN, style=style))


@cases(rules.SHADER_LAST_STAGE, apis=DESKTOP, chain=_DESKTOP_CHAINS, earlier=[RIVAL, NOTHING])
@cases(rules.SHADER_LAST_STAGE, chain=_CHAINS, earlier=[RIVAL, NOTHING])
def last_stage(chain: str, earlier: Write) -> Scene:
    """The earlier stages write another size, or none."""
    return _sized(_chain(chain, earlier, earlier, OWN))


@cases(rules.SHADER_FORWARD, apis=DESKTOP, chain=_DESKTOP_CHAINS)
@cases(rules.SHADER_FORWARD, chain=_CHAINS)
def forward(chain: str) -> Scene:
    """Each stage adds 2 to the size that it reads from gl_in[]."""
    return _sized(_chain(chain, OWN, FORWARD, FORWARD))


@cases(rules.SHADER_FORWARD)
def forward_unclamped() -> Scene:
    """Only the rasterizer clamps, so a size below the range reaches the next stage as it is."""
    return _sized(Program(OWN, geometry=FORWARD), 0.125, [(0, 0)])


@cases(rules.SHADER_EMIT, write=[OWN, FORWARD])
def emit(write: Write) -> Scene:
    """One invocation emits three points of different sizes."""
    return Scene(
        [9, 3, 15, 5, 7, 1],
        SAFE * 3,
        program=Program(geometry=write, emits_three=True),
        program_size=True,
    )


@cases(rules.SHADER_MODE, chain=_LAST_STAGES)
def mode_off(chain: str) -> Scene:
    """With the mode as it starts, glPointSize wins over the shader."""
    return plain(program=_chain(chain, OWN, OWN, OWN))


@cases(rules.SHADER_MODE)
def mode_off_size_1() -> Scene:
    """The initial size wins too."""
    return every(1, SAFE, program=Program())


@cases(rules.SHADER_MODE)
def mode_toggled() -> Iterator[Scene]:
    """On, off, and on again, with one program."""
    return (plain(program=Program(), program_size=on) for on in (True, False, True))


@cases(rules.SHADER_MODE, apis=(Api.GLCORE,))
def mode_alone() -> Script:
    """Only the switch changes between the draws."""
    on, off = (Call(verb, "GL_PROGRAM_POINT_SIZE") for verb in ("glEnable", "glDisable"))
    return Script(point_size(5), DRAW, on, DRAW, off, DRAW)


@cases(rules.SHADER_MODE)
def mode_off_unwritten() -> Scene:
    return plain(program=Program(NOTHING))


@cases(rules.SHADER_MODE, apis=(Api.GL,))
def mode_on_without_shader() -> Scene:
    """The fixed-function pipeline keeps glPointSize."""
    return plain(program_size=True, needs=(features.SHADERS,))


@cases(rules.SHADER_CLAMP, chain=_LAST_STAGES)
def above_maximum(chain: str, limits: Limits) -> Scene:
    largest = limits.point_range[1]
    return _sized(_chain(chain, OWN, OWN, OWN), [largest + 45, largest + 2, 4 * largest], SAFE[:1])


@cases(rules.SHADER_CLAMP, chain=_LAST_STAGES)
def below_minimum(chain: str, limits: Limits) -> Scene:
    """Whether a minimum below 1 is really drawn so small is judged with the limits."""
    smallest = limits.point_range[0] or 1e-3
    centres = layouts.SPREAD if smallest == 1 else [(0.5, 0.5)]
    return _sized(
        _chain(chain, OWN, OWN, OWN), [smallest / part for part in (10, 1000, 2)], centres
    )


@cases(rules.SHADER_ES_DEFAULT, chain=_CHAINS, extensions={"not_enabled": False, "enabled": True})
def es_default(chain: str, extensions: bool) -> Scene:
    """The vertex shader writes a size, and the later stages do not."""
    return _sized(_chain(chain, OWN, NOTHING, NOTHING, es_extensions=extensions))


@cases(rules.SHADER_ES_EXTENSION, Check.REFUSED, chain=_LAST_STAGES[1:])
def es_without_extension(chain: str) -> Scene:
    return _sized(_chain(chain, OWN, NOTHING, OWN, es_extensions=False))


@cases(rules.SHADER_UNDEFINED, Check.NOTHING)
def not_positive() -> Scene:
    return _sized(Program(), [0, -1, -1e30])


@cases(rules.SHADER_UNDEFINED, Check.NOTHING, apis=DESKTOP, chain=_LAST_STAGES[1:])
@cases(rules.SHADER_UNDEFINED, Check.NOTHING, chain=["vs"])
def unwritten(chain: str) -> Scene:
    return _sized(_chain(chain, OWN, OWN, NOTHING))
