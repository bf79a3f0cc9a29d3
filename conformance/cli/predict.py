"""``glpoint predict``."""

import json
from argparse import Namespace

from glpoint.errors import GlpointError
from glpoint.values import number
from reference import Prediction, predict

_LARGEST_DRAWN = 64


def predict_point(options: Namespace) -> int:
    size, (x, y) = number(options.size, "--size"), position(options.at)
    try:
        point = predict(size, (x, y), options.smooth, sprite=options.sprite)
    except ValueError as error:
        raise GlpointError(str(error)) from None
    if options.json:
        rows = ", ".join(json.dumps(row.tolist()) for row in point.coverage)
        print(f'{{"origin": {json.dumps(point.origin)}, "coverage": [{rows}]}}')
    else:
        kind = "sprite" if options.sprite else "smooth" if options.smooth else "aliased"
        drawn = _drawn(point, kind == "smooth")
        print(f"{kind}, size {size:.15g} at ({x:.15g}, {y:.15g}): {drawn}")
    return 0


def position(given: str) -> tuple[float, float]:
    words = given.strip("() ").replace(",", " ").split()
    if len(words) != 2:
        raise GlpointError(f"--at {given!r}: expected two numbers, as in 10.25,10.625")
    return number(words[0], "--at"), number(words[1], "--at")


def _drawn(point: Prediction, smooth: bool) -> str:
    if not point.coverage.size:
        return "nothing, since no pixel's centre is in the square"
    (left, bottom), (height, width) = point.origin, point.coverage.shape
    lines = [f"{width}×{height} at ({left}, {bottom}), area {point.coverage.sum():.6g}"]
    if width > _LARGEST_DRAWN:
        return f"{lines[0]}\nToo large to draw here; --json gives every pixel."
    room = max(
        len(str(at)) for at in (left, left + width, bottom, bottom + height, "0.00" * smooth, "##")
    )

    def line(label: object, cells: list[str]) -> str:
        return " ".join(f"{cell:>{room}}" for cell in (str(label), *cells))

    for row in reversed(range(height)):
        cells = [
            ("." if not area else f"{area:.2f}") if smooth else "##" for area in point.coverage[row]
        ]
        lines.append(line(bottom + row, cells))
    return "\n".join([*lines, line("", [str(left + column) for column in range(width)])])
