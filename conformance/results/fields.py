"""Single JSON values: made plain on the way out, checked on the way in.

Readers raise TypeError or ValueError.
"""

import math
from collections.abc import Iterable
from typing import Any, TypeVar

Json = dict[str, Any]
T = TypeVar("T")

_JSON_NAMES = {
    dict: "an object",
    list: "a list",
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    type(None): "null",
}
_NOT_FINITE = {"nan": math.nan, "inf": math.inf, "-inf": -math.inf}
_LARGEST_COUNT = 2**53


def plain_text(text: str) -> str:
    """Return an exact ``str`` without lone surrogates, which pytest-xdist cannot send."""
    if type(text) is str and text.isascii():
        return text
    return text.encode(errors="replace").decode()


def plain_numbers(values: Iterable[float]) -> list[float | str]:
    """Strict JSON has no NaN or infinity, so those are spelled as text."""
    floats: list[Any] = list(map(float, values))
    if math.isfinite(sum(floats)):
        return floats
    return [value if math.isfinite(value) else str(value) for value in floats]


def typed(value: object, kind: type[T]) -> T:
    if type(value) is not kind:
        found = _JSON_NAMES.get(type(value), "something else")
        raise TypeError(f"expected {_JSON_NAMES[kind]}, found {found}")
    return value


def text(value: object) -> str:
    return typed(value, str)


def texts(values: object) -> tuple[str, ...]:
    return tuple(map(text, typed(values, list)))


def count(value: object) -> int:
    whole = typed(value, int)
    if not 0 <= whole <= _LARGEST_COUNT:
        raise ValueError("a count is out of range")
    return whole


def number(value: object) -> float:
    if isinstance(value, str) and value in _NOT_FINITE:
        return _NOT_FINITE[value]
    return float(value) if type(value) is int else typed(value, float)


def duration(value: object) -> float:
    seconds = number(value)
    if not 0 <= seconds < math.inf:
        raise ValueError(f"{seconds} is not a duration")
    return seconds


def numbers(values: object) -> list[float]:
    items = typed(values, list)
    return items if set(map(type, items)) <= {float} else list(map(number, items))


def integers(values: object) -> list[int]:
    items = typed(values, list)
    if not set(map(type, items)) <= {int}:
        raise TypeError("expected a list of whole numbers")
    return items


def rows(values: list[Any], length: int) -> tuple[Any, ...]:
    """Cut a flat list into tuples."""
    if len(values) % length:
        raise ValueError(f"expected rows of {length} numbers")
    return tuple(zip(*[iter(values)] * length, strict=True))
