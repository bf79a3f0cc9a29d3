"""A scene: point state, and the points to draw in it."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reference.api import LEGACY, Api
from reference.arrays import Floats
from reference.calls import FIXED_ONE, Call
from reference.features import Feature
from reference.program import Program, Write

NO_ATTENUATION = (1.0, 0.0, 0.0)


class Rect(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    @staticmethod
    def between(left: int, bottom: int, right: int, top: int) -> "Rect":
        is_empty = right <= left or top <= bottom
        return NOWHERE if is_empty else Rect(left, bottom, right - left, top - bottom)

    @property
    def edges(self) -> tuple[int, int, int, int]:
        return self.x, self.y, self.x + self.width, self.y + self.height

    def overlap(self, other: "Rect") -> "Rect":
        left, bottom, right, top = zip(self.edges, other.edges, strict=True)
        return Rect.between(max(left), max(bottom), min(right), min(top))

    def joined(self, other: "Rect") -> "Rect":
        """Return the smallest rectangle that holds both."""
        if NOWHERE in (self, other):
            return other if self == NOWHERE else self
        left, bottom, right, top = zip(self.edges, other.edges, strict=True)
        return Rect.between(min(left), min(bottom), max(right), max(top))


NOWHERE = Rect(0, 0, 0, 0)


class Shape(Enum):
    ALIASED = "aliased"  # a square of whole pixels, its size rounded
    SPRITE = "sprite"  # the pixel centres inside the unrounded square
    SMOOTH = "smooth"  # a disc, with coverage in alpha
    SAMPLED_DISC = "multisampled disc"
    SAMPLED_SQUARE = "multisampled square"

    @property
    def has_whole_pixels(self) -> bool:
        return self in (Shape.ALIASED, Shape.SPRITE)

    @property
    def is_round(self) -> bool:
        return self in (Shape.SMOOTH, Shape.SAMPLED_DISC)


class Setter(Enum):
    """The command that sets ``GL_POINT_SIZE``."""

    FLOAT = "glPointSize"
    FIXED = "glPointSizex"
    FORTRAN = "fglPointSize"


class Paint(Enum):
    """Where fragments get their colour."""

    WHITE = auto()
    COLOUR = auto()  # a colour per point
    ADDED = auto()  # a dim colour, blended by addition
    TEXEL = auto()  # a texture coordinate per point, into a ramp
    REPLACED = auto()  # the ramp, with coordinate replacement: red is s, green is t
    POINT_COORD = auto()  # gl_PointCoord: red is s, green is t
    COLOUR_BESIDE_COORD = auto()  # COLOUR, from a shader that also reads gl_PointCoord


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


class Target(Enum):
    SURFACE = auto()  # the default framebuffer
    RENDERBUFFER = auto()
    TEXTURE = auto()


@dataclass(frozen=True)
class SizeArray:
    """How sizes are laid out for ``glPointSizePointerOES``."""

    fixed: bool = False
    stride: int = 0
    interleaved: bool = False  # with the positions; sets the stride itself
    buffer_offset: int | None = None  # None: client memory
    enabled: bool = True  # if not, the array holds sizes that must lose


@dataclass(frozen=True, eq=False)
class Scene:
    """Points and the state they are drawn in.

    ``size`` goes wherever the state says that sizes come from, and every other source is given a
    rival size. ``size``, ``depth``, ``alpha`` and ``eye`` hold one value or one per point.
    """

    size: ArrayLike
    # Offsets within a pixel; the atlas gives each point a pixel of its own. With ``alone``,
    # window coordinates.
    centres: ArrayLike

    smooth: bool = False
    sprite: bool = False
    lower_left: bool = False  # the origin of sprite coordinates
    size_min: float = 0.0
    size_max: float | None = None
    attenuation: tuple[float, float, float] = NO_ATTENUATION
    fade_threshold: float = 1.0

    setter: Setter = Setter.FLOAT
    array: SizeArray | None = None
    program: Program | None = None
    program_size: bool = False  # GL_PROGRAM_POINT_SIZE; ES has no such switch

    paint: Paint = Paint.WHITE
    alpha: ArrayLike = 1.0
    depth: ArrayLike = 0.0  # normalized device z
    eye: ArrayLike | None = None  # eye coordinates, where the distance matters
    clip_w: float = 1.0
    modelview: tuple[float, ...] | None = None  # row-major; vertices are moved back to cancel it

    target: Target = Target.SURFACE
    sampled: bool = False  # the framebuffer has sample buffers
    multisample: bool = True  # GL_MULTISAMPLE
    viewport: Rect | None = None
    scissor: Rect | None = None
    clip_left_of: float | None = None  # a user plane at this window x
    depth_clamp: bool = False
    depth_buffer: float | None = None  # clear depth to this device z, and test with GL_LESS

    submit: Submit = Submit.ARRAYS
    alone: int | None = None  # draw each point by itself, and read a square of this side
    size_only: bool = False  # between draws, change the size and no other state
    after: str | None = None  # a primitive to draw, out of sight, just before the points
    setup: tuple[Call, ...] = ()  # state that must make no difference
    needs: tuple[Feature, ...] = ()  # what ``setup`` needs

    @cached_property
    def offsets(self) -> Floats:
        return np.asarray(self.centres, dtype=np.float64).reshape(-1, 2)

    def __len__(self) -> int:
        return len(self.offsets)

    @cached_property
    def sizes(self) -> Floats:
        """Each point's size, as the type that carries it to GL holds it."""
        sizes = self.per_point(self.size)
        if self.setter is Setter.FIXED or (self.array and self.array.fixed):
            return np.round(sizes * FIXED_ONE) / FIXED_ONE
        return sizes.astype(np.float32).astype(np.float64)

    @cached_property
    def eyes(self) -> Floats | None:
        if self.eye is None:
            return None
        return np.broadcast_to(np.asarray(self.eye, dtype=np.float64), (len(self), 3))

    def per_point(self, value: ArrayLike) -> Floats:
        values = np.empty(len(self))
        values[:] = value
        return values

    def only(self, points: list[int]) -> "Scene":
        """Return the same state with some of the points."""
        return replace(
            self,
            size=self.sizes[points],
            centres=self.offsets[points],
            alpha=self.per_point(self.alpha)[points],
            depth=self.per_point(self.depth)[points],
            eye=None if self.eyes is None else self.eyes[points],
        )

    def program_in(self, api: Api) -> Program | None:
        """Return the program that draws: the scene's, or the plainest where one is needed."""
        reads_coord = self.paint in (Paint.POINT_COORD, Paint.COLOUR_BESIDE_COORD)
        if self.program is None and (api not in LEGACY or reads_coord):
            return Program(Write.OWN if self.program_size or api is Api.GLES2 else Write.NOTHING)
        return self.program

    def sized_by_shader(self, api: Api) -> bool:
        return api is Api.GLES2 or (self.program_size and self.program_in(api) is not None)

    def shape(self, api: Api) -> Shape:
        square = self.sprite or api not in LEGACY
        if self.sampled and (self.multisample or api is Api.GLES2):
            return Shape.SAMPLED_SQUARE if square else Shape.SAMPLED_DISC
        if square:
            return Shape.SPRITE
        return Shape.SMOOTH if self.smooth else Shape.ALIASED
