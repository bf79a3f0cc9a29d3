"""The limits that a driver reports, judged by themselves."""

import math

from reference.atlas import LARGEST_PAGE
from reference.check import Check
from reference.limits import MINIMUM_SUBPIXEL_BITS, Limits


def limit_faults(check: Check, limits: Limits) -> list[str]:
    if check is Check.RANGES:
        return limits.range_faults()
    if check is Check.SUBPIXEL_BITS:
        too_few = limits.subpixel_bits < MINIMUM_SUBPIXEL_BITS
        return [f"GL_SUBPIXEL_BITS is {limits.subpixel_bits}"] * too_few
    assert limits.smooth_range
    aliased, smooth = limits.point_range[1], limits.smooth_range[1]
    # Drawing cannot measure a maximum past the largest page.
    needed = smooth if limits.aliased_range else min(smooth, LARGEST_PAGE)
    if math.floor(aliased + 0.5) >= math.ceil(needed - 0.5):
        return []
    return [f"the aliased maximum is {aliased:g}, below the smooth maximum of {smooth:g}"]
