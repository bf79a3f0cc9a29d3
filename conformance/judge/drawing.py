"""A scene as the driver drew it, beside what was allowed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from conformance.judge.reproducer_claims import ALPHA, RED, Term
from conformance.judge.verdict import Picture
from reference.arrays import Flags, Pixels
from reference.raster.allowed import Allowed
from reference.scenes.gl_state import Paint
from reference.scenes.rect import Rect
from reference.scenes.scene import Shape

Plane = NDArray[Any]

_LARGEST_PICTURE = 48


@dataclass(frozen=True, eq=False)
class Drawing:
    allowed: Allowed
    pages: Iterable[Pixels]  # may be readable only once
    first_read: int = 0  # how many readbacks came before this scene's
    report: Sequence[float] = ()  # of the scene's count, once its pages have been read

    def paged(self) -> Iterator[tuple[range, Pixels]]:
        return zip(self.allowed.atlas.pages(), self.pages, strict=True)

    @cached_property
    def cells(self) -> Pixels:
        """Every point's cell, indexed [channel, point, row, column]."""
        side = self.allowed.atlas.cell
        cells = np.empty((len(self.allowed.scene), side, side), dtype=np.uint32)
        for points, page in self.paged():
            grid = (
                page.view(np.uint32).reshape(-1, side, page.shape[1] // side, side).swapaxes(1, 2)
            )
            cells[points.start : points.stop] = grid.reshape(-1, side, side)[: len(points)]
        # A view, since most checks need just one channel.
        return cells[..., None].view(np.uint8).transpose(3, 0, 1, 2)

    @property
    def lit(self) -> Flags:
        red, green, blue, alpha = self.cells
        return np.asarray((red | green | blue | alpha) != 0)

    @property
    def coverage_channel(self) -> int:
        """Smoothing puts coverage in alpha. Resolving samples puts it in every channel."""
        is_white = self.allowed.scene.paint is Paint.WHITE
        return RED if is_white and self.allowed.shape is not Shape.SMOOTH else ALPHA

    def read_of(self, point: int) -> int:
        return self.first_read + point // self.allowed.atlas.per_page

    def in_window(self, point: int, area: Rect) -> Rect:
        """Move an area of a point's cell into window coordinates."""
        x, y = self.allowed.atlas.corners[point].tolist()
        return area._replace(x=area.x + x, y=area.y + y)

    def term(self, point: int, area: Rect, channel: int, weight: float = 1.0) -> Term:
        return Term(self.read_of(point), self.in_window(point, area), channel, weight)

    def where(self, point: int) -> str:
        """Name a point, as a diagnosis opens."""
        x, y = self.allowed.window_centres[point]
        size, nominal = self.allowed.scene.sizes[point], self.allowed.nominal[point]
        derived = abs(nominal - size) > 1e-3 and self.allowed.shape is not Shape.ALIASED
        return f"size {size:.7g}{f' (derived {nominal:.5g})' * bool(derived)} at ({x:.7g}, {y:.7g})"

    def picture(
        self,
        point: int,
        channel: str,
        expected: Plane,
        low: Plane,
        high: Plane,
        actual: Pixels,
    ) -> Picture:
        """Crop planes of a point's cell to the part where it is most wrong."""
        allowed, side = self.allowed, min(len(actual), _LARGEST_PICTURE)
        focus = _worst(expected, low, high, actual)
        y, x = (min(max(int(at) - side // 2, 0), len(actual) - side) for at in focus)

        def cropped(plane: Plane) -> bytes:
            part = np.nan_to_num(plane[y : y + side, x : x + side])
            return bytes(np.clip(np.round(part), 0, 255).astype(np.uint8))

        centre_x, centre_y = allowed.window_centres[point].tolist()
        return Picture(
            self.in_window(point, Rect(x, y, side, side))[:2],
            side,
            side,
            channel,
            cropped(expected),
            cropped(low),
            cropped(high),
            cropped(actual),
            "disc" if allowed.shape.is_round else "square",
            (centre_x, centre_y),
            float(allowed.nominal[point]),
        )


def _worst(expected: Plane, low: Plane, high: Plane, actual: Pixels) -> tuple[int, int]:
    """Find the pixel farthest outside its bounds, or else the first that is not as expected."""

    def excess(row: int) -> Plane:  # a row at a time, as a whole plane of floats may be huge
        drawn = actual[row].astype(np.float64)
        beyond: Plane = np.nan_to_num(np.fmax(low[row] - drawn, drawn - high[row]))
        return beyond

    if wrong := np.flatnonzero(((actual < low) | (actual > high)).any(axis=1)).tolist():
        row = max(wrong, key=lambda row: excess(row).max())
        return row, int(excess(row).argmax())
    return divmod(int(np.argmax(actual != expected)), len(actual[0]))
