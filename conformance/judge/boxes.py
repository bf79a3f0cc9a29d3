"""The box around the lit pixels of every cell, measured a page at a time."""

from typing import NamedTuple

import numpy as np

from conformance.judge.drawing import Drawing
from reference.arrays import Flags, Ints, Pixels

# Below this side, numpy is quicker across all cells at once than along each cell's rows.
_SMALL_CELL = 48


class Boxes(NamedTuple):
    first: Ints  # (x, y) within the cell
    end: Ints
    lit: Ints  # how many pixels
    ragged: dict[int, Flags]  # the pixels of the first point that does not fill its box

    @property
    def extents(self) -> Ints:
        return self.end - self.first

    @property
    def filled(self) -> Flags:
        filled: Flags = self.extents[:, 0] * self.extents[:, 1] == self.lit
        return filled


def measure(drawing: Drawing) -> Boxes:
    side, count = drawing.allowed.atlas.cell, len(drawing.allowed.scene)
    lines = np.empty((2, side, count), dtype=bool)  # which columns and rows have a lit pixel
    lit = np.empty(count, dtype=np.int64)
    ragged: dict[int, Flags] = {}
    for points, page in drawing.paged():
        cells = _lit_cells(page, side)
        per_column = cells.view(np.uint8).sum(axis=0, dtype=np.uint8 if side < 256 else np.uint16)
        columns, rows, total = (
            plane.reshape(len(plane), -1)[:, : len(points)]
            for plane in (
                per_column != 0,
                np.asarray(cells.any(axis=1)),
                per_column.sum(axis=0)[None],
            )
        )
        here = slice(points.start, points.stop)
        lines[0, :, here], lines[1, :, here], lit[here] = columns, rows, total[0]
        if not ragged:
            whole = (_runs(columns) <= 1) & (_runs(rows) <= 1)
            whole &= columns.sum(axis=0) * rows.sum(axis=0) == total[0]
            if not whole.all():
                slot = int(whole.argmin())
                ragged[points[slot]] = cells[:, :, *divmod(slot, cells.shape[3])].copy()
    places = np.arange(side, dtype=np.int16)[:, None]
    end = (lines * (places + 1)).max(axis=1).T.astype(np.int64)
    first = np.minimum(side - (lines * (side - places)).max(axis=1).T, end)
    return Boxes(first, end, lit, ragged)


def _lit_cells(page: Pixels, side: int) -> Flags:
    """Return which pixels are lit, indexed [row, column, row of cells, column of cells]."""
    lit = page.view(np.uint32) != 0
    cells: Flags = lit.reshape(-1, side, page.shape[1] // side, side).transpose(1, 3, 0, 2)
    return np.ascontiguousarray(cells) if side < _SMALL_CELL else cells


def _runs(lines: Flags) -> Ints:
    runs: Ints = (lines[1:] > lines[:-1]).sum(axis=0) + lines[0]
    return runs
