"""The features that drawing a scene takes."""

from collections.abc import Iterator

from reference import features
from reference.api import LEGACY, Api
from reference.features import Feature
from reference.program import Program
from reference.scene import NO_ATTENUATION, Paint, Scene, Submit, Target

_SUBMISSIONS = {
    Submit.BUFFER: features.BUFFERS,
    Submit.ELEMENT_BUFFER: features.BUFFERS,
    Submit.RANGE_ELEMENTS: features.RANGE_ELEMENTS,
    Submit.BASE_VERTEX: features.BASE_VERTEX,
    Submit.MULTI_DRAW: features.MULTI_DRAW,
    Submit.INSTANCED: features.INSTANCING,
    Submit.INDIRECT: features.INDIRECT,
}


def needs(scene: Scene, api: Api) -> Iterator[Feature]:
    yield from scene.needs
    program = scene.program_in(api)
    if program is not None:
        yield from _program_needs(program)
    if scene.submit in _SUBMISSIONS:
        yield _SUBMISSIONS[scene.submit]
    has_parameters = scene.attenuation != NO_ATTENUATION or (
        scene.size_min,
        scene.size_max,
        scene.fade_threshold,
    ) != (0, None, 1)
    wanted = (
        (features.POINT_PARAMETERS, has_parameters),
        (features.SPRITES, scene.lower_left or (scene.sprite and api in LEGACY)),
        (features.POINT_COORD, scene.paint in (Paint.POINT_COORD, Paint.COLOUR_BESIDE_COORD)),
        (features.SIZE_ARRAY, scene.array is not None),
        (features.FRAMEBUFFERS, scene.target is not Target.SURFACE),
        (features.RGBA8_RENDERBUFFERS, scene.target is Target.RENDERBUFFER),
        (features.MULTISAMPLE, scene.sampled),
        (features.DEPTH_CLAMP, scene.depth_clamp),
        (features.CLIP_DISTANCE, scene.clip_left_of is not None and program is not None),
    )
    yield from (feature for feature, used in wanted if used)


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
