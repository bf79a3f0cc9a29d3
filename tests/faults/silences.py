"""Drivers that do not tell one of their limits."""

from conformance.driver.calls.entry_points import constant
from tests.faults.injector import Tap
from tests.faults.taps import GETTERS, answered, ignored, invalid_enum, when

LIMITS = {
    "granularity": ("GL_POINT_SIZE_GRANULARITY", 1),
    "smooth range": ("GL_POINT_SIZE_RANGE", 2),
    "aliased range": ("GL_ALIASED_POINT_SIZE_RANGE", 2),
    "subpixel bits": ("GL_SUBPIXEL_BITS", 1),
}


def _asking(name):
    return lambda call: call.arguments[0] == constant(name)


def _ways(name, count):
    return {
        "refused": when(_asking(name), Tap(GETTERS, invalid_enum)),
        "unwritten": when(_asking(name), ignored(GETTERS)),
        "negative": answered(name, lambda *true: [-value for value in true], count=count),
    }


SILENCES = {
    **{
        f"{limit} {way}": tap
        for limit, query in LIMITS.items()
        for way, tap in _ways(*query).items()
    },
    "size unwritten": when(_asking("GL_POINT_SIZE"), ignored(GETTERS)),
    "maximum of 77": answered("GL_POINT_SIZE_RANGE", lambda low, _: (low, 77), count=2),
}
