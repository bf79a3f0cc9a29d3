"""What a context must have for a case to apply to it."""

from dataclasses import dataclass

Version = tuple[int, int]


@dataclass(frozen=True)
class Feature:
    """A feature, with the first version of each API that has it.

    Desktop features go by version alone, so a context is never sent a call newer than itself.
    """

    name: str
    gl: Version | None = None
    glcore: Version | None = (3, 2)
    gles1: Version | None = None
    gles2: Version | None = None
    es_extensions: tuple[str, ...] = ()
    in_webgl: bool = True  # where its version of ES has it


def _either(suffix: str) -> tuple[str, ...]:
    return f"GL_EXT_{suffix}", f"GL_OES_{suffix}"


ALIASED_RANGE = Feature("the aliased range query", (1, 2), None, (1, 0), (2, 0))
RANGE_ELEMENTS = Feature("glDrawRangeElements", (1, 2), gles2=(3, 0))
BGRA_READS = Feature("reading BGRA", (1, 2), es_extensions=("GL_EXT_read_format_bgra",))
MULTISAMPLE = Feature("multisampling", (1, 3), gles1=(1, 0), gles2=(2, 0))
POINT_PARAMETERS = Feature("point parameters", (1, 4), gles1=(1, 1))
MULTI_DRAW = Feature("glMultiDrawArrays", (1, 4))
BUFFERS = Feature("buffer objects", (1, 5), gles1=(1, 1), gles2=(2, 0))
SPRITES = Feature("point sprites", (2, 0), gles1=(1, 1), gles2=(2, 0))
SHADERS = Feature("shaders", (2, 0), gles2=(2, 0))
POINT_COORD = Feature("gl_PointCoord", (2, 1), gles2=(2, 0))
FRAMEBUFFERS = Feature(
    "framebuffer objects", (3, 0), gles2=(2, 0), es_extensions=("GL_OES_framebuffer_object",)
)
RGBA8_RENDERBUFFERS = Feature(
    "RGBA8 renderbuffers", (3, 0), gles2=(3, 0), es_extensions=("GL_OES_rgb8_rgba8",)
)
MULTISAMPLE_FRAMEBUFFERS = Feature("multisample framebuffer objects", (3, 0), gles2=(3, 0))
CLIP_DISTANCE = Feature("gl_ClipDistance", (3, 0))
INSTANCING = Feature("instanced drawing", (3, 1), gles2=(3, 0))
BASE_VERTEX = Feature("glDrawElementsBaseVertex", (3, 2), gles2=(3, 2))
DEPTH_CLAMP = Feature("depth clamping", (3, 2))
PROVOKING_VERTEX = Feature("glProvokingVertex", (3, 2))
INTEGER64 = Feature("glGetInteger64v", (3, 2), gles2=(3, 0))
GEOMETRY = Feature(
    "geometry shaders", (3, 2), gles2=(3, 2), es_extensions=_either("geometry_shader")
)
TESSELLATION = Feature(
    "tessellation shaders", (4, 0), (4, 0), None, (3, 2), _either("tessellation_shader")
)
GEOMETRY_POINT_SIZE = Feature(
    "gl_PointSize in geometry shaders", (3, 2), es_extensions=_either("geometry_point_size")
)
TESSELLATION_POINT_SIZE = Feature(
    "gl_PointSize in tessellation shaders",
    (4, 0),
    (4, 0),
    es_extensions=_either("tessellation_point_size"),
)
INDIRECT = Feature("indirect drawing", (4, 0), (4, 0), gles2=(3, 1))
SIZE_ARRAY = Feature("point size arrays", None, None, (1, 1))
