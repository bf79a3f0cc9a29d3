"""The features that drawing a scene takes."""

from collections.abc import Iterator

from reference import features
from reference.api import Api
from reference.features import Feature
from reference.scenes.gl_state import Paint, Target
from reference.scenes.program import Program, Stages
from reference.scenes.scene import Scene


def needs(scene: Scene, api: Api) -> Iterator[Feature]:
    yield from scene.needs
    yield from scene.extra.needs if scene.extra else ()
    if scene.lower_left:
        yield features.DESKTOP_GL
    if scene.eye is not None and scene.program is None:
        yield features.FIXED_FUNCTION
    program = scene.program or scene.program_in(api)
    if program is not None:
        yield from _program_needs(program)
    yield from filter(None, (meaning.needs(value) for meaning, value in scene.changes(api)))
    if scene.target is Target.RENDERBUFFER:
        yield features.FRAMEBUFFERS
    if scene.clip_left_of is not None and program is not None:
        yield features.CLIP_DISTANCE
    if scene.paint is Paint.REPLACED and program is not None:
        yield features.COMPATIBILITY


def _program_needs(program: Program) -> Iterator[Feature]:
    yield features.SHADERS
    yield from program.code.needs
    if program.stages is not Stages.LINKED:
        yield features.SEPARABLE if program.stages is Stages.SEPARATE else features.COMPATIBILITY
    for writes, stage, point_size in (
        (
            {program.control, program.evaluation} - {None},
            features.TESSELLATION,
            features.TESSELLATION_POINT_SIZE,
        ),
        ({program.geometry} - {None}, features.GEOMETRY, features.GEOMETRY_POINT_SIZE),
    ):
        if writes:
            yield stage
            if program.es_extensions:
                yield point_size
