"""Evidence to and from plain JSON types."""

import binascii
import struct
import zlib
from itertools import chain, starmap

from conformance.judge.verdict import Evidence, Picture
from conformance.results import fields
from conformance.results.fields import Json

MAX_PICTURE_SIDE = 64
SUBPIXEL_GRID = 16
# As JSON numbers, the subpixel maps would be most of a run's size and of the time to write it.
_CELL = struct.Struct("<BBII")


def evidence_to_json(evidence: Evidence) -> Json:
    parts = {
        "scene": fields.plain_text(evidence.scene),
        "picture": evidence.picture and picture_to_json(evidence.picture),
        "widths": fields.plain_numbers(chain.from_iterable(evidence.widths)),
        "subpixels": evidence.subpixels
        and _packed(b"".join(starmap(_CELL.pack, evidence.subpixels))),
        "coverage_errors": fields.plain_numbers(chain.from_iterable(evidence.coverage_errors)),
    }
    return {key: part for key, part in parts.items() if part}


def evidence_from_json(data: Json) -> Evidence:
    fields.typed(data, dict)
    return Evidence(
        scene=fields.text(data.get("scene", "")),
        picture=_picture_from_json(data["picture"]) if "picture" in data else None,
        widths=fields.rows(fields.numbers(data.get("widths", [])), 3),
        subpixels=_subpixels(data["subpixels"]) if "subpixels" in data else (),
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
        "planes": _packed(planes),
    }


def _picture_from_json(data: Json) -> Picture:
    fields.typed(data, dict)
    width, height = fields.count(data["width"]), fields.count(data["height"])
    if max(width, height) > MAX_PICTURE_SIDE:
        raise ValueError(f"a picture is over {MAX_PICTURE_SIDE} pixels a side")
    left, bottom = fields.integers(data["origin"])
    x, y = fields.numbers(data["centre"])
    expected, low, high, actual = _planes(data["planes"], width * height)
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


def _planes(packed: object, area: int) -> list[bytes]:
    planes = _unpacked(packed, 4 * area, "a picture")
    if len(planes) != 4 * area:
        raise ValueError("a picture is damaged")
    return [planes[index * area : (index + 1) * area] for index in range(4)]


def _subpixels(packed: object) -> tuple[tuple[int, int, int, int], ...]:
    cells = _unpacked(packed, _CELL.size * SUBPIXEL_GRID**2, "a subpixel map")
    positions = cells[0 :: _CELL.size] + cells[1 :: _CELL.size]
    if len(cells) % _CELL.size or max(positions, default=0) >= SUBPIXEL_GRID:
        raise ValueError("a subpixel map is damaged")
    return tuple(_CELL.iter_unpack(cells))


def _packed(data: bytes) -> str:
    # Clearing zlib's default tables takes longer than compressing so few bytes.
    deflater = zlib.compressobj(level=1, wbits=12, memLevel=4)
    return binascii.b2a_base64(deflater.compress(data) + deflater.flush(), newline=False).decode()


def _unpacked(packed: object, limit: int, what: str) -> bytes:
    """Inflate no more than can be right, so that a small file cannot fill the memory."""
    inflater = zlib.decompressobj()
    try:
        deflated = binascii.a2b_base64(fields.text(packed), strict_mode=True)
        data = inflater.decompress(deflated, limit + 1)
    except (zlib.error, ValueError):
        raise ValueError(f"{what} is damaged") from None
    if len(data) > limit or not inflater.eof:
        raise ValueError(f"{what} is damaged")
    return data
