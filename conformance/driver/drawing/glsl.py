"""The GLSL of a scene's program, in the dialect of the context."""

from dataclasses import dataclass

from conformance.driver.calls.commands import OUTPUT
from reference import features
from reference.api import Api
from reference.features import Feature
from reference.limits import Limits
from reference.scenes.gl_state import Paint
from reference.scenes.program import (
    CONSTANT_SIZE,
    FORWARD_STEP,
    RIVAL_EXCESS,
    Program,
    Style,
    Write,
)

ATTRIBUTES = ("position", "colour", "size")

_FRAGMENT_COLOURS = {
    Paint.POINT_COORD: "vec4(gl_PointCoord, 1.0, 1.0)",
    Paint.COLOUR_BESIDE_COORD: "{colour} * step(-1.0, gl_PointCoord.x + gl_PointCoord.y)",
}
_STAGE_FEATURES = {
    "GL_TESS_CONTROL_SHADER": (features.TESSELLATION, features.TESSELLATION_POINT_SIZE),
    "GL_TESS_EVALUATION_SHADER": (features.TESSELLATION, features.TESSELLATION_POINT_SIZE),
    "GL_GEOMETRY_SHADER": (features.GEOMETRY, features.GEOMETRY_POINT_SIZE),
}


def sources(program: Program, paint: Paint, clip_x: float | None, limits: Limits) -> dict[str, str]:
    """Return each stage's source. ``clip_x`` clips what is left of that device x."""
    return _Writer(program, limits, clip_x).stages(paint)


@dataclass
class _Writer:
    program: Program
    limits: Limits
    clip_x: float | None
    passed: str = "vs"  # the prefix of the varyings that the latest stage wrote

    @property
    def es(self) -> bool:
        return self.limits.api is Api.GLES2

    @property
    def version(self) -> int:
        program, context = self.program, self.limits.version
        if self.es:
            if not program.ends_in_vertex_stage:
                return 320 if context >= (3, 2) else 310
            return 100 if program.oldest_glsl or context < (3, 0) else 300
        if program.evaluation is not None:
            return 400
        if program.geometry is not None or self.limits.api is Api.GLCORE:
            return 150
        if self.clip_x is not None:
            return 130
        return 110 if program.oldest_glsl or context < (2, 1) else 120

    @property
    def is_old(self) -> bool:
        return self.version < 130

    def stages(self, paint: Paint) -> dict[str, str]:
        program = self.program
        texts = {"GL_VERTEX_SHADER": self._vertex(program.vertex)}
        for stage, write, text in (
            ("GL_TESS_CONTROL_SHADER", program.control, self._control),
            ("GL_TESS_EVALUATION_SHADER", program.evaluation, self._evaluation),
            ("GL_GEOMETRY_SHADER", program.geometry, self._geometry),
        ):
            if write is not None:
                texts[stage] = self._extensions(stage) + text(write)
        texts["GL_FRAGMENT_SHADER"] = self._fragment(paint)
        heading = f"#version {self.version}{' es' if self.es and not self.is_old else ''}"
        return {stage: "\n".join([heading, *lines, ""]) for stage, lines in texts.items()}

    def _extensions(self, stage: str) -> list[str]:
        shader, point_size = _STAGE_FEATURES[stage]
        wanted: list[Feature] = [shader] if self.es and self.version < 320 else []
        if self.es and self.program.es_extensions:
            wanted.append(point_size)
        names = (min(self.limits.extensions & set(feature.es_extensions)) for feature in wanted)
        return [f"#extension {name} : require" for name in names]

    def _vertex(self, write: Write) -> list[str]:
        given, out = ("attribute", "varying") if self.is_old else ("in", "out")
        body = ["gl_Position = position;", "vs_colour = colour;", "vs_size = size;"]
        if self.clip_x is not None:
            body.append(f"gl_ClipDistance[0] = position.x - {self.clip_x!r} * position.w;")
        return [
            f"{given} vec4 position, colour;",
            f"{given} float size;",
            *_varyings(out, "vs"),
            *self._main(body, write, "size", is_last=self.program.ends_in_vertex_stage),
        ]

    def _control(self, write: Write) -> list[str]:
        before, at = self.passed, "[gl_InvocationID]"
        self.passed = "tc"
        body = [
            f"gl_out{at}.gl_Position = gl_in{at}.gl_Position;",
            f"tc_colour{at} = {before}_colour{at};",
            f"tc_size{at} = {before}_size{at};",
            *(f"gl_TessLevelOuter[{edge}] = 1.0;" for edge in range(3)),
            "gl_TessLevelInner[0] = 1.0;",
        ]
        if value := _value(write, f"{before}_size{at}", at):
            body.append(f"gl_out{at}.gl_PointSize = {value};")
        return [
            "layout(vertices = 3) out;",
            *_varyings("in", before, "[]"),
            *_varyings("out", "tc", "[]"),
            *_function("void main()", body),
        ]

    def _evaluation(self, write: Write) -> list[str]:
        # At level 1 the tessellator makes just the three corners.
        corner = "int i = gl_TessCoord.x > 0.5 ? 0 : gl_TessCoord.y > 0.5 ? 1 : 2;"
        return [
            "layout(triangles, point_mode) in;",
            *self._later_stage("te", write, [corner], [], is_last=self.program.geometry is None),
        ]

    def _geometry(self, write: Write) -> list[str]:
        primitive, count = ("triangles", 3) if self.program.emits_three else ("points", 1)
        loop = [f"for (int i = 0; i < {count}; i++) {{"], ["EmitVertex();", "}"]
        return [
            f"layout({primitive}) in;",
            f"layout(points, max_vertices = {count}) out;",
            *self._later_stage("gs", write, *loop, is_last=True),
        ]

    def _later_stage(
        self, name: str, write: Write, opening: list[str], closing: list[str], is_last: bool
    ) -> list[str]:
        before, self.passed = self.passed, name
        body = [
            "gl_Position = gl_in[i].gl_Position;",
            f"{name}_colour = {before}_colour[i];",
            f"{name}_size = {before}_size[i];",
        ]
        return [
            *_varyings("in", before, "[]"),
            *_varyings("out", name),
            *self._main(body, write, f"{before}_size[i]", is_last, opening, closing),
        ]

    def _main(
        self,
        body: list[str],
        write: Write,
        own: str,
        is_last: bool,
        opening: list[str] | None = None,
        closing: list[str] | None = None,
    ) -> list[str]:
        helper: list[str] = []
        if value := _value(write, own, "[i]"):
            helper, body = _styled(self.program.style if is_last else Style.PLAIN, value, body)
        return [*helper, *_function("void main()", [*(opening or []), *body, *(closing or [])])]

    def _fragment(self, paint: Paint) -> list[str]:
        colour = _FRAGMENT_COLOURS.get(paint, "{colour}").format(colour=f"{self.passed}_colour")
        location = "layout(location = 0) " * (self.version >= 300)
        return [
            *["precision mediump float;"] * self.es,
            f"{'varying' if self.is_old else 'in'} vec4 {self.passed}_colour;",
            *[f"{location}out vec4 {OUTPUT};"] * (not self.is_old),
            *_function("void main()", [f"{'gl_FragColor' if self.is_old else OUTPUT} = {colour};"]),
        ]


