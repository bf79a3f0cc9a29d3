"""Points too wide for one framebuffer, seen a part at a time.

Moving a point by whole pixels moves its fragments and changes nothing else. So each part is brought
onto the framebuffer, through a viewport that holds both the part and the centre: a driver may
discard a point whose centre is outside, and may trim one at the viewport's edge.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from reference.arrays import Floats
from reference.raster.allowed import Allowed
from reference.scenes.atlas import MARGIN, OVERSIZE, PAGE, Atlas, cell_side, page_for
from reference.scenes.rect import Rect

SQUARE_TILE = 1280  # room for a size of 1024 in one piece
GRADED_TILE = PAGE  # judging coverage takes several planes of floats
_CLEARANCE = 2  # between a centre and the viewport's edge
_SPARE_VIEWPORT = 64
FARTHEST = 4224  # from a centre, whatever a driver reports: room for a size of 8192


@dataclass(frozen=True)
class Room:
    """The sides of the largest framebuffer and viewport that a driver gives."""

    page: int
    viewport: int


class _Row(Atlas):
    def extent(self, points: range) -> tuple[int, int]:
        return self.cell, 1


class _Column(Atlas):
    def extent(self, points: range) -> tuple[int, int]:
        return 1, self.cell


def reach(room: Room) -> int:
    """Return how far from its centre a point can be seen."""
    return min(room.viewport - _SPARE_VIEWPORT, FARTHEST)


def uncut(allowed: Allowed, room: Room) -> Allowed:
    """Give each point a cell that holds it, or as much of it as a viewport can reach."""
    widest = float(np.fmax.reduce(allowed.nominal, initial=1.0)) + OVERSIZE + 4 * MARGIN
    cell = cell_side(allowed.scene, allowed.size.high, min(widest, 2 * reach(room)))
    return replace(allowed, atlas=Atlas(allowed.scene, allowed.atlas.page, cell, 1, 1))


def needs_tiles(whole: Allowed, room: Room, only_lit: bool) -> bool:
    return whole.atlas.cell > (min(SQUARE_TILE, room.page) if only_lit else GRADED_TILE)


def graded_tiles(whole: Allowed, room: Room) -> list[Allowed]:
    """Cover the cell with squares. They overlap, so any two neighbouring pixels share one."""
    count = math.ceil((whole.atlas.cell - 1) / (GRADED_TILE - 1))
    pitch = math.ceil((whole.atlas.cell - 1) / count)
    return _grid(whole, room, count, pitch, pitch + 1)


def square_tiles(whole: Allowed, room: Room) -> tuple[Allowed, list[Allowed]]:
    """Return a cell that tiles fill exactly, with as much slack as any of them, and the tiles."""
    count = math.ceil(whole.atlas.cell / min(SQUARE_TILE, room.page))
    side = math.ceil(whole.atlas.cell / count)
    whole = replace(whole, atlas=replace(whole.atlas, cell=count * side))
    tiles = _grid(whole, room, count, side, side)
    widest = max(max(tile.atlas.viewport[2:]) for tile in tiles)
    return replace(whole, atlas=replace(whole.atlas, page=widest)), tiles


def _grid(whole: Allowed, room: Room, count: int, pitch: int, side: int) -> list[Allowed]:
    starts = range(0, count * pitch, pitch)
    return [part(whole, whole.atlas.centres - (x, y), side, room) for y in starts for x in starts]


def chord(whole: Allowed, room: Room, axis: int) -> Iterator[Allowed]:
    """Yield the pieces of the row (axis 0) or the column through each centre."""
    centres = whole.atlas.centres
    for start in range(0, whole.atlas.cell, PAGE):
        corner = np.floor(centres)
        corner[:, axis] = start
        piece = part(whole, centres - corner, min(PAGE, whole.atlas.cell - start), room)
        atlas = piece.atlas
        line = (_Row, _Column)[axis](atlas.scene, atlas.page, atlas.cell, 1, 1)
        yield replace(piece, atlas=line)


def part(whole: Allowed, centres: Floats, side: int, room: Room) -> Allowed:
    """Return the points at these window coordinates, each seen in a square at the origin."""
    viewport = viewport_for(centres, side, side, room)
    scene = replace(whole.scene, centres=centres, alone=side, viewport=viewport, in_part=True)
    return replace(whole, atlas=Atlas(scene, page_for(side), side, 1, 1))


def viewport_for(centres: Floats, width: int, height: int, room: Room) -> Rect:
    """Return the smallest that holds the centres and this much of the framebuffer."""
    first = np.minimum(np.floor(centres.min(axis=0)) - _CLEARANCE, 0)
    end = np.maximum(np.ceil(centres.max(axis=0)) + _CLEARANCE, (width, height))
    # A power of two keeps window coordinates exact in floating point.
    sides = (min(1 << (int(span) - 1).bit_length(), room.viewport) for span in end - first)
    return Rect(int(first[0]), int(first[1]), *sides)
