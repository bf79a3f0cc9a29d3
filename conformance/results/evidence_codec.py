"""Evidence to and from plain JSON types."""

import base64
import zlib
from itertools import chain

from conformance.judge.verdict import Evidence, Picture
from conformance.results import fields
from conformance.results.fields import Json

MAX_PICTURE_SIDE = 64
SUBPIXEL_GRID = 16


def evidence_to_json(evidence: Evidence) -> Json:
    parts = {
        "scene": fields.plain_text(evidence.scene),
        "picture": evidence.picture and picture_to_json(evidence.picture),
        "widths": fields.plain_numbers(chain.from_iterable(evidence.widths)),
        "subpixels": list(map(int, chain.from_iterable(evidence.subpixels))),
        "coverage_errors": fields.plain_numbers(chain.from_iterable(evidence.coverage_errors)),
    }
    return {key: part for key, part in parts.items() if part}


def evidence_from_json(data: Json) -> Evidence:
    fields.typed(data, dict)
    subpixels = fields.integers(data.get("subpixels", []))
    if not set(subpixels[0::4] + subpixels[1::4]).issubset(range(SUBPIXEL_GRID)):
        raise ValueError("a subpixel position is off the grid")
    return Evidence(
        scene=fields.text(data.get("scene", "")),
        picture=_picture_from_json(data["picture"]) if "picture" in data else None,
        widths=fields.rows(fields.numbers(data.get("widths", [])), 3),
        subpixels=fields.rows(subpixels, 4),
        coverage_errors=fields.rows(fields.numbers(data.get("coverage_errors", [])), 2),
    )


def picture_to_json(picture: Picture) -> Json:
    planes = b"".join((picture.expected, picture.low, picture.high, picture.actual))
    return {
        "origin": list(map(int, picture.origin)),
        "width": int(picture.width),
        "height": int(picture.height),
        "channel": fields.plain_text(picture.channel),
        "shape": fields.plain_text(picture.shape),
        "centre": fields.plain_numbers(picture.centre),
        "size": fields.plain_numbers([picture.size])[0],
        "planes": base64.b64encode(zlib.compress(planes, 3)).decode(),
    }


def _picture_from_json(data: Json) -> Picture:
    fields.typed(data, dict)
    width, height = fields.count(data["width"]), fields.count(data["height"])
    if max(width, height) > MAX_PICTURE_SIDE:
        raise ValueError(f"a picture is over {MAX_PICTURE_SIDE} pixels a side")
    left, bottom = fields.integers(data["origin"])
    x, y = fields.numbers(data["centre"])
    expected, low, high, actual = _planes(fields.text(data["planes"]), width * height)
    return Picture(
        origin=(left, bottom),
        width=width,
        height=height,
        channel=fields.text(data["channel"]),
        expected=expected,
        low=low,
        high=high,
        actual=actual,
        shape=fields.text(data["shape"]),
        centre=(x, y),
        size=fields.number(data["size"]),
    )


def _planes(packed: str, area: int) -> list[bytes]:
    """Inflate no more than the picture needs, so that a small file cannot fill the memory."""
    inflater = zlib.decompressobj()
    try:
        planes = inflater.decompress(base64.b64decode(packed, validate=True), 4 * area + 1)
    except (zlib.error, ValueError):
        raise ValueError("a picture's planes are damaged") from None
    if len(planes) != 4 * area or not inflater.eof:
        raise ValueError("a picture's planes do not match its size")
    return [planes[index * area : (index + 1) * area] for index in range(4)]