def _value(write: Write, own: str, index: str) -> str | None:
    return {
        Write.NOTHING: None,
        Write.OWN: own,
        Write.RIVAL: f"{own} + {RIVAL_EXCESS}",
        Write.FORWARD: f"gl_in{index}.gl_PointSize + {FORWARD_STEP}",
        Write.CONSTANT: f"{CONSTANT_SIZE}",
    }[write]


def _styled(style: Style, value: str, body: list[str]) -> tuple[list[str], list[str]]:
    """Return what goes before ``main``, and its body with the write of ``value`` in it."""
    write = f"gl_PointSize = {value};"
    if style is Style.EARLY:
        return [], [write, *body]
    if style is Style.TWICE:
        return [], [f"gl_PointSize = {value} + {RIVAL_EXCESS};", *body, write]
    if style is Style.ACCUMULATED:
        loop = f"for (int k = 0; k < 2; k++) gl_PointSize += 0.25 * ({value});"
        return [], [*body, f"gl_PointSize = 0.5 * ({value});", loop]
    if style is Style.BRANCH:
        choice = ["if (wanted > 6.0) { gl_PointSize = wanted; return; }"]
        choice.append("gl_PointSize = min(wanted, 6.0);")
        return _function("void set_size(float wanted)", choice), [*body, f"set_size({value});"]
    return [], [*body, write]


def _varyings(qualifier: str, prefix: str, array: str = "") -> list[str]:
    return [f"{qualifier} vec4 {prefix}_colour{array};", f"{qualifier} float {prefix}_size{array};"]


def _function(heading: str, body: list[str]) -> list[str]:
    return [f"{heading} {{", *(f"  {line}" for line in body), "}"]
