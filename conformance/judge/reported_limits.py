"""The limits that a driver reports, judged by themselves."""

import math

from reference.limits import Limits
from reference.scenes.atlas import LARGEST_PAGE
from reference.scenes.checked_aspects import Check


def limit_faults(check: Check, limits: Limits) -> list[str]:
    if check is Check.RANGES:
        return limits.range_faults()
    if check is Check.SUBPIXEL_BITS:
        return [fault] if (fault := limits.faults.get("subpixel_bits")) else []
    aliased, smooth = limits.point_range[1], limits.smooth_sizes[1]
    # Drawing cannot measure a maximum past the largest page.
    needed = smooth if limits.aliased_range else min(smooth, LARGEST_PAGE)
    if math.floor(aliased + 0.5) >= math.ceil(needed - 0.5):
        return []
    return [f"the aliased maximum is {aliased:g}, below the smooth maximum of {smooth:g}"]
