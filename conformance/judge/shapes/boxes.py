"""The box around the lit pixels of every cell, measured a page at a time."""

from typing import NamedTuple

import numpy as np

from conformance.judge.drawing import Drawing
from reference.arrays import Flags, Ints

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
    edges = np.empty((5, count), dtype=np.int64)  # first x and y, end x and y, lit pixels
    ragged: dict[int, Flags] = {}
    for points, page in drawing.paged():
        lit = page.view(np.uint32) != 0
        # Indexed [row of cells, row, column of cells, column].
        cells = lit.reshape(-1, side, page.shape[1] // side, side)
        first, end = _small_spans(cells) if side < _SMALL_CELL else _large_spans(cells)
        counts = (end[0] - first[0]) * (end[1] - first[1])
        # No box holds more than its area, so one count shows that all are filled.
        if counts.sum() != np.count_nonzero(lit):
            areas, counts = counts, cells.sum(axis=(1, 3))
            slot = int((areas != counts).argmax())
            if not ragged and slot < len(points):
                row, column = divmod(slot, cells.shape[2])
                ragged[points[slot]] = cells[row, :, column].copy()
        found = np.concatenate([first, end, counts[None]]).reshape(5, -1)
        edges[:, points.start : points.stop] = found[:, : len(points)]
    return Boxes(edges[:2].T, edges[2:4].T, edges[4], ragged)


def _small_spans(cells: Flags) -> tuple[Ints, Ints]:
    """Return where each cell's lit columns and rows start and end. Both are 0 if none is lit."""
    side, across = cells.shape[1], np.ascontiguousarray(cells.transpose(1, 3, 0, 2))
    lines = np.array([across.any(axis=0), across.any(axis=1)])
    rising = np.arange(1, side + 1, dtype=np.int8)[:, None, None]
    end = (lines * rising).max(axis=1).astype(np.int64)
    return np.minimum(side - (lines * rising[::-1]).max(axis=1), end), end


def _large_spans(cells: Flags) -> tuple[Ints, Ints]:
    lines = np.array([cells.any(axis=1), np.swapaxes(cells.any(axis=3), 1, 2)])
    end = (cells.shape[1] - lines[..., ::-1].argmax(axis=3)) * lines.any(axis=3)
    return lines.argmax(axis=3), end
