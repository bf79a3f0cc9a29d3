"""Rectangles of pixels."""

from typing import NamedTuple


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
