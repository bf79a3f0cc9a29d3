"""The features that drawing a scene takes."""

from collections.abc import Iterator

from reference import features
from reference.api import Api
from reference.features import Feature
from reference.scenes.gl_state import Target
from reference.scenes.program import Program
from reference.scenes.scene import Scene


def needs(scene: Scene, api: Api) -> Iterator[Feature]:
    yield from scene.needs
    program = scene.program_in(api)
    if program is not None:
        yield from _program_needs(program)
    yield from filter(None, (meaning.needs(value) for meaning, value in scene.changes(api)))
    if scene.target is Target.RENDERBUFFER:
        yield features.FRAMEBUFFERS
    if scene.clip_left_of is not None and program is not None:
        yield features.CLIP_DISTANCE


def _program_needs(program: Program) -> Iterator[Feature]:
    yield features.SHADERS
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
