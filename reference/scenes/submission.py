"""How the harness gets a scene to GL. None of it may change what is drawn."""

from dataclasses import dataclass
from enum import Enum, auto

from reference import features
from reference.features import Feature
from reference.scenes.calls import Call
from reference.scenes.gl_state import state


class Setter(Enum):
    """The command that sets ``GL_POINT_SIZE``."""

    FLOAT = "glPointSize"
    FIXED = "glPointSizex"
    FORTRAN = "fglPointSize"


class Submit(Enum):
    """How vertices reach GL."""

    ARRAYS = auto()  # client memory where the API allows it
    BUFFER = auto()
    FIRST = auto()  # glDrawArrays from a non-zero first
    ELEMENTS = auto()
    ELEMENT_BUFFER = auto()
    RANGE_ELEMENTS = auto()
    BASE_VERTEX = auto()
    MULTI_DRAW = auto()
    INSTANCED = auto()
    INDIRECT = auto()
    IMMEDIATE = auto()
    ARRAY_ELEMENT = auto()
    DISPLAY_LIST = auto()
    EVALUATOR = auto()
    POLYGON_MODE = auto()  # as the corners of triangles, in polygon mode GL_POINT


@dataclass(frozen=True)
class SizeArray:
    """How sizes are laid out for ``glPointSizePointerOES``."""

    fixed: bool = False
    stride: int = 0
    interleaved: bool = False  # with the positions; sets the stride itself
    buffer_offset: int | None = None  # None: client memory
    enabled: bool = True  # if not, the array holds sizes that must lose


_SUBMIT_NEEDS = {
    Submit.BUFFER: features.BUFFERS,
    Submit.ELEMENT_BUFFER: features.BUFFERS,
    Submit.RANGE_ELEMENTS: features.RANGE_ELEMENTS,
    Submit.BASE_VERTEX: features.BASE_VERTEX,
    Submit.MULTI_DRAW: features.MULTI_DRAW,
    Submit.INSTANCED: features.INSTANCING,
    Submit.INDIRECT: features.INDIRECT,
}
_SUBMIT_CALLS = {
    Submit.EVALUATOR: [Call("glEnable", "GL_MAP1_VERTEX_4")],
    Submit.POLYGON_MODE: [Call("glPolygonMode", "GL_FRONT_AND_BACK", "GL_POINT")],
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Submission:
    setter: Setter = Setter.FLOAT
    array: SizeArray | None = state(None, needs=features.SIZE_ARRAY)
    submit: Submit = state(Submit.ARRAYS, _SUBMIT_CALLS.get, _SUBMIT_NEEDS.get)
    alone: int | None = None  # draw each point by itself, and read a square of this side
    size_only: bool = False  # between draws, change the size and no other state
    after: str | None = None  # a primitive to draw, out of sight, just before the points
    setup: tuple[Call, ...] = ()  # state that must make no difference
    needs: tuple[Feature, ...] = ()  # what ``setup`` needs
