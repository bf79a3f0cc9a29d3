"""A point's size and shape depend on nothing else."""

from collections.abc import Iterator
from typing import Any

from conformance.cases.declaration import cases
from conformance.cases.layouts import SAFE, every, plain
from reference import features, rules
from reference.api import ALL, DESKTOP, LEGACY, PROGRAMMABLE, Api
from reference.features import Feature
from reference.scenes.calls import Call
from reference.scenes.checked_aspects import Check
from reference.scenes.gl_state import Paint, Target
from reference.scenes.program import Program
from reference.scenes.rect import Rect
from reference.scenes.scene import Scene
from reference.scenes.submission import Setter, Submit

_GL, _ES = (Api.GL,), (Api.GLES1, Api.GLES2)
State = dict[str, Any]


def _on(name: str) -> Call:
    return Call("glEnable", f"GL_{name}")


def _setup(*calls: Call, needs: Feature | None = None) -> State:
    return {"setup": calls, "needs": (needs,) if needs else ()}


def _matrix(*rows: tuple[float, ...]) -> State:
    return {"modelview": sum((*rows, (0, 0, 0, 1)), ())}


@cases(rules.INTERACTION_CURRENT_SIZE)
def size_alone() -> Scene:
    """Only clears and reads come between the draws."""
    return Scene([7, 3, 9, 3], [(20.5, 20.5)] * 4, alone=40, size_only=True)


@cases(rules.INTERACTION_CURRENT_SIZE)
def size_in_one_frame() -> Scene:
    """Nothing at all comes between the draws, so a driver may merge them."""
    return Scene([7, 3, 9, 3, 5, 1], SAFE * 3, size_only=True)


@cases(rules.INTERACTION_CURRENT_SIZE, apis=_GL, submit=[Submit.IMMEDIATE, Submit.DISPLAY_LIST])
def size_between(submit: Submit) -> Scene:
    return Scene([7, 3, 9, 3], SAFE * 2, size_only=True, submit=submit)


@cases(rules.INTERACTION_CURRENT_SIZE, apis=(Api.GLES1,))
def fixed_size_alone() -> Scene:
    return Scene([7, 3, 9, 3], SAFE * 2, size_only=True, setter=Setter.FIXED)


_ANYWHERE = [Submit.ELEMENTS, Submit.BUFFER, Submit.FIRST, Submit.ELEMENT_BUFFER]
_MODERN = [Submit.RANGE_ELEMENTS, Submit.BASE_VERTEX, Submit.INSTANCED, Submit.INDIRECT]
_OLD = [Submit.IMMEDIATE, Submit.ARRAY_ELEMENT, Submit.DISPLAY_LIST, Submit.EVALUATOR]


@cases(rules.INTERACTION_SUBMISSION, apis=_GL, submit=_OLD)
@cases(rules.INTERACTION_SUBMISSION, apis=DESKTOP, submit=[Submit.MULTI_DRAW])
@cases(rules.INTERACTION_SUBMISSION, apis=PROGRAMMABLE, submit=_MODERN)
@cases(rules.INTERACTION_SUBMISSION, submit=_ANYWHERE)
def submission(submit: Submit) -> Scene:
    return plain(submit=submit, program_size=submit is Submit.INSTANCED)


_VIEWS: dict[str, State] = {
    "untouched": {},
    "w_8": {"clip_w": 8},
    "w_small": {"clip_w": 2**-6},
    "near": {"depth": -0.9375},
    "far": {"depth": 0.9375},
    "small_viewport": {"viewport": Rect(0, 0, 64, 64)},
    "wide_viewport": {"viewport": Rect(0, 0, 512, 64)},
    "tall_viewport": {"viewport": Rect(0, 0, 64, 512)},
    "odd_viewport": {"viewport": Rect(-7, -3, 301, 173)},
    "viewport_past_the_framebuffer": {"viewport": Rect(-200, -300, 512, 512)},
}
_MATRICES = {
    "scaled": _matrix((4, 0, 0, 0), (0, 0.25, 0, 0), (0, 0, 2, 0)),
    "mirrored": _matrix((-1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0)),
    "rotated": _matrix((0.6, -0.8, 0, 0.5), (0.8, 0.6, 0, -0.25), (0, 0, 1, 0)),
}


