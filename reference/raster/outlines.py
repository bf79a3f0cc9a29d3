"""Where to draw the outlines of many squares of one size, and nothing of their insides.

The squares are moved by whole pixels until they should all coincide. Each side is then a thin strip
under a scissor box. Each point adds a bit of its own to the colour, so 32 share a strip and yet
every pixel of every outline can be told apart.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reference.arrays import Floats
from reference.raster.allowed import Allowed
from reference.raster.square import box
from reference.raster.tiles import Room, viewport_for
from reference.scenes.atlas import MARGIN, Atlas
from reference.scenes.gl_state import Paint
from reference.scenes.paint import BITS
from reference.scenes.rect import Rect

THICKNESS = 2 * MARGIN  # half outside the square and half inside
PITCH = THICKNESS + 2  # a gap each side, for what a driver leaks past the scissor box


class Sheet(NamedTuple):
    """One readback: a stretch of one side of every square."""

    atlas: Atlas
    strips: list[tuple[range, Rect]]  # the points of each draw, and its scissor box
    extent: tuple[int, int]


@dataclass(frozen=True, eq=False)
class Outlines:
    allowed: Allowed
    page: int
    room: Room

    @cached_property
    def size(self) -> int:
        return int(self.allowed.nominal[0])

    @property
    def length(self) -> int:
        return self.size + THICKNESS

    @cached_property
    def centres(self) -> Floats:
        """The centres, in a frame where each square should start at the margin."""
        offsets = self.allowed.scene.offsets
        moved: Floats = offsets - box(offsets, self.allowed.nominal)[0] + MARGIN
        return moved

    def sheets(self, axis: int, is_far: bool) -> Iterator[Sheet]:
        """Yield the stretches of the left or right side (axis 0), or of the bottom or top."""
        count, order = len(self.centres), slice(None, None, -1 if axis else 1)
        draws = [range(at, min(at + BITS, count)) for at in range(0, count, BITS)]
        across = np.arange(count) // BITS * PITCH + 1 - self.size * is_far
        for start in range(0, self.length, self.page):
            length = min(self.page, self.length - start)
            centres = self.centres + np.column_stack([across, np.full(count, -start)][order])
            width, height = [len(draws) * PITCH, length][order]
            viewport = viewport_for(centres, width, height, self.room)
            scene = replace(
                self.allowed.scene,
                centres=centres,
                alone=self.page,
                viewport=viewport,
                paint=Paint.BITS,
            )
            strips = [
                (points, Rect(*[at * PITCH + 1, 0][order], *[THICKNESS, length][order]))
                for at, points in enumerate(draws)
            ]
            yield Sheet(Atlas(scene, self.page, self.page, 1, 1), strips, (width, height))
