"""What a run was asked to do: its options, checked and parsed."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from conformance.driver.options import DriverOptions, choice
from conformance.errors import GlpointError
from conformance.results.expressions import Expression

APIS = ("gl", "glcore", "gles1", "gles2")
LEVELS = ("quick", "standard", "exhaustive")
_TIMEOUT = 15.0
_MOST_SHARDS = 100_000


@dataclass(frozen=True)
class Settings:
    driver: DriverOptions
    timeout: float = _TIMEOUT
    apis: tuple[str, ...] = ()  # none: all that the driver has
    level: str = "standard"
    globs: tuple[str, ...] = ()
    shard: tuple[int, int] | None = None
    strict: bool = False
    baselines: tuple[str, ...] = ()  # files
    wants_known_baseline: bool = False
    skips: tuple[str, ...] = ()
    flakes: tuple[str, ...] = ()
    renderer_check: Expression | None = None
    version_check: Expression | None = None
    required_apis: tuple[str, ...] = ()


def settings_from(given: Mapping[str, Any]) -> Settings:
    """Parse the text of each option."""
    values = {name: value for name, value in given.items() if value is not None}
    for name, value in values.items():
        if value == "" or (isinstance(value, list) and "" in value):
            raise GlpointError(f"--{name.replace('_', '-')} is empty")
    baselines, skips, flakes = (
        tuple(map(os.path.expanduser, values.get(name, ())))  # no shell does it after "="
        for name in ("baseline", "skips", "flakes")
    )
    renderer, version = (
        Expression(values[f"{name}_check"], f"--{name}-check")
        if f"{name}_check" in values
        else None
        for name in ("renderer", "version")
    )
    required = words_of(values.get("require_api", ()), "--require-api")
    device = values.get("device")
    return Settings(
        DriverOptions(
            values.get("driver", "host"),
            values.get("context", "auto"),
            None if device is None else whole_number(device, "--device", 0, 1023),
            values.get("egl_library"),
            values.get("fortran_library"),
            values.get("glx_library"),
        ),
        _timeout(values.get("timeout", _TIMEOUT)),
        tuple(choice("API", word, APIS) for word in words_of(values.get("api", ()), "--api")),
        choice("level", values.get("level", "standard"), LEVELS),
        words_of(values.get("cases", ()), "--cases"),
        _shard(values["shard"], "--shard") if "shard" in values else None,
        bool(values.get("strict")),
        tuple(name for name in baselines if name.lower() != "known"),
        "known" in map(str.lower, baselines),
        skips,
        flakes,
        renderer,
        version,
        tuple(choice("API", word, APIS) for word in required),
    )


def whole_number(text: str, option: str, least: int, most: int) -> int:
    if not re.fullmatch(r"\s*[+-]?[0-9]{1,30}\s*", text) or not least <= int(text) <= most:
        raise GlpointError(f"{option} {text!r}: expected a whole number from {least} to {most}")
    return int(text)


def number(text: str | float, option: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise GlpointError(f"{option} {text!r}: expected a number")
    return value


def seconds(text: str | float, option: str) -> float:
    if (value := number(text, option)) <= 0:
        raise GlpointError(f"{option} {text!r}: expected a number of seconds above 0")
    return value


def _timeout(text: str | float) -> float:
    """Less would let a busy machine pass for a driver that hangs."""
    if (value := number(text, "--timeout")) < 1:
        raise GlpointError(f"--timeout {text!r}: expected at least 1 second")
    return value


def words_of(lists: Iterable[str], option: str) -> tuple[str, ...]:
    words = []
    for text in lists:
        if not (found := text.lower().replace(",", " ").split()):
            raise GlpointError(f"{option} is empty")
        words += found
    return tuple(dict.fromkeys(words))


def _shard(text: str, option: str) -> tuple[int, int]:
    parts = re.fullmatch(r"\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*", text)
    if not parts or not 1 <= int(parts[1]) <= int(parts[2]) <= _MOST_SHARDS:
        raise GlpointError(f"{option} {text!r}: expected K/N with K from 1 to N, as in 2/3")
    return int(parts[1]), int(parts[2])
