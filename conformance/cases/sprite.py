"""Sprites: the unrounded square, and the coordinates across it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from conformance.cases import layouts
from conformance.cases.declaration import Level, cases, require_size
from conformance.cases.layouts import SAFE, every, plain, subpixel_grid, sweep
from reference import rules
from reference.api import LEGACY, PROGRAMMABLE, Api
from reference.limits import Limits
from reference.scenes.checked_aspects import Check
from reference.scenes.gl_state import Paint, Target
from reference.scenes.scene import Scene

# Where sprites are the only points, they get the sizes that aliased points get elsewhere.
_SPRITES_ONLY = (Api.GLCORE, Api.GLES2)
_TARGETS = [Target.SURFACE, Target.TEXTURE]
_COORDINATE_SIZES = [8, 2, 3, 5.5, 16, 33.25]


@cases(rules.SPRITE_SQUARE, start=range(1, 9))
def fractions(start: int) -> Scene:
    """Each sixteenth of a size, at each sixteenth of a pixel."""
    return sweep(start, 1 / 16, sprite=True)


@cases(rules.SPRITE_SQUARE, size=[16.25, 31.5, 32, 63.75, 64, 127.125, 128, 254.5])
def large(size: float, limits: Limits) -> Scene:
    require_size(size, limits.point_range[1])
    return every(size, sprite=True)


@cases(rules.SPRITE_SQUARE, size=[1.375, 2.625, 6])
def alone(size: float) -> Scene:
    """One point per draw, so that no batch hides a fault."""
    return every(size, np.add(layouts.SPREAD, 20), sprite=True, alone=40)


@cases(rules.SPRITE_IDEAL)
def ideal() -> Scene:
    return every([1.375, 2.625, 5, 12.25], subpixel_grid(8), sprite=True)


@cases(rules.SPRITE_COORD, Check.COORD, apis=LEGACY, target=_TARGETS)
def replaced(target: Target) -> Scene:
    """Coordinate replacement, read through a texture."""
    return every(_COORDINATE_SIZES, sprite=True, paint=Paint.REPLACED, target=target)


@cases(rules.SPRITE_COORD, Check.COORD, apis=PROGRAMMABLE, target=_TARGETS)
def point_coord(target: Target) -> Scene:
    return every(_COORDINATE_SIZES, sprite=True, paint=Paint.POINT_COORD, target=target)


@cases(rules.SPRITE_ORIGIN, Check.COORD, apis=(Api.GL,), paint=[Paint.REPLACED], target=_TARGETS)
@cases(rules.SPRITE_ORIGIN, Check.COORD, paint=[Paint.POINT_COORD], target=_TARGETS)
def lower_left(paint: Paint, target: Target) -> Scene:
    return every(_COORDINATE_SIZES, sprite=True, paint=paint, target=target, lower_left=True)


@cases(rules.SPRITE_COORD, Check.COORD, apis=PROGRAMMABLE)
def framebuffer_changed() -> Iterator[Scene]:
    """One program draws to an object and then to the default framebuffer."""
    return (plain(sprite=True, paint=Paint.POINT_COORD, target=to) for to in reversed(_TARGETS))


@cases(rules.SPRITE_COORD, Check.COORD, apis=PROGRAMMABLE)
def overhanging() -> Scene:
    """Coordinates span the whole square, also where the framebuffer's edge cuts it."""
    return Scene(15, [(20.5, 2.5)], sprite=True, paint=Paint.POINT_COORD, alone=40)


@cases(rules.SPRITE_ORIGIN, Check.COORD)
def origin_changed() -> Iterator[Scene]:
    """One program draws with each origin in turn."""
    state: dict[str, Any] = {"sprite": True, "paint": Paint.POINT_COORD, "target": Target.TEXTURE}
    return (plain(lower_left=lower, **state) for lower in (False, True, False))


@cases(rules.SPRITE_DATA, Check.COLOUR, apis=LEGACY, paint=[Paint.TEXEL])
@cases(rules.SPRITE_DATA, Check.COLOUR, paint=[Paint.COLOUR, Paint.ADDED])
def data(paint: Paint) -> Scene:
    """A colour per point, one fragment per pixel, and a texture coordinate left unreplaced."""
    return every([8, 3, 15, 32], [*SAFE, (0, 0), (0.5, 0.5)], sprite=True, paint=paint)


@cases(rules.SPRITE_DATA)
def depth() -> Scene:
    """Just in front of the depth buffer every fragment passes; just behind it, none does."""
    return plain(sprite=True, depth=0.25 + np.tile([-1, 1], 4) / 2048, depth_buffer=0.25)


@cases(rules.SPRITE_SMOOTH, Check.SHAPE | Check.COLOUR)
def smoothing_ignored() -> Scene:
    return plain(sprite=True, smooth=True)


@cases(rules.SPRITE_SQUARE, level=Level.EXHAUSTIVE, start=layouts.FINE_BANDS)
def fine(start: int) -> Scene:
    """Each thirty-second of a size, at each sixteenth of a pixel."""
    return sweep(start + 1 / 64, layouts.FINE_STEP, sprite=True)


@cases(
    rules.SPRITE_SQUARE,
    apis=_SPRITES_ONLY,
    level=Level.EXHAUSTIVE,
    size=layouts.EACH_WHOLE_SIZE[8:],
)
def whole_grid(size: int, limits: Limits) -> Scene:
    """One whole size, at every sixteenth of a pixel."""
    require_size(size, limits.point_range[1])
    return every(size, subpixel_grid())


@cases(rules.SPRITE_SQUARE, apis=_SPRITES_ONLY, level=Level.EXHAUSTIVE, start=layouts.LARGE_BANDS)
def large_grid(start: int, limits: Limits) -> Iterator[Scene]:
    """Each of a band of large sizes, at every sixteenth of a pixel."""
    return layouts.large_band(start, limits)
