"""Points in a framebuffer with sample buffers."""

from dataclasses import replace

import numpy as np

from conformance.cases.declaration import cases, require_smooth_size
from conformance.cases.layouts import DIAGONAL, every, plain
from reference import rules
from reference.api import DESKTOP, Api
from reference.limits import Limits
from reference.scenes.checked_aspects import Check
from reference.scenes.scene import Scene

_SIZES = [24, 1, 2.5, 12, 63]
_EIGHTHS = 8 + np.arange(9) / 8


@cases(rules.MULTISAMPLE_DISC, Check.SHAPE | Check.DIAMETER, size=_SIZES)
def disc(size: float) -> Scene:
    return every(size, DIAGONAL, sampled=True)


@cases(rules.MULTISAMPLE_DISC, Check.STEPS, apis=(Api.GL,))
def disc_steps(limits: Limits) -> Scene:
    """Sizes an eighth apart are not rounded to whole ones."""
    require_smooth_size(_EIGHTHS[-1], limits)
    return every(_EIGHTHS, DIAGONAL, sampled=True)


@cases(rules.MULTISAMPLE_SQUARE, Check.SHAPE | Check.DIAMETER, size=_SIZES)
def square(size: float) -> Scene:
    return every(size, DIAGONAL, sampled=True, sprite=True)


@cases(rules.MULTISAMPLE_SQUARE, Check.STEPS, apis=(*DESKTOP, Api.GLES2))
def square_steps() -> Scene:
    """Sizes an eighth apart are not rounded to whole ones."""
    return every(_EIGHTHS, DIAGONAL, sampled=True, sprite=True)


@cases(rules.MULTISAMPLE_SMOOTH, Check.SAME, sprite={"disc": False, "sprite": True})
def smoothing_ignored(sprite: bool) -> tuple[Scene, Scene]:
    scene = every([16, 3, 7.5], sampled=True, sprite=sprite)
    return scene, replace(scene, smooth=True)


@cases(rules.MULTISAMPLE_OFF, Check.SHAPE | Check.COLOUR)
def switched_off() -> Scene:
    """Whole pixels, each with all its samples."""
    return plain(sampled=True, multisample=False)
