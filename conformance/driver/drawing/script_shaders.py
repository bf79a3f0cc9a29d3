"""The GLSL of the programs that scripts use. In a compatibility profile they take the same arrays
and matrices as fixed function, so that a script can change the program and nothing else."""

from conformance.driver.calls.commands import OUTPUT
from reference import features
from reference.api import Api
from reference.limits import Limits
from reference.machine import props
from reference.scenes.program import CONSTANT_SIZE, FORWARD_STEP, Program, Write

_COLOURS = {"white": "vec4(1.0)", "coordinates": "vec4(gl_PointCoord, 1.0, 1.0)"}
_SIZES = {
    Write.OWN: "size",
    Write.CONSTANT: f"{CONSTANT_SIZE}",
    Write.FORWARD: f"gl_in[0].gl_PointSize + {FORWARD_STEP}",
}
_FOR_FIXED_FUNCTION = [
    "gl_FrontColor = gl_Color;",
    *(f"gl_TexCoord[{unit}] = gl_MultiTexCoord{unit};" for unit in range(len(props.UNITS))),
]


def sources(shaders: props.Shaders, limits: Limits) -> dict[str, str]:
    stages, api = shaders.stages, limits.api
    version = _version(stages or Program(), limits)
    is_old, texts = version < 130, {}
    if stages:
        given = "attribute" if is_old else "in"
        size = _built_in_size() if shaders.reads_state else _SIZES.get(stages.vertex)
        body = [f"gl_Position = {'ftransform()' if api is Api.GL else 'position'};"]
        body += [f"gl_PointSize = {size};"] * bool(size)
        body += _FOR_FIXED_FUNCTION * (shaders.fragment is None)
        inputs = [f"{given} vec4 position;"] * (api is not Api.GL) + [f"{given} float size;"]
        texts["GL_VERTEX_SHADER"] = inputs + _main(body)
    if stages and stages.evaluation:
        layout = ["layout(triangles, point_mode) in;"]
        texts["GL_TESS_EVALUATION_SHADER"] = layout + _main(_passed_on(stages.evaluation))
    if stages and stages.geometry:
        layout = ["layout(points) in;", "layout(points, max_vertices = 1) out;"]
        body = [*_passed_on(stages.geometry), "EmitVertex();"]
        texts["GL_GEOMETRY_SHADER"] = _geometry_extensions(version, limits) + layout + _main(body)
    if shaders.fragment:
        is_named = not is_old and api is not Api.GL
        texts["GL_FRAGMENT_SHADER"] = [
            *["precision mediump float;"] * (api is Api.GLES2),
            *[f"{'layout(location = 0) ' * (version >= 300)}out vec4 {OUTPUT};"] * is_named,
            *_main([f"{OUTPUT if is_named else 'gl_FragColor'} = {_COLOURS[shaders.fragment]};"]),
        ]
    profile = "" if is_old else {Api.GL: " compatibility", Api.GLES2: " es"}.get(api, "")
    heading = f"#version {version}{profile}"
    return {stage: "\n".join([heading, *lines, ""]) for stage, lines in texts.items()}


def _version(stages: Program, limits: Limits) -> int:
    context = limits.version
    if limits.api is Api.GLES2:
        if stages.geometry:
            return 320 if context >= (3, 2) else 310
        return 300 if context >= (3, 0) else 100
    if stages.evaluation:
        return 400
    if stages.geometry or limits.api is Api.GLCORE:
        return 150
    return 120 if context >= (2, 1) else 110


def _geometry_extensions(version: int, limits: Limits) -> list[str]:
    if limits.api is not Api.GLES2:
        return []
    wanted = [*[features.GEOMETRY] * (version < 320), features.GEOMETRY_POINT_SIZE]
    names = (min(limits.extensions & set(feature.es_extensions)) for feature in wanted)
    return [f"#extension {name} : require" for name in names]


def _built_in_size() -> str:
    terms = (f"{weight} * gl_Point.{name}" for name, weight in props.BUILT_IN_SIZE.items())
    maximum = "gl_Point.sizeMax"
    return " + ".join(terms).replace(maximum, f"min({maximum}, {props.BUILT_IN_CAP})")


def _passed_on(write: Write) -> list[str]:
    return ["gl_Position = gl_in[0].gl_Position;", f"gl_PointSize = {_SIZES[write]};"]


def _main(body: list[str]) -> list[str]:
    return ["void main() {", *(f"  {line}" for line in body), "}"]