@cases(
    rules.INTERACTION_TRANSFORM,
    apis=_ES,
    state={"depth_range": _setup(Call("glDepthRangef", 0.75, 0.25))},
)
@cases(
    rules.INTERACTION_TRANSFORM,
    apis=DESKTOP,
    state={"depth_range": _setup(Call("glDepthRange", 0.75, 0.25))},
)
@cases(rules.INTERACTION_TRANSFORM, apis=LEGACY, state=_MATRICES)
@cases(rules.INTERACTION_TRANSFORM, state=_VIEWS)
def transform(state: State) -> Scene:
    return plain(**state)


@cases(rules.INTERACTION_FRAMEBUFFER, target=[Target.TEXTURE, Target.RENDERBUFFER])
def framebuffer(target: Target) -> Iterator[Scene]:
    """Into an object, back to the default framebuffer, and into the object again."""
    return (plain(target=each) for each in (target, Target.SURFACE, target))


@cases(rules.INTERACTION_FRAMEBUFFER)
def framebuffer_placement() -> Scene:
    """Centres near a pixel's corners, where an offset meant for the other framebuffer shows."""
    centres = [(0.1875, 0.8125), (0.8125, 0.1875)]
    return every([1, 3], centres, sprite=True, target=Target.TEXTURE)


_FRAGMENT = {
    "blend": _setup(_on("BLEND"), Call("glBlendFunc", "GL_SRC_ALPHA", "GL_ONE_MINUS_SRC_ALPHA")),
    "depth_test": _setup(_on("DEPTH_TEST"), Call("glDepthFunc", "GL_ALWAYS")),
    "depth_mask": _setup(
        _on("DEPTH_TEST"), Call("glDepthFunc", "GL_ALWAYS"), Call("glDepthMask", 0)
    ),
    "stencil_test": _setup(
        _on("STENCIL_TEST"), Call("glStencilOp", "GL_KEEP", "GL_KEEP", "GL_INCR")
    ),
    "dither": _setup(_on("DITHER")),
    "whole_scissor": {"scissor": Rect(0, 0, 512, 512)},
    "sample_coverage": _setup(
        _on("SAMPLE_COVERAGE"), Call("glSampleCoverage", 0.25, 0), needs=features.MULTISAMPLE
    ),
}
_FIXED_FUNCTION = {
    "lighting": _setup(_on("LIGHTING"), _on("LIGHT0")),
    "two_sided_lighting": _setup(
        _on("LIGHTING"), Call("glLightModelf", "GL_LIGHT_MODEL_TWO_SIDE", 1.0)
    ),
    "fog": _setup(_on("FOG")),
    "flat_shading": _setup(Call("glShadeModel", "GL_FLAT")),
    "alpha_test": _setup(_on("ALPHA_TEST"), Call("glAlphaFunc", "GL_GREATER", 0.5)),
    "logic_op": _setup(_on("COLOR_LOGIC_OP"), Call("glLogicOp", "GL_OR")),
    "texture": {"paint": Paint.TEXEL},
    "smooth_hint": _setup(Call("glHint", "GL_POINT_SMOOTH_HINT", "GL_NICEST")),
}


@cases(
    rules.INTERACTION_FRAGMENT,
    apis=_GL,
    state={"pixel_zoom": _setup(Call("glPixelZoom", 2.0, 3.0))},
)
@cases(rules.INTERACTION_FRAGMENT, apis=LEGACY, state=_FIXED_FUNCTION)
@cases(rules.INTERACTION_FRAGMENT, state=_FRAGMENT)
def fragment(state: State) -> Scene:
    return plain(**state)


