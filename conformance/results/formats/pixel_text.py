"""A picture in characters: the point as it is allowed, beside the point as it was drawn."""

from collections.abc import Callable

from conformance.judge.verdict import Picture
from conformance.results.crop import around_the_worst, tightened

_WIDEST_LIT, _WIDEST_GRADED = 22, 15  # in pixels, so that a line has about 100 characters
_PART = 12


def side_by_side(whole: Picture) -> list[str]:
    whole = tightened(whole)
    is_lit = whole.channel == "lit"
    fits = whole.width <= (_WIDEST_LIT if is_lit else _WIDEST_GRADED)
    picture = whole if fits else around_the_worst(whole, _PART)
    (left, bottom), width = picture.origin, picture.width
    allowed, drawn = (_may_be_lit, _is_lit) if is_lit else (_ideal, _measured)
    room = max(width * (2 if is_lit else 3), len("allowed")) + 3

    def pane(cell: Callable[[Picture, int], str], row: int) -> str:
        return "".join(cell(picture, row * width + x) for x in range(width)).ljust(room)

    lines = [f"     {'allowed' if is_lit else 'ideal':{room}}drawn"]
    for row in reversed(range(picture.height)):
        lines += [f"{bottom + row:4} {pane(allowed, row)}{pane(drawn, row)}".rstrip()]
    part = "; a part of the point" * (whole.size > width - 2)
    key = "# lit, ? either" if is_lit else f"{picture.channel} in percent, ## full"
    wrong = "+ extra, - missing" if is_lit else "+ too high, - too low"
    return [*lines, f"     x from {left} to {left + width - 1}{part}; {key}, {wrong}"]


def fault(picture: Picture, index: int) -> str:
    actual = picture.actual[index]
    return "+" if actual > picture.high[index] else "-" if actual < picture.low[index] else ""


def _may_be_lit(picture: Picture, index: int) -> str:
    return "# " if picture.low[index] else "? " if picture.high[index] else ". "


def _is_lit(picture: Picture, index: int) -> str:
    return (fault(picture, index) or ("#" if picture.actual[index] else ".")) + " "


def _ideal(picture: Picture, index: int) -> str:
    return _percent(picture.expected[index]) + " "


def _measured(picture: Picture, index: int) -> str:
    return _percent(picture.actual[index]) + (fault(picture, index) or " ")


def _percent(value: int) -> str:
    percent = round(value / 2.55)
    return " ." if not value else "##" if percent == 100 else f"{percent:2}"
