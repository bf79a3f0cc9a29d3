"""A scene in words, for the report's "what was drawn"."""

from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from typing import Any

import numpy as np

from reference.raster.allowed import Allowed

_PER_POINT = ("size", "centres", "alpha", "depth", "eye")


def describe(allowed: Allowed, point: int) -> str:
    scene = allowed.scene
    x, y = allowed.window_centres[point]
    lines = [
        f"{allowed.shape.value} point {point + 1} of {len(scene)}",
        f"size: {scene.sizes[point]:.9g}",
        f"centre: ({x:.9g}, {y:.9g})",
    ]
    for name, usual in ("alpha", 1), ("depth", 0):
        if (value := scene.per_point(getattr(scene, name))[point]) != usual:
            lines.append(f"{name}: {value:.9g}")
    if scene.eyes is not None:
        lines.append(f"eye: {worded(tuple(scene.eyes[point].tolist()))}")
    lines += [f"{name}: {worded(value)}" for name, value in unusual(scene, (*_PER_POINT, "needs"))]
    return "\n".join(lines)


def unusual(record: Any, leave_out: tuple[str, ...] = ()) -> list[tuple[str, Any]]:
    """Return the fields that are not at their defaults. An array never is."""
    return [
        (name.replace("_", " "), value)
        for name, default in _defaults(record.__class__)
        if name not in leave_out
        and (value := getattr(record, name)) is not default
        and (isinstance(value, np.ndarray) or value != default)
    ]


@cache
def _defaults(kind: Any) -> list[tuple[str, Any]]:
    return [(field.name, field.default) for field in fields(kind)]


def worded(value: Any) -> str:
    if isinstance(value, Enum):
        return value.name.lower().replace("_", " ")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return f"({', '.join(map(worded, value))})"
    if is_dataclass(value) and type(value).__str__ is object.__str__:
        return ", ".join(f"{name} {worded(part)}" for name, part in unusual(value)) or "plain"
    return f"{value:.7g}" if isinstance(value, float) else str(value)