_CULLING = {
    f"cull_{face.lower()}": _setup(_on("CULL_FACE"), Call("glCullFace", f"GL_{face}"))
    for face in ("FRONT", "BACK", "FRONT_AND_BACK")
} | {
    "clockwise": _setup(_on("CULL_FACE"), Call("glFrontFace", "GL_CW")),
    "polygon_offset": _setup(_on("POLYGON_OFFSET_FILL"), Call("glPolygonOffset", 4.0, 1e9)),
}
_DESKTOP_PRIMITIVES = {
    "polygon_smooth": _setup(_on("POLYGON_SMOOTH")),
    "outlined_polygons": _setup(Call("glPolygonMode", "GL_FRONT_AND_BACK", "GL_LINE")),
    "first_vertex": _setup(
        Call("glProvokingVertex", "GL_FIRST_VERTEX_CONVENTION"), needs=features.PROVOKING_VERTEX
    ),
}
_STIPPLES = {
    "polygon_stipple": _setup(_on("POLYGON_STIPPLE"), Call("glPolygonStipple", (0xAA,) * 128)),
    "edge_flag": _setup(Call("glEdgeFlag", 0)),
}


@cases(rules.INTERACTION_PRIMITIVES, apis=_GL, state=_STIPPLES)
@cases(rules.INTERACTION_PRIMITIVES, apis=DESKTOP, state=_DESKTOP_PRIMITIVES)
@cases(rules.INTERACTION_PRIMITIVES, state=_CULLING)
def polygon_state(state: State) -> Iterator[Scene]:
    """With polygon state set, first alone and then after a triangle."""
    return (plain(after=after, **state) for after in (None, "GL_TRIANGLES"))


_LINE_STIPPLE = _setup(_on("LINE_STIPPLE"), Call("glLineStipple", 1, 0x5555))


@cases(rules.INTERACTION_PRIMITIVES, apis=_GL, state={"stipple": _LINE_STIPPLE})
@cases(
    rules.INTERACTION_PRIMITIVES,
    apis=(*DESKTOP, Api.GLES1),
    state={"smooth": _setup(_on("LINE_SMOOTH"))},
)
@cases(
    rules.INTERACTION_PRIMITIVES,
    apis=(*LEGACY, Api.GLES2),
    state={"wide": _setup(Call("glLineWidth", 4.0))},
)
@cases(rules.INTERACTION_PRIMITIVES, apis=ALL, state={"plain": {}})
def line_state(state: State) -> Iterator[Scene]:
    """With line state set, first alone and then after a line."""
    return (plain(after=after, **state) for after in (None, "GL_LINE_STRIP"))


@cases(rules.INTERACTION_POLYGON_MODE)
def polygon_mode() -> Scene:
    return every([9, 3], SAFE[:1] * 3, submit=Submit.POLYGON_MODE)


@cases(rules.INTERACTION_POLYGON_MODE)
def polygon_mode_shader() -> Scene:
    """Each corner has its own gl_PointSize."""
    sizes, centres = [9, 3, 15], SAFE[:1] * 3
    return Scene(sizes, centres, submit=Submit.POLYGON_MODE, program=Program(), program_size=True)


@cases(rules.INTERACTION_POLYGON_MODE, Check.COORD, apis=_GL, paint=[Paint.REPLACED])
@cases(rules.INTERACTION_POLYGON_MODE, Check.COORD, paint=[Paint.POINT_COORD])
def polygon_mode_sprite(paint: Paint) -> Scene:
    return every(9, SAFE[:1] * 3, submit=Submit.POLYGON_MODE, sprite=True, paint=paint)


@cases(rules.INTERACTION_VARYING, Check.COLOUR, by_shader={"shader_size": True})
@cases(rules.INTERACTION_VARYING, Check.COLOUR, apis=DESKTOP, by_shader={"point_size": False})
def varying(by_shader: bool) -> Scene:
    return plain(sprite=True, paint=Paint.COLOUR_BESIDE_COORD, program_size=by_shader)
