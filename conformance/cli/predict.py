"""``glpoint predict``."""

import json
from argparse import Namespace

from glpoint.errors import GlpointError
from glpoint.values import number
from reference import Prediction, predict

_LARGEST_DRAWN = 64


def predict_point(options: Namespace) -> int:
    size, words = number(options.size, "--size"), options.at.strip("() ").replace(",", " ").split()
    if len(words) != 2:
        raise GlpointError(f"--at {options.at!r}: expected two numbers, as in 10.25,10.625")
    x, y = (number(word, "--at") for word in words)
    try:
        point = predict(size, (x, y), options.smooth)
    except ValueError as error:
        raise GlpointError(str(error)) from None
    if options.json:
        rows = ", ".join(json.dumps(row.tolist()) for row in point.coverage)
        print(f'{{"origin": {json.dumps(point.origin)}, "coverage": [{rows}]}}')
    else:
        kind = "smooth" if options.smooth else "aliased"
        print(f"{kind}, size {size:.15g} at ({x:.15g}, {y:.15g}): {_drawn(point, options.smooth)}")
    return 0


def _drawn(point: Prediction, smooth: bool) -> str:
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
